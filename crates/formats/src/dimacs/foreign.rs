//! Names for the formats that are mistaken for DIMACS CNF, so that a refusal can say which it met.

const WCNF: &str = "WCNF (weighted MaxSAT)";
pub(super) const ICNF: &str = "iCNF (incremental queries)";

/// The format whose header is `p` and then `word`.
pub(super) fn of_header(word: &[u8]) -> Option<&'static str> {
    Some(match word.to_ascii_lowercase().as_slice() {
        b"wcnf" => WCNF,
        b"inccnf" => ICNF,
        b"icnf" => "an interaction file (incremental queries)",
        b"gcnf" => "GCNF (grouped clauses)",
        b"knf" | b"cnf+" => "a formula with cardinality constraints",
        b"xcnf" | b"xnf" => "a formula with XOR lines",
        b"idrup" | b"lidrup" => "a proof",
        b"dnf" => "DNF",
        b"sat" | b"satx" | b"sate" | b"satex" => "DIMACS SAT (a nested formula)",
        b"edge" | b"col" => "a DIMACS graph",
        _ => return None,
    })
}

/// The format in which `word` can stand where a clause should. The signatures of whole files count
/// only if it is the `first` word.
pub(super) fn of_word(word: &[u8], first: bool) -> Option<&'static str> {
    Some(match (word.to_ascii_lowercase().as_slice(), first) {
        (b"h", _) => WCNF,
        (b"a" | b"e", _) => "QDIMACS (a quantified formula)",
        ([b'x'] | [b'x', b'-' | b'0'..=b'9', ..], _) => "a formula with XOR lines",
        (b"w", _) => "a formula with `w` weight lines (weighted model counting)",
        (b"d", _) => "a proof",
        (b"s" | b"v", _) => "a solver's output",
        (b"aag" | b"aig", true) => "AIGER (a circuit)",
        ([b'*', ..] | b"min:", true) => "OPB (pseudo-Boolean constraints)",
        ([b'(' | b';', ..], true) => "SMT-LIB",
        ([b'<', ..], true) => "HTML or XML",
        (b"pseudo-boolean", true) => "a VeriPB proof",
        (b"version", true) => "a Git LFS pointer",
        (word @ [b'a' | b'd', ..], true) if !word.iter().all(u8::is_ascii_graphic) => {
            "a binary proof"
        }
        _ => return None,
    })
}
