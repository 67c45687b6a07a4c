"""Text to expression trees."""

from __future__ import annotations

import math
import re
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any

import lark
import pandas as pd

from macroround.errors import ConfigError, ModelError, Where, counted, suggest
from macroround.language.calendar import calendar_values
from macroround.language.functions import ARITY, CALENDAR_FUNCTIONS, COUNTS, MAX_LAG
from macroround.language.size import check_extent, extent_of
from macroround.language.tree import (
    Calendar,
    Call,
    Coefficient,
    Expr,
    Number,
    Variable,
    call,
    fold,
    number,
)
from macroround.periods import PANDAS_CODE, Frequency
from macroround.yamlfile import Document, Key

MAX_NESTING = 200
MAX_COEFFICIENT = 10**12

# `exp(-1)` could be a number or a lag, so these cannot name a variable.
RESERVED = ("log", "exp", "abs", "sqrt")
_SPELLINGS = {"==": "=", "!=": "<>", "@log": "log", "@exp": "exp", "@abs": "abs", "@sqrt": "sqrt"}


_ERROR_TERMS = ("ar", "ma", "sar", "sma")
_ERRORS_HINT = "ARMA errors are not terms here: give the equation a key such as 'ar: 1' or 'ma: 1'"


@dataclass(frozen=True)
class Source:
    """Text to parse. `locate` turns an offset in it into a place in the user's file."""

    text: str
    locate: Callable[[int], Where] = field(default=lambda offset: None, repr=False, compare=False)

    def where(self, offset: int = 0) -> Where:
        """The place of a character, for a message. Without a file, it quotes the text."""
        return self.locate(offset) or f"'{self.text[:60]}', column {offset + 1}"

    def find(self, name: str) -> Where:
        """Where a name first stands, for a message about it."""
        match = re.search(rf"(?<![\w@]){re.escape(name)}(?!\w)", self.text, re.IGNORECASE)
        return self.where(match.start() if match else 0)


def parse_expression(
    source: Source | str, frequency: Frequency | None = None, *, owner: str = "", leads: bool = False
) -> Expr:
    """The tree of an expression, with its functions not yet expanded. A fault raises `ModelError` with its place.

    With `frequency`, the dates in it are checked. `owner` is the equation to which its coefficients belong.
    Without `leads`, `x(+1)` is refused.
    """
    return _parse(source, "expression", frequency, owner, leads)[0]


def parse_equation(
    source: Source | str, frequency: Frequency | None = None, *, owner: str = "", leads: bool = False
) -> tuple[Expr, Expr]:
    """The trees of the two sides of `left = right`. The arguments are those of `parse_expression`."""
    left, right = _parse(source, "equation", frequency, owner, leads)
    return left, right


def refuse_error_terms(source: Source) -> None:
    """In an equation with leads, `ar(1)` is still EViews' error term. The lead of such a variable is `ar(+1)`."""
    if term := re.search(r"(?<![\w@])s?(ar|ma)\s*\(\s*0*[1-9]", source.text, re.I):
        raise ModelError(_ERRORS_HINT, source.where(term.start()))


class _Fault(Exception):
    """A fault at an offset in the text. `_parse` turns it into a `ModelError` at a place in the file."""

    def __init__(self, cause: str, offset: int | None) -> None:
        self.cause = cause
        self.offset = offset or 0


