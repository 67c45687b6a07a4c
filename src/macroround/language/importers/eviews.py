"""The text view of an EViews model."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from macroround.errors import ModelError
from macroround.language.functions import ARITY, expand
from macroround.language.importers.draft import Draft, FrequencyNeeded, Statement, lines_of
from macroround.language.importers.translate import lagged, translate, whole_number
from macroround.language.parser import Source, parse_equation
from macroround.language.printer import to_text
from macroround.language.size import extent_of
from macroround.language.tree import Expr, Variable, add, coefficients, number, rewrite, shift, variables
from macroround.periods import Frequency
from macroround.yamlfile import Document

_REWRITTEN = {
    "@abs": "abs({0})",
    "@exp": "exp({0})",
    "@log": "log({0})",
    "@sqrt": "sqrt({0})",
    "sqr": "sqrt({0})",
    "@log10": "(log({0})/log(10))",
    "@logx": "(log({0})/log({1}))",
    "@inv": "(1/({0}))",
    "@pow": "(({0})^({1}))",
    "@logit": "(1/(1 + exp(-({0}))))",
    "@pmin": "min({0}, {1})",
    "@pmax": "max({0}, {1})",
    "@iff": "@recode({0}, {1}, {2})",
}
_DATED = {
    "@trend": "@trend",
    "@during": "@during",
    "@after": "@after",
    "@before": "@before",
    "@isperiod": "@during",
}
_PLAIN = ("@trend", "@year", "@quarter", "@month")
_NUMBER = r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?"
_BRACKETS = re.compile(r"\([^()]*\)")
_INNOV = re.compile(rf"@innov\s+(?P<name>\w+)\s+(?P<deviation>{_NUMBER})", re.I)
_ADD = re.compile(r"@add\s*(?:\(\s*(?P<kind>[iv])\s*\)\s*)?(?P<name>\w+)\s+(?P<factor>[^\W\d]\w*)", re.I)
_DATE_COMPARISON = re.compile(r"@date\s*(<=|>=|<>|=|<|>)\s*@dateval\(([^(),]*)\)", re.I)


@dataclass
class _Equation:
    left: Expr
    right: Expr
    statement: Statement
    stochastic: bool


def import_eviews(text: str, path: Path, frequency: Frequency | None) -> Document:
    """The content of a model file. `frequency` is needed only for dates such as 2005:2, and by `@add(v)`."""
    draft = Draft(text, path, frequency)
    importer = _Importer(draft)
    statements = list(_statements(text, path))
    for statement in statements:
        if not _is_directive(statement):
            importer.equation(statement)
    for statement in filter(_is_directive, statements):  # one may stand before its equation
        importer.directive(statement)
    for name, equation in importer.equations.items():
        draft.put(
            name, "equation", f"{to_text(equation.left)} = {to_text(equation.right)}", equation.statement
        )
        if equation.stochastic or coefficients(equation.left, equation.right):
            draft.put(name, "stochastic", equation.stochastic, equation.statement)
    return draft.document()


def _is_directive(statement: Statement) -> bool:
    return bool(re.match(r"@(add|innov)\b", statement.text, re.I))


def _statements(text: str, path: Path) -> Iterator[Statement]:
    """Without comments, and with a line that ends in an underscore joined to the next."""
    waiting: Statement | None = None
    for line in lines_of(text, path):
        line = line.with_text(line.text.partition("'")[0])
        goes_on = bool(re.search(r"(?<!\w)_$", line.text))
        if goes_on:
            line = line.with_text(line.text[:-1])
        waiting = waiting.joined(line) if waiting else line
        if not goes_on:
            if waiting.text.strip():
                yield waiting
            waiting = None
    if waiting:
        raise waiting.refuse("the line is continued with '_', but the file ends")


class _Importer:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.equations: dict[str, _Equation] = {}
        self.added: dict[str, Statement] = {}  # the first @add of each variable
        self.owners: dict[Expr, Statement] = {}  # the equation of each coefficient

    def equation(self, statement: Statement) -> None:
        if statement.text.startswith(":"):
            cause = f"'{statement.text}' links to an object of the workfile; break the links in EViews first"
            raise statement.refuse(cause)
        identity = re.match(r"@identity\b", statement.text, re.I)
        body = statement.text[identity.end() :] if identity else statement.text
        if "=" not in body:
            raise statement.refuse(
                f"'{statement.text.split()[0]}' is not supported: the line is not an equation, @add or @innov"
            )
        body, roots = _error_terms(statement.with_text(body), self.draft)
        text = self._expression(statement.with_text(body))
        left, right = parse_equation(
            Source(text, lambda _: statement.where), self.draft.frequency, leads=True
        )
        if not variables(left):
            raise statement.refuse(
                "the left side has no variable; its first is the one that the equation determines"
            )
        name = variables(left)[0].name
        if name in self.equations:
            raise statement.refuse(
                f"'{name}' has two equations; the first is on line {self.equations[name].statement.where.line}"
                "; start a condition with the variable that meets it, as in 0*p = demand - supply"
            )
        for node in coefficients(left, right):
            other = self.owners.setdefault(node, statement)
            if other is not statement:
                raise statement.refuse(
                    f"{to_text(node)} is also on line {other.where.line}; equations cannot share a coefficient"
                )
        if roots:
            self.draft.spend(len(text) * len(roots), statement)
            past_errors = [number(root) * shift(left - right, lag) for lag, root in roots.items()]
            right = add(right, *past_errors)
        self.equations[name] = _Equation(left, right, statement, stochastic=not identity)

    def directive(self, statement: Statement) -> None:
        if match := _INNOV.fullmatch(statement.text):
            self.draft.shock(match["name"].lower(), float(match["deviation"]), statement)
        elif match := _ADD.fullmatch(statement.text):
            factor = Variable(match["factor"].lower(), 0)
            self._add_factor(
                statement, match["name"].lower(), factor, to_variable=match["kind"] in ("v", "V")
            )
        else:
            raise statement.refuse("only '@add y y_a', '@add(v) y y_a' and '@innov y NUMBER' are supported")

    def _add_factor(self, statement: Statement, name: str, factor: Variable, to_variable: bool) -> None:
        """The factor shifts the variable itself, or else the equation's intercept."""
        if name not in self.equations:
            raise statement.refuse(f"@add names '{name}', which has no equation")
        earlier = self.added.setdefault(name, statement)
        if earlier is not statement:
            self.draft.note(statement, f"{name} has an @add on line {earlier.where.line} too; both apply")
        equation = self.equations[name]
        if to_variable:
            self.draft.spend(10 * extent_of(equation.left).terms, statement)
            equation.left = _shift_variable(equation.left, name, factor, self.draft.frequency, statement)
        else:
            equation.right = add(equation.right, factor)

    def _expression(self, statement: Statement) -> str:
        statement = statement.with_text(_DATE_COMPARISON.sub(r"@trend(\2) \1 0", statement.text))
        # Translate first, since that limits the nesting.
        translated = translate(statement, partial(_word, statement), partial(self._function, statement))
        _refuse_doubtful_order(statement)
        return translated

    def _function(self, statement: Statement, written: str, args: list[str]) -> str:
        name = written.lower()
        is_lag = args[0].startswith("-")
        if name in _REWRITTEN:
            placeholders = set(re.findall(r"{\d}", _REWRITTEN[name]))
            if len(args) != len(placeholders):
                raise statement.refuse(f"{written} cannot take {len(args)} argument(s)")
            return _REWRITTEN[name].format(*args)
        if name == "@lag" and len(args) == 2:
            return lagged(args[0], whole_number(args[1], written, statement))
        if name == "@elem" and len(args) == 2:
            return f'@elem({args[0]}, "{self._date(args[1], statement)}")'
        if name in _DATED and not is_lag:
            words = " ".join(args).replace('"', " ").split()
            dates = " ".join(self._date(word, statement) for word in words)
            return f'{_DATED[name]}("{dates}")'
        if name.startswith("@") and name not in (*ARITY, *_PLAIN, "@seas"):
            raise statement.refuse(f"the function {written} is not supported")
        if name in ("ar", "ma", "sar", "sma", "pdl") and not args[0].startswith(("-", "+")):
            raise statement.refuse(f"{written}(...) is not supported as a term")
        return f"{name}({', '.join(args)})"

    def _date(self, text: str, statement: Statement) -> str:
        """`2005:2` and `2005:02` are a quarter or a month, as the data are."""
        text = text.strip('" ').upper()
        if not (match := re.fullmatch(r"(\d{4})[:.](\d\d?)", text)):
            return text
        if self.draft.frequency is None:
            raise FrequencyNeeded(
                f"the date {text} could be a quarter or a month; give --frequency", statement.where
            )
        year, season = match.groups()
        letter = "M" if self.draft.frequency == "monthly" else "Q"
        return f"{year}{letter}{int(season)}"


