"""Estimates as plain text, an equation at a time."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from macroround.estimate.results import Estimates

WIDTH = 100
_FIT = {"r2": "R2", "adjusted_r2": "adjusted", "standard_error": "s.e.", "durbin_watson": "DW", "sic": "SIC"}
_SHOWN_ELSEWHERE = ("breusch_godfrey_f", "white_no_cross", "reset_cubes", "wald_f", "sargan")
_TITLES = ("cointegration", "restrictions", "instruments", "residuals", "stability", "dynamics")


def summary(estimates: Estimates) -> str:
    """Coefficients, fit, tests and flags. A star marks a test that rejects its null at 5%."""
    if estimates.equations.empty:
        return "The model has no coefficients to estimate."
    blocks = ["\n".join(_equation(estimates, row)) for row in estimates.equations.itertuples()]
    if len(estimates.diagnostics):
        blocks.append("Tests show the statistic and [p-value]; * rejects at 5%.")
    return "\n\n".join(blocks)


def _equation(estimates: Estimates, row: Any) -> Iterator[str]:
    facts = [
        "" if row.method == "none" else row.method.upper(),
        "" if row.mode == "estimated" else row.mode,
        "" if row.covariance == "ordinary" else f"{row.covariance} errors",
        f"{row.sample}, {row.observations} observations" if row.observations else "no observations",
    ]
    name = f"{row.equation} (long run)" if row.kind == "long_run" else row.equation
    yield f"{name}: {', '.join(filter(None, facts))}"
    yield _wrap(row.specification)
    yield from _coefficients(estimates.coefficients[estimates.coefficients["equation"] == row.equation])
    found = estimates.diagnostics[estimates.diagnostics["equation"] == row.equation]
    valid = found[found["reason"] == ""]
    if fit := [
        f"{_FIT[f.test]} {f.statistic:{'.4f' if 'r2' in f.test else '.4g'}}"
        for f in valid.itertuples()
        if f.test in _FIT
    ]:
        yield _line("fit", fit)
    for group in _TITLES:
        tests = valid[(valid["group"] == group) & ~valid["test"].isin(_SHOWN_ELSEWHERE)]
        if group == "dynamics":
            tests = tests[(tests["test"] != "long_run_effect") | (tests["statistic"] != 0)]
        if items := [
            _test(f) for f in tests.itertuples() if not f.test.startswith(("eigen", "lag_", "var_"))
        ]:
            yield _line(group, items)
    yield from (_wrap(f"note: {note}") for note in row.notes.splitlines())
    yield from (_wrap(f"FLAG: {note}") for note in found.loc[found["group"] == "flag", "note"])


def _coefficients(table: pd.DataFrame) -> Iterator[str]:
    columns = {
        "": table["coefficient"].tolist(),
        "estimate": _numbers(table["estimate"], ".6g"),
        "std error": _numbers(table["std_error"], ".4g"),
        "t": _numbers(table["t"], ".2f"),
        "p": _numbers(table["p"], ".3f"),
        "published": _numbers(table["published"], ".6g"),
    }
    if table["published"].isna().all():
        del columns["published"]
    cells = [[title, *texts] for title, texts in columns.items()]
    widths = [max(map(len, column)) for column in cells]
    held = table["status"].isin(["restricted", "published", "zero", "selected"])
    terms = ["term", *table["term"].where(~held, table["term"] + "  (" + table["status"] + ")")]
    for label, *numbers, term in zip(*cells, terms, strict=True) if len(table) else ():
        padded = (text.rjust(width) for text, width in zip(numbers, widths[1:], strict=True))
        yield "  ".join(["", label.ljust(widths[0]), *padded, term])


def _numbers(values: pd.Series, form: str) -> list[str]:
    return [format(value, form) if np.isfinite(value) else "" for value in values]


def _test(found: Any) -> str:
    subject = f" ({found.subject})" if found.subject else ""
    text = f"{found.test.replace('_', ' ')}{subject} {found.statistic:.4g}"
    if np.isfinite(found.p_value):
        return f"{text} [{found.p_value:.3f}]{'*' if found.p_value < 0.05 else ''}"
    if np.isfinite(found.critical_5):
        return f"{text} (5%: {found.critical_5:.3g}){'*' if found.statistic > found.critical_5 else ''}"
    return text


def _line(title: str, items: Sequence[str]) -> str:
    """Items that wrap whole."""
    lines = [f"  {title:<14}{items[0]}"]
    for item in items[1:]:
        if len(lines[-1]) + len(item) + 2 > WIDTH:
            lines.append(" " * 16 + item)
        else:
            lines[-1] += f"; {item}"
    return "\n".join(lines)


def _wrap(text: str) -> str:
    return textwrap.fill(text, WIDTH, initial_indent="  ", subsequent_indent="      ", break_on_hyphens=False)
