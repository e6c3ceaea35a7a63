//! The tables of a race, in Markdown.

use std::fs;
use std::path::Path;

use anyhow::Result;
use indexmap::IndexMap;

use crate::plot;
use crate::runs::{Outcome, Run};
use crate::score::{self, Clock, Duel, Results};

/// The pairs that are compared directly whenever both ran.
const DUELS: &[(&str, &str)] = &[
    ("qedsat-drat", "kissat-drat"),
    ("qedsat-lrat", "kissat-drat"),
    ("qedsat-lrat", "cadical-lrat"),
    ("qedsat-lrat", "qedsat-fresh"),
    ("qedsat", "qedsat-fresh"),
    ("qedsat", "kissat"),
    ("qedsat-plain", "kissat-plain"),
    ("qedsat-certify", "qedsat"),
    ("qedsat-certify", "kissat"),
    ("qedsat-certify", "kissat-drat"),
    ("verified-cdcl", "minisat"),
    ("two-drat", "one-drat"),
    ("two-drat", "gimsatul-drat"),
    ("two-certify", "two"),
    ("qedsat-2", "drat-trim"),
    ("qedsat-1", "gratgen-1"),
    ("qedsat-2", "gratgen-2"),
    ("qedsat-1", "lrat-trim"),
    ("qedsat-2", "lrat-trim"),
    ("qedsat-1", "lrat_isa"),
    ("qedsat-2", "lrat_isa"),
    ("qedsat-2", "qedsat-1"),
];

/// Writes `report.md` and a plot for each race into `folder`, and returns the report.
pub fn write(folder: &Path, runs: &[Run]) -> Result<String> {
    for (race, field) in score::standings(runs) {
        let clock = Clock::of_race(race);
        let curves = field.iter().map(|(&name, results)| {
            (name, results.values().filter_map(|result| clock.solved_in(result)).collect())
        });
        fs::write(folder.join(format!("{race}.svg")), plot::cactus(race, curves.collect()))?;
    }
    let report = markdown(runs);
    fs::write(folder.join("report.md"), &report)?;
    Ok(report)
}

pub fn markdown(runs: &[Run]) -> String {
    let failures = runs.iter().filter(|run| run.result.outcome == Outcome::Failed).map(|run| {
        format!("{}: {} in {}", run.entry.formula, run.entry.contestant, run.entry.race)
    });
    let mut report = list("Disputes", score::disputes(runs));
    report += &list("Runs that ended without a verdict", failures.collect());
    for (race, field) in score::standings(runs) {
        let clock = Clock::of_race(race);
        let (runs, limit, time) = (field[0].len(), field[0][0].limit, clock_name(clock));
        report += &format!("## {race}\n\n{runs} runs each, {time} time, limit {limit} s.\n\n");
        report += &overall(&field, clock);
        report += &duels(&field, clock);
    }
    report
}

fn overall(field: &IndexMap<&str, Results>, clock: Clock) -> String {
    let rows = field.iter().map(|(name, results)| {
        let solved = results.values().filter_map(|result| clock.solved_in(result)).count();
        let peak = results.values().map(|result| result.megabytes).fold(0.0, f64::max);
        [
            name.to_string(),
            solved.to_string(),
            format!("{:.2} s", score::par2(results, clock)),
            ratio(Duel::new(results, &field[0], clock).time_ratio(0.0)),
            format!("{peak:.0} MB"),
        ]
    });
    table(["contestant", "solved", "PAR-2", "time ratio", "peak memory"], rows.collect())
}

fn duels(field: &IndexMap<&str, Results>, clock: Clock) -> String {
    let rows = DUELS.iter().filter_map(|&(ours, theirs)| {
        // Certifying on a second thread is meant to be free in wall time.
        let clock = Clock { cpu: clock.cpu && ours != "qedsat-certify", ..clock };
        let (a, b) = (field.get(ours)?, field.get(theirs)?);
        let duel = Duel::new(a, b, clock);
        let (formula, worst) = duel.worst()?;
        Some([
            format!("{ours} / {theirs}"),
            clock_name(clock).into(),
            ratio(duel.time_ratio(0.0)),
            ratio(duel.time_ratio(2.0)),
            ratio(Some(score::par2(a, clock) / score::par2(b, clock))),
            ratio(duel.memory_ratio(0.0)),
            ratio(duel.memory_ratio(100.0)),
            format!("{worst:.2} on {formula}"),
        ])
    });
    let heads = [
        "ratio",
        "clock",
        "time",
        "time, over 2 s",
        "PAR-2",
        "memory",
        "memory, over 100 MB",
        "worst",
    ];
    table(heads, rows.collect())
}

fn clock_name(clock: Clock) -> &'static str {
    if clock.cpu { "CPU" } else { "wall" }
}

fn ratio(value: Option<f64>) -> String {
    value.map_or("-".into(), |value| format!("{value:.3}"))
}

fn list(title: &str, items: Vec<String>) -> String {
    let lines: String = items.iter().map(|item| format!("- {item}\n")).collect();
    if items.is_empty() { lines } else { format!("## {title}\n\n{lines}\n") }
}

/// A table whose columns also line up as plain text. Nothing, if it has no rows.
fn table<const N: usize>(heads: [&str; N], rows: Vec<[String; N]>) -> String {
    if rows.is_empty() {
        return String::new();
    }
    let rows = rows.into_iter().map(|row| row.map(|cell| cell.replace('|', "\\|")));
    let mut lines: Vec<_> = [heads.map(String::from)].into_iter().chain(rows).collect();
    let widths: [_; N] =
        std::array::from_fn(|column| lines.iter().map(|row| row[column].len()).fold(3, usize::max));
    lines.insert(1, widths.map(|width| "-".repeat(width)));
    let line = |row: &[String; N]| {
        let cells = row.iter().zip(widths).map(|(cell, width)| format!("| {cell:width$} "));
        cells.collect::<String>() + "|\n"
    };
    lines.iter().map(line).collect::<String>() + "\n"
}
