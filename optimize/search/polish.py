"""SLSQP from the best design in one objective, over the continuous variables, to close the gap to the true extreme."""

import warnings
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from optimize.search.population import Population
from studies.model import Array

Measure = Callable[[Array], tuple[Population, Array]]  # genes to their scores and their margins

MOST_STEPS = 20
_NUDGE = 1e-6  # of a gene, for the gradients
_CLEARANCE = 1e-7  # SLSQP ends on a constraint, give or take its tolerance; this keeps it on the feasible side
_FAILED_MARGIN = -1.0


class _BudgetSpent(Exception):
    pass


def polish(
    start: Population, objective: int, scale: float, free: NDArray[np.bool_], budget: int, measure: Measure
) -> Population:
    """The feasible designs on the way. Each step evaluates a design and its gradients as one batch."""
    from scipy.optimize import minimize

    columns = np.flatnonzero(free)
    path, steps = start[:0], dict[bytes, tuple[float, Array, Array, Array]]()

    def step(x: Array) -> tuple[float, Array, Array, Array]:
        nonlocal path
        x = np.clip(np.nan_to_num(x, nan=0.5), 0.0, 1.0)
        if x.tobytes() not in steps:
            if (len(steps) + 1) * (columns.size + 1) > budget:
                raise _BudgetSpent
            nudges = np.where(x + _NUDGE <= 1, _NUDGE, -_NUDGE)
            genes = np.tile(start.genes, (columns.size + 1, 1))
            genes[:, columns] = x + np.vstack([np.zeros_like(x), np.diag(nudges)])
            scores, margins = measure(genes)
            path += scores[:1].feasible
            failed = np.isnan(margins.sum(axis=1))
            value = np.where(failed, 1.0, (scores.objectives[:, objective] - start.objectives[0, objective]) / scale)
            table = np.column_stack([value, np.where(failed[:, None], _FAILED_MARGIN, margins - _CLEARANCE)])
            slopes = np.where((failed[0] | failed[1:])[:, None], 0.0, (table[1:] - table[0]) / nudges[:, None])
            # A margin that is met exactly and that these variables cannot change must not be asked to grow.
            fixed = ~slopes[:, 1:].any(axis=0) & (margins[0] >= 0)
            steps[x.tobytes()] = (
                table[0, 0],
                slopes[:, 0].copy(),
                np.where(fixed, 1.0, table[0, 1:]),
                slopes[:, 1:].T.copy(),
            )
        return steps[x.tobytes()]

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # that a step was clipped to the bounds
        try:
            minimize(
                lambda x: step(x)[:2],
                start.genes[0, columns],
                jac=True,
                method="SLSQP",
                bounds=[(0.0, 1.0)] * columns.size,
                constraints={"type": "ineq", "fun": lambda x: step(x)[2], "jac": lambda x: step(x)[3]},
                options={"maxiter": MOST_STEPS, "ftol": 1e-8},
            )
        except _BudgetSpent:
            return path
    return path
