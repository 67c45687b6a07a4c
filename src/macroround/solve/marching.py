"""Solve one period after another. Any lead is read from the data."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from macroround.language.tree import Coefficient
from macroround.solve.failure import explain
from macroround.solve.inputs import Expectation, Inputs
from macroround.solve.kernel.layout import FAILED_PERIOD, LOAD_COLUMN, LOAD_LAG, LOAD_LATER, Array
from macroround.solve.kernel.march import march
from macroround.solve.program import add_factor_column, compile_system


class _Outcome(NamedTuple):
    paths: Array  # (periods, wanted variables, lanes)
    failures: Array  # (lanes, 3): the period, the block and the verdict, or -1 in a lane that was solved
    registers: Array  # (registers, lanes), as the kernel left them


class Marching:
    """The method of a `Problem` in which no period depends on the solution of a later one."""

    def __init__(self, inputs: Inputs) -> None:
        self.inputs = inputs
        self.program = compile_system(inputs.system, frozenset(inputs.fixed.columns))
        earlier = inputs.span[0].ordinal - inputs.data.index[0].ordinal
        self._first = self.program.reach + earlier  # a row of `_values`
        self._values = inputs.columns(self.program.columns, self.program.reach)
        self._require_inputs()

    def solve(self, tolerance: float) -> Array:
        """The path, (periods, variables). Raises `SolveError`."""
        system = self.inputs.system
        outcome = self._march(list(system.relations), [], np.empty((0, 0, 1)), {}, tolerance)
        period, block, verdict = outcome.failures[0]
        if period >= 0:
            registers = outcome.registers[:, 0]
            raise explain(system, self.program, registers, self.inputs.span[period], block, verdict)
        return outcome.paths[:, :, 0]

    def draws(
        self,
        shocked: Sequence[str],
        shocks: Array,
        wanted: Sequence[str],
        coefficients: Mapping[Coefficient, Array],
        tolerance: float,
        expect: Expectation | None,
    ) -> Array:
        """As `Problem.draws`, with `shocks` that reach as far as the leads. No expectation is formed here."""
        outcome = self._march(wanted, shocked, shocks, coefficients, tolerance)
        failed = outcome.failures[:, FAILED_PERIOD] >= 0
        outcome.paths[:, :, failed] = np.nan
        return outcome.paths

    def _march(
        self,
        wanted: Sequence[str],
        shocked: Sequence[str],
        shocks: Array,
        coefficients: Mapping[Coefficient, Array],
        tolerance: float,
    ) -> _Outcome:
        program = self.program
        relations = self.inputs.system.relations
        lanes = shocks.shape[2]
        registers, scratch = program.workspace(lanes)
        for node, values in coefficients.items():
            if node in program.registers:
                registers[program.registers[node]] = values
        shock_rows = np.full(len(program.columns), -1)
        for row, name in enumerate(shocked):
            column = add_factor_column(name) if name in relations else name
            shock_rows[program.columns[column]] = row
        paths = np.empty((len(self.inputs.span), len(wanted), lanes))
        failures = np.full((lanes, 3), -1)
        march(
            program.tape,
            registers,
            scratch,
            data=self._values,
            first=self._first,
            dynamic=not self.inputs.static,
            tolerance=tolerance,
            shock_rows=shock_rows,
            shocks=np.require(shocks, float, ["C", "W"]),
            wanted=np.array([program.columns[name] for name in wanted], np.int64),
            paths=paths,
            failures=failures,
        )
        return _Outcome(paths, failures, registers)

    def _require_inputs(self) -> None:
        loads = self.program.tape.loads
        columns = loads[:, LOAD_COLUMN]
        lags = loads[:, LOAD_LAG]
        offsets = np.arange(len(self.inputs.span))[:, None] - lags  # (periods, loads), from the first period
        from_data = (loads[:, LOAD_LATER] < 0) | (offsets < 0) | self.inputs.static
        missing = from_data & ~np.isfinite(self._values[self._first + offsets, columns])
        self.inputs.refuse_missing(self.program.columns, columns, lags, missing)
