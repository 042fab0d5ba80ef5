"""Several stretches of evolution in a row, in which no island waits for the others at a migration.

An island starts a stretch from where it ended the last. It takes its migrants, and the front that its designs have to
beat, from the end of the stretch before that. So it can be a whole stretch ahead of the slowest, and its designs are
the same however far ahead it is.
"""

from collections.abc import Collection
from itertools import chain

import numpy as np

from optimize.search.chance import Rivals
from optimize.search.islands import Evolution, Leg, Plan
from optimize.search.population import Island, Population
from optimize.search.work import Result


class Relay:
    """Hands out the legs, and takes in what comes of them."""

    def __init__(self, evolution: Evolution, islands: list[Island], plans: list[Plan], rivals: Rivals) -> None:
        self.evolution, self.islands, self.plans = evolution, list(islands), plans
        self._ends = [dict(enumerate(islands)), *({} for _ in plans)]  # before each stretch, and after the last
        self._found: list[list[Population]] = [[] for _ in plans]
        self._rivals = [rivals, rivals]  # for each stretch
        self._next = [0] * len(islands)  # stretch of each island

    def legs(self, group: Collection[int]) -> list[Leg]:
        """The next of some islands that keep in step. There are none if they have finished, or are too far ahead."""
        stretch = max(self._next[number] for number in group)  # the last stretch may leave some out
        if stretch == len(self.plans) or min(self._next) < stretch - 1:
            return []
        while len(self._rivals) <= stretch:
            self._rivals.append(self._rivals[-1].with_more(self._found[len(self._rivals) - 2]))
        count, plan, rivals = len(self.islands), self.plans[stretch], self._rivals[stretch]
        sources = self._ends[max(stretch - 1, 0)] if count > 1 and stretch != 1 else {}
        neighbours = {number: sources[(number - 1) % count].population for number in group if sources}
        return [
            Leg(self.evolution, number, self.islands[number], plan[number], rivals, neighbours.get(number))
            for number in group
            if number in plan
        ]

    def take(self, leg: Leg, result: Result) -> None:
        assert result.island
        self._next[leg.number] = stretch = self._next[leg.number] + 1
        self.islands[leg.number] = self._ends[stretch][leg.number] = result.island
        self._found[stretch - 1].append(result.found)

    def finish(self) -> tuple[list[Island], list[Population]]:
        """The islands, each knowing what all have seen, and the best of their children."""
        seen = self.islands[0].seen
        if len(self.islands) > 1:
            seen = np.unique(np.concatenate([island.seen for island in self.islands]))
        return [Island(island.population, seen) for island in self.islands], [*chain.from_iterable(self._found)]
