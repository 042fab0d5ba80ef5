"""Which descents to make: from all along the front, and from its picks."""

from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest
from typing import TypeVar

import moocore
import numpy as np
from numpy.random import Generator

from optimize.search.descent import Descent, size_of
from optimize.search.population import Population, extent, scaled, spread_out
from optimize.search.space import Space
from optimize.search.steps import Goal
from studies.models.model import Array

_Item = TypeVar("_Item")

_STEPS, _OFFSETS = 2, 20  # of a descent along the front
_LONG_STEPS = 3  # of one that has further to go: from an end, with another choice or part, or in the first round
_COARSE, _FINE = 1e-4, 1e-6  # nudges
_THRIFT = 0.01  # weight of the other objectives, so that nothing is spent for no gain
_VARIED, _ON_EDGES = 0.2, 0.25  # shares of the descents: with another choice or part, and with one objective let go
_SPACINGS = 1.5  # how far a descent's last designs are aimed from it, in distances between descents
_BACK = 0.3  # of the front: the part, best in an objective, from which that end is sought afresh
_TIP, _FIRM = 0.05, 20.0  # of the front: the part that is walked back over; and that objective's weight meanwhile
_GIVEN_UP = 1e-5  # of an objective's scale, while the others are tidied

# The last stages of a search: each one's share of what is left for them, and the most steps that it can use.
_FINISH = {"vary": (0.45, 3), "sharpen": (0.7, 12), "tidy": (1.0, 6)}


def descent_size(space: Space) -> int:
    return size_of(space, _STEPS, _OFFSETS)


def finish_sizes(space: Space, objectives: int, budget: int) -> dict[str, int]:
    """The designs for each of the last stages."""
    picks, variants = objectives + (objectives > 1), len(space.variants(np.full(len(space.levels), 0.5)))
    counts, sizes = {"vary": picks * variants, "sharpen": picks, "tidy": picks * (objectives > 1)}, {}
    for stage, (share, steps) in _FINISH.items():
        sizes[stage] = min(counts[stage] * size_of(space, steps, 1), int(share * budget))
        budget -= sizes[stage]
    return sizes


def _by_rank(lists: list[list[_Item]]) -> list[_Item]:
    """The first of each, then the second of each, and so on."""
    return [item for rank in zip_longest(*lists) for item in rank if item is not None]


def holding(objectives: Array, scale: Array, weights: Array, firmness: float) -> Goal:
    """To lower a weighted sum, while those objectives that have no weight stay as they are."""
    held = firmness * np.eye(weights.size)[weights == 0]
    return Goal(np.vstack([weights, weights + held]) / scale, objectives)


def scale_of(front: Array) -> Array:
    """Each objective's range, or where it has next to none, a share of its size."""
    span, size = extent(front), np.abs(front).max(axis=0)
    return np.where(span > 1e-6 * size, span, np.where(size > 0, 0.1 * size, 1.0))


