//! Solvers' `s` and `v` lines.

use qedsat_formats::{Lit, Model, read_model, write_model};

use crate::support::{input, utf16};

fn model(text: impl Into<Vec<u8>>) -> Result<Vec<i32>, String> {
    let literals = read_model(&mut input(text)).map_err(|error| error.to_string())?;
    Ok(Lit::as_dimacs(&literals).to_vec())
}

fn written(model: &Model) -> String {
    let mut out = Vec::new();
    write_model(&mut out, model).unwrap();
    String::from_utf8(out).unwrap()
}

#[test]
fn a_model_is_found_among_a_solvers_other_lines() {
    for text in [
        &b"s SATISFIABLE\nv 1 -2 0"[..],
        b"c hello\nsolving 5 0\nversion 7\ns SATISFIABLE\nv 1\nv\nv -2\nv 0\nc bye\n3 0\n",
        b"v 1 -2 0\r\ns SATISFIABLE\r\n",
        b"SAT\n1 -2 0\n",
        &utf16("\u{feff}s SATISFIABLE\r\nv 1 -2 0\r\n", u16::to_le_bytes),
    ] {
        assert_eq!(model(text), Ok(vec![1, -2]), "{}", text.escape_ascii());
    }
    assert_eq!(model("s SATISFIABLE\nv 0\n"), Ok(vec![]));
}

#[test]
fn an_output_without_one_whole_model_is_refused() {
    for (text, message) in [
        ("", "there is no model: no line says `s SATISFIABLE`"),
        ("v 1 0\n", "there is no model: no line says `s SATISFIABLE`"),
        ("s SATISFIABLE\n", "there is no model: no `v` line gives values"),
        ("c\ns UNKNOWN\n", "line 2: there is no model: the status is `s UNKNOWN`"),
        (
            "s SATISFIABLE\nv 0\ns UNSATISFIABLE\n",
            "line 3: there is no model: the status is `s UNSATISFIABLE`",
        ),
        ("s SATISFIABLE\nv 1 2\n", "the last `v` line is cut off; the input may be truncated"),
        ("s SATISFIABLE\nv 1 x2 0\n", "line 2: expected a literal, found `x2`"),
        (
            "s SATISFIABLE\nv 1 0\nv -1 0\n",
            "line 3: expected no value after the model's closing 0, found `-1`",
        ),
    ] {
        assert_eq!(model(text), Err(format!("f: {message}")));
    }
}

#[test]
fn a_written_model_assigns_every_variable() {
    assert_eq!(written(&Model::new(0, vec![])), "v 0\n");
    assert_eq!(written(&Model::new(3, vec![2])), "v -1 2 -3 0\n");
}

#[test]
fn a_long_model_is_wrapped_with_single_spaces() {
    let text = written(&Model::new(100_000, (1..=100_000).step_by(3).collect()));
    for line in text.lines() {
        assert!(line.starts_with("v ") && line.len() <= 80, "{line:?}");
        assert!(!line.ends_with(' ') && !line.contains("  "), "{line:?}");
    }
    let expected = (1..=100_000).map(|v| if v % 3 == 1 { v } else { -v }).collect();
    assert_eq!(model(format!("s SATISFIABLE\n{text}")), Ok(expected));
}
