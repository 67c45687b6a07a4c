"""Which data a backtest saw: the dates of its origins, real vintages or today's figures, and the ragged edge."""

from __future__ import annotations

import pandas as pd

from macroround.errors import listing
from macroround.forecasters.backtest import MODEL
from macroround.forecasters.results import Results
from macroround.presentation.blocks import Block, Table, Text, folded

_BASES = {
    "vintage": "Release of the time",
    "no release": "Today's: no release of the time",
    "stale release": "Today's: the release on file was stale",
    "unreadable release": "Today's: the release on file could not be read",
}


def backtest_data(results: Results) -> list[Block]:
    if not results.has("backtest_releases.parquet"):  # a round of an earlier release
        return [Text("Today's releases are cut at each origin, so later revisions are in the data.", "note")]
    used = results.table("backtest_releases")
    if used.empty:
        return []
    sentences = [_dates(used), _vintages(used), *_already_published(results)]
    blocks: list[Block] = [Text(" ".join(sentences), "note")]
    if (used["basis"] != "no release").any():
        counts = pd.crosstab(used["source"].rename("Source"), used["basis"].map(_BASES))
        note = "The number of origins. backtest_releases.parquet names the file at each."
        table = Table("Figures used, by source", counts.rename_axis(columns=None).reset_index(), note=note)
        blocks.append(folded(table))
    return blocks


def _dates(used: pd.DataFrame) -> str:
    last = used.iloc[-1]
    return f"Each forecast is dated when its origin's figures were out: {last['date']} for {last['origin']}."


def _vintages(used: pd.DataFrame) -> str:
    is_vintage = used["basis"] == "vintage"
    stand_in = "today's figures, cut by the recipe's publication delays, so later revisions are in the data"
    if is_vintage.all():
        return "It sees the releases of that time."
    if not is_vintage.any():
        return f"It sees {stand_in}."
    return (
        f"It sees the release of that time for {is_vintage.sum()} of {len(used)} pairs of source and origin. "
        f"For the others it sees {stand_in}."
    )


def _already_published(results: Results) -> list[str]:
    known = results.rows("backtest", method=MODEL, known=True)
    if known.empty:
        return []
    named = []
    for name, horizons in known.groupby("variable", sort=False)["horizon"]:
        named.append(f"{results.caption(str(name)).label} up to horizon {horizons.max()}")
    said = "Figures that were already out on that date are the same in every method, and not scored"
    return [f"{said}: {listing(named)}."]
