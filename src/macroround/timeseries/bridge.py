"""The nowcast by bridge equations: the target's change on its indicators' signals, now and a period earlier.

    y(t) = drift(t) + sum of b[j] x[j](t) + c[j] x[j](t-1) + e(t)

The drift moves slowly, so the equation's latest errors carry on in part. The coefficients have a normal prior
around zero that is tighter for an indicator that has had little to do with the target, so any number of indicators
can enter. All is normal given a few variances, and the nowcast is the mean over `VARIANTS` of these, weighted by
their likelihood. An indicator with a short history gets an equation on that history, and the equations are weighted
by their precision.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dpotrf, dtrtrs

from macroround.language.evaluate import Array
from macroround.timeseries.robust import MAD_TO_DEVIATION, correlation, median, winsorised
from macroround.timeseries.signals import (
    FEWEST_PAIRS,
    OUTLIER_DEVIATIONS,
    Signal,
    bridged_changes,
    bridged_span,
)
from macroround.timeseries.targets import Target

MOST_ROWS = 80
MOST_EQUATIONS = 3
SAME_SAMPLE = 0.6  # an indicator that has this share of an equation's periods is in it
CONSTANT = 2.5  # its prior variance, as a multiple of the errors'
LAGGED = 0.4  # the prior deviation of c, as a share of b's
DRIFT_YEARS = 3.0  # in which the drift's correlation falls to 1/e
FORGETTING_YEARS = 12.5  # an error this far back is taken to have twice the variance
LARGE_ERROR = 1.5  # deviations, beyond which a period gets less weight
TEMPER = 2.0  # the likelihoods are raised to 1 over this, so that no variant takes all the weight
FURTHEST = 100.0  # deviations; beyond them, as when a peg ends, a signal's past says nothing of it
LEAST_RELEVANCE = 0.25  # of an indicator whose figures make the next period one to nowcast
CLOSE_RELEVANCE = 0.75  # of one that does so for later periods too


class Variant(NamedTuple):
    """Standard deviations, as multiples of the errors'."""

    slope: float  # of the closest indicator's coefficient, on standardised series
    drift: float
    reversal: float  # the share of the errors that is undone in the next period
    seasons: float = 0.0  # of the change in a season's factor from one year to the next
    is_single: bool = False  # only the closest indicator enters, without its lag


# The last of each list are for an indicator that is nearly the target itself.
VARIANTS = [
    Variant(slope=0.4, drift=0.3, reversal=0.0),
    Variant(slope=0.4, drift=0.3, reversal=0.6),
    Variant(slope=0.4, drift=0.8, reversal=0.0),
    Variant(slope=0.4, drift=0.8, reversal=0.6),
    Variant(slope=4.0, drift=0.5, reversal=0.3),
]
YEARLY_VARIANTS = [
    Variant(slope=1.2, drift=0.5, reversal=0.3, seasons=0.1),
    Variant(slope=1.2, drift=0.5, reversal=0.3, seasons=0.6),
    Variant(slope=1.2, drift=0.5, reversal=0.3, seasons=3.0),
    Variant(slope=8.0, drift=0.3, reversal=0.3, seasons=0.6, is_single=True),
    Variant(slope=60.0, drift=0.02, reversal=0.3, seasons=8.0, is_single=True),
]


class Nowcast(NamedTuple):
    """Of the periods after the target's last. The changes are those of `bridged_changes`."""

    logs: Array
    changes: Array
    deviations: Array  # the standard deviation of each change's error
    contributions: dict[str, Array]  # of each indicator to the changes; the rest is the drift


class _Fit(NamedTuple):
    changes: Array  # by step
    variances: Array  # by step
    contributions: Array  # signal by step


