"""The check of any solver's certificate, and of a record."""

import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from os import PathLike
from typing import Any, Literal, SupportsIndex

from . import _native
from ._reports import Progress, Record, Verdict, report_of, verdict_of
from ._run import Formula, StrPath, run

# Ordinary in the proofs of PySAT's solvers, and without effect on a verdict.
_ABSENT_DELETIONS = ": deletions that match no clause: "


def check(
    formula: Formula,
    proof: StrPath | bytes | Iterable[str] | Iterable[SupportsIndex],
    *,
    format: str | None = None,
    core: bool = False,
    threads: int | None = None,
    model: bool = False,
    encoding: Literal["binary", "text"] | None = None,
    rup_only: bool = False,
    all_steps: bool = False,
    all_queries: bool = False,
    unit_deletions: bool = False,
    relaxed: bool = False,
    strict: bool = False,
    core_file: StrPath | None = None,
    trim: StrPath | None = None,
    lrat: StrPath | None = None,
    text: bool = False,
    force: bool = False,
    isolated: bool = False,
    frames: int | None = None,
    ignore_outputs: bool = False,
    against: StrPath | None = None,
    by_position: bool = False,
    record: StrPath | None = None,
    labels: Mapping[str, str] | None = None,
    attach: Sequence[StrPath] = (),
    json: StrPath | None = None,
    time: float | None = None,
    memory: int | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Verdict:
    """Check that `proof` refutes `formula`. This releases the GIL, and Ctrl-C ends it.

    Args:
        formula: The path of a DIMACS or AIGER file, a list of clauses, or a PySAT formula.
            With an iCNF or interaction file, each answer of a LIDRUP proof is checked.
        proof: A path, the proof's bytes, its lines as `get_proof` returns them, or a job folder.
        format: drat, lrat, dpr, lpr, dsr, lsr or frat. By default the content or the name tells.
        core: Also find the clauses that the proof needs.
        threads: By default, one for each core.
        model: Take `proof` for a model instead: a solver's `s` and `v` lines, or its literals.
        encoding: That of the proof. By default the content tells.
        rup_only: Refuse a proof that needs more than unit propagation.
        all_steps: Check every lemma, whether or not the refutation needs it.
        all_queries: Refuse a LIDRUP proof that ends at the first satisfiable query.
        unit_deletions: Honour deletions of units and reasons, which are otherwise ignored.
        relaxed: Read the whole clauses of a file that looks cut short or has no header.
        strict: Refuse a file that the kernel's proved reader does not take.
        core_file: Write the clauses that a verified proof needs here, as DIMACS.
        trim: Write the lemmas that it needs here, as DRAT, or as DSR if they have witnesses.
        lrat: Write those lemmas with hints here, as LRAT or LSR.
        text: Write these two as text, not binary.
        force: Let an output replace a formula other than the input.
        isolated: Take the verdict from the program `qedsat-verify`, which must be on PATH.
        frames, ignore_outputs, against, by_position, labels, attach: As for `solve`.
        record: Write an audit record here. The formula must be a file.
        json: Write the report here, as `qedsat check --json` does.
        time: Give up after this many seconds.
        memory: Give up when this whole process holds this many MB. 0 is no limit. The default
            is 90% of the container's limit, if there is one.
        progress: Called now and then. An exception from it stops the check, and is raised.

    Raises:
        OSError: A file cannot be read or written.
        ValueError: The formula is malformed. A malformed proof gets a false verdict instead.
        NotFinishedError: A limit was reached.
    """
    proof = _certificate(proof, model)
    return verdict_of(report_of(run(_native.check, locals(), unraised=_ABSENT_DELETIONS)))


def _certificate(given: StrPath | Iterable[Any], is_model: bool) -> StrPath | bytes:
    if isinstance(given, str | PathLike):
        return given
    if isinstance(given, bytes | bytearray | memoryview):
        return bytes(given)
    if is_model:
        given = list(given)
        if not any(isinstance(item, str) for item in given):
            literals = " ".join(str(operator.index(literal)) for literal in given)
            given = ["s SATISFIABLE", f"v {literals} 0"]
    return "".join(line.rstrip("\n") + "\n" for line in given).encode()


def audit(
    record: StrPath,
    *,
    expect: Literal["sat", "unsat"] | None = None,
    formula: StrPath | None = None,
    against: StrPath | None = None,
    certificate: StrPath | None = None,
    isolated: bool = False,
    relaxed: bool = False,
    strict: bool = False,
    threads: int | None = None,
    json: StrPath | None = None,
    time: float | None = None,
    memory: int | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Verdict:
    """Check again what a record says, from the files that it names. No solver runs.

    Args:
        record: The path of a record from `solve`, `check`, `batch` or the command, or a bundle.
        expect: Make the verdict false for any other answer.
        formula: Where the formula is, if not where the record says.
        against: Where the second circuit is, if not where the record says.
        certificate: Where the certificate is, if not where the record says.
        relaxed: Accept a record whose formula was read with `relaxed`.
        isolated, strict, threads, json, time, memory, progress: As for `check`.

    Raises:
        OSError: A file cannot be read or written.
        ValueError: The file is no record. One that does not hold gets a false verdict instead.
        NotFinishedError: A limit was reached.
    """
    return verdict_of(report_of(run(_native.audit, locals())), expect)


def read_record(path: StrPath) -> Record:
    """Read what a record says, without checking it.

    Raises:
        OSError: The file cannot be read.
        ValueError: It is no record.
    """
    return Record(**run(_native.read_record, locals()))
