"""A study as a pymoo problem, so that pymoo's algorithms and decision tools work on it."""

import math
from typing import Any

import numpy as np
import pandas as pd
from pymoo.core.problem import Problem

from marine.errors import InputError
from optimize.execution import tasks
from optimize.execution.clusters import Placement, executor_at
from optimize.search.chance import Rivals
from optimize.search.checks import check_problem
from optimize.search.work import Order
from studies.file.assessment import BATCH
from studies.file.source import Source
from studies.file.study import Study
from studies.file.variables import Continuous
from studies.models.model import Array

_FAILED = 1e30  # every objective of a design without a result: pymoo cannot rank NaN or infinity


class StudyProblem(Problem):
    """A column of X is a continuous variable in its own unit, or else the number of a step or choice, which is rounded.

    F has the objectives, negated where they are to be made large. G has one column: the violation, zero if feasible.
    """

    def __init__(self, study: Study, client: Any) -> None:
        check_problem(study)
        self._source, self._client = study.source, client
        self.variables, self.objectives = list(study.variables), list(study.objectives)
        # Each level gets an equal share of the range.
        low, high = np.transpose(
            [
                (item.low, item.high) if isinstance(item, Continuous) else (-0.5, item.count - 0.5)
                for item in study.variables.values()
            ]
        )
        super().__init__(n_var=low.size, n_obj=len(self.objectives), n_ieq_constr=1, xl=low, xu=high, vtype=float)

    def designs(self, x: Any) -> pd.DataFrame:
        """The designs that rows of X stand for, as `optimize.evaluate` takes them."""
        return pd.DataFrame(tasks.loaded_study(self._source).decode(self._genes(x)))

    def _evaluate(self, x: Array, out: dict[str, Any], *_: Any, **__: Any) -> None:
        genes = self._genes(x)
        with executor_at(Placement(self._client)) as executor:
            slots = executor.slots()
            count = min(slots * math.ceil(len(genes) / (slots * BATCH)), len(genes))
            for number, piece in enumerate(np.array_split(genes, count)):
                executor.submit(_score, number, self._source, piece)
            scored = dict(executor.next_result() for _ in range(count))
        found = np.vstack([scored[number] for number in range(count)])
        out["F"], out["G"] = found[:, :-1], found[:, -1:]

    def _genes(self, x: Any) -> Array:
        if x is None:
            raise InputError("X is None: pymoo found no feasible design. Search longer, or ease a constraint.")
        x = np.atleast_2d(np.asarray(x, dtype=float))
        if x.shape[1:] != (self.n_var,) or np.isnan(x).any():
            raise InputError(f"X must have a number for each of: {', '.join(self.variables)}.")
        return np.clip((x - self.xl) / (self.xu - self.xl), 0.0, 1.0)

    def __deepcopy__(self, _: dict[int, Any]) -> "StudyProblem":
        """pymoo copies its problem to keep a history. Nothing here changes, and a client cannot be copied."""
        return self

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_client": None}


def _score(number: int, source: Source, genes: Array) -> tuple[int, Array]:
    sheet = tasks.Worksheet(source, 0)
    scores = sheet.measure(Order(np.arange(len(genes)), genes, Rivals.none(sheet.study).screen(len(genes)))).scores
    failed = np.concatenate([table["failure"] != "" for table in sheet.tables])
    return number, np.column_stack([np.where(failed[:, None], _FAILED, scores.objectives), scores.violation])
