//! The formulas of a race, as plain files that every peer can read.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use qedsat_formats::{DimacsOptions, Input, Lit, read_dimacs, write_dimacs};

/// The names and files of the formulas in `folder`, in order.
pub fn list(folder: &Path, filter: &[String]) -> Result<Vec<(String, PathBuf)>> {
    let mut formulas = Vec::new();
    for entry in
        fs::read_dir(folder).with_context(|| format!("cannot list {}", folder.display()))?
    {
        let entry = entry?;
        let file = entry.file_name().to_string_lossy().replace(char::is_control, "?");
        let endings = [".cnf", ".cnf.gz", ".cnf.xz", ".cnf.bz2", ".cnf.zst", ".cnf.zstd"];
        if let Some(name) = endings.iter().find_map(|ending| file.strip_suffix(ending))
            && (filter.is_empty() || filter.iter().any(|text| name.contains(text)))
        {
            formulas.push((name.to_owned(), entry.path()));
        }
    }
    formulas.sort();
    ensure!(!formulas.is_empty(), "no formula in {} is selected", folder.display());
    if let Some(twins) = formulas.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        bail!("two files hold a formula called {}", twins[0].0);
    }
    Ok(formulas)
}

/// Writes the formula `from` again with nothing but its header and one clause a line.
///
/// Another process does it, because the system counts this one's peak memory into every child's.
pub fn plain_copy(from: &Path, to: &Path) -> Result<()> {
    let status = Command::new(std::env::current_exe()?).arg("--copy").args([from, to]).status()?;
    ensure!(status.success(), "cannot copy {}", from.display());
    Ok(())
}

pub fn copy_here(from: &Path, to: &Path) -> Result<()> {
    let formula = read_dimacs(&mut Input::open(from)?, DimacsOptions::default())?.formula;
    Ok(write_dimacs(File::create(to)?, formula.variables(), formula.clauses())?)
}

/// Writes `count` clauses that define a circuit of AND gates. As in an unrolled design, each gate
/// has one input just before it and one from further back.
pub fn generate(count: u32, to: &Path) -> Result<()> {
    const INPUTS: i32 = 1000;
    let last_gate = INPUTS + count.div_ceil(3) as i32;
    let clauses = (0..count).map(|index| {
        let gate = INPUTS + 1 + (index / 3) as i32;
        let mut random = fastrand::Rng::with_seed(gate as u64);
        let [a, b] = [1..16, 16..gate.min(100_000)]
            .map(|distance| (gate - random.i32(distance)) * if random.bool() { 1 } else { -1 });
        let clause = [&[-gate, a][..], &[-gate, b], &[gate, -a, -b]][index as usize % 3].to_vec();
        clause.into_iter().filter_map(Lit::new).collect::<Vec<_>>()
    });
    Ok(write_dimacs(File::create(to)?, last_gate as u32, clauses)?)
}
