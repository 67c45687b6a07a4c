"""Defaults that a round has relied on, and that can give a wrong figure which looks right."""

from __future__ import annotations

from collections.abc import Collection, Iterator

import numpy as np
import pandas as pd

from macroround.errors import listing
from macroround.forecast.headlines import Headline, Headlines
from macroround.forecast.setup import ForecastSetup
from macroround.language.evaluate import Evaluator
from macroround.language.tree import variables


def averaged(headlines: Headlines, headline: Headline, values: pd.DataFrame) -> list[str]:
    """The variables that enter a year as their mean only because the model does not say `annual`.

    None if their sums would give the same headline, as in a growth rate or a ratio of two of them.
    """
    if headline.annual is None or headline.spec.annual:
        return []
    used = dict.fromkeys(node.name for node in variables(headline.annual))
    unstated = [name for name in used if "annual" not in headlines.variables.describe(name).model_fields_set]
    scaled = values.assign(**{name: 2 * values[name] for name in unstated})
    own, other = (Evaluator.on(frame).expanded(headline.annual) for frame in (values, scaled))
    return [] if np.allclose(own, other, rtol=1e-9, atol=1e-9, equal_nan=True) else unstated


def doubtful_years(headlines: Headlines, values: pd.DataFrame, flows: Collection[str]) -> Iterator[str]:
    """Of headlines that average one of the `flows`, or set an unstated mean against a sum."""
    model = headlines.variables
    for name, headline in headlines.items():
        summed = any(model.describe(node.name).annual == "sum" for node in variables(headline.periodic))
        if doubtful := [each for each in averaged(headlines, headline, values) if summed or each in flows]:
            yield (
                f"the years of {headline.spec.label or name} take the mean of {listing(doubtful)}, not the sum; "
                "state 'annual: sum' or 'annual: mean' under the model's 'variables' or 'series'"
            )


def early_start(setup: ForecastSetup) -> Iterator[str]:
    """If, for want of an anchor, a few slow series hold the start back to a period that is mostly known."""
    assert setup.actuals is not None
    names = [name for name in setup.endogenous if name in setup.actuals]
    ends = {name: end for name in names if (end := setup.actuals[name].last_valid_index()) is not None}
    slow = [name for name, end in ends.items() if end < setup.start]
    if 2 * len(slow) < len(ends):
        yield (
            f"the forecast starts in {setup.start}, where the data on {listing(slow)} stop, though most "
            "variables go further; name those that decide the start under the round's 'anchor'"
        )
