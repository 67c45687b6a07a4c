"""The steps that a recipe can name."""

from __future__ import annotations

from typing import Any

import pydantic

from macroround.prepare.step import Step
from macroround.prepare.steps.aggregate import Aggregate, RealignYears
from macroround.prepare.steps.basic import Drop, Rebase, Scale, Units, Window
from macroround.prepare.steps.capital import PerpetualInventory
from macroround.prepare.steps.chain import Chain, ChainLink
from macroround.prepare.steps.disaggregate import Benchmark, Disaggregate
from macroround.prepare.steps.guess import Extend, Interpolate
from macroround.prepare.steps.join import Fill, Splice
from macroround.prepare.steps.seasonal import SeasonalAdjust
from macroround.prepare.steps.trend import HpTrend
from macroround.prepare.steps.year_to_date import Decumulate
from macroround.spec import Spec


class StepEntry(Spec):
    """An item of `steps`: a step's name, alone or with its keys."""

    window: Window | None = None
    drop: Drop | None = None
    scale: Scale | None = None
    units: Units | None = None
    rebase: Rebase | None = None
    chain: Chain | None = None
    chain_link: ChainLink | None = None
    splice: Splice | None = None
    fill: Fill | None = None
    interpolate: Interpolate | None = None
    extend: Extend | None = None
    decumulate: Decumulate | None = None
    aggregate: Aggregate | None = None
    realign_years: RealignYears | None = None
    disaggregate: Disaggregate | None = None
    benchmark: Benchmark | None = None
    perpetual_inventory: PerpetualInventory | None = None
    hp_trend: HpTrend | None = None
    seasonal_adjust: SeasonalAdjust | None = None

    @pydantic.model_validator(mode="before")
    @classmethod
    def _one_step(cls, value: Any) -> Any:
        if isinstance(value, str):
            return {value: {}}
        if not isinstance(value, dict) or len(value) != 1:
            raise ValueError("each item is one step, with its keys inside it: '- window: {from: 2010}'")
        return {name: {} if keys is None else keys for name, keys in value.items()}

    @property
    def name(self) -> str:
        return next(iter(self.model_fields_set))

    @property
    def step(self) -> Step:
        return getattr(self, self.name)
