"""A Bayesian VAR's parts of the report."""

from __future__ import annotations

import pandas as pd

from macroround.errors import counted
from macroround.forecasters.bvar.priors import own_lags
from macroround.forecasters.bvar.schema import POSTERIOR_RECORD, BvarRecord, PosteriorRecord
from macroround.forecasters.kind import Sections
from macroround.forecasters.record import DrawsRecord
from macroround.forecasters.results import Results
from macroround.presentation.blocks import Block, Table, Text, folded, shown, table_of

EXPLOSIVE_IN_A_YEAR = 1.02  # a model of trending levels often has a root just above 1
LEAST_SCALE_SHOWN = 1.2
_FORMS = {
    "level": "level",
    "log": "log of the level",
    "change": "change",
    "growth": "growth",
    "growth_on_year": "growth on a year earlier",
}
_HYPERPARAMETERS = {
    "tightness": "Tightness",
    "lag_decay": "Decay with the lag",
    "sum_of_coefficients": "Sum of coefficients",
    "single_unit_root": "Single unit root",
    "mean_tightness": "Tightness of the long-run mean",
}
_COEFFICIENTS = {
    "equation": "Equation for",
    "term": "Term",
    "estimate": "Mean",
    "std_error": "Standard deviation",
}


class BvarSections(Sections):
    def model(self, results: Results[BvarRecord]) -> list[Block]:
        posterior = _posterior(results)
        constants = f"a constant for each {results.period_name}" if posterior.seasons > 1 else "a constant"
        text = (
            f"A Bayesian VAR with {counted(posterior.lags, 'lag')} and {constants}, on the data of "
            f"{posterior.first} to {posterior.last}. Its largest root is {posterior.largest_root:.3f}."
        )
        coefficients = results.table("coefficients").copy()
        coefficients["equation"] = coefficients["equation"].map(results.label)
        return [
            Text(text, "note"),
            _series_table(results, posterior),
            _prior_table(posterior),
            _outliers(posterior),
            folded(table_of("Posterior of the coefficients", coefficients, _COEFFICIENTS)),
        ]

    def scenario(self, results: Results[BvarRecord], name: str) -> list[Block]:
        text = (
            "This is a conditional forecast: it shows what has usually come with such a path, before it and after. "
            "It is not the effect of a policy that brings the path about."
        )
        return [Text(text, "note")] if results.record.scenarios[name].changes else []

    def sources_of_risk(self, results: Results[BvarRecord], drawn: DrawsRecord) -> list[str]:
        sources = ["normal errors", "their covariance", "the coefficients"]
        return [*sources, "outliers, as often as in the past"] if _posterior(results).scales else sources

    def warnings(self, results: Results[BvarRecord]) -> list[str]:
        posterior = _posterior(results)
        series = results.record.settings.series.values()
        found = []
        if posterior.largest_root**results.per_year > EXPLOSIVE_IN_A_YEAR:
            root = f"{posterior.largest_root:.3f}"
            found.append(f"The Bayesian VAR is explosive, with a root of {root}: distrust its later years.")
        elif not posterior.long_run and any(spec.long_run is not None for spec in series):
            found.append("The Bayesian VAR returns to no mean, although one is stated under 'long_run'.")
        for name in posterior.drifting:
            found.append(
                f"The seasonal pattern of {results.label(name)} drifts, which the Bayesian VAR takes for news: "
                "distrust its forecast. Give it 'growth_on_year', or adjust it in the recipe."
            )
        return found


def _posterior(results: Results[BvarRecord]) -> PosteriorRecord:
    return PosteriorRecord.read(results.folder / POSTERIOR_RECORD)


def _series_table(results: Results[BvarRecord], posterior: PosteriorRecord) -> Table:
    settings = results.record.settings
    specs = settings.series.values()
    data = pd.DataFrame(
        {
            "Series": [results.label(name) for name in settings.series],
            "Enters as": [_FORMS[spec.transform] for spec in specs],
            "Prior mean of its first lag": own_lags(settings),
            "Long run, stated": pd.Series([spec.long_run for spec in specs], dtype=float),
            "Long run, estimated": pd.Series(map(posterior.long_run.get, settings.series), dtype=float),
        }
    )
    note = "The long run of a growth rate is in percent a year, and that of a change is an amount a year."
    return Table("Series", data.dropna(axis=1, how="all"), note=note if posterior.long_run else "")


def _prior_table(posterior: PosteriorRecord) -> Table:
    rows = []
    for name, value in posterior.hyperparameters.items():
        source = "chosen by the marginal likelihood" if name in posterior.chosen else "fixed"
        rows.append((_HYPERPARAMETERS[name], value, source))
    note = (
        "A smaller value is a tighter prior, but for the decay. "
        f"The log marginal likelihood is {shown(posterior.log_marginal_likelihood, 1)}."
    )
    return Table("Priors", pd.DataFrame(rows, columns=["Prior", "Value", "How"]), note=note)


def _outliers(posterior: PosteriorRecord) -> Block:
    rows = []
    for period, scale in posterior.scales.items():
        if scale >= LEAST_SCALE_SHOWN:
            rows.append((period, scale, 100 / scale**2))
    if not rows:
        return Text("No period is scaled down as an outlier.", "note")
    data = pd.DataFrame(rows, columns=["Period", "Errors, times the usual size", "Weight, %"])
    note = "The outliers and the periods just after them."
    title = f"Outliers: {counted(len(rows), 'period')} scaled down"
    return folded(Table(title, data, decimals=1, note=note))
