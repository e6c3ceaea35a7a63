//! `--memory`, and the system's limits on addresses and on CPU time.

use fastrand::Rng;

use super::processes::{finish, send, start, wait_for};
use crate::support::{Cnf, Folder, Run, SQUARE};

const MEGABYTE: u64 = 1 << 20;

/// Has `in/large.cnf`, which is easy but takes far more than 30 MB, and a proof that is as large.
pub fn with_large_formula() -> Folder {
    let folder = Folder::new();
    let clauses =
        (1..=600_000).map(|v| format!("{v} -{} {} 0\n", v + 1, v + 2)).collect::<String>();
    let square = SQUARE.split_once('\n').unwrap().1;
    folder.write("in/large.cnf", format!("p cnf 600002 600004\n{clauses}{square}"));
    folder.write("p.drat", format!("{clauses}1 0\n0\n"));
    folder
}

fn peak(folder: &Folder) -> u64 {
    folder.json("r.json")["statistics"]["peak_memory_bytes"].as_u64().unwrap()
}

#[test]
fn at_the_memory_limit_a_search_has_no_answer_and_says_why() {
    let folder = with_large_formula();
    folder
        .qedsat("solve in/large.cnf --json r.json --memory 0")
        .is_unsat()
        .says("peak_memory_bytes");
    assert!(peak(&folder) > 40 * MEGABYTE);
    let enough = peak(&folder) / MEGABYTE * 5 / 4;
    folder.qedsat(&format!("solve in/large.cnf --memory {enough}")).is_unsat();
    for flags in ["", "--certify", "--single-thread", "--engine verified-cdcl"] {
        let run = folder.qedsat(&format!("solve in/large.cnf --json r.json --memory 30 {flags}"));
        run.answers("UNKNOWN", 0).says("the memory limit of 30 MB is reached");
        assert_eq!(folder.json("r.json")["stopped"], "the memory limit of 30 MB is reached");
    }
    folder.qedsat("solve in/large.cnf --memory 30 --expect unsat").answers("UNKNOWN", 1);
    folder.qedsat("solve in/large.cnf --memory 2000 --certify").is_unsat();
}

#[test]
fn at_the_memory_limit_every_other_command_is_not_finished() {
    let folder = with_large_formula();
    folder.qedsat("check in/large.cnf p.drat --record record.json --memory 2000").is_verified();
    let before = folder.files();
    for line in
        ["check in/large.cnf p.drat --lrat t.lrat", "audit record.json", "cube in/large.cnf job"]
    {
        folder
            .qedsat(&format!("{line} --memory 30"))
            .fails("not finished: the memory limit of 30 MB");
    }
    assert_eq!(folder.files(), before);
    folder.qedsat("cube in/large.cnf job --cubes 2").exits(0);
    folder.qedsat("conquer job --memory 20").answers("UNKNOWN", 0).says("memory limit of 20 MB");
}

#[test]
fn a_long_search_stays_under_a_limit_that_it_would_otherwise_pass() {
    let folder = Folder::new();
    // Wide clauses give long lemmas, which fill the memory soon.
    let mut rng = Rng::with_seed(3);
    let mut formula = Cnf::random(&mut rng, 3000, 27_000);
    let more = Cnf::random(&mut rng, 3000, 27_000).clauses;
    formula.clauses.iter_mut().zip(more).for_each(|(clause, more)| clause.push(more[0]));
    folder.write("f.cnf", formula.to_string());
    let line = "solve f.cnf --conflicts 45000 --set reduce=0 --set simplify=0 --json r.json";
    folder.qedsat("solve f.cnf --conflicts 1 --json r.json").exits(0);
    let least = peak(&folder);
    folder.qedsat(line).answers("UNKNOWN", 0).says("conflict limit");
    let limit = least.midpoint(peak(&folder)) / MEGABYTE;
    folder.qedsat(&format!("{line} --memory {limit}")).answers("UNKNOWN", 0).says("conflict limit");
    assert!(peak(&folder) <= limit * MEGABYTE, "{} of {limit} MB", peak(&folder));
}

