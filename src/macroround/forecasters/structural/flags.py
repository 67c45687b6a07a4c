"""The doubts that estimation raises about an equation, in words."""

from __future__ import annotations

import re
from typing import NamedTuple

from macroround.forecasters.results import Results
from macroround.presentation.wording import named_or_counted


class Flag(NamedTuple):
    remark: str  # in a few words, beside the equation
    warning: (
        str  # among the notes on the model, with {} for the equations; empty if it is no cause for concern
    )


FLAGS = {
    "sign": Flag("unexpected sign", "An effect has an unexpected sign in {}."),
    "unstable_root": Flag("shocks do not die out", "Shocks do not die out in {}."),
    "rank": Flag("long-run link in doubt", "The data do not confirm the long-run link assumed in {}."),
    "weak_instruments": Flag(
        "weak instruments", "Cause and effect are hard to separate in {} (weak instruments)."
    ),
    "ma_root": Flag("errors hard to recover", "Past errors are hard to tell from the data in {}."),
    "selection_changed": Flag("other terms preferred", "Today's data would choose other terms in {}."),
    "far_from_published": Flag("far from the published values", ""),  # the data are newer
}


def equation_label(results: Results, name: str) -> str:
    """A long-run relation is called after the first variable in it."""
    relation = results.rows("equations", equation=name, kind="long_run")
    if relation.empty:
        return results.label(name)
    words = re.findall(r"\b[a-z_]\w*", relation["text"].iloc[0].lower())
    first = next((word for word in words if word in results.record.variables), name)
    return f"{results.label(first)} (long run)"


def remarks_on(results: Results, name: str) -> str:
    tests = results.rows("diagnostics", equation=name, group="flag")["test"].unique()
    return "; ".join(_flag(test).remark for test in tests)


def flag_warnings(results: Results) -> list[str]:
    found = []
    for test, names in results.rows("diagnostics", group="flag").groupby("test", sort=False)["equation"]:
        labels = [equation_label(results, name) for name in names]
        if test == "rank":  # its sentence says "long-run" already
            labels = [label.removesuffix(" (long run)") for label in labels]
        if warning := _flag(str(test)).warning:
            found.append(warning.format(named_or_counted(labels, "equations")))
    return found


def _flag(test: str) -> Flag:
    return FLAGS.get(test, Flag(test.replace("_", " "), "A test raises a doubt about {}."))