def _word(statement: Statement, written: str) -> str:
    name = written.lower()
    if (name.startswith("@") and name not in _PLAIN) or name in ("na", "nrnd", "rnd"):
        raise statement.refuse(f"{written} is not supported")
    return name


def _error_terms(statement: Statement, draft: Draft) -> tuple[str, dict[int, float]]:
    """The equation without its `+ [AR(1)=0.5, ...]`, and the AR coefficients by lag."""
    equation, bracket, rest = statement.text.partition("[")
    if not bracket or not rest.endswith("]"):
        return statement.text, {}
    roots: dict[int, float] = {}
    for entry in rest[:-1].split(","):
        if root := re.fullmatch(rf"\s*AR\((\d{{1,2}})\)\s*=\s*({_NUMBER})\s*", entry, re.I):
            lag = int(root[1])
            if lag == 0 or lag in roots:
                raise statement.refuse(f"AR({root[1]}) is given twice, or is no lag")
            roots[lag] = float(root[2])
        elif option := re.match(r"\s*(ESTSMPL(?=\s*=)|UNCOND\b)", entry, re.I):
            hint = "; a model file takes 'sample'" if option[1].upper() == "ESTSMPL" else ""
            draft.note(
                statement, f"{option[1]} has no effect: it tells how EViews estimated the equation{hint}"
            )
        else:
            cause = f"the error term {entry.strip()} is not supported; only AR(n)=NUMBER is"
            raise statement.refuse(f"{cause}. To estimate one, use the key 'ar' or 'ma' in a model file")
    return equation.rstrip().removesuffix("+"), roots


