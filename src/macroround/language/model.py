"""A model file, parsed and checked."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path

from macroround.errors import DataError, ModelError, Where, listing, suggest
from macroround.language.functions import expand
from macroround.language.parser import Source, parse_equation, parse_expression
from macroround.language.schema import EquationSpec, ModelSpec, VariableSpec
from macroround.language.tree import Coefficient, Expr, Variable, coefficients, variables
from macroround.periods import Frequency
from macroround.yamlfile import Document, Key, load_yaml

MAX_EQUATIONS = 20_000


@dataclass(frozen=True)
class Equation:
    """One equation as written: `left` and `right` are not expanded."""

    variable: str
    left: Expr
    right: Expr
    instruments: tuple[Expr, ...]
    spec: EquationSpec
    source: Source

    @cached_property
    def coefficients(self) -> list[Coefficient]:
        return coefficients(self.left, self.right)

    @property
    def stochastic(self) -> bool:
        """Whether the equation has an error term. If not, it is an identity that the data must satisfy."""
        return bool(self.coefficients) if self.spec.stochastic is None else self.spec.stochastic

    @property
    def where(self) -> Where:
        return self.source.where()


@dataclass(frozen=True)
class Model:
    """A structural model: one equation for each endogenous variable."""

    name: str
    frequency: Frequency
    equations: Mapping[str, Equation]
    spec: ModelSpec
    document: Document

    @property
    def endogenous(self) -> list[str]:
        return list(self.equations)

    @cached_property
    def exogenous(self) -> list[str]:
        sides = (side for equation in self.equations.values() for side in (equation.left, equation.right))
        return sorted({node.name for node in variables(*sides)} - set(self.equations))

    def describe(self, name: str) -> VariableSpec:
        return self.spec.variables.get(name) or VariableSpec()

    def require(self, names: Collection[str], available: Collection[str]) -> None:
        """Raise, pointing at its first use, if one of `names` is not among the series `available`."""
        absent = [name for name in names if name not in available]
        for equation in self.equations.values() if absent else ():
            for node in variables(equation.left, equation.right, *equation.instruments):
                if node.name in absent:
                    others = [name for name in absent if name != node.name]
                    raise DataError(
                        f"the data have no series '{node.name}' "
                        f"(see the equation for {equation.variable})"
                        + suggest(node.name, [*available, *self.equations])
                        + (f" (also absent: {listing(others)})" if others else ""),
                        equation.source.find(node.name),
                    )


def load_model(path: Path | str) -> Model:
    """Read and check a model file."""
    return build_model(load_yaml(path, ModelError))


def build_model(document: Document) -> Model:
    written = document.data.get("equations") if isinstance(document.data, dict) else None
    if isinstance(written, dict) and len(written) > MAX_EQUATIONS:
        cause = f"the model has {len(written):,} equations; the limit is {MAX_EQUATIONS:,}"
        raise ModelError(cause, document.locate("equations"))
    spec = document.parse(ModelSpec, ModelError)
    equations = {
        name: _equation(name, entry, spec.frequency, document) for name, entry in spec.equations.items()
    }
    model = Model(spec.name or document.path.stem, spec.frequency, equations, spec, document)
    for name in spec.variables:
        if name not in equations and name not in model.exogenous:
            hint = suggest(name, [*equations, *model.exogenous])
            raise ModelError(
                f"no equation uses the variable '{name}'{hint}", document.locate("variables", name)
            )
    return model


def source_at(document: Document, key: Key, text: str) -> Source:
    """An expression in a YAML file, able to point at its own characters."""
    return Source(text, partial(document.locate_in, key, text))


def _equation(name: str, spec: EquationSpec, frequency: Frequency, document: Document) -> Equation:
    key = ("equations", name)
    source = source_at(document, (*key, "equation"), spec.equation)
    left, right = parse_equation(source, frequency, owner=name)
    try:
        used = variables(expand(left, frequency), expand(right, frequency))
    except ModelError as error:
        raise ModelError(error.cause, source.where()) from None
    if Variable(name, 0) not in used:
        names = [node.name for node in used]
        problem = "has only lags of" if name in names else "does not contain"
        hint = "" if name in names else suggest(name, names)
        raise ModelError(f"the equation for '{name}' {problem} its variable '{name}'{hint}", source.where())
    instruments = tuple(
        parse_expression(source_at(document, (*key, "instruments", number), text), frequency)
        for number, text in enumerate(spec.instruments)
    )
    equation = Equation(name, left, right, instruments, spec, source)
    for field in ("published", "published_se"):
        values = getattr(spec, field)
        if values is not None and len(values) != len(equation.coefficients):
            cause = f"'{field}' has {len(values)} values for {len(equation.coefficients)} coefficients"
            raise ModelError(cause, document.locate(*key, field))
    return equation
