"""Which descents to make: from all along the front, and from its picks."""

from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest
from typing import TypeVar

import moocore
import numpy as np
from numpy.random import Generator

from optimize.search.descent import Descent, size_of
from optimize.search.gaps import blends
from optimize.search.population import Population, extent, scaled, spread_out, undominated
from optimize.search.space import Space
from optimize.search.steps import Goal, even_weights
from studies.models.model import Array

_Item = TypeVar("_Item")

_STEPS, _OFFSETS = 2, 19  # of a descent along the front
_LONG_STEPS = 3  # of one that has further to go: at an end, with another choice or part, or in the first lap
_COARSE, _FINE = 1e-4, 1e-6  # nudges
_IN_HOLLOWS = 0.25  # of the descents that are not at an end: the most that start from blends across hollows
_VARIED = 0.2  # of the rest: with another choice or part
_ON_EDGES = 0.4  # of the descents: with one objective let go
_EDGE_PLACES, _ALONG_EDGE = 20, 0.15  # the starts to choose from on an edge; and how far along it one aims, in ranges
_LET_GO = 10.0  # an offset so large that its objective does not count
_SPACINGS, _NEAREST = 1.5, 0.25  # how far the last designs are aimed, in distances between descents; the least share
_OTHERS = (0.02, 0.4)  # the least and the most weight of the other objectives, near an end
_BACK, _FROM_BACK = 0.3, 0.3  # of the front: the part from which an end is sought afresh; and how often
_AFRESH, _SHIFT = (False,), 0.0
_PLACES, _POW, _SLACK = 30, 1.0, 1.0
_WIDER, _ENDS = 2, 1
_GIVEN_UP = 1e-5  # of an objective's scale, while the others are tidied

_Aim = tuple[Array, Goal, int]  # genes to start from, and the number of steps

# The last stages of a search: each one's share of what is left for them, and the most steps that it can use.
_FINISH = {"vary": (0.45, 3), "sharpen": (0.7, 12), "tidy": (1.0, 6)}


def descent_size(space: Space) -> int:
    return size_of(space, _STEPS, _OFFSETS)


