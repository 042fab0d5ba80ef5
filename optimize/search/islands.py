"""Populations that evolve apart between migrations.

Each generation draws its random numbers from the seed, the island and the id of its first design. What an island
does therefore depends on nothing else: not on where it runs, nor on whether the run was stopped before.

A slow model's workers need not wait for the last design of a generation, as another turn is under way. It is another
island's, or for a lone island, another part of its generation.
"""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import cycle, product
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from optimize.search import breeding, survival
from optimize.search.chance import Rivals
from optimize.search.population import Island, Population, ranks
from optimize.search.space import Keys, Space, among
from optimize.search.work import Activity, Order, Result
from studies.file.study import Study
from studies.models.model import Array

_TRIES_TO_BREED, _TRIES_AT_RANDOM = 5, 30  # for a design that has not been evaluated before
_MIGRANT_SHARE = 0.2
_PARTS, _PARTS_UNDER_WAY = 4, 6  # of a generation, for a lone island of a user's model


@dataclass(frozen=True)
class Algorithm:
    breed: Callable[[Population, int, Generator], Array]
    thin: survival.Thinning
    child_meets_parent: bool = False


ALGORITHMS = {
    "nsga2": Algorithm(breeding.genetic_by_crowding, survival.by_crowding),
    "nsga3": Algorithm(breeding.genetic, survival.by_reference_directions),
    "sms-emoa": Algorithm(breeding.genetic, survival.by_hypervolume),
    "gde3": Algorithm(breeding.differential, survival.by_hypervolume, child_meets_parent=True),
}


def algorithm_name(study: Study) -> str:
    """benchmarks/algorithms.py is the ground for the default."""
    return "gde3" if study.search.algorithm == "auto" else study.search.algorithm


class Turn(NamedTuple):
    """One generation of an island, or a part of one."""

    first_id: int
    size: int


Plan = dict[int, list[Turn]]  # by island


@dataclass(frozen=True)
class _Brood:
    """The children of a turn, until their results are taken in."""

    turn: Turn
    random: Generator
    parents: Population  # the first so many are the children's rivals
    genes: Array


