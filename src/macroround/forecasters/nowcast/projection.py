"""One target: its estimates, its path and its draws.

The path is the nowcast for as long as the indicators reach. After that, growth (or the level of a rate) returns to
its long-run mean by the autoregression of `timeseries.anchored`. A volume or a price with seasons does so in its
growth on a year earlier, since seasonal factors that drift would leave a saw-tooth in that. Any other target does so
in `Target.modelled`.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from macroround.forecasters.nowcast.evidence import Evidence
from macroround.forecasters.nowcast.schema import ColumnRecord, FactorRecord, NowcastSettings, TargetEstimates
from macroround.language.evaluate import Array
from macroround.timeseries.anchored import Autoregression, anchored_autoregression
from macroround.timeseries.bridge import Nowcast
from macroround.timeseries.factor import FactorModel, estimate_factors, factor_nowcast
from macroround.timeseries.factor_data import Column
from macroround.timeseries.origin import Origin
from macroround.timeseries.robust import winsorised
from macroround.timeseries.signals import bridged_span
from macroround.timeseries.suite import origin_of
from macroround.timeseries.targets import Target


def estimate_target(
    name: str, evidence: Evidence, settings: NowcastSettings, notes: list[str]
) -> TargetEstimates:
    target = evidence.target(name)
    origin, left_out = origin_of(target, evidence.indicators, [target])
    notes += left_out
    stored = None
    if settings.method == "factor":
        usable = {signal.name for signal in origin.signals}
        indicators = [each for each in evidence.indicators if each.name in usable]
        if model := estimate_factors(target, indicators, settings.factors, notes):
            columns = [ColumnRecord(**column._asdict()) for column in model.columns]
            stored = FactorRecord(columns=columns, factors=model.factors, parameters=model.parameters)
    autoregression = origin.autoregression
    if _goes_by_year(target):
        yearly_anchor = target.per_year * origin.anchor
        autoregression = anchored_autoregression(target.past_yearly_changes, yearly_anchor, target.per_year)
    return TargetEstimates(
        is_seasonal=target.is_seasonal,
        mean=autoregression.mean,
        coefficients=autoregression.coefficients.tolist(),
        deviation=autoregression.deviation,
        factor_model=stored,
    )


def _goes_by_year(target: Target) -> bool:
    return target.is_seasonal and target.nature != "rate"


def factor_model_of(record: FactorRecord) -> FactorModel:
    return FactorModel([Column(**dict(each)) for each in record.columns], record.factors, record.parameters)


@dataclass(frozen=True, eq=False, kw_only=True)
class _OriginWith(Origin):
    """An origin whose nowcast is given, and not that of its bridge equations."""

    given: Nowcast

    @cached_property
    def nowcast(self) -> Nowcast:
        return self.given


@dataclass(frozen=True, eq=False)
class Projection:
    """Its arrays run over the periods after the target's last published one."""

    origin: Origin
    autoregression: Autoregression
    as_level: dict[
        str, bool
    ]  # by each indicator that it uses: whether that enters as a level, or as a change

    @property
    def target(self) -> Target:
        return self.origin.target

    @property
    def nowcast_steps(self) -> int:
        return self.origin.nowcast_steps

    @property
    def span(self) -> int:
        """The number of periods over which the nowcast's changes are taken."""
        return bridged_span(self.target)

    def levels(self, steps: int) -> Array:
        return self.target.levels_of(self._logs(self._modelled(steps)))

    def shown_values(self, steps: int) -> Array:
        """Growth in per cent on a year earlier; for a rate, its level."""
        logs = self._logs(self._modelled(steps))
        return logs if self.target.nature == "rate" else 100 * np.expm1(self.target.yearly_changes(logs))

    def draws(self, normal: Array) -> Array:
        """Levels, from standard normal shocks. Both are draw by step."""
        steps = normal.shape[1]
        early = self._nowcast_errors(normal[:, : self.nowcast_steps])
        n_early = early.shape[1]
        errors = np.zeros(normal.shape)
        errors[:, :n_early] = early
        if steps > n_early:
            errors[:, n_early:] = self.autoregression.errors(normal[:, n_early:])
            for step in range(n_early):
                errors[:, n_early:] += early[:, [step]] * self._carried_on(n_early - step, steps - n_early)
        return self.target.levels_of(self._logs(self._modelled(steps) + errors))

    def _modelled(self, steps: int) -> Array:
        """The path, in the terms of the autoregression."""
        if _goes_by_year(self.target):
            early = self.origin.nowcast.changes
            history = np.concatenate([self.target.past_yearly_changes, early])
            # A collapse is not carried on, but a year of high inflation is.
            if self.target.nature == "volume":
                history = winsorised(history)
        else:
            early = self.origin.nowcast.logs - self.target.logs_ahead(np.zeros(self.nowcast_steps))
            if self.target.nature != "rate":
                early = np.diff(early, prepend=0.0)
            history = self.origin.cleaned
        later = self.autoregression.path(history, max(steps - self.nowcast_steps, 1))
        return np.concatenate([early, later])[:steps]

    def _logs(self, modelled: Array) -> Array:
        if _goes_by_year(self.target):
            return self.target.logs_from_yearly(modelled)
        return self.target.logs_ahead(modelled)

    def _nowcast_errors(self, normal: Array) -> Array:
        """In the same terms. The errors of the nowcast's changes are taken to be independent."""
        in_changes = normal * self.origin.nowcast.deviations[: normal.shape[1]]
        if self.target.nature == "rate" and self.span == 1:
            return np.cumsum(in_changes, axis=1)
        return in_changes

    def _carried_on(self, lag: int, steps: int) -> Array:
        """What the autoregression makes of an error of 1, `lag` periods before the first of these steps."""
        history = np.zeros(self.target.per_year)
        history[-lag] = 1.0
        return self.autoregression._replace(mean=0.0).path(history, steps)


def project(
    name: str, evidence: Evidence, settings: NowcastSettings, estimates: TargetEstimates
) -> Projection:
    """The evidence may be other than that of the estimates."""
    target = replace(evidence.target(name), is_seasonal=estimates.is_seasonal)
    autoregression = Autoregression(estimates.mean, np.array(estimates.coefficients), estimates.deviation)
    if settings.method == "bridge":
        origin, _ = origin_of(target, evidence.indicators, [target])
        forms = {signal.name: signal.as_level for signal in origin.signals}
        return Projection(origin, autoregression, forms)
    if estimates.factor_model is None:
        return Projection(Origin(target, (), (), nowcast_steps=0), autoregression, {})
    model = factor_model_of(estimates.factor_model)
    given = factor_nowcast(model, target, evidence.indicators)
    forms = {column.name: column.as_level for column in model.columns[:-1]}
    return Projection(_OriginWith(target, (), (), len(given.logs), given=given), autoregression, forms)
