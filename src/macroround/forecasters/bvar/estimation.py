"""The posterior of a round's Bayesian VAR, as the record that is stored, and its table of coefficients."""

from __future__ import annotations

import numpy as np
import pandas as pd

from macroround.errors import DataError, EstimationError, counted, listing
from macroround.forecasters.bvar.priors import Locate, hyperparameters, own_lags, stated_means
from macroround.forecasters.bvar.sample import gap_before, last_unbroken_run, pattern_drifts, seasonal_moves
from macroround.forecasters.bvar.schema import BvarSettings, PosteriorRecord
from macroround.forecasters.bvar.transforms import Transforms
from macroround.language.evaluate import Array
from macroround.periods import PER_YEAR, Frequency, describe_periods, parse_span
from macroround.timeseries.bvar import AUTO, Parameters, Posterior, Prior, fit, outlier_scales
from macroround.timeseries.bvar.regression import ExactSeriesError

FEWEST_OBSERVATIONS = 12  # after the lags; and two years at least
OUTLIER_DECAY: dict[Frequency, float] = {"annual": 0.5, "quarterly": 0.5, "monthly": 0.8}
SCALE_DECIMALS = 3  # so that the scale of an old outlier ends at exactly 1


def estimate(
    levels: pd.DataFrame, settings: BvarSettings, frequency: Frequency, where: Locate
) -> PosteriorRecord:
    """`levels` has a column for each series, and ends before the forecast starts."""
    per_year = PER_YEAR[frequency]
    transforms = Transforms.of(settings.series, per_year)
    lags = settings.lags or max(2, per_year)
    if settings.estimate_from:
        levels = levels.loc[parse_span(settings.estimate_from, frequency).first :]
    run = last_unbroken_run(levels)
    gap = gap_before(run, levels)
    fewest = max(transforms.spans) + lags + max(FEWEST_OBSERVATIONS, 2 * per_year)
    if len(run) < fewest:
        raise DataError(_too_short(run, gap, lags, fewest), where("series"))
    notes = [f"the Bayesian VAR uses no data before {run.index[0]}, since {gap}"] if gap else []

    modelled = transforms.modelled(run)
    seasonal = seasonal_moves(modelled, transforms, per_year)
    has_seasons = bool(seasonal) if settings.seasonal is None else settings.seasonal
    seasons = per_year if has_seasons else 1
    scales, unused = _scales(modelled, settings, frequency, seasons)
    if unused:
        notes.append(f"the outliers {listing(unused)} lie outside the sample, so they have no effect")

    stated = hyperparameters(settings)
    prior = Prior(own_lag=own_lags(settings), long_run_mean=stated_means(settings, transforms), **stated)
    first_season = modelled.index[0].ordinal % seasons
    try:
        posterior = fit(modelled, lags, prior, seasons=seasons, first_season=first_season, scales=scales)
    except ExactSeriesError as error:
        name = modelled.columns[error.column]
        formula = transforms.by_name[name].formula(name)
        cause = f"in {describe_periods(modelled.index)}, {formula} {error.cause_in_words}; leave it out"
        raise EstimationError(cause, where("series", name)) from None

    mean = posterior.mean()
    largest_root = float(mean.largest_roots()[0])
    has_mean = "mean_tightness" in stated and largest_root < 1
    by_period = zip(modelled.index.astype(str), scales.tolist(), strict=True)
    return PosteriorRecord(
        first=str(modelled.index[0]),
        last=str(modelled.index[-1]),
        lags=lags,
        seasons=seasons,
        hyperparameters=posterior.prior.settings(),
        chosen=[name for name, value in stated.items() if value == AUTO],
        log_marginal_likelihood=posterior.log_marginal_likelihood,
        degrees_of_freedom=posterior.degrees_of_freedom,
        coefficients=posterior.coefficients.tolist(),
        coefficient_root=posterior.coefficient_root.tolist(),
        scale_root=posterior.scale_root.tolist(),
        scales={period: scale for period, scale in by_period if scale > 1},
        drifting=[name for name, moves in seasonal.items() if pattern_drifts(moves, per_year)],
        largest_root=largest_root,
        long_run=_long_run(mean, transforms) if has_mean else {},
        notes=notes,
    )


def posterior_of(record: PosteriorRecord) -> Posterior:
    """For forecasting: its prior has the hyperparameters and nothing else."""
    return Posterior(
        prior=Prior(**record.model_dump()["hyperparameters"]),
        lags=record.lags,
        coefficients=np.array(record.coefficients),
        coefficient_root=np.array(record.coefficient_root),
        scale_root=np.array(record.scale_root),
        degrees_of_freedom=record.degrees_of_freedom,
        log_marginal_likelihood=record.log_marginal_likelihood,
    )


def coefficient_table(record: PosteriorRecord, transforms: Transforms) -> pd.DataFrame:
    """With the columns of any model's coefficients.parquet: posterior means and standard deviations."""
    terms = []
    for lag in range(1, record.lags + 1):
        terms += [transform.formula(name, lag) for name, transform in transforms.by_name.items()]
    terms.append("constant")
    terms += [f"@seas({season}) - 1/{record.seasons}" for season in range(2, record.seasons + 1)]
    posterior = posterior_of(record)
    tables = []
    for equation, name in enumerate(transforms.by_name):
        columns = {
            "equation": name,
            "coefficient": [f"c({number})" for number in range(1, len(terms) + 1)],
            "term": terms,
            "estimate": posterior.coefficients[:, equation],
            "std_error": posterior.standard_errors[:, equation],
        }
        tables.append(pd.DataFrame(columns))
    return pd.concat(tables, ignore_index=True)


def _too_short(run: pd.DataFrame, gap: str, lags: int, fewest: int) -> str:
    need = f"with {counted(lags, 'lag')}, a Bayesian VAR needs {fewest} periods in a row with all its series"
    if run.empty:
        return f"{need}, and no period has all of {listing(run.columns)}"
    cause = f"{need}, and has {len(run)}: {describe_periods(run.index)}"
    return f"{cause}; {gap}" if gap else cause


def _scales(
    modelled: pd.DataFrame, settings: BvarSettings, frequency: Frequency, seasons: int
) -> tuple[Array, list[str]]:
    """s(t) for each period, and the stated outliers that lie outside them."""
    rows: list[int] = []
    unused = []
    for text in settings.outliers or ():
        first, last = parse_span(text, frequency)
        within = np.flatnonzero((modelled.index >= first) & (modelled.index <= last))
        rows += within.tolist()
        if not len(within):
            unused.append(text)
    stated = None if settings.outliers is None else rows
    scales = outlier_scales(modelled, seasons=seasons, rows=stated, decay=OUTLIER_DECAY[frequency])
    return scales.round(SCALE_DECIMALS), unused


def _long_run(mean: Parameters, transforms: Transforms) -> dict[str, float]:
    """(I - A(1) - ... - A(p))^-1 c, with c the constants' mean over a year, in the units of the key `long_run`."""
    persistence = mean.coefficients[0].sum(axis=0)
    means = np.linalg.solve(np.eye(len(persistence)) - persistence, mean.constants[0].mean(axis=0))
    found = {}
    for (name, transform), value in zip(transforms.by_name.items(), means.tolist(), strict=True):
        found[name] = transform.long_run_of(value)
    return found if np.isfinite(list(found.values())).all() else {}
