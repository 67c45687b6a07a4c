"""One model's tasks, from its releases to its backtest.

A task declares all that its results depend on, besides earlier tasks: the user's files, and any other facts.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from macroround.fingerprint import code_hash
from macroround.forecast.evaluation.hindsight import without_hindsight
from macroround.forecasters.kind import JobsOf, Task
from macroround.prepare.inputs import locate_previous
from macroround.rounds.config import Round
from macroround.rounds.integrity import require_as_published, stored_baseline_files
from macroround.rounds.layout import named_files
from macroround.rounds.links import as_member, guide_of, is_member, linked_models, members_of
from macroround.rounds.round_model import RoundModel
from macroround.rounds.workflow import stages


def tasks_to_the_forecast(model: RoundModel) -> list[Task]:
    """All that a previous round needs."""
    estimation = [task for task in model.kind.tasks(model) if task.role == "estimation"]
    own = model.kind.forecast_stage
    stage = replace(own, packages=(*own.packages, "forecast"), keys=(*own.keys, *stages.FORECAST_KEYS))
    tasks = [*_data_tasks(model), *_gathering(model), *estimation]
    rules = [task.stage.rule for task in (*_gathering(model), *estimation)]
    after = tuple(dict.fromkeys([stages.VALIDATE.rule, *rules]))
    if is_member(model):
        past = Task(
            replace(stages.PAST, packages=stage.packages, keys=(*own.keys, "anchor", "horizon")),
            in_stage("members", "forecast_from_past_origins", model),
            after=after,
            files=partial(vintage_files, model),
            facts=partial(_past_facts, model),
        )
        tasks.append(past)
    guide = guide_of(model)
    forecast = Task(
        stage,
        in_stage("forecasts", "make_forecasts", model),
        after=after,
        files=partial(_scenario_files, model),
        facts=partial(_forecast_facts, model),
        after_others=(JobsOf(guide.name, "forecast"),) if guide else (),
    )
    return [*tasks, forecast]


def _gathering(model: RoundModel) -> list[Task]:
    """The job that takes its members' forecasts, if it has any."""
    members = members_of(model)
    if not members:
        return []
    gather = Task(
        stages.MEMBERS,
        in_stage("members", "gather_members", model),
        after=(stages.VALIDATE.rule,),
        facts=partial(_member_facts, model),
        after_others=tuple(JobsOf(name, stages.PAST.rule) for name in members),
    )
    return [gather]


def _past_facts(model: RoundModel) -> list[Any]:
    """Of the baseline, only what a past origin sees, so that new judgement does not repeat this long job."""
    backtest = model.spec.backtest
    dates = backtest and [backtest.first, backtest.days_later]
    seen = without_hindsight(model.baseline)
    rules = {name: rule.spec.model_dump(mode="json") for name, rule in seen.assumptions.items()}
    changes = [change.spec.model_dump(mode="json") for change in seen.changes]
    return [rules, changes, dates, vintage_dates(model)]


def _member_facts(model: RoundModel) -> list[Any]:
    baselines = [as_member(member).spec.model_dump(mode="json") for member in members_of(model).values()]
    return [model.kind.members(model), baselines]


def tasks_after_the_forecast(round_: Round, model: RoundModel) -> list[Task]:
    """A backtest is among them if the model has one, whether or not this run asks for it."""
    own = model.kind.tasks(model)
    forecast = (model.kind.forecast_stage.rule,)
    tasks = [task for task in own if task.role == "analysis"]
    if model.spec.uncertainty:
        for number in range(model.spec.uncertainty.jobs):
            tasks.append(Task(stages.DRAWS, in_stage("fans", "make_draws", model, number), forecast, number))
        tasks.append(Task(stages.QUANTILES, in_stage("fans", "summarise_draws", model), (stages.DRAWS.rule,)))
    if model.name in round_.previous_models:
        explain = in_stage("changes", "explain_changes", model, round_)
        linked = tuple(JobsOf(name, "forecast") for name in linked_models(model))
        earlier = partial(_previous_results, round_, model)
        tasks.append(Task(stages.CHANGES, explain, forecast, files=earlier, after_others=linked))
    if model.spec.backtest:
        tests = [task for task in own if task.role == "backtest"]
        for number in range(model.spec.backtest.jobs):
            run = in_stage("backtests", "forecast_origins", model, number)
            origins = Task(
                stages.ORIGINS,
                run,
                forecast,
                number,
                role="backtest",
                files=partial(_backtest_files, model),
                facts=partial(_backtest_facts, model),
            )
            tests.append(origins)
        after = tuple(dict.fromkeys(task.stage.rule for task in tests))
        tasks += [
            *tests,
            Task(stages.BACKTEST, in_stage("backtests", "score_origins", model), after, role="backtest"),
        ]
    return tasks


