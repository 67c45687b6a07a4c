"""The state of a `.mod` file while it is read from top to bottom."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from macroround.errors import Location, suggest
from macroround.language.mod.expressions import nodes_of, parse, value_of
from macroround.language.mod.limits import MAX_NODES
from macroround.language.mod.model import Assignment, Equation, Estimated, Symbol, line_of
from macroround.language.mod.text import NAME, Text, names_in
from macroround.language.tree import Expr, Number, number

Settings = dict[str, Text]  # the options of a command or the tags of an equation, by lower-case key

_KINDS = {"var": "an endogenous variable", "varexo": "a shock", "parameters": "a parameter"}


class BlockCovariance(NamedTuple):
    """The covariance that a correlation came to at the end of its own `shocks` block."""

    value: float
    where: Location


@dataclass
class Draft:
    """What the file has said so far. Fields that `ModFile` has too mean the same there."""

    path: Path
    symbols: dict[str, Symbol] = field(default_factory=dict)
    predetermined: set[str] = field(default_factory=set)
    locals: dict[str, Expr] = field(default_factory=dict)  # the `#` variables of the model block
    equations: list[Equation] = field(default_factory=list)
    linear: bool = False
    is_linearised: bool = True  # not in a perfect-foresight simulation
    values: dict[str, float] = field(default_factory=dict)
    assignments: list[Assignment] = field(default_factory=list)
    unread: dict[str, Location] = field(default_factory=dict)  # undeclared names whose value nothing has used
    covariances: dict[str, BlockCovariance] = field(default_factory=dict)  # by the name of the correlation
    # MATLAB's own variables. None stands for a value that only MATLAB could compute.
    workspace: dict[str, float | None] = field(default_factory=lambda: {"pi": math.pi, "eps": 2.0**-52})
    nesting: int = 0  # open MATLAB loops and conditions
    steady_state: dict[str, Expr] | None = None
    initval: dict[str, float] = field(default_factory=dict)
    initval_at: Location | None = None
    estimated: dict[str, Estimated] = field(default_factory=dict)
    use_calibration: bool = False  # as the start of the estimated parameters that have none
    observed: list[str] = field(default_factory=list)
    trends: dict[str, Expr] = field(default_factory=dict)
    shock_paths: dict[str, dict[int, float]] = field(default_factory=dict)
    runs_smoother: bool = False  # whether calib_smoother is run, and ends the reading
    options: dict[str, Any] = field(default_factory=dict)
    option_places: dict[str, Location] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    passed: dict[str, list[Location]] = field(default_factory=dict)  # commands that are passed over
    order: str = ""  # the last that a stoch_simul has stated
    nodes: int = 0  # this and the next count towards the limits
    statements: int = 0

    def line(self, where: Location) -> str:
        return line_of(where, self.path)

    def note(self, where: Location, words: str) -> None:
        self.notes.append(f"{self.line(where)}: {words}")

    def pass_over(self, what: str, where: Location) -> None:
        """Remember a place for the one note that lists all that was passed over."""
        self.passed.setdefault(what, []).append(where)

    def set_option(self, key: str, value: object, where: Location) -> None:
        self.options[key] = value
        self.option_places[key] = where

    def settings(self, text: Text) -> Settings:
        """The options or tags in `text`. Of two with one name the later holds, with a note."""
        found: Settings = {}
        for key, value in text.pairs():
            if key in found and str(found[key]) != str(value):
                self.note(value.where(), f"{key} is given twice, and the later value holds")
            found[key] = value
        return found

    def record(self, name: str, text: Text) -> None:
        """Remember that the value of `name` was computed from the expression `text`."""
        uses = frozenset(names_in(text))
        self.assignments.append(Assignment(name, uses, text.where()))

    def counted(self, root: Expr, text: Text) -> Expr:
        """The expression, unless the file's expressions have grown too large."""
        self.nodes += len(nodes_of(root))
        if self.nodes > MAX_NODES:
            raise text.fault(f"written out, the expressions up to here have more than {MAX_NODES:,} parts")
        return root

    def kind(self, name: str) -> str:
        """`var`, `varexo` or `parameters`; empty for a name that is not declared."""
        return self.symbols[name].kind if name in self.symbols else ""

    def undeclared(self, name: str) -> str:
        return f"'{name}' is not declared{suggest(name[:80], [*self.symbols, *self.locals])}"

    def require(self, name: str, text: Text, *kinds: str) -> str:
        """The name, if it is of one of these kinds. If not, the fault is reported at `text`."""
        if name not in self.symbols:
            raise text.fault(self.undeclared(name))
        if self.kind(name) not in kinds:
            wanted = " or ".join(_KINDS[kind] for kind in kinds)
            raise text.fault(f"'{name}' is {_KINDS[self.kind(name)]}, but {wanted} is needed here")
        return name

    def listed(self, text: Text, *kinds: str) -> list[str]:
        """Names separated by spaces or commas."""
        return [self.require(name, text, *kinds) for name in re.findall(r"[^\s,]+", str(text))]

    def pair(self, prefix: str, names: list[str], text: Text) -> str:
        """`corr a,b`, with the two in the order of their declaration."""
        if len(names) != 2 or names[0] == names[1] or self.kind(names[0]) != self.kind(names[1]):
            raise text.fault("two different shocks, or two different observed variables, are needed here")
        first, second = sorted(names, key=list(self.symbols).index)
        return f"{prefix} {first},{second}"

    def switch(self, options: Settings, key: str) -> bool:
        """Whether an option is on: it stands alone, or is `true` or a number other than zero."""
        if key not in options:
            return False
        written = str(options[key])
        if written in ("", "true", "false"):
            return written != "false"
        return bool(self.number(options[key]))

    def number(self, text: Text, extra: Mapping[str, float] | None = None, *, finite: bool = True) -> float:
        """The value that an expression has at this point of the file. `extra` gives values to more names."""

        def resolve(name: str, lag: int) -> Expr:
            if lag:
                raise ValueError(f"'{name}' cannot have a lead or lag here")
            if extra and name in extra:
                return number(extra[name])
            return self._value_of(name)

        root = parse(text, resolve, self.symbols)
        try:
            value = value_of(root)
        except ValueError as error:
            raise text.fault(str(error)) from None
        if finite and not math.isfinite(value):
            raise text.fault(f"'{text}' is not a finite number")
        return value

    def _value_of(self, name: str) -> Expr:
        if name in self.symbols:
            if self.kind(name) != "parameters" or name not in self.values:
                raise ValueError(f"'{name}' has no value yet")
            return number(self.values[name])
        if name.lower() in ("inf", "nan"):
            return Number(float(name))
        if name not in self.workspace:
            raise ValueError(self.undeclared(name))
        self.unread.pop(name, None)
        value = self.workspace[name]
        if value is None:
            raise ValueError(f"'{name}' is computed by MATLAB code, which is not run; give it a number")
        return number(value)


def allow(options: Settings, allowed: Collection[str], command: str) -> None:
    """Refuse any other option of the `command`."""
    for key, value in options.items():
        if key not in allowed:
            raise value.fault(f"the option '{key}' of {command} is not supported")


def assignment(text: Text) -> tuple[str, Text]:
    """The two sides of `name = expression`."""
    match = re.match(rf"({NAME})\s*=(?!=)", str(text))
    if not match:
        raise text.fault(f"'{str(text).splitlines()[0][:40]}' is not of the form name = expression")
    return match[1], text.part(match.end())
