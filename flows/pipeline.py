"""The flows. Each job of the stage graph is a Prefect task, named after its stage and its station or file."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from prefect import State, flow, get_run_logger, task
from prefect.artifacts import create_markdown_artifact
from prefect.cache_policies import NO_CACHE
from prefect.states import Failed
from prefect.task_runners import ThreadPoolTaskRunner
from prefect.utilities.annotations import quote

from aguacero.project.folder import Project
from tasks.engine.jobs import Job, Outcome
from tasks.engine.run import run
from tasks.engine.state import RunSummary
from tasks.engine.workers import Workers, worker_count


@flow(name="aguacero", persist_result=False)
def update_all(project: str) -> RunSummary:
    """Bring the records, the design products and the pages of a project folder up to date."""
    return _update(project, with_design=True)


@flow(name="aguacero-records", persist_result=False)
def update_records(project: str) -> RunSummary:
    """Bring the records and the pages up to date, and leave the design products as they are."""
    return _update(project, with_design=False)


@task(cache_policy=NO_CACHE, persist_result=False)
def compute(workers: Workers, job: Job, outcomes: dict[str, Outcome]) -> State[None] | None:
    """The lake is the cache and holds the result, so Prefect gets only the verdict."""
    outcome = outcomes[job.key] = workers.run(job)
    return Failed(message=outcome.failure) if outcome.failure else None


def _update(path: str, with_design: bool) -> RunSummary:
    project = Project.open(path)
    # Tasks are threads that wait on worker processes, which costs a thirtieth of a task in a process of its own.
    with ThreadPoolTaskRunner[Any](max_workers=worker_count(project.settings.workers)) as runner:
        summary = run(project, partial(_submit, runner), with_design)
    for line in summary.problems():
        get_run_logger().warning("%s", line)
    create_markdown_artifact("\n\n".join([summary.headline(), *summary.problems()]), key="aguacero-summary")
    return summary


def _submit(runner: ThreadPoolTaskRunner[Any], workers: Workers, jobs: Sequence[Job]) -> Iterator[Outcome]:
    outcomes: dict[str, Outcome] = {}
    futures = []
    for job in jobs:
        # Prefect treats a run's name as a format string.
        name = f"{job.stage} {job.work.subject}".replace("{", "(").replace("}", ")")
        named = compute.with_options(name=job.stage, task_run_name=name)
        futures.append(
            runner.submit(named, {"workers": quote(workers), "job": quote(job), "outcomes": quote(outcomes)})
        )
    for job, future in zip(jobs, futures, strict=True):
        future.wait()
        if job.key not in outcomes:
            future.result()  # Raises what stopped the task.
        yield outcomes[job.key]
