//! The JUnit XML report of a batch: one suite, with a test case for each formula.

use std::io::{self, Write};
use std::time::Duration;

use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};

use super::case::{Conclusion, Finished};
use crate::console::one_line;

pub fn write(out: impl Write, suite: &str, cases: &[Finished], time: Duration) -> io::Result<()> {
    let count = |wanted| cases.iter().filter(|case| element(&case.conclusion).0 == wanted).count();
    let totals = [
        ("name", one_line(suite)),
        ("tests", cases.len().to_string()),
        ("failures", count("failure").to_string()),
        ("errors", count("error").to_string()),
        ("skipped", count("skipped").to_string()),
        ("time", seconds(time)),
    ];
    let totals = totals.iter().map(|(name, value)| (*name, value.as_str()));

    let mut xml = Writer::new_with_indent(out, b' ', 2);
    xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    xml.create_element("testsuites").write_inner_content(|xml| {
        let suite = xml.create_element("testsuite").with_attributes(totals);
        suite.write_inner_content(|xml| cases.iter().try_for_each(|case| write_case(xml, case)))?;
        Ok(())
    })?;
    writeln!(xml.into_inner())
}

fn write_case(xml: &mut Writer<impl Write>, case: &Finished) -> io::Result<()> {
    let (name, time) = (one_line(case.name.display()), seconds(case.time));
    let attributes = [("classname", "qedsat"), ("name", &name), ("time", &time)];
    xml.create_element("testcase").with_attributes(attributes).write_inner_content(|xml| {
        let (tag, text) = element(&case.conclusion);
        let text = one_line(text);
        let mut element = xml.create_element(tag);
        if !matches!(case.conclusion, Conclusion::Passed(_)) {
            element = element.with_attribute(("message", text.as_str()));
        }
        element.write_text_content(BytesText::new(&text))?;
        if !case.warnings.is_empty() {
            let warnings: Vec<_> = case.warnings.iter().map(one_line).collect();
            xml.create_element("system-err")
                .write_text_content(BytesText::new(&warnings.join("\n")))?;
        }
        Ok(())
    })?;
    Ok(())
}

/// The element that tells a conclusion, and its text.
fn element(conclusion: &Conclusion) -> (&'static str, &str) {
    match conclusion {
        Conclusion::Passed(claim) => ("system-out", claim.adjective()),
        Conclusion::Failed(why) => ("failure", why),
        Conclusion::Error(why) => ("error", why),
        Conclusion::Skipped => ("skipped", "interrupted by a signal"),
    }
}

fn seconds(time: Duration) -> String {
    format!("{:.3}", time.as_secs_f64())
}
