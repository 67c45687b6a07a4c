"""Where a model may have leads, and the terminal rules that go with them."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from macroround.errors import ModelError, suggest
from macroround.language.equation import Equation
from macroround.language.schema import ModelSpec
from macroround.yamlfile import Document


def check_leads(
    equations: Mapping[str, Equation],
    long_run: Mapping[str, Equation],
    spec: ModelSpec,
    holder: Callable[..., Document],
) -> None:
    """Raise `ModelError` at the first fault. `holder` gives the file in which a key is written."""
    for relation in long_run.values():
        for name in relation.leads:
            cause = f"a long-run relation cannot have a lead, but this has one of {name}"
            raise ModelError(cause, relation.source.find(name))
    for equation in equations.values():
        for term in equation.errors:
            if term.kind in ("ma", "sma") and equation.leads:
                cause = f"'{term.kind}' does not go with a lead: the last errors would not be known"
                raise ModelError(cause, equation.locate(term.kind))
    if not spec.terminal:
        return
    led = {name for equation in equations.values() for name in equation.leads}
    for name in spec.terminal:
        where = holder("terminal", name).locate("terminal", name)
        if name in led and name not in equations:
            cause = f"{name} is exogenous, so the data or a scenario's 'assumptions' carry it on"
            raise ModelError(cause, where)
        if name not in led:
            cause = f"no equation has a lead of '{name}', so it needs no terminal value{suggest(name, led)}"
            raise ModelError(cause, where)
