"""One step of sequential quadratic programming: a design's slopes, and the best move that they promise."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import daqp
import numpy as np
from numpy.typing import NDArray

from studies.models.model import Array

_THRIFT = 0.01  # weight of the other objectives, so that nothing is spent for no gain
_FURTHEST = 0.5  # of a variable's range, in one step
_IN_REACH = 1.0  # a limit further away than this, in genes, is left out
_MENDING = 1e3  # the price of leaving a limit broken, where no move meets them all
_FAR = 1e30  # the solver's word for no bound
_PRECISION = {"primal_tol": 1e-11, "eps_prox": 0}


@dataclass(frozen=True)
class Goal:
    """To make the largest of some weighted sums of the objectives small. Each sum is zero at `origin`."""

    weights: Array  # (sums, objectives)
    origin: Array

    def sums(self, objectives: Array) -> Array:
        return (objectives - self.origin) @ self.weights.T

    def over(self, owners: NDArray[np.intp]) -> "Goal":
        """The same goal, where each objective is the largest of the pieces that it owns. No weight is negative."""
        picked = np.array(list(product(*(np.flatnonzero(owners == index) for index in range(self.origin.size)))))
        weights = np.zeros((len(self.weights), len(picked), owners.size))
        weights[:, np.arange(len(picked))[:, None], picked] = self.weights[:, None]
        return Goal(weights.reshape(-1, owners.size), self.origin[owners])


def even_weights(objectives: int) -> Array:
    """Of a goal that lowers them all alike."""
    return np.eye(objectives) + _THRIFT


@dataclass(frozen=True)
class Move:
    step: Array
    objective_prices: Array  # Lagrange multipliers: how much each objective and each margin matters to the goal here
    margin_prices: Array


@dataclass(frozen=True)
class Tangent:
    """The objectives as they were surveyed at one design."""

    genes: Array
    objectives: Array
    slopes: Array  # (objectives, genes)


@dataclass(frozen=True)
class Slopes:
    """By the genes that can move.

    Tangents from elsewhere show a kink in the objectives that this one alone would run over, so the highest of them
    all counts. One that would pass above this design is lowered, as in a bundle method (Kiwiel 1990).
    """

    own: Tangent
    margins: Array  # (margins, genes)
    others: Sequence[Tangent] = ()

    @property
    def objectives(self) -> Array:
        return self.own.slopes

    def rise(self, genes: Array) -> Array:
        """Of each tangent's objectives at these genes, over this design's."""
        heights, slopes = self._planes
        return heights + slopes @ (genes - self.own.genes)

    @cached_property
    def _planes(self) -> tuple[Array, Array]:
        own, tangents = self.own, (self.own, *self.others)
        heights = [each.objectives + each.slopes @ (own.genes - each.genes) - own.objectives for each in tangents]
        return -np.abs(heights), np.array([each.slopes for each in tangents])

    @cached_property
    def steepness(self) -> Array:
        return np.sqrt(np.sum(self.margins**2, axis=1))

    @cached_property
    def _directions(self) -> Array:
        return self.margins / np.where(self.steepness > 0, self.steepness, 1.0)[:, None]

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
        columns, rise = np.flatnonzero(free), self.rise(genes)
        sums = goal.sums(objectives + rise - rise.max(axis=0)).ravel()
        count, near = columns.size, np.flatnonzero((self.steepness > 0) & (room < _IN_REACH * self.steepness))
        rows, shortfall = np.zeros((sums.size + near.size, count + 2)), -room[near] / self.steepness[near]
        rows[: sums.size, :count] = -(goal.weights @ self._planes[1]).reshape(sums.size, -1)[:, columns]
        rows[: sums.size, -2] = 1.0
        rows[sums.size :, :count], rows[sums.size :, -1] = self._directions[near][:, columns], shortfall > 0
        least = np.concatenate([-np.minimum(genes[columns], _FURTHEST), (-_FAR, 0.0), sums - sums.max(), shortfall])
        most = np.full(least.size, _FAR)
        most[:count] = np.minimum(1 - genes[columns], _FURTHEST)
        hessian, gradient = np.zeros((count + 2, count + 2)), np.concatenate([drag[columns], (1.0, _MENDING)])
        hessian[:count, :count], hessian[-2, -2], hessian[-1, -1] = curvature[columns][:, columns], 0.1, 10 * _MENDING
        solution, _, status, details = daqp.solve(hessian, gradient, rows, most, least, **_PRECISION)
        step, margin_prices, prices = np.zeros(genes.size), np.zeros(room.size), -details["lam"][count + 2 :]
        if status < 1 or not np.isfinite(solution).all():
            return Move(step, np.zeros(objectives.size), margin_prices)
        step[columns], margin_prices[near] = solution[:count], prices[sums.size :] / self.steepness[near]
        return Move(step, prices[: sums.size].reshape(len(rise), -1).sum(axis=0) @ goal.weights, margin_prices)


def learnt(curvature: Array, step: Array, change: Array) -> Array:
    """The BFGS update for a change of gradient over a step, damped to stay positive (Powell 1978)."""
    expected = curvature @ step
    bend, seen = step @ expected, step @ change
    if not bend > 1e-18:
        return curvature
    share = 1.0 if seen >= 0.2 * bend else 0.8 * bend / (bend - seen)
    change = share * change + (1 - share) * expected
    return curvature - np.outer(expected, expected) / bend + np.outer(change, change) / (step @ change)


def stiffened(curvature: Array, step: Array, change: Array, most: float) -> Array:
    """Each gene gets at least the curvature that the change of its own slope over a step shows, up to `most`.

    One near its best has next to no slope, and would otherwise be taken to be free to go far.
    """
    own = np.clip(change * step / (step**2 + 0.1 * np.mean(step**2) + 1e-12), 0, most)
    return curvature + np.diag(np.maximum(own - np.diag(curvature), 0))
