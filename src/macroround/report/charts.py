"""Charts as plotly.js figures, each with the table behind it.

The colours are Okabe and Ito's, which stay apart under colour blindness; lines also differ in dashes.
"""

from __future__ import annotations

import html
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from macroround.report.blocks import Chart, Table

INK = "#1b2430"
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#999999", "#F0E442")
DASHES = ("solid", "dash", "dot", "dashdot", "longdash")
BANDS = ((0.05, 0.95, 0.14), (0.15, 0.85, 0.18), (0.25, 0.75, 0.24))  # quantiles, and the opacity between


def line_chart(
    title: str,
    unit: str,
    data: pd.DataFrame,
    start: str | None = None,
    bands: pd.DataFrame | None = None,
    decimals: int | None = 2,
    limits: tuple[str, ...] = (),
) -> Chart:
    """A line per column, over the index. `bands` has a column per quantile; columns in `limits` are drawn faintly."""
    traces = []
    if bands is not None:
        bands = bands.reindex(data.index)
        for low, high, opacity in BANDS:
            edge = {"mode": "lines", "line": {"width": 0, "color": COLOURS[0]}, "legendgroup": str(low)}
            fill = {
                "fill": "tonexty",
                "fillcolor": f"rgba(0,114,178,{opacity})",
                "name": f"{high - low:.0%} band",
            }
            traces.append(_trace(bands[low], f"{low:.0%} quantile", decimals) | edge | {"showlegend": False})
            traces.append(_trace(bands[high], f"{high:.0%} quantile", decimals) | edge | fill)
    for number, (name, series) in enumerate(data.items()):
        colour = INK if number == 0 else COLOURS[(number - 1) % len(COLOURS)]
        line = {"color": colour, "width": 2, "dash": DASHES[number % len(DASHES)]}
        style = (
            {"line": {"color": "#999999", "width": 1}, "showlegend": False}
            if name in limits
            else {"line": line}
        )
        traces.append(_trace(series, str(name), decimals) | {"mode": "lines"} | style)
    if bands is not None:
        levels = sorted(level for band in BANDS for level in band[:2])
        data = data.join(bands[levels].rename(columns="{:.0%}".format))
    return _chart(title, unit, data, traces, start, decimals)


def bar_chart(
    title: str, unit: str, parts: pd.DataFrame, total: str, start: str | None = None, decimals: int | None = 2
) -> Chart:
    """Stacked parts, and their sum as markers."""
    traces = [
        _trace(series, str(name), decimals)
        | {
            "type": "bar",
            "marker": {"color": COLOURS[n % len(COLOURS)], "pattern": {"shape": "/" * (n >= len(COLOURS))}},
        }
        for n, (name, series) in enumerate(parts.items())
    ]
    summed = parts.sum(axis=1)
    marker = {"color": INK, "size": 8, "symbol": "diamond", "line": {"color": "white", "width": 1}}
    traces.append(_trace(summed, total, decimals) | {"mode": "markers", "marker": marker})
    return _chart(title, unit, parts.assign(**{total: summed}), traces, start, decimals)


def _plain(text: str) -> str:
    """plotly.js reads tags, entities and %{...} in text."""
    return html.escape(text, quote=False).replace("%{", "%&#123;")


def _trace(series: pd.Series, name: str, decimals: int | None) -> dict[str, Any]:
    digits = ",.4~g" if decimals is None else f",.{decimals}f"
    return {
        "name": _plain(name),
        "y": [float(f"{value:.6g}") if np.isfinite(value) else None for value in series.to_numpy(float)],
        "hovertemplate": f"{_plain(name)}: %{{y:{digits}}}<extra></extra>",
    }


def _chart(
    title: str,
    unit: str,
    data: pd.DataFrame,
    traces: list[dict[str, Any]],
    start: str | None,
    decimals: int | None,
) -> Chart:
    numeric = data.index.dtype.kind in "fi"
    labels = data.index.tolist() if numeric else [_plain(str(label)) for label in data.index]
    layout: dict[str, Any] = {"xaxis": {} if numeric else _period_axis(labels), "showlegend": len(traces) > 1}
    if start is not None and start in labels:
        edge = labels.index(start) - 0.5
        area = {
            "type": "rect",
            "xref": "x",
            "yref": "paper",
            "x0": edge,
            "x1": len(labels) - 0.5,
            "y0": 0,
            "y1": 1,
        }
        layout["shapes"] = [area | {"fillcolor": "#eef1f5", "line": {"width": 0}, "layer": "below"}]
        tag = {"text": "forecast", "x": edge, "y": 1, "yref": "paper", "xanchor": "left", "yanchor": "top"}
        layout["annotations"] = [tag | {"showarrow": False, "font": {"size": 11, "color": "#5b6675"}}]
    rows = data.rename_axis(index=(data.index.name or "period").capitalize(), columns=None)
    table = Table(title, rows.reset_index(allow_duplicates=True), decimals, note=unit)
    return Chart(title, unit, {"x": labels, "data": traces, "layout": layout}, table)


def _period_axis(labels: list[str]) -> Mapping[str, Any]:
    """Years as ticks, where there are several."""
    axis: dict[str, Any] = {"type": "category", "range": [-0.5, len(labels) - 0.5]}
    firsts = [n for n, label in enumerate(labels) if len(label) == 4 or label[4:] in ("Q1", "-01")]
    if len(labels) > 8 and len(firsts) >= 3:
        firsts = firsts[:: -(-len(firsts) // 8)]
        axis |= {"tickvals": firsts, "ticktext": [labels[n][:4] for n in firsts]}
    return axis