class _Builder(lark.Transformer, threading.local):
    """Called by the parser as it reduces each rule, so nothing here recurses."""

    frequency: Frequency | None = None
    owner = ""
    leads = False

    def equation(self, items: list[Expr]) -> list[Expr]:
        return items

    expression = equation

    def either(self, items: list[Expr]) -> Expr:
        return call("or", *items)

    def both(self, items: list[Expr]) -> Expr:
        return call("and", *items)

    def equal(self, items: list[Expr]) -> Expr:
        return call("=", *items)

    def comparison(self, items: list[Any]) -> Expr:
        return call(_SPELLINGS.get(items[1], str(items[1])), items[0], items[2])

    product = comparison

    def sum(self, items: list[Any]) -> Expr:
        terms = [items[0]]
        for sign, term in zip(items[1::2], items[2::2], strict=True):
            terms.append(term if sign == "+" else -term)
        return call("+", *terms)

    def signed(self, items: list[Any]) -> Expr:
        # A written plus is kept: it tells the lead c(+1) from the coefficient c(1).
        return call("+", items[1]) if items[0] == "+" else -items[1]

    def power(self, items: list[Expr]) -> Expr:
        return call("^", *items)

    def group(self, items: list[Any]) -> Expr:
        return items[1]

    def number(self, items: list[lark.Token]) -> Expr:
        if not math.isfinite(float(items[0])):
            raise _Fault(f"the number {items[0][:20]} is too large", items[0].start_pos)
        return number(float(items[0]))

    def name(self, items: list[lark.Token]) -> Expr:
        name = items[0].lower()
        if name in RESERVED:
            raise _Fault(f"'{name}' is a function and cannot name a variable", items[0].start_pos)
        return Variable(name, 0)

    def calendar(self, items: list[lark.Token]) -> Expr:
        kind, _, rest = items[0][1:].partition("(")
        node = Calendar(kind.strip().lower(), tuple(re.findall(r"[^\s,\"')]+", rest.upper())), 0)
        if self.frequency:
            try:
                calendar_values(node, pd.period_range("2000", periods=1, freq=PANDAS_CODE[self.frequency]))
            except ConfigError as error:
                raise _Fault(error.cause, items[0].start_pos) from None
        return node

    def lag(self, items: list[Any]) -> Expr:
        operand, bracket, amount = items
        offset = _whole(amount)
        if offset is None or isinstance(operand, Number | Coefficient):
            raise _Fault("a '*' is missing before this bracket, or a lag is not like (-1)", bracket.start_pos)
        return call("lag", operand, number(self._lag(offset, "this expression", bracket.start_pos)))

    def apply(self, items: list[Any]) -> Expr:
        """A name with brackets: a coefficient, a lagged variable or a function."""
        token = items[0]
        args = items[2:]  # after the opening bracket
        position = token.start_pos
        name = _SPELLINGS.get(token.lower(), token.lower())
        offset = _whole(args[0]) if len(args) == 1 else None
        if offset is None or name in RESERVED or name.startswith("@"):
            _check_function(name, args, position)
            return call(name, *args)
        if name == "c" and offset > 0 and isinstance(args[0], Number):
            if offset > MAX_COEFFICIENT:
                raise _Fault(f"a coefficient's number may be at most {MAX_COEFFICIENT:,}", position)
            return Coefficient(offset, self.owner)
        if name in _ERROR_TERMS and offset > 0 and not self.leads:
            raise _Fault(_ERRORS_HINT, position)
        return Variable(name, self._lag(offset, f"{name}({offset:+d})", position))

    def _lag(self, offset: int, what: str, position: int) -> int:
        if offset > 0 and not self.leads:
            raise _Fault(f"{what} is a lead, and only an equation or its instruments may have one", position)
        if abs(offset) > MAX_LAG:
            raise _Fault(f"a lag or lead of more than {MAX_LAG} periods", position)
        return -offset


def _check_function(name: str, args: list[Expr], position: int) -> None:
    if name not in ARITY:
        raise _Fault(f"unknown function '{name}'{_function_hint(name)}", position)
    least, most = ARITY[name]
    if not least <= len(args) <= most:
        wanted = counted(most, "argument")
        if least < most:
            wanted = f"{least} to {wanted}"
        raise _Fault(f"{name} takes {wanted}, not {len(args)}", position)
    counts = zip(args[1:], COUNTS.get(name, ()), strict=False)
    for place, (arg, allowed) in enumerate(counts, start=2):
        if not isinstance(arg, Number) or _whole(arg) not in allowed:
            span = f"from {allowed[0]} to {allowed[-1]}"
            raise _Fault(f"argument {place} of {name} must be a whole number {span}", position)


