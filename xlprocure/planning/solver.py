"""Runs HiGHS on a matrix. The status comes from HiGHS itself: PuLP 3.3 calls a time limit optimal."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np

from xlprocure.model.problem import Array
from xlprocure.planning.clock import Clock
from xlprocure.planning.matrix import Indices, Matrix, Rows

Options = Mapping[str, bool | int | float | str]
_STATUS = highspy.HighsModelStatus
_ALWAYS: Options = {
    "output_flag": False,
    "threads": 1,
    "mip_heuristic_run_feasibility_jump": False,  # slow to start, and these models are easy to satisfy
}


@dataclass(frozen=True, eq=False)
class Answer:
    """Why the solver stopped is kept apart from whether it has a solution."""

    values: Array | None = None
    objective: float = np.inf
    bound: float = -np.inf
    finished: bool = False  # it proved its answer, within the gap, or that there is none
    duals: Array | None = None  # of a finished linear programme

    @property
    def infeasible(self) -> bool:
        return self.finished and self.values is None


class Solver:
    """One matrix in HiGHS. A linear programme that is changed and run again starts where it left off."""

    def __init__(self, matrix: Matrix, options: Options | None = None) -> None:
        self._whole = bool(matrix.whole.any())
        self._highs: Any = highspy.Highs()
        self.set({**_ALWAYS, **(options or {})})
        rows = matrix.rows
        self._highs.passModel(
            len(matrix.cost),
            len(rows),
            len(rows.value),
            int(highspy.MatrixFormat.kRowwise),
            int(highspy.ObjSense.kMinimize),
            matrix.offset,
            matrix.cost,
            matrix.lower,
            matrix.upper,
            rows.lower,
            rows.upper,
            _starts(rows),
            rows.column.astype(np.int32),
            rows.value,
            matrix.whole.astype(np.int32),
        )

    def set(self, options: Options) -> None:
        for name, value in options.items():
            self._highs.setOptionValue(name, value)

    def limit(self, columns: Indices, lower: Array, upper: Array) -> None:
        self._highs.changeColsBounds(len(columns), columns.astype(np.int32), lower, upper)

    def add(self, rows: Rows) -> None:
        columns = rows.column.astype(np.int32)
        self._highs.addRows(
            len(rows), rows.lower, rows.upper, len(columns), _starts(rows), columns, rows.value
        )

    def run(
        self,
        clock: Clock,
        *,
        gap: float = 0.0,
        start: Array | None = None,
        on_solution: Callable[[Array], object] | None = None,
        on_bound: Callable[[float], object] | None = None,
    ) -> Answer:
        """Solve within the clock, from a known solution if there is one, telling of progress on the way."""
        highs = self._highs
        if not (seconds := clock.left):
            return Answer()
        self.set({"time_limit": seconds + (0 if self._whole else highs.getRunTime()), "mip_rel_gap": gap})
        if start is not None:
            highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)

        def check(event: Any) -> None:
            if on_bound and self._whole:
                on_bound(event.data_out.mip_dual_bound)
            if not clock.left:
                event.interrupt()

        (highs.cbMipInterrupt if self._whole else highs.cbIpmInterrupt).subscribe(check)
        if on_solution and self._whole:
            highs.cbMipImprovingSolution.subscribe(lambda e: on_solution(np.array(e.data_out.mip_solution)))
        highs.run()
        highs.clearCallbacks()
        return self._answer()

    def _answer(self) -> Answer:
        status, info = self._highs.getModelStatus(), self._highs.getInfo()
        # Every model here is bounded below, so "unbounded or infeasible" means infeasible.
        if status in (_STATUS.kInfeasible, _STATUS.kUnboundedOrInfeasible):
            return Answer(bound=np.inf, finished=True)
        finished = status == _STATUS.kOptimal
        stopped = status in (_STATUS.kTimeLimit, _STATUS.kInterrupt, _STATUS.kSolutionLimit)
        bound = info.mip_dual_bound if self._whole and (finished or stopped) else -np.inf
        feasible = info.primal_solution_status == int(highspy.SolutionStatus.kSolutionStatusFeasible)
        if not (finished or (self._whole and feasible)):
            return Answer(bound=bound)
        solution, objective = self._highs.getSolution(), info.objective_function_value
        if self._whole:
            return Answer(np.array(solution.col_value), objective, bound, finished)
        return Answer(np.array(solution.col_value), objective, objective, True, np.array(solution.row_dual))


def _starts(rows: Rows) -> np.ndarray:
    return np.searchsorted(rows.row, np.arange(len(rows))).astype(np.int32)
