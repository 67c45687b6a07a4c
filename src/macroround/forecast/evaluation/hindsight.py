"""What a forecast from a past origin may not know.

The caller prepares the data and estimates the model again from releases cut at the origin. Here, whatever
else could know the future is taken out: dated judgement, given paths and stated growth rates.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from macroround.forecast.headlines import Headline
from macroround.forecast.scenarios.scenario import Assumption, Scenario
from macroround.language.evaluate import Evaluator

YEARS_FOR_A_RATE = 5


def without_hindsight(baseline: Scenario) -> Scenario:
    """Only what is mechanical. A path becomes `hold`, and a stated rate the rate of the last five years."""

    def mechanical(rule: Assumption) -> Assumption:
        spec = rule.spec
        if spec.rule == "path":
            spec = spec.model_copy(update={"rule": "hold", "values": {}})
        elif spec.rate:
            spec = spec.model_copy(update={"rate": None, "growth_over": YEARS_FOR_A_RATE})
        return replace(rule, spec=spec)

    assumptions = {name: mechanical(rule) for name, rule in baseline.assumptions.items()}
    return replace(baseline.without_judgement(), assumptions=assumptions)


def headline_history(data: pd.DataFrame, headlines: Mapping[str, Headline]) -> pd.DataFrame:
    """A column for each headline, on the periods of `data`."""
    evaluate = Evaluator.on(data)
    columns = {name: evaluate(headline.periodic) for name, headline in headlines.items()}
    return pd.DataFrame(columns, index=data.index)
