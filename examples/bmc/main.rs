//! Bounded model checking with one incremental solver, whose every answer the kernel certifies. Given a
//! folder, it also leaves there a LIDRUP proof and an interaction file for each design.
//!
//! ```sh
//! cargo run --release --features rustsat --example bmc -- [FOLDER]
//! ```

mod circuit;
mod designs;

use std::path::Path;

use anyhow::Result;
use qedsat::rustsat::Qedsat;
use qedsat::{Config, lidrup_file};

use designs::{Design, check};

fn certifying() -> Qedsat {
    Qedsat::with_config(Config { certify: true, ..Config::default() })
}

/// It writes `stem` with the extensions `lidrup` and `icnf`.
fn proving(stem: &Path) -> Result<Qedsat> {
    let proof = lidrup_file(&stem.with_extension("lidrup"), Some(&stem.with_extension("icnf")))?;
    Ok(Qedsat::with_events(Config { certify: true, ..Config::default() }, proof)?)
}

fn main() -> Result<()> {
    let folder = std::env::args_os().nth(1);
    for (name, design, steps) in [
        ("queues", Design::Queues { order: 2, width: 8 }, 12),
        ("accumulator", Design::Accumulator { target: 100 }, 50),
        ("arbiter", Design::Arbiter { clients: 8 }, 50),
    ] {
        let solver = match &folder {
            Some(folder) => proving(&Path::new(folder).join(name))?,
            None => certifying(),
        };
        match check(solver, design, steps)? {
            Some(step) => println!("{design:?} is in a bad state after {step} steps"),
            None => println!("{design:?} is safe for {steps} steps"),
        }
    }
    Ok(())
}

#[test]
fn the_safe_designs_pass_and_the_accumulator_fails_as_soon_as_it_can() -> Result<()> {
    assert_eq!(check(certifying(), Design::Queues { order: 2, width: 2 }, 12)?, None);
    assert_eq!(check(certifying(), Design::Arbiter { clients: 8 }, 30)?, None);
    assert_eq!(check(certifying(), Design::Accumulator { target: 100 }, 50)?, Some(34));
    Ok(())
}

#[test]
fn the_proof_shows_each_step_safe_but_the_last() -> Result<()> {
    use qedsat::checker::{Answer, Checker, Verdict};
    use qedsat::formats::{Input, lidrup};

    let folder = tempfile::tempdir()?;
    let stem = folder.path().join("accumulator");
    check(proving(&stem)?, Design::Accumulator { target: 100 }, 50)?;
    let file = lidrup::Interactions::read(&mut Input::open(&stem.with_extension("icnf"))?)?;
    let mut proof = Input::open(&stem.with_extension("lidrup"))?;
    let report = Checker::new(&file.formula).check_calls(
        &file.calls,
        lidrup::Reader::new(&mut proof)?,
        false,
    )?;
    assert_eq!(report.verdict, Verdict::Verified);
    let first_model = report.answers.iter().position(|answer| *answer == Answer::Satisfiable);
    assert_eq!(first_model, Some(report.answers.len() - 1));
    Ok(())
}
