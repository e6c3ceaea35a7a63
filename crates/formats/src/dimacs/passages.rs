//! The proved reader on several threads, each of which takes one passage of the text.
//!
//! The cuts are guesses. The kernel refuses passages that do not join up, and one thread then reads all.

use std::thread;

use memchr::memmem;
use qedsat_kernel::{Assembly, Cnf, Passage, read_dimacs};

/// Fewer bytes are not worth a thread.
const SHORTEST: usize = if cfg!(test) { 16 } else { 1 << 22 };

/// The clauses of `text`, if it is ordinary.
pub(super) fn read(text: &[u8], threads: usize) -> Option<Cnf> {
    let count = threads.min(text.len() / SHORTEST);
    (count > 1).then(|| in_passages(text, count)).flatten().or_else(|| read_dimacs(text).ok())
}

fn in_passages(text: &[u8], count: usize) -> Option<Cnf> {
    let mut assembly = Assembly::after_header(text).ok()?;
    let mut cuts = vec![assembly.position()];
    for near in (1..count).map(|index| index * (text.len() / count)) {
        let rest = &text[near..near + text.len() / count];
        let ends = [&b" 0\n"[..], b" 0\r\n"].into_iter().find_map(|end| memmem::find(rest, end));
        cuts.extend(ends.map(|space| near + space + 2).filter(|&cut| cut > cuts[0]));
    }
    cuts.push(text.len());
    thread::scope(|scope| {
        let read = |ends: &[usize]| Passage::read(text, ends[0], ends[1]).ok();
        let spawn = |ends| thread::Builder::new().spawn_scoped(scope, move || read(ends)).ok();
        let others: Vec<_> = cuts.windows(2).skip(1).map(spawn).collect::<Option<_>>()?;
        assembly.append(read(&cuts)?).ok()?;
        others.into_iter().try_for_each(|other| assembly.append(other.join().ok()??).ok())
    })?;
    assembly.finish(text).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_number_of_threads_reads_what_one_does() {
        let lines =
            ["1 -2 0\n", "3 0\r\n", "c 1 0\n", "2\n", "-1 0 2 0\n", "\n", "0\n", "4 0\n", "x 0\n"];
        let (mut random, mut joined) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..1000 {
            let kinds = random.usize(1..=lines.len());
            let body = String::from_iter((0..30).map(|_| lines[random.usize(..kinds)]));
            let clauses =
                body.lines().filter(|it| !it.starts_with('c')).flat_map(|it| it.matches('0'));
            let text = format!("p cnf 3 {}\n{body}", clauses.count()).into_bytes();
            let (threads, whole) = (random.usize(2..9), read_dimacs(&text).ok());
            assert_eq!(read(&text, threads), whole);
            joined += usize::from(in_passages(&text, threads).is_some());
        }
        assert!(joined > 300, "{joined}");
    }
}