def finish_sizes(space: Space, objectives: int, budget: int) -> dict[str, int]:
    """The designs for each of the last stages."""
    picks, variants = objectives + (objectives > 1), len(space.variants(np.full(len(space.levels), 0.5)))
    counts, sizes = {"vary": picks * variants, "sharpen": picks, "tidy": picks * (objectives > 1)}, {}
    for stage, (share, steps) in _FINISH.items():
        sizes[stage] = min(counts[stage] * size_of(space, steps, 0), int(share * budget))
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

    def along(self, budget: int, first: bool, with_ends: bool, random: Generator) -> list[Descent]:
        """From the ends, the hollows and the edges of gaps. Each fills in the front round where it arrives."""
        count, objectives = budget // descent_size(self.space), self.scale.size
        if not count:
            return []
        aims = self._at_ends(first, random)[: 2 * count // 3] if (with_ends and _ENDS) or first else []
        aims += self._on_surface(int(_ON_EDGES * (count - len(aims)) + random.random()) * (not first), random)
        aims += self._in_hollows(int(_IN_HOLLOWS * (count - len(aims))), random)
        aims += self._beside_gaps(max(count - len(aims), 1), first, random)
        reach, descents = _SPACINGS * (2 * count) ** (-1 / (objectives - 1)) * self.scale, []
        for start, goal, steps in aims:
            if (budget := budget - size_of(self.space, steps, _OFFSETS)) < 0:
                break
            offsets = random.uniform(-1, 1, (_OFFSETS, objectives)) * np.linspace(_NEAREST, 1, _OFFSETS)[:, None]
            if len(goal.weights) == objectives - 1 > 1:  # half of them keep to its edge
                offsets[::2, np.argmin(goal.weights.sum(axis=0) * self.scale)] = _LET_GO
            descents.append(Descent(start, goal, self.scale, steps, _COARSE, reach * offsets))
        return descents

    def _beside_gaps(self, count: int, first: bool, random: Generator) -> list[_Aim]:
        """Chance has a say, or a gap that cannot be filled would take them all."""
        part = np.argsort(-self._room * random.uniform(size=len(self.front)), kind="stable")[: _WIDER * count]
        starts, aims = self.front[part[spread_out(self._points[part], [0], count)]], []
        if len(starts) < count:  # a short front is made up with designs that fall short; a descent mends them
            starts += self.others[random.permutation(len(self.others))]
        starts = starts[np.arange(count) % len(starts)]
        for start, origin in zip(starts.genes, starts.objectives, strict=True):
            weights, steps = even_weights(origin.size), _LONG_STEPS if first else _STEPS
            if random.random() < _VARIED and len(variants := self.space.variants(start)):
                start, steps = variants[int(len(variants) * random.random() ** 2)], _LONG_STEPS
            aims.append((start, Goal(weights / self.scale, origin + _SHIFT * self.scale * random.normal(size=origin.size)), steps))
        return aims

    def _on_surface(self, count: int, random: Generator) -> list[_Aim]:
        if not count:
            return []
        points, span = self._points, self.scale
        places = random.uniform(0, 1.1, (_PLACES * count, span.size))
        behind = (points[None] - places[:, None]).max(axis=2)
        rows = behind.argmin(axis=1)
        places += behind.min(axis=1)[:, None]
        score = (places.max(axis=1) < 1.1) * self._room[rows] ** _POW * random.uniform(size=rows.size)
        order = np.argsort(-score, kind="stable")
        order = order[np.sort(np.unique(rows[order], return_index=True)[1])][:count]
        aims = []
        for row, place in zip(rows[order], places[order], strict=True):
            start, steps = self.front.genes[row], _STEPS
            origin = self.front.objectives[row] + np.minimum(place - points[row], _SLACK) * span
            if random.random() < _VARIED and len(variants := self.space.variants(start)):
                start, steps = variants[int(len(variants) * random.random() ** 2)], _LONG_STEPS
            aims.append((start, Goal(even_weights(span.size) / span, origin), steps))
        return aims

    def _on_edges(self, count: int, random: Generator) -> list[_Aim]:
        """Each sets out to beat another design of its edge, which may be of a worse make."""
        points, aims = self.front.objectives / self.scale, []
        for free in (random.integers(self.scale.size) + np.arange(count)) % self.scale.size:
            edge = np.flatnonzero(undominated(others := np.delete(points, free, axis=1)))
            edge = edge[spread_out(others[edge], [int(random.integers(edge.size))], _EDGE_PLACES)]
            start = random.choice(edge)
            away = others[start] + random.normal(0, _ALONG_EDGE, others.shape[1])
            rival = edge[np.argmin(np.sum((others[edge] - away) ** 2, axis=1))]
            weights = np.delete(even_weights(self.scale.size), free, axis=0) / self.scale
            aims.append((self.front.genes[start], Goal(weights, self.front.objectives[rival]), _STEPS))
        return aims

    def _in_hollows(self, count: int, random: Generator) -> list[_Aim]:
        """The designs in a hollow may be of a worse make than those round it, so it is not they that are refined."""
        starts, weights = blends(self.space, self.front, 5 * count, random, wide=True), even_weights(self.scale.size)
        rows = spread_out(starts.objectives / self.scale, [0], count)[: len(starts)]
        return [(starts.genes[row], Goal(weights / self.scale, starts.objectives[row]), _STEPS) for row in rows]

    def _at_ends(self, first: bool, random: Generator) -> list[_Aim]:
        """Each objective nearly alone. The very end is left to the picks: it often costs much for next to nothing.

        An end may be a local optimum, or lie in a region that the rest of the front has not found. So it is sought
        from the best design so far, and from one nearer the very end or from further back.
        """
        (size, objectives), found = self.front.objectives.shape, []
        for end, column in enumerate(self.front.objectives.T):
            own = []
            for afresh in _AFRESH:
                weights = _OTHERS[0] * (_OTHERS[1] / _OTHERS[0]) ** random.random(objectives)
                weights[end] = 1.0
                row = best = int(np.argmin(self.front.objectives @ (weights / self.scale)))
                if afresh:
                    ahead, order = int((column < column[best]).sum()), column.argsort(kind="stable")
                    among = ahead if ahead and random.random() > _FROM_BACK else max(int(_BACK * size), 1)
                    row = order[random.integers(among)]
                goal = Goal(weights[None] / self.scale, self.front.objectives[best])
                own.append((self.front.genes[row], goal, _LONG_STEPS))
            if first:  # a whole region of the front may need a part left out
                own[1:] = [(genes, *own[0][1:]) for genes in self.space.variants(own[0][0])]
            found.append(own)
        return _by_rank(found)

    def finish(self, stage: str, budget: int) -> list[Descent]:
        """Each pick is tried with every other choice and without each part; then taken to its optimum; and last, the
        best design in each objective has the others improved with that one held: the strongest tug need not be dear.
        """
        aims = [(self.front.genes[row], goal) for row, goal in self._picks(tidying=stage == "tidy")]
        if stage == "vary":
            aims = _by_rank([[(start, goal) for start in self.space.variants(genes)] for genes, goal in aims])
        _, steps = _FINISH[stage]
        while steps > 1 and len(aims) * size_of(self.space, steps, 0) > budget:
            steps -= 1
        aims = aims[: budget // size_of(self.space, steps, 0)]
        here = np.zeros((0, self.scale.size))
        return [Descent(start, goal, self.scale, steps, _FINE, here) for start, goal in aims]

    @cached_property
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
