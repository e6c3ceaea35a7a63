//! `qedsat-translator [--vacuity] SOURCES LEMMAS` prints the WhyML for the crate in the folder
//! `SOURCES`, with the definitions and lemmas in the folder `LEMMAS`.

use std::collections::BTreeMap;
use std::error::Error;
use std::io::{self, Write};
use std::process::ExitCode;
use std::{env, fs};

use qedsat_translator::{Purpose, translate};

fn run() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let (purpose, sources, lemmas) = match &arguments[..] {
        [sources, lemmas] => (Purpose::Proof, sources, lemmas),
        [flag, sources, lemmas] if flag == "--vacuity" => (Purpose::Vacuity, sources, lemmas),
        _ => return Err("usage: qedsat-translator [--vacuity] SOURCES LEMMAS".into()),
    };
    let mut files = BTreeMap::new();
    for (folder, extension) in [(sources, ".rs"), (lemmas, ".mlw")] {
        for entry in fs::read_dir(folder).map_err(|error| format!("{folder}: {error}"))? {
            let entry = entry?;
            let name = entry.file_name().to_string_lossy().into_owned();
            if name.ends_with(extension) {
                files.insert(name, fs::read_to_string(entry.path())?);
            }
        }
    }
    Ok(io::stdout().write_all(translate(&files, purpose)?.as_bytes())?)
}

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}
