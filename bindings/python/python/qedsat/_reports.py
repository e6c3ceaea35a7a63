"""What the requests return, and what they tell of their progress."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, NoReturn


@dataclass(frozen=True, kw_only=True)
class Failure:
    """Why a certificate or an answer was refused."""

    message: str
    """The place and the cause, in words."""
    line: int | None
    """The line of the step, in a text."""
    byte: int | None
    """The offset of the step, in binary data."""
    id: int | None
    """The id, from 1, of the lemma, or of the clause that a model makes false."""
    clause: list[int] | None
    """Its literals."""
    hint: int | None
    """The hint that failed."""
    candidate: list[int] | None
    """The clause whose resolvent with the lemma does not follow."""
    assignment: list[int] = field(repr=False)
    """The literals that were true when propagation stopped."""
    unit_deletions_matter: bool
    """Whether the proof deletes units or reasons, so `unit_deletions` may change the verdict."""
    cubes: list[str]
    """The cubes of a job that are at fault."""


@dataclass(frozen=True, kw_only=True)
class Counterexample:
    """Inputs that make a property true, or two circuits differ, as a simulation has shown.

    Each port has a value for each step. A bus, such as `a[0]` to `a[7]`, is one port `a[7:0]`.
    """

    step: int
    """The step at which that happens, from 0."""
    failed: list[str]
    """The outputs and bad states that are true then, or the outputs that differ."""
    inputs: dict[str, list[int]]
    latches: dict[str, list[int]]
    outputs: dict[str, list[int]]
    """Those of the first circuit, with its bad states."""
    second_outputs: dict[str, list[int]]


@dataclass(frozen=True, kw_only=True)
class Report:
    """What was found out about one formula. It has no truth value: look at `answer`."""

    status: Literal["SATISFIABLE", "UNSATISFIABLE", "UNKNOWN", "VERIFIED", "NOT VERIFIED"]
    """The command's status line, without its `s`."""
    answer: Literal["sat", "unsat"] | None
    """What was found or verified, if anything."""
    certified: bool
    """Whether the kernel accepted the answer."""
    proved_reader: bool
    """Whether the kernel's proved reader read the formula from a file."""
    variables: int | None
    """The formula's largest variable, once the formula has been read."""
    clauses: int | None
    """The number of its clauses."""
    format: str | None
    """That of the certificate that was written or checked: a proof format, `model` or `job`."""
    encoding: Literal["binary", "text"] | None
    """That of the certificate."""
    model: list[int] | None = field(repr=False)
    """The true literal of each variable in order, if a search found a model."""
    core: list[int] | None = field(repr=False)
    """The indices, from 0, of the clauses that a verified proof needs, if they were asked for."""
    failed_assumptions: list[list[int]] = field(repr=False)
    """For each query of an iCNF file that was unsatisfiable, the assumptions that failed."""
    statistics: dict[str, int] = field(repr=False)
    """Counts, by name. On Linux, `peak_memory_bytes` is the peak of the whole process."""
    seconds: dict[str, float] = field(repr=False)
    """Wall times, by name. The last is `total`."""
    stopped: str | None
    """Why a search gave no answer."""
    failure: Failure | None
    """Why a certificate or an answer was refused, or a cube failed."""
    warnings: list[str]
    """What was odd on the way."""
    isolated: bool = False
    """Whether the verdict is that of `qedsat-verify`, in a process of its own."""
    meaning: str | None = None
    """What the answer says of a circuit, with its bound."""
    counterexample: Counterexample | None = field(default=None, repr=False)
    """What a model of a circuit's clauses stands for."""
    queries: list[Literal["sat", "unsat"] | None] = field(default_factory=list, repr=False)
    """The answer to each query of an iCNF file that was asked, or that a LIDRUP proof shows."""

    def __bool__(self) -> NoReturn:
        # Otherwise `assert solve(...)` would pass for every formula.
        raise TypeError("a report is neither true nor false: compare its `answer`")


@dataclass(frozen=True)
class Verdict:
    """What a check or an audit found. It is true if the kernel accepted the certificate."""

    verified: bool
    reason: str | None
    """The failing step and its cause, if the certificate is not verified."""
    core: list[int] | None
    """The indices, from 0, of the clauses that a verified proof needs, if they were asked for."""

    def __bool__(self) -> bool:
        return self.verified

    @property
    def report(self) -> Report:
        """The details. They are no field, so they play no part when verdicts are compared."""
        report: Report = object.__getattribute__(self, "_report")
        return report


@dataclass(frozen=True, kw_only=True)
class Record:
    """What an audit record says. It is only a claim until `audit` has checked it."""

    answer: Literal["sat", "unsat"] | None
    formula_sha256: str
    """The digest of the formula's file, in hexadecimal."""
    formula_path: str | None
    """The way from the record's folder to the formula, if that was kept in a file."""
    certificate_path: str | None
    """The way from the record's folder to the certificate, if that was kept in a file."""