@dataclass(frozen=True)
class Evolution:
    space: Space
    algorithm: Algorithm
    size: int  # of each island
    seed: int
    parts: int = 1  # of a generation

    @classmethod
    def of(cls, study: Study) -> "Evolution":
        algorithm = ALGORITHMS.get(algorithm_name(study), ALGORITHMS["nsga2"])  # a grid or a sample breeds nothing
        settings = study.search
        parts = (
            _PARTS if settings.islands == 1 and study.model.open_ended else 1
        )  # a built-in model is too fast to gain
        return cls(Space.of(study), algorithm, settings.population, settings.seed, parts)

    def plan(self, islands: Sequence[int], first_id: int, limit: int) -> Plan:
        """Ids run through the islands, a generation at a time, and stop short of `limit`."""
        parts, plan = self.parts if limit - first_id > self.size else 1, Plan()
        for island, part in cycle(product(islands, range(parts))):
            if first_id >= limit:
                break
            size = min((self.size + part) // parts, limit - first_id)
            plan.setdefault(island, []).append(Turn(first_id, size))
            first_id += size
        return plan

    def welcome(self, island: Island, newcomers: Population, random: Generator) -> Island:
        """Let designs from elsewhere compete for a place."""
        newcomers = newcomers[~self._among(newcomers, island.population)]
        return self._survive(island, island.population + newcomers, newcomers, random)

    def migrants(self, source: Population, random: Generator) -> Population:
        rank = np.zeros(len(source))
        rank[source.violation == 0] = ranks(source.feasible.objectives)
        order = np.lexsort((random.random(len(source)), rank, source.violation))
        return source[order[: int(np.ceil(_MIGRANT_SHARE * self.size))]]

    def breed(self, number: int, island: Island, turn: Turn, others: Sequence[_Brood]) -> _Brood:
        """`others` are this island's broods that are still under way. Their designs and their rivals are taken."""
        random, parents = np.random.default_rng([self.seed, number, turn.first_id]), island.population
        known = island.seen if self.space.is_discrete else np.sort(self.space.keys(parents.genes))
        for other in others:
            keys = np.sort(self.space.keys(other.genes))
            known = np.insert(known, np.searchsorted(known, keys), keys)
            taken = self._among(parents, other.parents[: other.turn.size])
            parents = parents[np.argsort(taken + random.random(len(parents)))]
        return _Brood(turn, random, parents, self._propose(parents, known, turn.size, random))

    def _among(self, designs: Population, others: Population) -> NDArray[np.bool_]:
        return among(self.space.keys(designs.genes), np.sort(self.space.keys(others.genes)))

    def _propose(self, parents: Population, known: Keys, count: int, random: Generator) -> Array:
        variables = len(self.space.levels)
        genes, open_rows = np.empty((count, variables)), np.ones(count, dtype=bool)
        for attempt in range(_TRIES_TO_BREED + _TRIES_AT_RANDOM):
            breeds = len(parents) >= self.size and attempt < _TRIES_TO_BREED
            fresh = (
                self.algorithm.breed(parents, count, random)
                if breeds
                else breeding.latin_hypercube(count, variables, random)
            )
            genes[open_rows] = fresh[open_rows]
            keys = self.space.keys(genes)
            open_rows = np.ones(count, dtype=bool)
            open_rows[np.unique(keys, return_index=True)[1]] = False
            open_rows |= among(keys, known)
            if not open_rows.any():
                break
        return genes

    def select(self, island: Island, brood: _Brood, children: Population) -> Island:
        parents, entrants = island.population, children
        if self.algorithm.child_meets_parent and len(parents) >= self.size:  # GDE3 (Kukkonen and Lampinen, 2005)
            rivals = brood.parents[: len(children)]
            parents = parents[~self._among(parents, rivals[children.beats(rivals)])]
            entrants = children[~rivals.beats(children)]
        return self._survive(island, parents + entrants, children, brood.random)

    def _survive(self, island: Island, candidates: Population, evaluated: Population, random: Generator) -> Island:
        seen = island.seen
        if self.space.is_discrete:
            keys = np.unique(self.space.keys(evaluated.genes))
            keys = keys[~among(keys, seen)]
            seen = np.insert(seen, np.searchsorted(seen, keys), keys)
        return Island(candidates[survival.survivors(candidates, self.size, self.algorithm.thin, random)], seen)


@dataclass(frozen=True)
class Leg:
    """The job of taking one island through some turns."""

    evolution: Evolution
    number: int
    island: Island
    turns: list[Turn]
    rivals: Rivals
    neighbour: Population | None = None  # that it takes its migrants from
    newcomers: Population | None = None  # which all compete for a place

    @property
    def first_id(self) -> int:
        return self.turns[0].first_id

    @property
    def size(self) -> int:
        return sum(turn.size for turn in self.turns)

    def run(self) -> Activity:
        """A turn is bred when the one that is a fixed number before it has been taken in.

        A child's chance of passing is worked out only if neither the rivals nor its own island has a better design.
        """
        evolution, island = self.evolution, self.island
        random = np.random.default_rng([evolution.seed, self.number, self.first_id, 2])
        if self.neighbour:
            island = evolution.welcome(island, evolution.migrants(self.neighbour, random), random)
        if self.newcomers:
            island = evolution.welcome(island, self.newcomers, random)
        lag = _PARTS_UNDER_WAY if evolution.parts > 1 else 1
        to_come, under_way, found = deque(self.turns), deque[_Brood](), list[Population]()
        while to_come or under_way:
            orders = []
            while to_come and len(under_way) < lag:
                turn = to_come.popleft()
                under_way.append(brood := evolution.breed(self.number, island, turn, under_way))
                screen = self.rivals.screen(turn.size, brood.parents.feasible.objectives)
                orders.append(Order(turn.first_id + np.arange(turn.size), brood.genes, screen))
            found.append(children := (yield orders).scores)
            island = evolution.select(island, under_way.popleft(), children)
        return Result(Population.joined(found).leading, island)
