"""What a file says of its filter: the block `observation_trends` and the command `calib_smoother`."""

from __future__ import annotations

from macroround.errors import Location
from macroround.language.mod.draft import Draft, Settings, allow
from macroround.language.mod.expressions import parse
from macroround.language.mod.model import Parameter
from macroround.language.mod.options import asks_for_diffuse, estimation_options
from macroround.language.mod.text import Text
from macroround.language.tree import Expr


def observation_trends(draft: Draft, options: Settings, body: list[Text], where: Location) -> None:
    """Each statement is `y (slope);`, and the slope is an expression of parameters."""
    allow(options, (), "observation_trends")
    draft.option_places["observation_trends"] = where

    def resolve(name: str, lag: int) -> Expr:
        if name not in draft.symbols:
            raise ValueError(draft.undeclared(name))
        if lag or draft.kind(name) != "parameters":
            raise ValueError(f"a trend is made of numbers and parameters, which '{name}' is not")
        return Parameter(name)

    for text in body:
        name, rest = text.word()
        slope, extra = rest.bracket()
        if not name or not slope or extra:
            raise text.fault("write the variable and its change in each period, as in y (0.5);")
        draft.require(name, text, "var")
        if name in draft.trends:
            raise text.fault(f"'{name}' has a trend already")
        draft.trends[name] = draft.counted(parse(slope, resolve, draft.symbols), text)


def calib_smoother(draft: Draft, options: Settings, where: Location, is_run: bool) -> None:
    """If the command `is_run`, its options hold as those of `estimation` do. If not, only its diffuse start does."""
    if not is_run:
        draft.pass_over("calib_smoother", where)
        if asks_for_diffuse(draft, options):
            draft.set_option("diffuse_filter", True, where)
        return
    options = dict(options)
    if str(options.get("parameter_set", "")) == "calibration":
        del options["parameter_set"]
    estimation_options(draft, options, "calib_smoother")
