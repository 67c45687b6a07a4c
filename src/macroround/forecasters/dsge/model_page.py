"""A DSGE model: its posterior, how far that can be trusted, and what the model says about shocks."""

from __future__ import annotations

import numpy as np
import pandas as pd

from macroround.files import read_json
from macroround.forecasters.dsge.schema import DsgeRecord
from macroround.forecasters.record import BASELINE
from macroround.forecasters.results import Results
from macroround.presentation.blocks import Block, Chart, Group, Text, folded, grid, table_of
from macroround.presentation.charts import bar_chart, line_chart
from macroround.presentation.wording import sentence

POINTS = 40  # of a density or a trace; the Parquet files have them all
MOST_VARIABLES = 20
MOST_SHOCKS = 7
HORIZON = 16
INITIAL = "initial conditions"
OTHERS = "Others"
_POSTERIOR = {
    "coefficient": "",
    "term": "Meaning",
    "prior": "Prior",
    "prior_mean": "Prior mean",
    "prior_sd": "Prior s.d.",
    "mode": "Mode",
    "mean": "Mean",
    "hpd_lower": "From",
    "hpd_upper": "To",
    "r_hat": "R-hat",
    "effective_size": "Effective draws",
    "identification": "Identification",
}
_CHAINS = {"chain": "Chain", "dropped": "Dropped", "kept": "Kept", "acceptance": "Accepted", "scale": "Scale"}
_THEORETICAL = {
    "variable": "",
    "mean": "Mean",
    "std_dev": "Standard deviation",
    "autocorrelation_1": "Autocorrelation",
}
_MOMENTS = {
    "statistic": "Moment",
    "variable": "Of",
    "source": "From",
    "median": "Median",
    "lower": "5%",
    "upper": "95%",
    "data": "In the data",
}


def model_page(results: Results[DsgeRecord]) -> list[Block]:
    found = read_json(results.folder / "dsge" / "posterior.json")
    estimates = results.table("dsge/coefficients")
    marginal = [
        f"{found[key]:,.1f} ({method})"
        for key, method in (("laplace", "Laplace"), ("harmonic_mean", "harmonic mean"))
        if found[key] is not None
    ]
    facts = f"Estimated on {found['first']} to {found['last']}."
    if marginal:
        facts += f" Log marginal likelihood: {', '.join(marginal)}."
    names = _variables(results)
    parts = {
        "Prior and posterior": _densities(results),
        "The chains": _chains(results),
        "Around the mode": _slices(results),
        "Recursive estimates": _recursive(results),
        "Responses to shocks": _responses(results, names),
        "Which shocks matter": _variances(results, names),
        "What drove the past": _history(results, names),
        "Moments against a VAR": _moments(results),
    }
    note = "From and To bound the interval of highest posterior density."
    return [
        Text(" ".join(filter(None, [results.record.source.strip(), facts])), "note"),
        *(Text(sentence(warning), "warning") for warning in found["warnings"]),
        folded(table_of("Parameters", estimates.round({"effective_size": 0}), _POSTERIOR, note)),
        *(Group(title, blocks, folded=True) for title, blocks in parts.items() if blocks),
    ]


def calibrated_page(results: Results[DsgeRecord]) -> list[Block]:
    """It has no posterior. A level with a unit root has no moments, and its past is mostly where it started."""
    names = _variables(results)
    moments = results.table("dsge/theoretical_moments")
    stationary = moments.dropna(subset="std_dev")
    around_a_mean = [name for name in names if name in set(stationary["variable"])]
    labelled = stationary.assign(variable=stationary["variable"].map(results.label))
    parts: dict[str, list[Block]] = {
        "What the data do not show": _unobserved(results, around_a_mean),
        "Responses to shocks": _responses(results, names),
        "Which shocks matter": _variances(results, names),
        "What drove the past": _history(results, around_a_mean),
        "Moments": [table_of("Moments", labelled, _THEORETICAL, "As the model implies them.", 2)],
    }
    columns = {"coefficient": "", "term": "Meaning", "estimate": "Value"}
    return [
        Text("The parameters are calibrated: they have the values in the model's file.", "note"),
        folded(table_of("Parameters", results.table("coefficients"), columns)),
        *(Group(title, blocks, folded=True) for title, blocks in parts.items() if blocks),
    ]


