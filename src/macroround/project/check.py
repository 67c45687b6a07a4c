"""Find faults in a round's configuration, models, recipes and releases, without estimating anything."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from macroround.errors import ConfigError, MacroroundError, listing
from macroround.forecast.scenarios.checking import scenario_faults
from macroround.forecast.scenarios.scenario import Scenario
from macroround.forecasters.interface import InformationSet
from macroround.periods import parse_span
from macroround.prepare.databank import Databank, build_databank
from macroround.prepare.inputs import read_inputs
from macroround.prepare.recipe import load_recipe
from macroround.rounds.config import Round, load_round
from macroround.rounds.idle import idle_settings
from macroround.rounds.links import check_links
from macroround.rounds.memory import require_memory_for_draws
from macroround.rounds.outside import outside_forecasts
from macroround.rounds.project import Request
from macroround.rounds.real_time import days_later
from macroround.rounds.round_model import RoundModel
from macroround.rounds.workflow.order import ordered_tasks


class Findings(NamedTuple):
    faults: list[str]
    notes: list[str]  # on what has no effect, and on the choice of releases


def faults(request: Request, with_releases: bool) -> list[str]:
    return examine(request, with_releases).faults


def examine(request: Request, with_releases: bool) -> Findings:
    """Every fault found, once. A fault in one file does not hide those in the others.

    There are notes only `with_releases`, and only for the models that have no fault.
    """
    try:
        round_ = load_round(request)
    except MacroroundError as error:
        return Findings([str(error)], [])
    faults: list[str] = []
    notes: list[str] = []
    for model in round_.models.values():
        own = _faults_of(model)
        if with_releases:
            with _collecting(own):
                databank = None if request.sample else model.data_owner.once(_databank)
                if not own:
                    notes += _notes_on(round_, model, databank)
        faults += own
    if not faults:
        with _collecting(faults):
            ordered_tasks(round_)
        with _collecting(faults):
            outside_forecasts(round_)
    return Findings(list(dict.fromkeys(faults)), list(dict.fromkeys(notes)))


@contextmanager
def _collecting(faults: list[str]) -> Iterator[None]:
    try:
        yield
    except MacroroundError as error:
        faults.append(str(error))


def _databank(model: RoundModel) -> Databank:
    return build_databank(model.recipe, read_inputs(model.recipe, model.releases))


def _faults_of(model: RoundModel) -> list[str]:
    faults: list[str] = []
    for name in model.data_owner.spec.recipe:
        with _collecting(faults):
            _check_recipe(model, name)
    for check in (_check_model, check_links, _check_backtest, _check_uncertainty, _check_assumptions):
        with _collecting(faults):
            check(model)
    with _collecting(faults):
        faults += _scenario_faults(model, model.baseline)
    with _collecting(faults):
        for scenario in model.scenarios.values():
            faults += _scenario_faults(model, scenario)
    return faults


def _check_recipe(model: RoundModel, name: str) -> None:
    recipe = load_recipe(model.data_owner.file("recipe", name))
    needs = model.forecaster.needs
    if recipe.frequency != needs.frequency:
        raise ConfigError(
            f"is {recipe.frequency}, but the model {needs.model_name} is {needs.frequency}", recipe.path
        )
    made = list(recipe.series)
    for series in recipe.series.values():
        made += series.factors
    model.forecaster.require_series(made, recipe.path)


def _check_model(model: RoundModel) -> None:
    """Its own file, its keys, and the files that its jobs would read."""
    model.kind.open(model)
    model.kind.check_keys(model)
    for task in model.kind.tasks(model):
        task.files()


def _check_backtest(model: RoundModel) -> None:
    if model.spec.backtest:
        parse_span(
            model.spec.backtest.first, model.forecaster.variables.frequency, model.where("backtest", "from")
        )
        model.scored_headlines()
        days_later(model)
        require_memory_for_draws(model, of_backtest=True)


def _check_uncertainty(model: RoundModel) -> None:
    model.events()
    require_memory_for_draws(model)


def _check_assumptions(model: RoundModel) -> None:
    if lacking := [name for name in model.forecaster.assumed if name not in model.baseline.assumptions]:
        where = model.baseline.files[0] if model.baseline.files else model.where("baseline")
        raise ConfigError(f"there is no assumption for {listing(lacking, 20)}", where)


def _scenario_faults(model: RoundModel, scenario: Scenario) -> list[str]:
    forecaster = model.forecaster
    return [str(fault) for fault in scenario_faults(scenario, forecaster.headlines, forecaster.check_change)]


def _notes_on(round_: Round, model: RoundModel, databank: Databank | None) -> list[str]:
    """Dates are judged only if there is a `databank`, which says where the forecast starts."""
    notes = [*idle_settings(round_, model), *model.release_notes]
    for scenario in (model.baseline, *model.scenarios.values()):
        notes += scenario.notes
    if databank:
        known = InformationSet.of(databank, model.spec.anchor)
        others = model.scenarios.values()
        notes += model.forecaster.notes_on_scenarios(known, model.spec.horizon, model.baseline, others)
        notes += databank.warnings
    return notes
