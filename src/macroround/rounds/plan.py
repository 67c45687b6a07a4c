"""What a run must produce, and which of its jobs are out of date."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from macroround.errors import ConfigError
from macroround.rounds.config import Round, load_round
from macroround.rounds.links import check_links
from macroround.rounds.memory import require_memory_for_draws
from macroround.rounds.outside import outside_forecasts
from macroround.rounds.project import make_request
from macroround.rounds.workflow.jobs import Job, model_jobs, paper_jobs
from macroround.rounds.workflow.ownership import refuse_foreign
from macroround.rounds.workflow.publication import Publication
from macroround.rounds.workflow.receipts import Receipts
from macroround.rounds.workflow.stages import COMPARE, PUBLISH


@dataclass(frozen=True, eq=False)
class Plan:
    """Nothing is read or hashed before it is asked for, so that a job can find itself here at little cost."""

    round: Round

    @cached_property
    def receipts(self) -> Receipts:
        return Receipts(self.round.request.out)

    @cached_property
    def _possible_jobs(self) -> dict[tuple[str, Path, int | None], Job]:
        jobs = [*model_jobs(self.round), *paper_jobs(self.round)]
        return {(job.rule, job.folder, job.number): job for job in jobs}

    @cached_property
    def publication(self) -> Publication:
        """The last job, which comes after all others that this run needs."""
        needed: set[Job] = set()
        for job in reversed(self._possible_jobs.values()):
            if job in needed or self._is_wanted(job):
                needed.update([job, *job.after])
        jobs = [job for job in self._possible_jobs.values() if job in needed]
        stage = COMPARE if self.round.papers else PUBLISH
        return Publication(stage=stage, round=self.round, folder=self.round.request.out, after=tuple(jobs))

    def _is_wanted(self, job: Job) -> bool:
        """A backtest is made only on request, but stays in the round for as long as nothing under it changes."""
        if not job.is_of_backtest or self.round.request.backtest:
            return True
        backtest = self._possible_jobs["backtest", job.folder, None]
        made_as = self.receipts.read(backtest.name).identity
        return bool(made_as) and made_as == backtest.identity

    @property
    def jobs(self) -> list[Job]:
        """Those of this run, in an order in which they can run."""
        return [*self.publication.after, self.publication]

    def models_with(self, rule: str) -> list[str]:
        """The names of the models that can have a job of this rule."""
        return sorted({job.folder.name for job in self._possible_jobs.values() if job.rule == rule})

    def job(self, rule: str, wildcards: Mapping[str, str]) -> Job:
        """The job of a rule, by the `folder`, `model` or `paper`, and `job` in the names of its files."""
        if rule in ("publish", "compare"):
            return self.publication
        if rule == "replicate":
            folder = self.round.request.out / wildcards["paper"]
        else:
            folder = Path(wildcards["folder"], wildcards["model"])
        number = int(wildcards["job"]) if "job" in wildcards else None
        if (rule, folder, number) not in self._possible_jobs:
            cause = f"asks for no such job as '{rule}' in {folder}; if it has just been edited, run it again"
            raise ConfigError(cause, self.round.request.file)
        return self._possible_jobs[rule, folder, number]

    def out_of_date(self) -> list[Job]:
        """The jobs that must run. Raises if one of them could not: for a user's file in its way, or for memory."""
        jobs = [job for job in self.jobs if self.receipts.fault(job)]
        if jobs:
            for model in self.round.all_models():
                model.kind.check_keys(model)
                check_links(model)
            outside_forecasts(self.round)  # a fault in their files shows now, not in the last job
        for job in jobs:
            job.identity  # noqa: B018 - a fault in a file shows now, not after hours of earlier jobs
            refuse_foreign(self.receipts, job.name, job.outputs)
            if job.rule in ("quantiles", "backtest"):
                require_memory_for_draws(self.round.models[job.folder.name], job.rule == "backtest")
        return jobs


def make_plan(options: Mapping[str, Any]) -> Plan:
    """From the settings of `macroround run`, or Snakemake's `config`."""
    round_ = load_round(make_request(options))
    if round_.request.backtest and not any(model.spec.backtest for model in round_.models.values()):
        raise ConfigError("no model of this round has a 'backtest' entry", round_.request.file)
    return Plan(round_)