def periods_to_nowcast(target: Target, signals: Sequence[Signal]) -> int:
    """Those for which a relevant indicator has at least one figure, and a year's at most."""
    signals = _usable(signals)
    if not any(signal.reach > 0 for signal in signals):
        return 0
    changes = bridged_changes(target)[-MOST_ROWS:]
    past = np.array([signal.over(1 - len(changes), 0) for signal in signals])
    relevance = _relevance(past, changes)
    reach = 0.0
    for signal, share in zip(signals, relevance, strict=True):
        if share >= CLOSE_RELEVANCE:
            reach = max(reach, signal.reach)
        elif share >= LEAST_RELEVANCE:
            reach = max(reach, min(signal.reach, 1.0))
    return min(math.ceil(reach - 1e-9), target.per_year)


def nowcast(target: Target, signals: Sequence[Signal], steps: int) -> Nowcast:
    """Of `steps` periods. The signals come from `best_signal`."""
    signals = _usable(signals)
    if not steps:
        return Nowcast(np.empty(0), np.empty(0), np.empty(0), {})
    past = bridged_changes(target)[-MOST_ROWS:]
    table = np.array([signal.over(-len(past), steps) for signal in signals]).reshape(
        -1, len(past) + steps + 1
    )
    known = np.array([min(signal.periods_known, len(past)) for signal in signals])
    fits = []
    samples = _samples(known, len(past))
    for rows in samples:
        included = known >= SAME_SAMPLE * rows
        fit = _equation(past[-rows:], table[included, -(rows + steps + 1) :], target)
        contributions = np.zeros((len(signals), steps))
        contributions[included] = fit.contributions
        fits.append(fit._replace(contributions=contributions))
    mean = _mean_of(fits, _weights_of_equations(fits, samples))
    if bridged_span(target) == 1:
        logs = target.logs[-1] + np.cumsum(mean.changes)
    else:
        logs = target.logs_from_yearly(mean.changes)
    by_name = {signal.name: row for signal, row in zip(signals, mean.contributions, strict=True)}
    return Nowcast(logs, mean.changes, np.sqrt(mean.variances), by_name)


def _usable(signals: Sequence[Signal]) -> list[Signal]:
    return [signal for signal in signals if signal.periods_known >= FEWEST_PAIRS]


def _samples(known: Array, rows: int) -> list[int]:
    """The number of past periods in each equation: all, and then those of ever shorter indicators."""
    samples = [rows]
    for count in sorted(known, reverse=True):
        if count < SAME_SAMPLE * samples[-1]:
            samples.append(int(count))
    if len(samples) > MOST_EQUATIONS:
        del samples[1 : 1 - MOST_EQUATIONS]
    return samples


def _relevance(past: Array, changes: Array) -> Array:
    """Each signal's squared correlation with the target, as a share of the largest. `past` is signal by period."""
    cleaned = winsorised(changes, OUTLIER_DEVIATIONS)
    squares = np.zeros(len(past))
    for row, values in enumerate(past):
        is_known = np.isfinite(values)
        squares[row] = correlation(winsorised(values[is_known], OUTLIER_DEVIATIONS), cleaned[is_known]) ** 2
    return np.asarray(squares / max(squares.max(initial=0.0), 1e-12))


def _equation(changes: Array, table: Array, target: Target) -> _Fit:
    """`table` is signal by period, from the period before that of the first change to the last step."""
    rows = len(changes)
    span = bridged_span(target)
    centre = changes.mean()
    relevance = _relevance(table[:, 1 : rows + 1], changes)
    relevance /= max(1.0, float(np.linalg.norm(relevance)) / 2)  # many alike count as four
    past = table[:, 1 : rows + 1]
    sizes = np.maximum(np.nanstd(past, axis=1, keepdims=True), 1e-12)
    standardised = np.nan_to_num((table - np.nanmean(past, axis=1, keepdims=True)) / sizes)
    scaled = np.where(np.abs(standardised) > FURTHEST, 0.0, standardised) * relevance[:, None]
    is_closest = relevance[:, None] == relevance.max(initial=0.0)
    fits = []
    log_likelihoods = []
    for variant in VARIANTS if span == 1 else YEARLY_VARIANTS:
        current = scaled[:, 1:] * is_closest if variant.is_single else scaled[:, 1:]
        lagged = scaled[:, :-1] * (0.0 if variant.is_single else LAGGED)
        from_signals = current.T @ current + lagged.T @ lagged
        others = _without_signals(len(from_signals), variant, target.per_year, span)
        covariance = variant.slope**2 * from_signals + others
        posterior = _condition(covariance, changes - centre, span)
        on_current = (current[:, :rows] @ posterior.weights)[:, None] * current[:, rows:]
        on_lagged = (lagged[:, :rows] @ posterior.weights)[:, None] * lagged[:, rows:]
        contributions = variant.slope**2 * (on_current + on_lagged)
        fits.append(_Fit(centre + posterior.expected, posterior.variances, contributions))
        log_likelihoods.append(posterior.log_likelihood)
    weights = np.exp((np.array(log_likelihoods) - max(log_likelihoods)) / TEMPER)
    return _mean_of(fits, weights / weights.sum())


