"""A round's jobs, and the identity of each.

A job's identity is a hash of its code, its settings, the content of the user's files that it reads, and the
identities of the jobs before it. So any change reaches every later job, and time stamps play no part.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from macroround.files import file_hash
from macroround.fingerprint import code_hash, digest, package_hashes
from macroround.forecasters.kind import Stage, Task
from macroround.rounds.config import Round
from macroround.rounds.integrity import require_results_as_published
from macroround.rounds.round_model import RoundModel
from macroround.rounds.workflow.order import ModelTask, ordered_tasks
from macroround.rounds.workflow.stages import REPLICATE
from macroround.rounds.workflow.tasks import in_stage


@dataclass(frozen=True, eq=False, kw_only=True)
class Job:
    """One run of a stage. Its subclasses say what it depends on."""

    stage: Stage
    round: Round
    folder: Path  # of its results
    after: tuple[Job, ...] = ()  # the jobs whose results it reads; their own predecessors count too
    number: int | None = None  # where the stage is split into several jobs
    is_of_backtest: bool = False

    @property
    def rule(self) -> str:
        return self.stage.rule

    @property
    def out(self) -> Path:
        """The round's folder of results."""
        return self.round.request.out

    @property
    def name(self) -> str:
        """Such as `core/draws-0`. No other job of the round has it."""
        own = self.rule if self.number is None else f"{self.rule}-{self.number}"
        return (self.folder.relative_to(self.out) / own).as_posix()

    @property
    def outputs(self) -> list[Path]:
        return [self.folder / name.format(job=self.number) for name in self.stage.outputs]

    @cached_property
    def identity(self) -> str:
        contents = [(file.name, file_hash(file)) for file in self.files()]
        earlier = [job.identity for job in self.after]
        return digest([self.name, self.settings(), contents, earlier])

    def files(self) -> list[Path]:
        """The user's files that it is the first to read."""
        raise NotImplementedError

    def settings(self) -> Any:
        """Its code and all else that its results depend on, as JSON values."""
        raise NotImplementedError

    def work(self) -> None:
        raise NotImplementedError

    def tidy(self) -> None:
        """What is left to do once its receipt is written."""


@dataclass(frozen=True, eq=False, kw_only=True)
class ModelJob(Job):
    model: RoundModel
    task: Task

    def files(self) -> list[Path]:
        files = self.task.files()
        require_results_as_published(files)
        return files

    def settings(self) -> Any:
        keys = self.model.spec.model_dump(mode="json", include=set(self.stage.keys))
        return [package_hashes(self.stage.packages), keys, self.task.facts()]

    def work(self) -> None:
        self.task.run()


@dataclass(frozen=True, eq=False, kw_only=True)
class PaperJob(Job):
    paper: str

    def files(self) -> list[Path]:
        return self.round.papers[self.paper].files()

    def settings(self) -> Any:
        return code_hash()

    def work(self) -> None:
        in_stage("replication", "replicate_paper", self.round, self.paper)()


def model_jobs(round_: Round) -> list[Job]:
    """Every job that the round's models can have, each after those that it needs. Backtests are among them."""
    jobs: dict[ModelTask, Job] = {}
    for each, earlier in ordered_tasks(round_).items():
        jobs[each] = ModelJob(
            stage=each.task.stage,
            round=round_,
            folder=each.model.folder,
            after=tuple(jobs[other] for other in earlier),
            number=each.task.number,
            is_of_backtest=each.task.role == "backtest",
            model=each.model,
            task=each.task,
        )
    return list(jobs.values())


def paper_jobs(round_: Round) -> list[Job]:
    out = round_.request.out
    return [PaperJob(stage=REPLICATE, round=round_, folder=out / name, paper=name) for name in round_.papers]
