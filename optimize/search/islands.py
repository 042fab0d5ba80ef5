"""Populations that evolve apart between migrations.

Each generation draws its random numbers from the seed, the island and the id of its first design. What an island
does therefore depends on nothing else: not on where it runs, nor on whether the run was stopped before.

A slow model's workers need not wait for the last design of a generation, as another turn is under way. It is another
island's, or where a lone island has several generations to go, another part of its generation.
"""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from optimize.search import breeding, survival
from optimize.search.chance import Check, Rivals, Screen
from optimize.search.population import Indices, Population, ranks
from optimize.search.space import Keys, Space, among
from studies.file.study import Study
from studies.models.model import Array

Awaited = Callable[[], Population]
Send = Callable[[Indices, Array, Screen], Awaited]  # ids and genes, to be evaluated

_TRIES_TO_BREED, _TRIES_AT_RANDOM = 5, 30  # for a design that has not been evaluated before
_MIGRANT_SHARE = 0.2
PARTS = 4  # of the work that are under way at once, where there would otherwise be one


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


@dataclass(frozen=True)
class Island:
    population: Population
    seen: Keys  # sorted: every design evaluated, in a space with no continuous variable; else none


class Turn(NamedTuple):
    """One generation of one island, or a part of one."""

    island: int
    first_id: int
    size: int


Plan = list[list[Turn]]  # a list of turns for each generation


@dataclass(frozen=True)
class Leg:
    """One stretch of some islands, from one migration to the next."""

    islands: dict[int, Island]
    neighbours: dict[int, Population]  # of each, that it takes its migrants from
    plan: Plan
    rivals: Rivals

    @property
    def first_id(self) -> int:
        return self.plan[0][0].first_id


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

    @classmethod
    def of(cls, study: Study) -> "Evolution":
        algorithm = ALGORITHMS.get(algorithm_name(study), ALGORITHMS["nsga2"])  # a grid or a sample breeds nothing
        return cls(Space.of(study), algorithm, study.search.population, study.search.seed)

    def plan(self, islands: int, generations: int, first_id: int, limit: int) -> Plan:
        """Ids run through the islands, a generation at a time, and stop short of `limit`."""
        shares = [(number, self.size) for number in range(islands)]
        if islands == 1 and generations > 1:
            shares = [(0, (self.size + part) // PARTS) for part in range(PARTS)]
        plan: Plan = [[] for _ in range(generations)]
        for turns in plan:
            for island, size in shares:
                if first_id < limit:
                    turns.append(Turn(island, first_id, min(size, limit - first_id)))
                first_id += size
        return [turns for turns in plan if turns]

    def advance(self, leg: Leg, send: Send, at_once: bool = False) -> tuple[dict[int, Island], Population]:
        """Take these islands through their turns. Also gives the leading ones of their children.

        A turn is bred when the same turn of the generation before has been taken in. It is sent `at_once`, or else
        with the rest of its generation, as one batch; the designs are the same either way.
        A child's chance of passing is worked out only if neither the rivals nor its own island has a better design.
        """
        islands, batches = dict(leg.islands), list[Population]()
        for number, neighbour in leg.neighbours.items():
            moment = next(turn.first_id for turn in leg.plan[0] if turn.island == number)
            random = np.random.default_rng([self.seed, number, moment, 2])
            islands[number] = self.welcome(islands[number], self._migrants(neighbour, random), random)
        sent, unsent = deque[tuple[list[_Brood], Awaited]](), list[_Brood]()
        under_way, back = deque[_Brood](), deque[Population]()

        def take_in() -> None:
            if not back:
                broods, awaited = sent.popleft()
                batches.append(batch := awaited())
                for brood in broods:
                    back.append(batch[: brood.turn.size])
                    batch = batch[brood.turn.size :]
            brood, children = under_way.popleft(), back.popleft()
            islands[brood.turn.island] = self._select(islands[brood.turn.island], brood, children)

        for number, turns in enumerate(leg.plan):
            for turn in turns:
                if number:
                    take_in()
                others = [brood for brood in under_way if brood.turn.island == turn.island]
                under_way.append(brood := self._breed(islands[turn.island], turn, others))
                unsent.append(brood)
                if at_once or turn is turns[-1]:
                    sent.append((unsent, send(*_order(unsent, leg.rivals))))
                    unsent = []
        while under_way:
            take_in()
        return islands, Population.joined(batches).leading

    def welcome(self, island: Island, newcomers: Population, random: Generator) -> Island:
        """Let designs from elsewhere compete for a place."""
        newcomers = newcomers[~self._among(newcomers, island.population)]
        return self._survive(island, island.population + newcomers, newcomers, random)

    def _migrants(self, source: Population, random: Generator) -> Population:
        rank = np.zeros(len(source))
        rank[source.violation == 0] = ranks(source.feasible.objectives)
        order = np.lexsort((random.random(len(source)), rank, source.violation))
        return source[order[: int(np.ceil(_MIGRANT_SHARE * self.size))]]

    def _breed(self, island: Island, turn: Turn, others: list[_Brood]) -> _Brood:
        """`others` are this island's broods that are still under way. Their designs and their rivals are taken."""
        random, parents = np.random.default_rng([self.seed, turn.island, turn.first_id]), island.population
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

    def _select(self, island: Island, brood: _Brood, children: Population) -> Island:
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


def _order(broods: list[_Brood], rivals: Rivals) -> tuple[Indices, Array, Screen]:
    ids = np.concatenate([brood.turn.first_id + np.arange(brood.turn.size) for brood in broods])
    fronts = tuple(rivals.bar(brood.parents.feasible.objectives) for brood in broods)
    front_of = np.repeat(np.arange(len(broods)), [brood.turn.size for brood in broods])
    screen = Screen(fronts, front_of, np.full(ids.size, Check.IF_PROMISING))
    return ids, np.vstack([brood.genes for brood in broods]), screen