def _function_hint(name: str) -> str:
    if name == "ln":
        return "; write log"
    hint = suggest(name, [*ARITY, *CALENDAR_FUNCTIONS])
    if hint or "@" in name:
        return hint
    return f"; a lag is written {name}(-1), a product {name}*(...)"


def _whole(node: Expr) -> int | None:
    """The whole number that the node is, with or without a plus sign; otherwise None."""
    if isinstance(node, Call) and node.op == "+" and len(node.args) == 1:
        node = node.args[0]
    return int(node.value) if isinstance(node, Number) and node.value.is_integer() else None


_BUILDER = _Builder()


@cache
def _parser() -> lark.Lark:
    return lark.Lark.open(
        "grammar.lark", rel_to=__file__, parser="lalr", start=["equation", "expression"], transformer=_BUILDER
    )


def _parse(
    source: Source | str, start: str, frequency: Frequency | None, owner: str, leads: bool
) -> list[Expr]:
    """`start` is the rule of the grammar: "equation" gives two trees, and "expression" one."""
    if isinstance(source, str):
        source = Source(source)
    _BUILDER.frequency = frequency
    _BUILDER.owner = owner
    _BUILDER.leads = leads
    try:
        _check_brackets(source.text, start)
        sides: Any = _parser().parse(source.text, start=start)
        # Operators chain without brackets. One bracket may add a sum, a sign, a product and a call.
        if len(source.text) > 4 * MAX_NESTING and max(map(_depth, sides)) > 4 * MAX_NESTING + 4:
            raise _Fault(f"the expression is nested deeper than {MAX_NESTING} levels", 0)
    except _Fault as fault:
        raise ModelError(fault.cause, source.where(fault.offset)) from None
    except lark.UnexpectedCharacters as error:
        raise ModelError(
            f"unexpected character '{error.char}'", source.where(error.pos_in_stream or 0)
        ) from None
    except lark.UnexpectedToken as error:
        if error.token.type == "$END":
            raise ModelError("the expression ends too early", source.where(len(source.text))) from None
        hint = "; is an operator such as '*' missing?" if error.token.type in ("NAME", "NUMBER") else ""
        raise ModelError(
            f"unexpected '{error.token}'{hint}", source.where(error.token.start_pos or 0)
        ) from None
    if "(" in source.text:
        with placed(source):
            for side in sides:
                check_extent(extent_of(side), len(source.text))
    return sides


@contextmanager
def placed(source: Source) -> Iterator[None]:
    """Give any fault in the block the place of this text. The place is looked up only then."""
    try:
        yield
    except ModelError as error:
        raise ModelError(error.cause, error.where or source.where()) from None


def _depth(root: Expr) -> int:
    return fold(root, lambda node, depths: 1 + max(depths, default=0))


def _check_brackets(text: str, start: str) -> None:
    """Find unpaired brackets and a wrong number of '=', which the parser would report far from their cause."""
    opened: list[int] = []
    equals: list[int] = []
    for match in re.finditer(r"[()]|(?<![<>=!])=(?!=)", text):
        if match[0] == "(":
            opened.append(match.start())
            if len(opened) > MAX_NESTING:
                raise _Fault(f"the expression is nested deeper than {MAX_NESTING} levels", match.start())
        elif match[0] == ")":
            if not opened:
                raise _Fault("this ')' closes no bracket", match.start())
            opened.pop()
        elif not opened:
            equals.append(match.start())
    if opened:
        raise _Fault("this '(' is never closed", opened[-1])
    if start != "equation":
        return
    if term := re.search(r"\[\s*s?(ar|ma)\s*\(", text, re.I):
        raise _Fault(_ERRORS_HINT, term.start())
    if not equals:
        raise _Fault("an equation needs exactly one '=', as in y = c(1) + c(2)*x", 0)
    if len(equals) > 1:
        raise _Fault("an equation needs exactly one '=' outside brackets", equals[1])


def source_at(document: Document, key: Key, text: str) -> Source:
    """An expression in a YAML file, able to point at its own characters."""
    return Source(text, partial(document.locate_in, key, text))
