"""A model file, parsed and checked."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from macroround.errors import DataError, ModelError, listing, suggest
from macroround.language.equation import Equation, Scope, build_equation, source_at
from macroround.language.sample import parse_sample
from macroround.language.schema import ModelSpec, VariableSpec
from macroround.language.tree import Expr, variables
from macroround.periods import Frequency
from macroround.yamlfile import Document, load_yaml

__all__ = ["MAX_EQUATIONS", "Equation", "Model", "build_model", "load_model", "source_at"]

MAX_EQUATIONS = 20_000


@dataclass(frozen=True)
class Model:
    """A structural model: one equation for each endogenous variable, and named long-run relations."""

    name: str
    frequency: Frequency
    equations: Mapping[str, Equation]
    spec: ModelSpec
    document: Document
    long_run: Mapping[str, Equation] = field(default_factory=dict)

    @property
    def endogenous(self) -> list[str]:
        return list(self.equations)

    @cached_property
    def exogenous(self) -> list[str]:
        """What a solution may need and the model does not determine. Candidates of a search count."""
        parts = [
            part
            for equation in self.equations.values()
            for part in (*equation.sides, *map(equation.scope.expand, equation.candidates + equation.frozen))
        ]
        return sorted({node.name for node in variables(*parts)} - set(self.equations))

    def expressions(self) -> list[Expr]:
        """Every expression that needs data, in primitives and with long-run relations written out."""
        return [part for equation in self._parts() for part in equation.expressions()]

    @cached_property
    def series(self) -> list[str]:
        """Every series that the model names, those that only estimation needs included."""
        return sorted({node.name for node in variables(*self.expressions())})

    def describe(self, name: str) -> VariableSpec:
        return self.spec.variables.get(name) or VariableSpec()

    def require(
        self, names: Collection[str], available: Collection[str], among: Iterable[Equation] = ()
    ) -> None:
        """Raise, pointing at its first use, if one of `names` is not among the series `available`."""
        absent = [name for name in names if name not in available]
        for equation in [*among, *self._parts()] if absent else ():
            written = (equation.left, equation.right, *equation.instruments, *equation.candidates)
            for node in variables(*written, *equation.frozen, *equation.dummies):
                if node.name in absent:
                    others = [name for name in absent if name != node.name]
                    raise DataError(
                        f"the data have no series '{node.name}' "
                        f"(see the equation for {equation.variable})"
                        + suggest(node.name, [*available, *self.equations, *self.long_run])
                        + (f" (also absent: {listing(others)})" if others else ""),
                        equation.source.find(node.name),
                    )

    def _parts(self) -> list[Equation]:
        return [*self.long_run.values(), *self.equations.values()]


def load_model(path: Path | str) -> Model:
    """Read and check a model file."""
    return build_model(load_yaml(path, ModelError))


def build_model(document: Document) -> Model:
    written = document.data.get("equations") if isinstance(document.data, dict) else None
    if isinstance(written, dict) and len(written) > MAX_EQUATIONS:
        cause = f"the model has {len(written):,} equations; the limit is {MAX_EQUATIONS:,}"
        raise ModelError(cause, document.locate("equations"))
    spec = document.parse(ModelSpec, ModelError)
    sample = parse_sample(spec.sample, spec.frequency, True, document.locate("sample"))
    scope = Scope(spec.frequency, document, sample, {})
    long_run = {name: build_equation(name, entry, scope) for name, entry in spec.long_run.items()}
    for name, relation in long_run.items():
        if name in spec.equations:
            cause = f"'{name}' names both a long-run relation and an equation's variable"
            raise ModelError(cause, relation.locate())
        for node in variables(*relation.expressions()):
            if node.name in long_run:
                cause = f"a long-run relation is made of series, but '{node.name}' names a relation"
                raise ModelError(cause, relation.source.find(node.name))
    scope = replace(scope, long_run={name: each.sides[0] - each.sides[1] for name, each in long_run.items()})
    equations = {name: build_equation(name, entry, scope) for name, entry in spec.equations.items()}
    model = Model(spec.name or document.path.stem, spec.frequency, equations, spec, document, long_run)
    known = {*model.series, *long_run} if spec.variables else set()
    for name in spec.variables:
        if name not in known:
            cause = f"no equation uses the variable '{name}'{suggest(name, known)}"
            raise ModelError(cause, document.locate("variables", name))
    return model
