"""The keys of a scenario file. A round's baseline is a scenario file too: its changes are the judgement."""

from __future__ import annotations

from typing import Any, Literal, Self

import pydantic
from pydantic import Field

from macroround.language.schema import Order
from macroround.spec import Name, Spec

Numbers = float | tuple[float, ...]


def _refuse_others(spec: Spec, allowed: tuple[str, ...], what: str) -> None:
    if others := spec.model_fields_set - set(allowed):
        name = min(others)
        raise ValueError(f"'{type(spec).model_fields[name].alias or name}' does not go with {what}")


class AssumptionSpec(Spec):
    """How an exogenous variable goes on after its last observation."""

    rule: Literal["hold", "revert", "growth", "same_period", "path", "arima"] = Field(
        description="How the variable goes on."
    )
    rate: float | None = Field(None, gt=-100, description="For `growth` and `same_period`: percent a year.")
    growth_over: int | None = Field(
        None,
        ge=1,
        description="In place of `rate`: its own average growth, from the total of this many years ago "
        "to that of its last year.",
    )
    average_over: int = Field(
        1,
        ge=1,
        description="Start from the mean of this many periods (`hold`) or years (`same_period`), "
        "or return to that of this many periods (`revert`).",
    )
    decay: float | None = Field(
        None,
        ge=0,
        lt=1,
        description="For `revert`: the share of the gap to the mean that is left after each period.",
    )
    values: dict[str, float] = Field(
        {}, description="For `path`: values by date, such as `{2027Q1: 70, 2028: 65}`."
    )
    order: tuple[Order, Order, Order] = Field(
        (1, 1, 0), description="For `arima`: AR terms, differences, MA terms."
    )
    seasonal_order: tuple[Order, Order, Order] = Field(
        (0, 0, 0), description="For `arima`: the same, a year apart."
    )
    log: bool = Field(False, description="For `arima`: model the log of the variable.")
    why: str = Field("", description="The reason, for the report.")

    @pydantic.model_validator(mode="before")
    @classmethod
    def _plain_rule(cls, value: Any) -> Any:
        return {"rule": value} if isinstance(value, str) else value

    @pydantic.model_validator(mode="after")
    def _keys_fit_the_rule(self) -> Self:
        keys = {
            "hold": ("average_over",),
            "revert": ("average_over", "decay"),
            "growth": ("rate", "growth_over"),
            "same_period": ("rate", "growth_over", "average_over"),
            "path": ("values",),
            "arima": ("order", "seasonal_order", "log"),
        }
        _refuse_others(self, ("rule", "why", *keys[self.rule]), f"the rule '{self.rule}'")
        rates = (self.rate is not None) + (self.growth_over is not None)
        if rates > 1 or (self.rule == "growth" and not rates):
            raise ValueError("give one of 'rate' (percent a year) and 'growth_over' (years of history)")
        if self.rule == "revert" and (self.decay is None or self.average_over < 2):
            raise ValueError("'revert' needs 'decay', and 'average_over' of at least 2 periods")
        if self.rule == "path" and not self.values:
            raise ValueError("a path needs 'values', such as {2027Q1: 70, 2028Q1: 65}")
        return self


class InstrumentSpec(Spec):
    """An exogenous variable, or the add-factor of an endogenous one."""

    name: Name = Field(description="An exogenous variable, or an endogenous one for its add-factor.")
    scale: float | None = Field(
        None,
        gt=0,
        description="The size of a usual move. By default, the root mean square of the variable's past changes, "
        "or of the equation's residuals.",
    )
    first: str | None = Field(
        None, alias="from", description="The first period in which it may move; the target's by default."
    )
    last: str | None = Field(None, alias="to", description="The last such period; the target's by default.")
    min: float | None = Field(
        None, description="Under `minimise`: the lowest value that the variable may take."
    )
    max: float | None = Field(None, description="Under `minimise`: the highest.")

    @pydantic.model_validator(mode="after")
    def _bounds_leave_room(self) -> Self:
        if self.min is not None and self.max is not None and self.min >= self.max:
            raise ValueError("'min' must be below 'max'")
        return self

    @pydantic.model_validator(mode="before")
    @classmethod
    def _plain_name(cls, value: Any) -> Any:
        return {"name": value} if isinstance(value, str) else value