def _unobserved(results: Results[DsgeRecord], names: list[str]) -> list[Block]:
    """Gaps and trends, as the smoother estimates them and as they are forecast."""
    charts: list[Block] = []
    for name in names:
        rows = results.rows("values", scenario=BASELINE, variable=name.lower()).set_index("period")
        if len(rows) and rows["status"].isin(["smoothed", "forecast"]).all():
            lines = rows.pivot(columns="status", values="value")[["smoothed", "forecast"]]
            charts.append(
                line_chart(results.label(name), "", lines.rename(columns=str.capitalize), decimals=None)
            )
    return [grid(charts)] if charts else []


def _variables(results: Results[DsgeRecord]) -> list[str]:
    """The model's first variables: a file lists its main ones first."""
    return list(results.table("dsge/responses")["variable"].unique()[:MOST_VARIABLES])


def _parameters(results: Results[DsgeRecord]) -> dict[str, str]:
    estimates = results.table("dsge/coefficients")
    return {
        name: f"{sentence(term).rstrip('.')} ({name})" if name not in term.split() else term
        for name, term in zip(estimates["coefficient"], estimates["term"], strict=True)
    }


def _thinned(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.iloc[np.unique(np.linspace(0, len(frame) - 1, POINTS).round().astype(int))]


def _curves(rows: pd.DataFrame, columns: dict[str, str]) -> pd.DataFrame:
    return rows.set_index("value")[list(columns)].rename(columns=columns).dropna(axis=1, how="all")


def _densities(results: Results[DsgeRecord]) -> list[Block]:
    charts: list[Block] = []
    for name, title in _parameters(results).items():
        if len(rows := results.rows("dsge/densities", parameter=name)):
            curves = _curves(_thinned(rows), {"posterior": "Posterior", "prior": "Prior"})
            charts.append(line_chart(title, "density", curves, decimals=None))
    return [grid(charts)] if charts else []


def _chains(results: Results[DsgeRecord]) -> list[Block]:
    draws = results.table("dsge/draws").set_index("draw number").rename_axis("draw")
    if draws.empty:
        return []
    charts: list[Block] = []
    for name, title in ({"log posterior": "Log posterior"} | _parameters(results)).items():
        traces = draws.pivot(columns="chain number", values=name)
        means = traces.expanding().mean().add_prefix("Running mean, chain ")
        traces = traces.add_prefix("Chain ")
        lines = _thinned(means.join(traces))
        charts.append(
            line_chart(title, "grey: a sample of the draws", lines, decimals=None, limits=tuple(traces))
        )
    return [table_of("Chains", results.table("dsge/chains"), _CHAINS), grid(charts)]


def _slices(results: Results[DsgeRecord]) -> list[Block]:
    charts: list[Block] = []
    for name, title in _parameters(results).items():
        rows = results.rows("dsge/slices", parameter=name)
        curves = _curves(rows, {"log_posterior": "Log posterior", "log_likelihood": "Log likelihood"})
        curves = curves.replace(-np.inf, np.nan)
        if len(curves):
            charts.append(line_chart(title, "less each curve's highest point", curves - curves.max()))
    note = Text("One parameter moves at a time. A flat likelihood leaves the estimate to the prior.", "note")
    return [note, grid(charts)] if charts else []


def _recursive(results: Results[DsgeRecord]) -> list[Block]:
    if not results.has("dsge/recursive.parquet"):
        return []
    charts: list[Block] = []
    for name, title in _parameters(results).items():
        rows = results.rows("dsge/recursive", parameter=name).set_index("last").rename_axis("sample ends")
        mode = rows["value"]
        spread = 2 * rows["std_error"]
        lines = pd.DataFrame({"Mode": mode, "Lower": mode - spread, "Upper": mode + spread})
        unit = "mode, with two standard errors"
        charts.append(line_chart(title, unit, lines, decimals=None, limits=("Lower", "Upper")))
    return [grid(charts)]


def _responses(results: Results[DsgeRecord], names: list[str]) -> list[Block]:
    groups: list[Block] = []
    responses = results.table("dsge/responses").query(f"horizon <= {HORIZON}")
    columns = {"value": "Response", "lower": "Lower", "upper": "Upper"}
    largest = responses["value"].abs().groupby(responses["variable"]).max()
    for shock, rows in responses.groupby("shock", sort=False):
        charts: list[Block] = []
        for name in names:
            own = rows[rows["variable"] == name].set_index("horizon")
            lines = own.filter(list(columns)).rename(columns=columns).dropna(axis=1, how="all")
            if lines.abs().max(axis=None) > 1e-10 * largest[name]:
                unit = "from the steady state" + ("; grey: posterior band" if "Lower" in lines else "")
                charts.append(
                    line_chart(results.label(name), unit, lines, decimals=None, limits=("Lower", "Upper"))
                )
        groups.append(Group(results.record.shocks[shock], [grid(charts)], folded=True))
    size = "100 units (relative_irf)" if results.record.relative_irf else "one standard deviation"
    return [Text(f"To a shock of {size}, by {results.period_name}.", "note"), *groups]


def _by_shock(
    results: Results[DsgeRecord], name: str, unit: str, parts: pd.DataFrame, total: str, decimals: int | None
) -> Chart:
    """The largest shocks by name, and the others together."""
    labels = results.record.shocks | {INITIAL: INITIAL.capitalize()}
    order = parts.abs().sum().sort_values(ascending=False, kind="stable").index
    kept = parts.drop(columns=order[MOST_SHOCKS:]).rename(columns=labels)
    if len(order) > MOST_SHOCKS:
        kept[OTHERS] = parts[order[MOST_SHOCKS:]].sum(axis=1)
    among = [*labels.values(), OTHERS]
    kept = kept.mask(kept.abs() < 1e-12 * kept.abs().max(axis=None), 0.0)  # rounding error
    return bar_chart(results.label(name), unit, kept, total, decimals=decimals, among=among)


def _variances(results: Results[DsgeRecord], names: list[str]) -> list[Block]:
    charts: list[Block] = []
    for name in names:
        rows = results.rows("dsge/variance_decomposition", variable=name).dropna()
        if len(rows):
            shares = rows.pivot(index="horizon", columns="shock", values="percent")
            shares = shares.rename(lambda h: f"{h:.0f} ahead" if np.isfinite(h) else "long run")
            unit = "% of the variance of forecast errors"
            charts.append(_by_shock(results, name, unit, shares, "All", 1))
    return [grid(charts)]


def _history(results: Results[DsgeRecord], names: list[str]) -> list[Block]:
    charts: list[Block] = []
    for name in names:
        rows = results.rows("dsge/shock_decomposition", variable=name)
        parts = rows.pivot(index="period", columns="shock", values="value").tail(
            max(10, 6 * results.per_year)
        )
        unit = "from the steady state, as the smoother estimates it"
        charts.append(_by_shock(results, name, unit, parts, "Total", None))
    return [grid(charts)]


def _moments(results: Results[DsgeRecord]) -> list[Block]:
    if not results.has("dsge/moments.parquet"):
        return []
    rows = results.table("dsge/moments").sort_values(["statistic", "variable"], kind="stable")
    first = results.label(results.table("dsge/moments")["variable"].iloc[0])
    rows = rows.assign(
        variable=rows["variable"].map(results.label),
        source=rows["source"].map({"var": "VAR on the data", "model": "Model"}),
    )
    note = f"Samples from both pass through the same VAR. Correlations are with: {first}."
    return [table_of("Moments", rows, _MOMENTS, note, 2)]
