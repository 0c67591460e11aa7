"""Commands that make and run projects."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

from aguacero_cli.options import Exit, NoPrefectOption, ProjectOption

PROBLEMS_SHOWN = 10


def init(directory: Annotated[Path, typer.Argument(metavar="DIR", help="The folder to write.")]) -> None:
    """Write a new project with commented settings."""
    from aguacero.project.template import create_project

    folder = create_project(directory)
    print(f"Put raw files and zips in {folder.inbox}, then: aguacero run -p {_quoted(directory)}")


def demo(
    directory: Annotated[Path, typer.Argument(metavar="[DIR]", help="The folder to write.")] = Path("aguacero-demo"),
    no_prefect: NoPrefectOption = False,
) -> None:
    """Write a simulated basin as raw files, run it, and say which page to open."""
    from aguacero.demo.project import write_demo

    print(f"Writing a simulated basin in {directory}", file=sys.stderr)
    run(str(write_demo(directory).root), no_prefect)


def run(project: ProjectOption = ".", no_prefect: NoPrefectOption = False) -> None:
    """Bring the records, the design products and the pages up to date."""
    from aguacero.project.folder import Project
    from aguacero_cli.progress_bar import progress_bar
    from tasks.engine.logs import logging_to
    from tasks.engine.state import up_to_date

    opened = Project.open(project)
    if (summary := up_to_date(opened)) is None:
        with logging_to(opened.folder.logs) as log_file, progress_bar():
            if no_prefect:
                from tasks.engine.run import run as run_plainly

                summary = run_plainly(opened)
            else:
                from flows.launch import run_flow

                summary = run_flow(opened.folder)
        if summary.failures:
            summary.notices.append(f"The log is {log_file}")
    print(summary.headline())
    problems = summary.problems()
    for line in problems[:PROBLEMS_SHOWN]:
        print(line)
    if len(problems) > PROBLEMS_SHOWN:
        print(f"... and {len(problems) - PROBLEMS_SHOWN} more, which 'aguacero status' lists.")
    print(f"Open {summary.index_page}" if summary.stations else f"No data yet: put raw files in {opened.folder.inbox}")
    if not summary.complete:
        raise typer.Exit(Exit.PARTIAL)


def _quoted(path: Path) -> str:
    return f'"{path}"' if " " in str(path) else str(path)


COMMANDS: tuple[Callable[..., None], ...] = (demo, init, run)