@dataclass(frozen=True)
class Refining:
    space: Space
    front: Population
    others: Population  # of the islands, each with a full result
    scale: Array

    def along(self, budget: int, first: bool, at_ends: str, random: Generator) -> list[Descent]:
        """From the ends, "outward" or "inward", and from evenly spread designs. Each fills in the front round it."""
        count, objectives = budget // descent_size(self.space), self.scale.size
        if not count:
            return []
        reach = _SPACINGS * (2 * count) ** (-1 / (objectives - 1))

        def offsets() -> Array:
            return random.uniform(-reach, reach, (_OFFSETS, objectives)) * (np.arange(_OFFSETS) > 0)[:, None]

        descents = []
        for end, start in self._outward(count, first, random) if at_ends == "outward" else ():
            weights, aimed = np.eye(objectives) + _THRIFT, offsets()
            weights[np.arange(objectives) != end] *= _THRIFT
            aimed[1:, end] = np.abs(aimed[1:, end]) + reach
            origin = self.front.objectives[self.front.objectives[:, end].argmin()]
            descents.append(self._descent(start, weights, origin, _LONG_STEPS, aimed))
        for end in range(min(objectives, count // 4)) if at_ends == "inward" else ():
            descents.append(self._inward(end, offsets(), random))
        starts = self._spread(count - len(descents), random)
        for start, origin in zip(starts.genes, starts.objectives, strict=True):
            weights, lot, steps = np.eye(objectives) + _THRIFT, random.random(), _LONG_STEPS if first else _STEPS
            if lot < _ON_EDGES and objectives > 2:
                weights = np.delete(weights, np.argmax(scaled(origin, self.front.objectives)), axis=0)
            elif lot > 1 - _VARIED and len(variants := self.space.variants(start)):
                start, steps = variants[int(len(variants) * random.random() ** 2)], _LONG_STEPS
            descents.append(self._descent(start, weights, origin, steps, offsets()))
        return descents[: np.searchsorted(np.cumsum([each.size(self.space) for each in descents]), budget, "right")]

    def _descent(self, start: Array, weights: Array, origin: Array, steps: int, offsets: Array) -> Descent:
        return Descent(start, Goal(weights / self.scale, origin), self.scale, steps, _COARSE, offsets * self.scale)

    def _spread(self, count: int, random: Generator) -> Population:
        """Mostly those beside a gap. Chance has a say, or a gap that cannot be filled would take them all."""
        part = np.argsort(-self._room() * random.uniform(size=len(self.front)), kind="stable")[: 3 * count]
        starts = self.front[part[spread_out(self._points[part], [0], count)]]
        if len(starts) < count:  # a short front is made up with designs that fall short; a descent mends them
            starts += self.others[random.permutation(len(self.others))]
        return starts[np.arange(count) % len(starts)]

    def _outward(self, count: int, first: bool, random: Generator) -> list[tuple[int, Array]]:
        """Objectives, each with genes from which to seek its best."""
        size, objectives = self.front.objectives.shape
        outward = list(enumerate(self.front.genes[self.front.objectives.argmin(axis=0)]))[: count // 2]
        if first:  # a whole region of the front may need a part left out
            varied = _by_rank([[(end, genes) for genes in self.space.variants(start)] for end, start in outward])
            return outward + varied[: count // 2]
        order = self.front.objectives.argsort(axis=0, kind="stable")  # an end may be a local optimum
        back = order[random.integers(max(int(_BACK * size), 1), size=objectives), np.arange(objectives)]
        return outward + list(enumerate(self.front.genes[back]))[: count // 3]

    def _inward(self, end: int, offsets: Array, random: Generator) -> Descent:
        """An end may lie in another region than the rest of the front, and far from it. This walks back from there.

        It gives up some of that objective, at random, and gains what it can in the others.
        """
        points, own = self._points, np.arange(self.scale.size) == end
        level = random.uniform(0, np.quantile(points[:, end], _TIP))
        row = np.argmin(np.where(points[:, end] <= level, points[:, ~own].sum(axis=1), np.inf))
        origin = self.front.objectives[row] + own * (level - points[row, end]) * np.ptp(self.front.objectives[:, end])
        firmness = np.where(own, _FIRM, 1.0)
        weights = np.diag(firmness) + _THRIFT
        return self._descent(self.front.genes[row], weights, origin, _LONG_STEPS, offsets / firmness)

    def finish(self, stage: str, budget: int) -> list[Descent]:
        """Each pick is tried with every other choice and without each part; then taken to its optimum; and last, the
        best design in each objective has the others improved with that one held: the strongest tug need not be dear.
        """
        aims = [(self.front.genes[row], goal) for row, goal in self._picks(tidying=stage == "tidy")]
        if stage == "vary":
            aims = _by_rank([[(start, goal) for start in self.space.variants(genes)] for genes, goal in aims])
        _, steps = _FINISH[stage]
        while steps > 1 and len(aims) * size_of(self.space, steps, 1) > budget:
            steps -= 1
        aims = aims[: budget // size_of(self.space, steps, 1)]
        here = np.zeros((1, self.scale.size))
        return [Descent(start, goal, self.scale, steps, _FINE, here) for start, goal in aims]

    def _room(self) -> Array:
        """How much of the hypervolume each design has to itself. From four objectives on, that takes too long."""
        if self.scale.size > 3:
            return np.ones(len(self.front))
        return moocore.hv_contributions(self._points, ref=np.full(self.scale.size, 1.02))

    @cached_property
    def _points(self) -> Array:
        return scaled(self.front.objectives)

    def _picks(self, tidying: bool) -> list[tuple[int, Goal]]:
        objectives, alone = self.front.objectives, np.eye(self.scale.size)
        ends = objectives.argmin(axis=0).tolist()
        if tidying:
            picks = [
                (row, holding(objectives[row] + _GIVEN_UP * self.scale, self.scale, 1 - own, 1e3))
                for row, own in zip(ends, alone, strict=True)
            ]
        else:
            picks = [(row, Goal(own[None] / self.scale, objectives[row])) for row, own in zip(ends, alone, strict=True)]
        if len(ends) > 1:
            knee = int(np.argmin(np.sum(self._points**2, axis=1)))
            picks.append((knee, Goal((self._points[knee] + 0.1 * alone) / self.scale, objectives[knee])))
        return picks
