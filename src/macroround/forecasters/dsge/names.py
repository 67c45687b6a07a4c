"""The names of a DSGE model in a round: its own variables, the levels made from them, and the trends."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from macroround.dsge.formulas import parse_levels
from macroround.errors import ConfigError, ModelError
from macroround.language.mod.model import ModFile
from macroround.language.parser import Source
from macroround.language.schema import VariableSpec
from macroround.language.tree import Expr, variables
from macroround.language.variables import Variables
from macroround.periods import Frequency


@dataclass(frozen=True)
class Names:
    """All are in lower case, as in a databank."""

    frequency: Frequency
    labels: Mapping[str, VariableSpec]
    own: Mapping[str, str] = field(default_factory=dict)  # with the file's spelling
    shocks: Mapping[str, str] = field(default_factory=dict)
    observed: tuple[str, ...] = ()
    levels: Mapping[str, Expr] = field(default_factory=dict)
    is_calibrated: bool = False  # the model is used at its file's values

    @cached_property
    def trends(self) -> list[str]:
        """The other series that the levels are made of. The baseline says how each goes on."""
        used = dict.fromkeys(node.name for node in variables(*self.levels.values()))
        return [name for name in used if name not in self.own and name not in self.levels]

    @cached_property
    def solved(self) -> list[str]:
        unobserved = (name for name in self.own if name not in self.observed)
        return [*self.levels, *self.observed, *unobserved, *self.shocks]

    @cached_property
    def measured(self) -> list[str]:
        """What comes from the databank. A series named like an unobserved variable is not that variable."""
        return [*self.levels, *self.observed, *self.trends]

    @cached_property
    def variables(self) -> Variables:
        unobserved = [name for name in self.solved if name not in self.measured]
        return Variables(self.frequency, self.solved, self.trends, self.labels, unobserved)

    def is_condition(self, name: str | None) -> bool:
        """Whether a change to this name is one that shocks must bring about."""
        return name not in self.trends and name not in self.shocks


def build_names(
    file: ModFile, frequency: Frequency, levels: Mapping[str, Source], is_calibrated: bool = False
) -> Names:
    """A file without estimated_params always `is_calibrated`."""
    path = file.path
    spellings = Counter(name.lower() for name in file.names("var"))
    own = {name.lower(): name for name in file.names("var") if spellings[name.lower()] == 1}
    if not file.observed:
        raise ModelError("has no varobs, which names the observed variables", path)
    if twins := [name for name in file.observed if name.lower() not in own]:
        raise ModelError(
            f"a round cannot tell '{twins[0]}' from a name that differs only in letter case", path
        )
    observed = tuple(name.lower() for name in file.observed)
    formulas = parse_levels(levels, frequency)
    for name, formula in formulas.items():
        if name in spellings:
            raise ConfigError(f"'{name}' already names a variable of the model", levels[name].where())
        for node in variables(formula):
            if node.name in spellings and node.name not in observed:
                cause = f"a level is made of observed variables, and '{node.name}' is not in varobs"
                raise ConfigError(cause, levels[name].find(node.name))
    taken = Counter([*spellings, *formulas, *(name.lower() for name in file.names("varexo"))])
    taken.update({node.name for node in variables(*formulas.values())})
    shocks = {name.lower(): name for name in file.names("varexo") if taken[name.lower()] == 1}
    labels = {name: VariableSpec(label=file.symbols[own[name]].long_name or "") for name in own}
    for name, spelled in shocks.items():
        labels[name] = VariableSpec(label=file.symbols[spelled].long_name or spelled, unit="shock")
    return Names(frequency, labels, own, shocks, observed, formulas, is_calibrated or not file.estimated)