def _refuse_doubtful_order(statement: Statement) -> None:
    """Refuse what EViews and the model language could bracket differently."""
    parts = []  # each argument and each bracket's content, with "_" for the brackets inside it
    text = statement.text
    while brackets := _BRACKETS.findall(text):
        for bracket in brackets:
            parts += bracket[1:-1].split(",")
        text = _BRACKETS.sub("_", text)
    parts += text.split(",")
    for part in parts:
        part = re.sub(r"(?<=[\d.])[eE][-+](?=\d)", "e", part)  # the sign in 1e-3 is no operator
        if re.search(r"(^|[-+*/^=<>])\s*-\s*[\w.@]+\s*\^|\^\s*[-+]?\s*[\w.@]+\s*\^", part):
            raise statement.refuse("programs differ on -a^b and a^b^c; put brackets around the power")
        after_or = re.split(r"\bor\b", part, maxsplit=1, flags=re.I)[1:]
        if after_or and re.search(r"\band\b", after_or[0], re.I):
            raise statement.refuse("programs differ on 'a or b and c'; put brackets around one of them")


def _shift_variable(
    left: Expr, name: str, factor: Variable, frequency: Frequency | None, statement: Statement
) -> Expr:
    """f(y) becomes f(y - a) in the current period only, so differences must be written out first."""
    if frequency is None and re.search(r"@pch?[ya]", to_text(left)):
        raise FrequencyNeeded(
            "@add(v) on a yearly change needs the frequency; give --frequency", statement.where
        )
    unknown = Variable(name, 0)
    try:
        expanded = expand(left, frequency or "annual")
    except ModelError as error:
        raise statement.refuse(error.cause) from None
    return rewrite(expanded, lambda node: node - factor if node is unknown else node)
