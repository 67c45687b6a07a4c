"""The tasks of all the models of a round, each after those that it needs.

The order is that of tasks, not of models: one model's estimation may come before another's jobs, and those before
its forecast. A previous round that is run along is ordered in the same way, among its own models.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from macroround.errors import ConfigError, suggest
from macroround.forecasters.kind import JobsOf, Task
from macroround.rounds.config import Round
from macroround.rounds.links import linked_models
from macroround.rounds.round_model import RoundModel
from macroround.rounds.workflow import stages
from macroround.rounds.workflow.tasks import tasks_after_the_forecast, tasks_to_the_forecast

ANY_FORECAST = "forecast"  # as the rule of a `JobsOf`, it stands for the forecast of any kind


@dataclass(frozen=True, eq=False)
class ModelTask:
    model: RoundModel
    task: Task

    def __str__(self) -> str:
        return f"'{self.task.stage.rule}' of {self.model.name}"


Graph = dict[ModelTask, list[ModelTask]]  # for each task, those that come directly before it
TasksByModel = Mapping[str, list[ModelTask]]


def ordered_tasks(round_: Round) -> Graph:
    """The keys are in an order in which they can run: as far as possible, that of the round file."""
    previous: dict[str, list[ModelTask]] = {}
    if round_.previous:
        for name, model in round_.previous.models.items():
            previous[name] = [ModelTask(model, task) for task in tasks_to_the_forecast(model)]
    current: dict[str, list[ModelTask]] = {}
    for name, model in round_.models.items():
        tasks = [*tasks_to_the_forecast(model), *tasks_after_the_forecast(round_, model)]
        current[name] = [ModelTask(model, task) for task in tasks]
    graph = _graph(previous) | _graph(current)
    for each, earlier in graph.items():
        if each.task.stage is stages.CHANGES and each.model.name in previous:
            before = previous[each.model.name][0].model
            for name in (before.name, *linked_models(before), *linked_models(each.model)):
                earlier += [
                    other for other in previous.get(name, [])[-1:] if other not in earlier
                ]  # its forecast
    return _sorted(graph)


def _graph(tasks: TasksByModel) -> Graph:
    """Of one round."""
    graph: Graph = {}
    for own in tasks.values():
        for each in own:
            rules = [_own_rule(each.model, rule) for rule in each.task.after]
            earlier = [other for other in own if other.task.stage.rule in rules]
            for wanted in each.task.after_others:
                earlier += _of_other(each, wanted, tasks)
            graph[each] = list(dict.fromkeys(earlier))
    return graph


def _own_rule(model: RoundModel, rule: str) -> str:
    """A model that shares another's databank has one job in place of those that make a databank."""
    makes_databank = rule in (stages.READ.rule, stages.PREPARE.rule, stages.VALIDATE.rule)
    return stages.SHARE.rule if makes_databank and model.spec.data else rule


def _of_other(asking: ModelTask, wanted: JobsOf, tasks: TasksByModel) -> list[ModelTask]:
    if wanted.model not in tasks:
        cause = f"{asking} needs the model '{wanted.model}', which the round does not have"
        raise _fault(asking, cause + suggest(wanted.model, tasks))
    model = asking.model.round_models[wanted.model]
    rule = _own_rule(model, wanted.rule)
    if rule == ANY_FORECAST:
        rule = model.kind.forecast_stage.rule
    found = [other for other in tasks[wanted.model] if other.task.stage.rule == rule]
    if not found:
        raise _fault(asking, f"{asking} needs '{rule}' of {wanted.model}, which has no such job")
    return found


def _sorted(graph: Graph) -> Graph:
    """Depth first, since `graphlib` would interleave the models' jobs even where nothing links them."""
    ordered: Graph = {}

    def visit(each: ModelTask, waiting: list[ModelTask]) -> None:
        if each in waiting:
            circle = " needs ".join(map(str, [*waiting[waiting.index(each) :], each]))
            raise _fault(each, f"the models wait for each other in a circle: {circle}")
        if each not in ordered:
            for earlier in graph[each]:
                visit(earlier, [*waiting, each])
            ordered[each] = graph[each]

    for each in graph:
        visit(each, [])
    return ordered


def _fault(task: ModelTask, cause: str) -> ConfigError:
    return ConfigError(cause, task.model.declared_in.locate("models", task.model.name))