class ChangeSpec(Spec):
    """One change: a subject, an operation and its periods."""

    variable: Name | None = Field(None, description="Subject: a variable. An endogenous one is fixed.")
    add_factor: Name | tuple[Name, ...] | None = Field(
        None,
        description='Subject: the add-factor of an equation, of a list of them, or of every stochastic one (`"*"`).',
    )
    target: str | None = Field(
        None, description="Subject: a formula that the instruments under `using` must bring to a value."
    )
    minimise: str | None = Field(
        None,
        description="Subject: a formula, the loss. The instruments under `using` make its sum over the periods least.",
    )
    first: str | None = Field(
        None,
        alias="from",
        description="A period, a year, or `start+2`, counted from the first forecast period; `start` by default.",
    )
    last: str | None = Field(
        None, alias="to", description="The same, for the last period; the end of the forecast by default."
    )
    set: Numbers | None = Field(
        None, description="Operation: the new value, or a list with one for each period."
    )
    add: Numbers | None = Field(None, description="Operation: the amount to add, or such a list.")
    multiply: Numbers | None = Field(None, description="Operation: the factor, or such a list.")
    residuals: int | None = Field(
        None,
        ge=1,
        description="Operation, for an add-factor: add the mean of this many of the equation's last residuals.",
    )
    decay: float = Field(
        1.0, ge=0, le=1, description="The share of the effect that is left after each period."
    )
    discount: float = Field(
        1.0,
        gt=0,
        le=1,
        description="For `minimise`: the weight of a period's loss beside that of the one before.",
    )
    anticipated: bool | None = Field(
        None,
        description="In a model that looks ahead: `true` if the change is known from the start of the forecast, "
        "`false` if each period of it is a surprise. By default a structural model foresees it, "
        "and a DSGE model does not.",
    )
    using: tuple[InstrumentSpec, ...] = Field(
        (),
        description="The instruments of a target or a loss; in a DSGE model, the shocks that meet a change.",
    )
    mechanical: bool = Field(
        False,
        description="In a baseline: it is a standing rule that belongs to the model, and no judgement. It then names "
        "no dates, holds in backtests too, and comes before an official forecast is steered.",
    )
    why: str = Field("", description="The reason, for the report.")

    @property
    def operation(self) -> str:
        keys = ("set", "add", "multiply", "residuals", "minimise")
        return next(key for key in keys if getattr(self, key) is not None)

    @property
    def subject(self) -> str:
        """The key that says what is changed."""
        keys = ("variable", "add_factor", "target", "minimise")
        return next(key for key in keys if getattr(self, key) is not None)

    @pydantic.model_validator(mode="after")
    def _one_subject_and_one_operation(self) -> Self:
        keys = {
            "variable": ("set", "add", "multiply", "decay", "using", "anticipated"),
            "add_factor": ("set", "add", "multiply", "residuals", "decay", "anticipated"),
            "target": ("set", "using", "anticipated"),
            "minimise": ("minimise", "using", "discount"),
        }
        subjects = [key for key in keys if getattr(self, key) is not None]
        if len(subjects) != 1:
            raise ValueError(
                "a change needs exactly one of 'variable', 'add_factor' and 'target', or else 'minimise'"
            )
        _refuse_others(
            self, (*subjects, "first", "last", "mechanical", "why", *keys[subjects[0]]), f"'{subjects[0]}'"
        )
        operations = [
            key for key in keys[subjects[0]] if key not in ("decay", "using", "anticipated", "discount")
        ]
        if sum(getattr(self, key) is not None for key in operations) != 1:
            raise ValueError(f"a change needs exactly one of: {', '.join(operations)}")
        if getattr(self, self.operation) == ():
            raise ValueError(f"the list under '{self.operation}' is empty")
        if self.mechanical and (self.first or self.last):
            raise ValueError("a mechanical change holds at any date, so it takes no 'from' or 'to'")
        if self.target and not self.using:
            raise ValueError("a target needs its instruments, as in 'using: [g]'")
        if self.minimise is not None and not self.using:
            raise ValueError("a loss needs its instruments, as in 'using: [{name: i, min: 0}]'")
        if self.minimise is None and any(each.min is not None or each.max is not None for each in self.using):
            raise ValueError("'min' and 'max' bound the instruments of 'minimise' only")
        if self.variable and self.set is not None and self.decay != 1:
            raise ValueError("'decay' goes with 'add' or 'multiply'; a level that is set does not decay")
        return self


class ScenarioSpec(Spec):
    """A baseline or a scenario."""

    title: str = Field("", description="Its name in the report; that of the file by default.")
    description: str = Field("", description="A sentence or two for the report.")
    extends: str | None = Field(
        None,
        description="Another scenario file. Its changes come first, and its assumptions hold unless replaced.",
    )
    assumptions: dict[Name, AssumptionSpec] = Field(
        {}, description="How each exogenous variable goes on after its data."
    )
    changes: tuple[ChangeSpec, ...] = Field(
        (), description="Changes, which apply in order. Those of a baseline are its judgement."
    )


class HeadlineSpec(Spec):
    """A figure to report."""

    formula: str = Field(
        description="In the model's variables and earlier headlines, such as `100*@pchy(gdp)`."
    )
    annual: str | None = Field(
        None, description="The formula for a year, on annual values, if it is another one."
    )
    label: str = Field("", description="Its name in the report.")
    unit: str = Field("", description="Its unit. If that starts with `%`, differences are shown in points.")
    decimals: int = Field(1, ge=0, le=8, description="The decimals shown.")
    fan: bool = Field(False, description="Give it a chart on the first screen.")


class Event(Spec):
    """Something whose probability is wanted."""

    condition: str = Field(description="A comparison of variables or headlines, such as `inflation > 8`.")
    label: str = Field("", description="Its name in the report.")


class UncertaintySpec(Spec):
    """How the fans are drawn."""

    draws: int = Field(
        5000,
        ge=2,
        le=100_000_000,
        description="The number of draws. Each takes 32 bytes of memory for each headline and period.",
    )
    seed: int = Field(1, ge=0, description="The seed of the random numbers.")
    block: int = Field(
        1, ge=1, description="Structural models: draw this many consecutive past periods together."
    )
    residuals: bool = Field(True, description="Structural models: draw past residuals.")
    coefficients: bool = Field(False, description="Structural models: draw the coefficients too.")
    exogenous: tuple[Name, ...] = Field(
        (), description="Structural models: exogenous variables whose past moves to draw."
    )
    max_failed: float = Field(
        0.01, ge=0, lt=1, description="The share of draws that may have no solution before the round fails."
    )
    tolerance: float = Field(
        1e-9,
        ge=1e-14,
        le=1e-3,
        description="Structural models: the relative step at which a draw counts as solved.",
    )
    jobs: int = Field(
        1, ge=1, le=1000, description="The number of jobs that share the draws. The results are the same."
    )
    events: dict[Name, Event] = Field(
        {}, description="Conditions whose probability is wanted, by period and by year."
    )