def in_stage(module: str, function: str, *arguments: Any) -> Callable[[], None]:
    """A call of a function in `rounds.stages`. Its module is imported only when the job runs."""

    def run() -> None:
        getattr(import_module(f"macroround.rounds.stages.{module}"), function)(*arguments)

    return run


def vintage_files(model: RoundModel) -> list[Path]:
    """The `files` of any task that calls `known_at` on this model."""
    files = []
    for releases in model.vintages.values():
        files += [release.path for release in releases]
    return files


def vintage_dates(model: RoundModel) -> list[Any]:
    """The `facts` of such a task."""
    return [[source, [str(each.date) for each in releases]] for source, releases in model.vintages.items()]


def _backtest_files(model: RoundModel) -> list[Path]:
    guide = guide_of(model)
    return list(dict.fromkeys([*vintage_files(model), *(vintage_files(guide) if guide else ())]))


def _backtest_facts(model: RoundModel) -> list[Any]:
    guide = guide_of(model)
    return [vintage_dates(model), guide and vintage_dates(guide)]


def _data_tasks(model: RoundModel) -> list[Task]:
    if model.spec.data:
        share = Task(
            stages.SHARE,
            in_stage("data", "share_databank", model),
            files=partial(model.kind.files, model),
            facts=partial(_data_needs, model),
            after_others=(JobsOf(model.data_owner.name, stages.VALIDATE.rule),),
        )
        return [share]
    tasks = []
    if model.is_simulated:
        simulate = partial(model.kind.simulate, model, model.sample_folder)
        # A simulation runs the model, so it depends on all the code that the model does.
        tasks.append(
            Task(stages.SAMPLE, simulate, files=partial(_sample_files, model), facts=lambda: [code_hash()])
        )
    read = Task(
        stages.READ,
        in_stage("data", "read_releases", model),
        after=(stages.SAMPLE.rule,),
        files=partial(_recipe_and_releases, model),
        facts=partial(_release_dates, model),
    )
    prepare = Task(stages.PREPARE, in_stage("data", "prepare_databank", model), after=(stages.READ.rule,))
    validate = Task(
        stages.VALIDATE,
        in_stage("data", "validate_databank", model),
        after=(stages.PREPARE.rule,),
        files=partial(model.kind.files, model),
        facts=partial(_data_needs, model),
    )
    return [*tasks, read, prepare, validate]


def _sample_files(model: RoundModel) -> list[Path]:
    return [*named_files(model.file("sample")), *model.kind.files(model)]


def _recipe_and_releases(model: RoundModel) -> list[Path]:
    if model.is_simulated:
        return []
    earlier = locate_previous(model.recipe, model.request.folders, model.request.as_of)
    releases = [*model.releases.values(), *earlier.values()]
    return [*model.recipe.files, *(release.path for release in releases)]


def _release_dates(model: RoundModel) -> list[Any]:
    if model.is_simulated:
        return [model.cut]
    return [model.cut, {name: str(release.date) for name, release in model.releases.items()}]


def _data_needs(model: RoundModel) -> list[Any]:
    """They stand for the keys that decide them, so that a new formula there does not repeat the estimation."""
    needs = model.forecaster.needs
    return [model.kind.name, needs.frequency, list(needs.series)]


def _scenario_files(model: RoundModel) -> list[Path]:
    files: list[Path] = []
    for scenario in (model.baseline, *model.scenarios.values()):
        files += scenario.files
    return files


def _forecast_facts(model: RoundModel) -> list[Any]:
    return [
        model.release_notes,
        list(model.scenarios),
        bool(model.baseline.files),
        bool(model.spec.uncertainty),
        [member.forecaster.title for member in members_of(model).values()],
    ]


def _previous_results(round_: Round, model: RoundModel) -> list[Path]:
    """Those of a finished round. One that is run along is not the user's file, but an earlier job."""
    if round_.previous or not round_.previous_folder:
        return []
    files = stored_baseline_files(round_.previous_folder, [model.name, *linked_models(model)])
    require_as_published(round_.previous_folder, files)
    return [file for file in files if file.is_file()]
