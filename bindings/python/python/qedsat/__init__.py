"""A SAT solver whose answers can be checked.

>>> with Solver([[1, 2], [-1, 2]], certify=True) as solver:
...     solver.solve(assumptions=[3, -2]), solver.get_core()
(False, [-2])

`Solver` is incremental. The functions, such as `solve` and `check`, do what the commands of the
same names do.
"""

from ._check import audit, check, read_record
from ._convert import convert
from ._job import Slurm, conquer, cube, job_status
from ._native import Error, NotFinishedError, __version__
from ._propagator import Propagator
from ._pysat import register_with_pysat
from ._reports import (
    BatchReport,
    CaseReport,
    Conversion,
    Counterexample,
    Failure,
    JobStatus,
    Progress,
    Record,
    Report,
    SearchProgress,
    Verdict,
)
from ._solve import batch, solve
from ._solver import Solver

__all__ = [
    "BatchReport",
    "CaseReport",
    "Conversion",
    "Counterexample",
    "Error",
    "Failure",
    "JobStatus",
    "NotFinishedError",
    "Progress",
    "Propagator",
    "Record",
    "Report",
    "SearchProgress",
    "Slurm",
    "Solver",
    "Verdict",
    "__version__",
    "audit",
    "batch",
    "check",
    "conquer",
    "convert",
    "cube",
    "job_status",
    "read_record",
    "register_with_pysat",
    "solve",
]
