"""A nowcast's parts of the report."""

from __future__ import annotations

import numpy as np
import pandas as pd

from macroround.errors import counted
from macroround.forecasters.kind import Sections
from macroround.forecasters.nowcast.schema import LATEST_NEWS, NEWS_SINCE_PREVIOUS, NowcastRecord
from macroround.forecasters.record import DrawsRecord
from macroround.forecasters.results import Results
from macroround.presentation.blocks import Block, Group, Table, Text, folded, table_of

NowcastResults = Results[NowcastRecord]
MOST_RELEASES = 12  # that get a row of their own
SMALLEST_MOVE = 0.005  # in points, likewise
_COEFFICIENTS = {"equation": "For", "term": "Term", "estimate": "Estimate"}
_CAUSES = {
    "revisions": "Revisions of earlier figures",
    "re-estimation": "Re-estimation, and changes to the model",
}


class NowcastSections(Sections):
    def model(self, results: NowcastResults) -> list[Block]:
        settings = results.record.settings
        method = "Bridge equations"
        if settings.method == "factor":
            method = f"A dynamic factor model, with at most {counted(settings.factors, 'factor')},"
        text = (
            f"{method} for the periods that the indicators reach. After those, a return to the long-run mean."
        )
        targets = [Group(results.label(name), _target(results, name)) for name in settings.targets]
        coefficients = results.table("coefficients")
        coefficients = coefficients.assign(equation=coefficients["equation"].map(results.label))
        return [Text(text, "note"), *targets, folded(table_of("Coefficients", coefficients, _COEFFICIENTS))]

    def sources_of_risk(self, results: NowcastResults, drawn: DrawsRecord) -> list[str]:
        return [
            "normal errors of the nowcast and of the autoregression after it, independent between targets"
        ]


def _target(results: NowcastResults, name: str) -> list[Block]:
    nowcast = results.rows("nowcast", variable=name)
    if nowcast.empty:
        return [Text("No indicator reaches beyond its last published figure, so it has no nowcast.", "note")]
    is_rate = results.record.settings.targets[name] == "rate"
    figures = ", ".join(f"{row.value:.1f} in {row.period}" for row in nowcast.itertuples())
    measure = "" if is_rate else ", in per cent on a year earlier"
    blocks: list[Block] = [Text(f"{figures}{measure}.", lead="Nowcast")]
    latest = results.rows(LATEST_NEWS, variable=name)
    since = latest.iloc[:0]
    if results.has(f"{NEWS_SINCE_PREVIOUS}.parquet"):
        since = results.rows(NEWS_SINCE_PREVIOUS, variable=name)
    if len(since):
        blocks.append(_news(results, since, "What has moved it since the previous round", "Previous round"))
    if len(latest):
        table = _news(results, latest, "What the latest releases did to it", "Before these releases")
        blocks.append(folded(table) if len(since) else table)
    return [*blocks, folded(_indicators(results, name))]


def _news(results: NowcastResults, news: pd.DataFrame, title: str, before: str) -> Table:
    """From the figure before, by way of each move in its order, to the nowcast."""
    keys = ["cause", "series", "release"]
    moves = news.pivot_table("value", keys, "period", aggfunc="sum", sort=False)
    is_release = moves.index.get_level_values("series") != ""
    sizes = moves.abs().max(axis=1).where(is_release)
    is_minor = (sizes.rank(ascending=False, method="first") > MOST_RELEASES) | (sizes < SMALLEST_MOVE)
    ends = news.groupby("period", sort=False)[["previous", "current"]].first()
    rows = [(before, "", *ends["previous"])]
    for (cause, series, release), values in moves[~is_minor].iterrows():
        rows.append((results.label(series) if series else _CAUSES[cause], release, *values))
    if is_minor.any():
        after_releases = 1 + int(np.flatnonzero(is_release)[-1] + 1 - is_minor.sum())
        rows.insert(
            after_releases, (counted(int(is_minor.sum()), "other release"), "", *moves[is_minor].sum())
        )
    rows.append(("Nowcast", "", *ends["current"]))
    note = "In points, in the order of publication. Of two releases with the same news, the earlier gets it."
    return Table(title, pd.DataFrame(rows, columns=["", "New figures", *ends.index]), 2, note=note)


def _indicators(results: NowcastResults, name: str) -> Table:
    rows = results.rows("indicators", variable=name)
    table = rows.drop_duplicates("indicator").set_index("indicator")[["last", "form"]]
    table = table.set_axis(["Known to", "Enters as"], axis=1)
    table.insert(0, "Indicator", table.index.map(results.label))
    if rows["contribution"].isna().all():
        return Table("Its indicators", table)
    earlier = f"the {results.period_name} before" if rows["span"].iloc[0] == 1 else "a year earlier"
    note = f"What each adds to the change on {earlier}, in points, by being away from its own mean."
    parts = rows.pivot(index="indicator", columns="period", values="contribution")
    return Table("Its indicators", table.join(parts), 2, note=note)
