//! `cargo run -p qedsat-stress --example calls -- [--theory] COUNT [FIRST_SEED]` runs that many
//! sequences of calls, with propagators if asked. At the first that fails it exits with 1, and prints a
//! shrunken one if that has no propagator.

use std::process::ExitCode;

use qedsat_stress::{Script, Tally, run_with_theory};

fn main() -> ExitCode {
    let mut words = std::env::args().skip(1).peekable();
    let has_theory = words.next_if_eq("--theory").is_some();
    let numbers: Result<Vec<u64>, _> = words.map(|text| text.parse()).collect();
    let (count, first) = match numbers.as_deref() {
        Ok(&[count]) => (count, 0),
        Ok(&[count, first]) => (count, first),
        _ => {
            eprintln!("usage: calls [--theory] COUNT [FIRST_SEED]");
            return ExitCode::from(2);
        }
    };
    let mut total = Tally::new();
    for seed in first..first.saturating_add(count) {
        let script = (!has_theory).then(|| Script::new(seed));
        match script.as_ref().map_or_else(|| run_with_theory(seed), Script::run) {
            Ok(tally) => tally.into_iter().for_each(|(it, n)| *total.entry(it).or_default() += n),
            Err(failure) => {
                eprintln!("seed {seed} fails: {failure}");
                std::panic::set_hook(Box::new(|_| {}));
                script.into_iter().for_each(|script| print!("{}", script.shrink()));
                return ExitCode::FAILURE;
            }
        }
    }
    total.iter().for_each(|(what, count)| println!("{what:<30} {count:>12}"));
    println!("{count} scripts passed");
    ExitCode::SUCCESS
}
