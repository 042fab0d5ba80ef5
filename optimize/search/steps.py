"""One step of sequential quadratic programming: a design's slopes, and the best move that they promise."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np
from numpy.typing import NDArray

from studies.models.model import Array

_FURTHEST = 0.5  # of a variable's range, in one step
_IN_REACH = 1.0  # a limit further away than this, in genes, is left out
_MENDING = 1e3  # the price of leaving a limit broken, where no move meets them all


@dataclass(frozen=True)
class Goal:
    """To make the largest of some weighted sums of the objectives small. Each sum is zero at `origin`."""

    weights: Array  # (sums, objectives)
    origin: Array

    def sums(self, objectives: Array) -> Array:
        return self.weights @ (objectives - self.origin)

    def moved(self, offset: Array) -> "Goal":
        return replace(self, origin=self.origin + offset)

    def over(self, owners: NDArray[np.intp]) -> "Goal":
        """The same goal, where each objective is the largest of the pieces that it owns. No weight is negative."""
        picked = np.array(list(product(*(np.flatnonzero(owners == index) for index in range(self.origin.size)))))
        weights = np.zeros((len(self.weights), len(picked), owners.size))
        weights[:, np.arange(len(picked))[:, None], picked] = self.weights[:, None]
        return Goal(weights.reshape(-1, owners.size), self.origin[owners])


@dataclass(frozen=True)
class Move:
    step: Array
    objective_prices: Array  # Lagrange multipliers: how much each objective and each margin matters to the goal here
    margin_prices: Array


@dataclass(frozen=True)
class Slopes:
    """By the genes that can move."""

    objectives: Array  # (objectives, genes)
    margins: Array  # (margins, genes)

    @cached_property
    def steepness(self) -> Array:
        return np.sqrt(np.sum(self.margins**2, axis=1))

    def pull(self, move: Move) -> Array:
        """The gradient of the Lagrangian."""
        return move.objective_prices @ self.objectives - move.margin_prices @ self.margins

    def move(
        self,
        goal: Goal,
        objectives: Array,
        room: Array,
        genes: Array,
        curvature: Array,
        free: NDArray[np.bool_],
        drag: Array,
    ) -> Move:
        """The step of the free genes that does most for the goal, and leaves no `room` negative.

        It is charged drag · step + ½ step · curvature · step. The other unknowns are the goal's gain, and how far the
        broken limits stay broken.
        """
        count, sums = int(free.sum()), goal.sums(objectives)
        near = np.flatnonzero((self.steepness > 0) & (room < _IN_REACH * self.steepness))
        size, ends = self.steepness[near], np.cumsum([len(sums), near.size, count, count])
        rows = np.zeros((ends[-1] + 1, count + 2))
        rows[: ends[0], :count], rows[: ends[0], -2] = -(goal.weights @ self.objectives)[:, free], 1.0
        rows[ends[0] : ends[1], :count] = self.margins[near][:, free] / size[:, None]
        rows[ends[0] : ends[1], -1] = room[near] < 0
        rows[ends[1] : ends[2], :count], rows[ends[2] : ends[3], :count] = np.eye(count), -np.eye(count)
        rows[-1, -1] = 1.0
        down, up = np.minimum(genes[free], _FURTHEST), np.minimum(1 - genes[free], _FURTHEST)
        least = np.concatenate([sums - sums.max(), -room[near] / size, -down, -up, [0.0]])
        hessian, gradient = np.zeros((count + 2, count + 2)), np.zeros(count + 2)
        hessian[:count, :count], gradient[:count] = curvature[free][:, free], drag[free]
        hessian[-2, -2], hessian[-1, -1], gradient[-2:] = 0.1, 10 * _MENDING, (1.0, _MENDING)
        solution, prices = _quadratic_programme(hessian, gradient, rows, least)
        step, margin_prices = np.zeros(genes.size), np.zeros(room.size)
        step[free], margin_prices[near] = solution[:count], prices[ends[0] : ends[1]] / size
        return Move(step, prices[: ends[0]] @ goal.weights, margin_prices)


def learnt(curvature: Array, step: Array, change: Array) -> Array:
    """The BFGS update for a change of gradient over a step, damped to stay positive (Powell 1978)."""
    expected = curvature @ step
    bend, seen = step @ expected, step @ change
    if not bend > 1e-18:
        return curvature
    share = 1.0 if seen >= 0.2 * bend else 0.8 * bend / (bend - seen)
    change = share * change + (1 - share) * expected
    return curvature - np.outer(expected, expected) / bend + np.outer(change, change) / (step @ change)


def _quadratic_programme(hessian: Array, gradient: Array, rows: Array, least: Array) -> tuple[Array, Array]:
    """The least ½ x·H·x + g·x with rows·x ≥ least, and its multipliers; zeros if it cannot be found.

    It is turned into a least-distance problem, and that into non-negative least squares (Lawson and Hanson 1974).
    """
    from scipy.optimize import nnls

    try:
        back = np.linalg.inv(np.linalg.cholesky(hessian)).T
        turned, centre = rows @ back, -gradient @ back
        system, target = np.vstack([turned.T, least - turned @ centre]), np.zeros(gradient.size + 1)
        system[-1] /= (length := np.linalg.norm(centre))  # so that the answer is of order one, and keeps its digits
        target[-1] = 1.0
        weights, _ = nnls(system, target, maxiter=20 * len(rows))
        if (rest := 1 - system[-1] @ weights) > 1e-12:
            prices = weights * length / rest
            return back @ (centre + prices @ turned), prices
    except (np.linalg.LinAlgError, RuntimeError, ValueError):
        pass
    return np.zeros(gradient.size), np.zeros(len(rows))
