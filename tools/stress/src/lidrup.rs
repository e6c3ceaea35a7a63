//! The LIDRUP proof of a script and its interaction file, kept in memory and then checked.

use std::io::{self, Write};
use std::process::Command;
use std::sync::{Arc, Mutex};
use std::{env, fs, process, thread};

use qedsat::Events;
use qedsat_checker::{Answer, Checker, Verdict};
use qedsat_formats::{Input, lidrup};

use crate::Tally;

/// lidrup-check has tables up to the largest variable.
const MOST_VARIABLES_FOR_PEER: u32 = 1 << 20;

#[derive(Clone, Default)]
struct Text(Arc<Mutex<Vec<u8>>>);

impl Text {
    fn bytes(&self) -> Vec<u8> {
        self.0.lock().expect("no writer panics").clone()
    }
}

impl Write for Text {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().expect("no writer panics").write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[derive(Default)]
pub(crate) struct Transcript {
    interactions: Text,
    proof: Text,
}

impl Transcript {
    pub(crate) fn sink(&self) -> Events {
        Box::new(
            lidrup::Writer::new(self.proof.clone()).with_interactions(self.interactions.clone()),
        )
    }

    /// Has our checker accept the proof, and lidrup-check too if it is on `PATH`.
    pub(crate) fn check(&self, tally: &mut Tally) -> Result<(), Box<dyn std::error::Error>> {
        let file =
            lidrup::Interactions::read(&mut Input::from_bytes("calls", self.interactions.bytes()))?;
        let mut proof = Input::from_bytes("proof", self.proof.bytes());
        let steps = lidrup::Reader::new(&mut proof)?;
        let report = Checker::new(&file.formula).check_calls(&file.calls, steps, false)?;
        let is_vacuous = report.answers.len() == file.calls.len()
            && report.answers.iter().all(|answer| *answer == Answer::Unknown);
        match report.verdict {
            Verdict::Verified => *tally.entry("LIDRUP proofs checked").or_default() += 1,
            Verdict::NotVerified(_) if is_vacuous => {}
            Verdict::NotVerified(refusal) => {
                Err(format!("the LIDRUP proof is refused: {refusal}"))?
            }
        }
        if file.formula.variables() <= MOST_VARIABLES_FOR_PEER && self.ask_peer()? {
            *tally.entry("accepted by lidrup-check").or_default() += 1;
        }
        Ok(())
    }

    /// Returns whether it is there.
    fn ask_peer(&self) -> io::Result<bool> {
        // Under Valgrind, starting a program that is not there is no error.
        let folders = env::var_os("PATH").unwrap_or_default();
        let mut programs = env::split_paths(&folders).map(|folder| folder.join("lidrup-check"));
        let Some(program) = programs.find(|program| program.is_file()) else { return Ok(false) };
        let name = format!("qedsat-stress-{}-{:?}", process::id(), thread::current().id());
        let paths = ["icnf", "lidrup"].map(|it| env::temp_dir().join(&name).with_extension(it));
        fs::write(&paths[0], self.interactions.bytes())?;
        fs::write(&paths[1], self.proof.bytes())?;
        let output = Command::new(program).args(["--pedantic", "-n"]).args(&paths).output();
        paths.iter().try_for_each(fs::remove_file)?;
        let output = output?;
        if String::from_utf8_lossy(&output.stdout).lines().any(|it| it == "s VERIFIED") {
            Ok(true)
        } else {
            Err(io::Error::other(String::from_utf8_lossy(&output.stderr)))
        }
    }
}