@dataclass(frozen=True, kw_only=True)
class CaseReport:
    """What became of one formula of a batch. It is true if the formula passed."""

    name: Path
    """The formula's path from the batch's folder."""
    conclusion: Literal["passed", "failed", "error", "skipped"]
    """A formula fails at a limit, or with a refused or unexpected answer. It is an error if a file
    cannot be read or written, or its worker dies. It is skipped if the batch is stopped first."""
    answer: Literal["sat", "unsat"] | None
    """The certified answer, if the formula passed."""
    reason: str | None
    """Why it failed, or is an error."""
    warnings: list[str]
    seconds: float
    peak_memory_bytes: int | None
    """The most memory that the process that worked on it has held."""
    reused: bool = False
    """Whether its certificate is an earlier batch's, and was only checked again."""
    meaning: str | None = None
    """What the answer says of a circuit."""

    def __bool__(self) -> bool:
        return self.conclusion == "passed"


@dataclass(frozen=True, kw_only=True)
class BatchReport:
    """What became of each formula of a batch. It is true if all of them passed."""

    cases: list[CaseReport]
    """One for each formula, in the order of their names."""
    passed_over: list[Path]
    """The files that look like formulas and were not taken, by their paths from the folder."""
    junit: Path
    """Where the JUnit XML report is."""
    seconds: float

    def __bool__(self) -> bool:
        return all(self.cases)


@dataclass(frozen=True, kw_only=True)
class Conversion:
    """What a conversion did."""

    steps: int
    format: str
    """That of both proofs."""
    input_encoding: Literal["binary", "text"]
    output_encoding: Literal["binary", "text"]


@dataclass(frozen=True, kw_only=True)
class JobStatus:
    """How far a job has come. No certificate is opened for this, so it holds no verdict."""

    state: Literal["idle", "running", "finished", "has a model"]
    refuted: int
    """The cubes that have a certificate."""
    discarded: int
    """The cubes whose certificate was checked and discarded."""
    open: int
    """The cubes that are still to be solved, among them those running and failed."""
    split: int
    """The cubes that were split again. Their parts count in their place."""
    open_covers: int
    """The splits that still lack the proof that their cubes leave no case out."""
    running: list[str]
    """The cubes that living workers are at."""
    failed: dict[str, str]
    """For each open cube that has failed and is not running, the cause."""
    seconds_spent: float
    """Over all threads."""
    seconds_left: float | None
    """An estimate for one thread, once a cube is done."""
    predicted_speedup: dict[int, float]
    """By the number of shards, once every cube is refuted."""


@dataclass(frozen=True, kw_only=True)
class SearchProgress:
    """How far a search has come."""

    conflicts: int
    restarts: int
    variables: int
    """Those that are neither fixed nor removed."""
    irredundant: int
    """The clauses that are not learned."""
    learned: int
    """The learned clauses that are kept."""
    glue: float
    """The moving average of the glue of learned clauses."""
    level: float
    """The moving average of the decision level of conflicts."""
    proof_bytes: int | None
    """The size of the proof so far, before compression, if one is written."""


@dataclass(frozen=True, kw_only=True)
class Progress:
    """How far a check, or the work on a job, has come."""

    phase: Literal["reading", "elaborating", "replaying", "cubes"]
    """A proof is read (in bytes), hints are found and the kernel checks them (in lemmas), or a job
    is solved or checked (in cubes and covers)."""
    done: int
    total: int | None
    """None if the proof is a stream. For a job it grows with each split."""


def report_of(fields: Mapping[str, Any]) -> Report:
    failure = fields["failure"] and Failure(**fields["failure"])
    found = fields["counterexample"] and _counterexample_of(**fields["counterexample"])
    return Report(**{**fields, "failure": failure, "counterexample": found})


def _counterexample_of(
    step: int, failed: list[str], **groups: dict[str, list[list[bool]]]
) -> Counterexample:
    def number(bits: list[bool]) -> int:
        return sum(bit << place for place, bit in enumerate(bits))

    numbers = {
        group: {name: list(map(number, steps)) for name, steps in ports.items()}
        for group, ports in groups.items()
    }
    return Counterexample(step=step, failed=failed, **numbers)


def verdict_of(report: Report, expect: Literal["sat", "unsat"] | None = None) -> Verdict:
    reason = report.failure.message if report.failure else None
    if reason is None and expect not in (None, report.answer):
        reason = f"expected {expect}, found {report.answer}"
    verdict = Verdict(report.status == "VERIFIED" and reason is None, reason, report.core)
    object.__setattr__(verdict, "_report", report)
    return verdict
