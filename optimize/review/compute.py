"""review.json: all that the page shows and that takes the model to work out. The page is built without it."""

import json
import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from optimize.execution.executors import Executor
from optimize.results import Run
from optimize.review import easing, sensitivity, tasks
from optimize.review.robustness import Robustness
from optimize.review.sampling import front_sample
from optimize.storage.files import write_atomically
from optimize.wording import finite
from studies.assessment import BATCH
from studies.model import Columns
from studies.study import Study

REFERENCE_ID = -1
MOST_DRAWN = 200  # designs: each adds some 25 kB to the page
_DEFAULT_SENSITIVITY = 128
_DETAILS_A_TASK = 25
_EASED_DESIGNS = 24


def write_review(study: Study, run: Run, executor: Executor, designs: int | None = None) -> None:
    content = study.source.content
    chosen = run.nearest if run.front.empty else run.front.iloc[front_sample(run, designs or content.review.designs)]
    drawn = chosen.head(MOST_DRAWN)
    jobs: list[Any] = [
        (tasks.detail_stored, study.source, as_columns(drawn[rows])) for rows in _pieces(len(drawn), _DETAILS_A_TASK)
    ]
    ids, reference = drawn["id"].tolist(), None
    if content.reference:
        given = {
            name: study.column(name, [study.checked(name, value)]) for name, value in content.reference.inputs.items()
        }
        jobs.append((tasks.detail_new, study.source, given))
    details = [detail for batch in _results(executor, jobs) for detail in batch]
    if content.reference:
        reference = details.pop() | {"name": content.reference.name}

    review = {
        "evaluations": run.evaluations,
        "details": [
            {"id": id_} | {key: detail[key] for key in ("constraints", "warnings", "figures")}
            for id_, detail in zip(ids, details, strict=True)
        ],
        "reference": reference,
        "robustness": _robustness(study, chosen, reference, executor)
        if content.uncertainties and not run.front.empty
        else None,
        "easing": _easing(study, run, executor),
        "sensitivity": _sensitivity(study, run, executor),
    }
    write_atomically(run.storage.review_file, json.dumps(finite(review), separators=(",", ":")).encode())


def read_review(run: Run) -> dict[str, Any] | None:
    """None if there is none for the designs that the run has now."""
    try:
        review = json.loads(run.storage.review_file.read_bytes())
        whole = {"details", "reference", "robustness", "easing", "sensitivity"} <= review.keys()
        return review if whole and review["evaluations"] == run.evaluations else None
    except (OSError, ValueError, KeyError, AttributeError):
        return None


def as_columns(designs: pd.DataFrame) -> Columns:
    return {name: designs[name].to_numpy() for name in designs}


def _robustness(
    study: Study, chosen: pd.DataFrame, reference: dict[str, Any] | None, executor: Executor
) -> dict[str, Any]:
    inputs, ids = {name: chosen[name].to_numpy() for name in study.input_names if name in chosen}, chosen["id"].tolist()
    if reference:
        own = study.source.content.reference
        for name in {*inputs, *(own.inputs if own else ())}:
            front = inputs.get(name, study.column(name, [study.fixed_value(name)]).repeat(len(ids)))
            inputs[name] = np.concatenate([front, study.column(name, [reference["inputs"][name]])])
        ids.append(REFERENCE_ID)
    robustness = Robustness(study, inputs, len(ids))
    return robustness.outcome(_try(study, robustness.cases(), executor), ids)


def _runs_again(study: Study) -> bool:
    """A user's model may be slow, so it is run beyond the budget only if the study asks."""
    count = study.source.content.review.sensitivity
    return not study.model.open_ended if count is None else count > 0


def _easing(study: Study, run: Run, executor: Executor) -> dict[str, Any] | None:
    count = len(study.objectives)
    if run.front.empty or not easing.continuous(study) or not run.record.rules:
        return None
    if not _runs_again(study):
        stored = [easing.stored_probes(study, run, objective) for objective in range(count)]
        return easing.summary(
            [
                easing.gains(study, table, run.record.rules, index, False) if table else None
                for index, table in enumerate(stored)
            ],
            [],
        )
    ends = list(run.picks.values())[:count]
    along = [row for row in front_sample(run, _EASED_DESIGNS + count) if row not in ends] if count > 1 else []
    groups = [(ends, count), *((along[rows], 0) for rows in _pieces(len(along), 8))]
    jobs = [
        (tasks.ease, study.source, as_columns(run.front.iloc[rows][list(study.variables)]), first)
        for rows, first in groups
    ]
    at_ends, *others = _results(executor, jobs)
    return easing.summary([found for (found,) in at_ends], [design for group in others for design in group])


def _sensitivity(study: Study, run: Run, executor: Executor) -> dict[str, Any] | None:
    count, variables = study.source.content.review.sensitivity, len(study.variables)
    if not _runs_again(study):
        return sensitivity.from_fit(study, run) if count is None else None
    count = count or _DEFAULT_SENSITIVITY
    values = _try(study, study.decode(sensitivity.sample(count, variables, study.search.seed)), executor).objectives
    return sensitivity.indices(values, variables) | {
        "evaluated": len(values),
        "failed": int(np.isnan(values[:, 0]).sum()),
    }


def _try(study: Study, designs: Columns, executor: Executor) -> tasks.Trial:
    count, slots = len(next(iter(designs.values()))), executor.slots()
    size = math.ceil(count / (slots * math.ceil(count / (slots * BATCH))))
    jobs = [
        (
            tasks.try_designs,
            study.source,
            {name: values[rows] for name, values in designs.items()},
            rows.stop - rows.start,
        )
        for rows in _pieces(count, size)
    ]
    trials = [vars(trial).values() for trial in _results(executor, jobs)]
    return tasks.Trial(*map(np.concatenate, zip(*trials, strict=True)))


def _pieces(count: int, size: int) -> Iterator[slice]:
    return (slice(start, min(start + size, count)) for start in range(0, count, size))


def _numbered(number: int, task: Callable[..., Any], *arguments: Any) -> tuple[int, Any]:
    return number, task(*arguments)


def _results(executor: Executor, jobs: list[Any]) -> list[Any]:
    """In the order of the jobs, each of which is a task and its arguments."""
    for number, job in enumerate(jobs):
        executor.submit(_numbered, number, *job)
    results = dict(executor.next_result() for _ in jobs)
    return [results[number] for number in range(len(jobs))]