#[test]
fn a_progress_line_gives_the_memory_and_the_size_of_the_proof() {
    let folder = Folder::new();
    folder.write("hard.cnf", Cnf::endless().to_string());
    let run = folder.qedsat("solve hard.cnf p.lrat --text --conflicts 3000 -v");
    let last =
        run.says("memory MB   proof MB").stdout.lines().rfind(|line| line.starts_with("c - "));
    let figures: Vec<f64> =
        last.unwrap().split_whitespace().skip(11).map(|it| it.parse().unwrap()).collect();
    let size = folder.bytes("p.lrat").len() as f64 / MEGABYTE as f64;
    assert!(
        matches!(figures[..], [memory, proof] if memory > 1.0 && proof > 0.0 && proof < size + 0.1)
    );
}

/// The least `ulimit -v`, in kilobytes, under which the system can load the binary.
fn least_address_space(folder: &Folder) -> u64 {
    let loads =
        |limit: &u64| folder.shell(&format!("ulimit -v {limit}; qedsat -V")).code == Some(0);
    (4..200).map(|megabytes| megabytes << 10).find(loads).unwrap()
}

#[test]
fn under_a_limit_on_addresses_every_command_says_out_of_memory() {
    let folder = with_large_formula();
    folder.qedsat("check in/large.cnf p.drat --record record.json").is_verified();
    folder.qedsat("cube in/large.cnf job --cubes 2").exits(0);
    let least = least_address_space(&folder);
    for megabytes in [1, 5, 9, 10, 14, 19, 27] {
        for line in [
            "solve in/large.cnf --certify --json r.json",
            "check in/large.cnf p.drat --json r.json",
            "audit record.json --json r.json",
            "conquer job --json r.json",
            "cube in/large.cnf another",
        ] {
            let limit = least + (megabytes << 10);
            folder.write("r.json", "{\n  \"schema\": 1, \"exit\": 0 }");
            folder.shell(&format!("ulimit -v {limit}; qedsat {line}")).fails("out of memory");
            if line.ends_with("r.json") {
                let report = folder.json("r.json");
                assert!(report["error"].as_str().unwrap().contains("out of memory"), "{report}");
            }
        }
    }
}

/// Sends SIGXCPU to `line` once it has opened the file `cue`.
fn out_of_cpu(folder: &Folder, line: &str, cue: &str) -> Run {
    let mut child = start(folder, &format!("{line} --single-thread"));
    let descriptors = format!("/proc/{}/fd", child.id());
    wait_for(&mut child, || {
        let mut open = std::fs::read_dir(&descriptors).ok()?.flatten();
        open.find(|it| {
            it.path().read_link().is_ok_and(|file| file.to_string_lossy().ends_with(cue))
        })
    });
    send(libc::SIGXCPU, child.id());
    finish(child)
}

#[test]
fn on_a_single_thread_sigxcpu_ends_reading_searching_and_writing() {
    let folder = Folder::new();
    folder.write("hard.cnf", Cnf::endless().to_string());
    out_of_cpu(&folder, "hard.cnf p.drat", "p.drat").answers("UNKNOWN", 0).says("signal");
    let endless = "ulimit -S -t 1; qedsat --single-thread < <(echo p cnf 1 1; yes c)";
    folder.shell(endless).answers("UNKNOWN", 0).says("signal");
    for engine in ["verified-dpll", "verified-cdcl"] {
        let script = format!("ulimit -S -t 1; qedsat hard.cnf --single-thread --engine {engine}");
        folder.shell(&script).answers("UNKNOWN", 0).says("signal");
    }
    folder.write("wide.cnf", "p cnf 2147483647 0\n");
    let script = "ulimit -S -t 1; qedsat wide.cnf -n --single-thread --model m.xz";
    folder.shell(script).answers("UNKNOWN", 0).says("signal");
    // An answer that is half printed cannot be taken back, so the process dies.
    let script =
        "ulimit -c 0; ulimit -S -t 1; qedsat wide.cnf --single-thread > /dev/null; exit $?";
    assert!(folder.shell(script).code > Some(128));
}