@cache
def _without_signals(size: int, variant: Variant, per_year: int, span: int) -> Array:
    """The covariance of the constant, the drift and the errors, each summed over the span of a change."""
    sums = _sums(size, span)
    periods = np.arange(sums.shape[1])
    apart = np.abs(np.subtract.outer(periods, periods))
    drift = variant.drift**2 * np.exp(-apart / (DRIFT_YEARS * per_year))
    errors = (apart == 0) - variant.reversal / 2 * (apart == 1)
    errors += np.diag(2 ** (periods[::-1] / (FORGETTING_YEARS * per_year)) - 1)
    return np.asarray(sums @ (CONSTANT + drift + errors) @ sums.T + variant.seasons**2 * np.eye(size))


@cache
def _sums(size: int, span: int) -> Array:
    """Change by period: 1 where a change over `span` periods includes that period's."""
    ahead = np.subtract.outer(np.arange(size + span - 1), np.arange(size)).T
    return ((ahead >= 0) & (ahead < span)).astype(float)


class _Posterior(NamedTuple):
    weights: Array  # the inverse of the past's covariance, times the past
    expected: Array  # in the periods ahead
    variances: Array  # of the same
    log_likelihood: float


def _condition(covariance: Array, past: Array, span: int) -> _Posterior:
    """`covariance` is that of the past and the periods ahead, up to a scale. Large errors get a larger variance."""
    rows = len(past)
    root, _ = dpotrf(covariance[:rows, :rows], lower=True)
    surprises, _ = dtrtrs(root, past, lower=True)
    usual = max(MAD_TO_DEVIATION * median(np.abs(surprises)), 1e-12)
    extra = np.maximum(np.abs(surprises) / (LARGE_ERROR * usual), 1) - 1
    effects = _sums(len(covariance), span)[:, span - 1 : span - 1 + rows]
    covariance = covariance + (effects * extra) @ effects.T
    root, _ = dpotrf(covariance[:rows, :rows], lower=True)
    surprises, _ = dtrtrs(root, past, lower=True)
    across, _ = dtrtrs(root, covariance[:rows, rows:], lower=True)
    weights, _ = dtrtrs(root, surprises, lower=True, trans=1)
    scale = max(surprises @ surprises / (rows - 1), 1e-30)
    return _Posterior(
        weights=weights,
        expected=surprises @ across,
        variances=scale * (np.diag(covariance)[rows:] - np.sum(across**2, axis=0)),
        log_likelihood=-rows * np.log(scale) / 2 - np.log(np.diag(root)).sum(),
    )


def _weights_of_equations(fits: Sequence[_Fit], samples: Sequence[int]) -> Array:
    """By the variance of each one's next error, which is the less certain the fewer periods it has."""
    rows = np.maximum(samples, FEWEST_PAIRS)
    variances = np.array([fit.variances[0] for fit in fits]) * (rows + 1) / (rows - 2) + 1e-300
    precisions = (variances.min() / variances) ** 2
    return np.asarray(precisions / precisions.sum())


def _mean_of(fits: Sequence[_Fit], weights: Array) -> _Fit:
    return _Fit(
        changes=weights @ [fit.changes for fit in fits],
        variances=weights @ [fit.variances for fit in fits],
        contributions=np.tensordot(weights, [fit.contributions for fit in fits], 1),
    )
