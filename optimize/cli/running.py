"""The commands that search, and that write a run's results."""

import os
import sys
from collections.abc import Callable
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

import typer

from optimize.cli.options import (
    Json,
    Queue,
    QueueOptions,
    Scheduler,
    Settings,
    StudyArgument,
    Wait,
    Workers,
    fixed_inputs,
    pairs,
    typed,
)
from optimize.cli.output import model_output_aside, paragraph, print_json, progress_bar, say
from studies.errors import InputError

if TYPE_CHECKING:
    from optimize.execution.clusters import Placement
    from optimize.results import Run

_Result = TypeVar("_Result")
_Folder = Annotated[Path, typer.Argument(metavar="DIR", help="A run folder.")]
_Out = Annotated[
    Path | None,
    typer.Option(
        "--out",
        "-o",
        metavar="DIR",
        help="The run folder to make. [default: a new one under runs/]",
        show_default=False,
    ),
]


def run(
    study: StudyArgument,
    out: _Out = None,
    seed: Annotated[int | None, typer.Option(metavar="N", help="In place of the study's seed.")] = None,
    evaluations: Annotated[
        int | None, typer.Option(metavar="N", help="In place of the study's number of designs.")
    ] = None,
    settings: Settings = None,
    workers: Workers = None,
    scheduler: Scheduler = "",
    queue: Queue = "",
    queue_options: QueueOptions = None,
    wait: Wait = None,
    as_json: Json = False,
) -> None:
    """Search a study for its best trade-offs, and write a run folder."""
    from optimize import runner
    from optimize.storage.folder import RunFolder
    from studies.source import read_source
    from studies.study import load_study

    changed = load_study(read_source(study)).changed(fixed_inputs(settings), seed=seed, evaluations=evaluations)
    placement, folder = (
        _placement(workers, scheduler, queue, queue_options, wait),
        out or _unused_folder(Path(study).stem),
    )
    _conclude(
        _with_progress(folder, lambda progress: runner.start(changed, RunFolder(folder), placement, progress)), as_json
    )


def resume(
    folder: _Folder,
    evaluations: Annotated[
        int | None, typer.Option(metavar="TOTAL", help="Extend the run to this many designs in all.")
    ] = None,
    workers: Workers = None,
    scheduler: Scheduler = "",
    queue: Queue = "",
    queue_options: QueueOptions = None,
    wait: Wait = None,
    as_json: Json = False,
) -> None:
    """Finish a run that was stopped, or extend one."""
    from optimize import runner
    from optimize.storage.folder import RunFolder

    placement = _placement(workers, scheduler, queue, queue_options, wait)
    _conclude(
        _with_progress(folder, lambda progress: runner.resume(RunFolder(folder), evaluations, placement, progress)),
        as_json,
    )


def rerun(
    folder: _Folder,
    out: _Out = None,
    workers: Workers = None,
    scheduler: Scheduler = "",
    queue: Queue = "",
    queue_options: QueueOptions = None,
    wait: Wait = None,
    as_json: Json = False,
) -> None:
    """Repeat a run from its folder alone, and say whether it matches."""
    from optimize.api import repeat
    from optimize.cli.summary import summary

    placement, target = (
        _placement(workers, scheduler, queue, queue_options, wait),
        out or _unused_folder(folder.resolve().name),
    )
    second, differences = _with_progress(target, lambda progress: repeat(folder, target, placement, progress))
    if as_json:
        print_json(summary(second) | {"matches": not differences, "differences": differences})
    elif differences:
        say(f"The rerun in {target} differs from {folder}.")
        for difference in differences:
            paragraph(difference, "  - ")
    else:
        say(
            f"The rerun in {target} matches {folder}: "
            f"its front of {len(second.front):,} designs is identical, byte for byte."
        )
    raise typer.Exit(1 if differences else 0)


def report(folder: _Folder, as_json: Json = False) -> None:
    """Write a run's report.html again; it may be unfinished."""
    from optimize.report.page import write_page
    from optimize.results import Run

    write_page(run := Run(folder))
    _conclude(run, as_json)


def _placement(
    workers: int | None, scheduler: str, queue: str, queue_options: list[str] | None, wait: float | None
) -> "Placement":
    import json

    from optimize.execution.clusters import Placement, usable_cores

    options: dict[str, Any] = {}
    for name, text in pairs(queue_options, "--queue-option").items():
        try:
            options[name.replace("-", "_")] = json.loads(text) if text.startswith(("[", "{")) else typed(text)
        except ValueError:
            raise InputError(f'--queue-option {name}: a list must be JSON, as in ["one", "two"].') from None
    if options and not queue:
        raise InputError("--queue-option: there is no queue to give it to. Add --queue slurm or --queue pbs.")
    if workers is None:
        workers = 0 if scheduler or queue else usable_cores()
    return Placement(None, workers, scheduler, queue.lower(), options, wait)


def _unused_folder(name: str) -> Path:
    return next(
        path
        for index in count(1)
        if not os.path.lexists(path := Path("runs", name if index == 1 else f"{name}-{index}"))
    )


def _with_progress(folder: Path, work: Callable[[Callable[[int, int, int], None]], _Result]) -> _Result:
    try:
        with model_output_aside(), progress_bar() as progress:
            return work(progress)
    except KeyboardInterrupt:
        kept = (
            f' What was done is kept; to go on: hullfront resume "{folder}"' if (folder / "run.json").exists() else ""
        )
        say(f"Interrupted.{kept}", to_error=True)
        if "--json" in sys.argv:
            print_json({"error": "interrupted", "folder": str(folder), "warnings": []})
        raise typer.Exit(130) from None


def _conclude(run: "Run", as_json: bool) -> None:
    from optimize.cli.summary import print_summary, summary

    if as_json:
        print_json(summary(run))
    else:
        print_summary(run)
    raise typer.Exit(1 if run.front.empty and run.status == "finished" else 0)
