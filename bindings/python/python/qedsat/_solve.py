"""One search for a whole formula, or for each formula in a folder."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Literal

from . import _native
from ._reports import BatchReport, CaseReport, Report, SearchProgress, report_of
from ._run import Formula, StrPath, run
from ._worker import worker_command


def solve(
    formula: Formula,
    *,
    certify: bool = False,
    engine: Literal["verified-dpll", "verified-cdcl"] | None = None,
    proof: StrPath | None = None,
    format: str | None = None,
    text: bool = False,
    rules: Literal["rup", "fresh", "substitution"] | None = None,
    interactions: StrPath | None = None,
    all_queries: bool = False,
    model_file: StrPath | None = None,
    threads: int | None = None,
    options: Mapping[str, int] | None = None,
    conflicts: int | None = None,
    relaxed: bool = False,
    strict: bool = False,
    force: bool = False,
    frames: int | None = None,
    ignore_outputs: bool = False,
    against: StrPath | None = None,
    by_position: bool = False,
    write_cnf: StrPath | None = None,
    witness: StrPath | None = None,
    vcd: StrPath | None = None,
    evidence: StrPath | None = None,
    record: StrPath | None = None,
    labels: Mapping[str, str] | None = None,
    attach: Sequence[StrPath] = (),
    json: StrPath | None = None,
    time: float | None = None,
    memory: int | None = None,
    progress: Callable[[SearchProgress], object] | None = None,
) -> Report:
    """Solve a formula, or answer the queries of an iCNF file until one is satisfiable.

    At a limit the report's `answer` is None, and its `stopped` says why.

    Args:
        formula: The path of a DIMACS, iCNF or AIGER file, a list of clauses, or a PySAT formula.
        certify: Answer only what the kernel has checked.
        engine: Use a slower solver whose source is proved. It has no proof and no options.
        proof: Write the proof here, as the search goes.
        format: drat, lrat, dsr or lsr. By default the proof's name tells, and else it is DRAT.
        text: Write the proof as text, not binary.
        rules: Those that the proof may use. By default, all that its format can hold.
        interactions: Make the proof LIDRUP, as it always is for an iCNF file and for a name that
            ends so, and write its interaction file here.
        all_queries: Go on after a satisfiable query. The model is that of the first.
        model_file: If there is a model, also write it here.
        threads: Search on this many threads. 0 is one for each core. The default is one.
        options: Values for the options that `qedsat --list-options` names.
        conflicts: Give up after this many.
        frames: Of a circuit with latches, ask about the steps from 0 to one below this.
        ignore_outputs: Ask only about a circuit's bad states, and not about its outputs.
        against: A second circuit. The question is then whether the two differ.
        by_position: Pair their ports by position, even if they have names.
        write_cnf: Write the clauses of the question here.
        witness, vcd: Write a counterexample here, as an AIGER witness, or as a waveform.
        evidence: Certify the answer, and add it to the bundle in this folder.
        labels, attach: Put these labels, and the digests of these files, in the record.
        record: Write an audit record here. The formula must be a file. To pass an audit, the
            record needs `proof` for a refutation, and `model_file` for a model.
        memory: Give up when this whole process holds this many MB. 0 is no limit. The default
            is 90% of the container's limit, if there is one.
        relaxed, strict, force, json, time, progress: As for `check`.

    Raises:
        OSError: A file cannot be read or written.
        ValueError: The formula is malformed, or the arguments contradict each other.
    """
    return report_of(run(_native.solve, locals()))


def batch(
    folder: StrPath,
    out: StrPath,
    *,
    expect: Literal["sat", "unsat"] | None = None,
    format: str | None = None,
    rules: Literal["rup", "fresh", "substitution"] | None = None,
    junit: StrPath | None = None,
    jobs: int | None = None,
    time_each: float | None = None,
    options: Mapping[str, int] | None = None,
    conflicts: int | None = None,
    relaxed: bool = False,
    strict: bool = False,
    isolated: bool = False,
    bundle: bool = False,
    fresh: bool = False,
    expected: StrPath | None = None,
    circuits: bool = False,
    frames: int | None = None,
    ignore_outputs: bool = False,
    labels: Mapping[str, str] | None = None,
    attach: Sequence[StrPath] = (),
    workers: bool = True,
    time: float | None = None,
    memory: int | None = None,
    progress: Callable[[CaseReport], object] | None = None,
) -> BatchReport:
    """Solve and certify every formula in a folder. One bad formula does not stop the others.

    Args:
        folder: Searched, with its subfolders, for *.cnf and *.dimacs, plain or compressed.
        out: The folder for the certificate and the record of each formula.
        expect: Count any other answer as a failure.
        format: Of the proofs: drat, lrat, dsr or lsr. By default LRAT, or LSR if `rules` need it.
        junit: Where the JUnit XML report goes, if not to junit.xml in `out`.
        jobs: How many formulas to work on at once. By default, one for each core.
        time_each: The seconds for each formula, checking included. By default, 300.
        rules, options, conflicts, relaxed, strict: As for `solve`, for each formula.
        isolated: As for `check`.
        bundle: Make `out` a bundle, with copies of the inputs and a manifest for `audit`.
        fresh: Solve even an unchanged input whose certificate is kept.
        expected: A file with a line for each input: its path from `folder`, and sat or unsat.
        circuits: Also take *.aig and *.aag. So does `frames`.
        frames, ignore_outputs, labels, attach: As for `solve`, for each input.
        workers: Solve each formula in a process of its own, and not on a thread of this one.
        time: The seconds for the whole batch.
        memory: The MB that the workers may hold together, or without workers this whole process.
            0 is no limit. The default is 90% of the container's limit, if there is one.
        progress: Called as each formula ends. An exception from it stops the batch, and is raised.

    Raises:
        OSError, ValueError: The batch cannot start.
        NotFinishedError: The whole batch ran out of time. The JUnit report tells what was done.
    """
    worker = worker_command() if workers else None
    fields = run(_native.batch, locals())
    cases = [CaseReport(**case) for case in fields.pop("cases")]
    for case in cases:
        for text in case.warnings:
            warnings.warn(text, stacklevel=2)
    return BatchReport(cases=cases, **fields)
