"""Several stretches of evolution in a row, in which no island waits for the others at a migration.

An island starts a stretch from where it ended the last. It takes its migrants, and the front that its designs have to
beat, from the end of the stretch before that. So it can be a whole stretch ahead of the slowest, and its designs are
the same however far ahead it is.
"""

from collections.abc import Collection
from itertools import chain

import numpy as np

from optimize.search.chance import Rivals
from optimize.search.islands import Island, Leg, Plan
from optimize.search.population import Population


class Relay:
    """Hands out the legs, and takes in what comes of them."""

    def __init__(self, islands: list[Island], plans: list[Plan], rivals: Rivals) -> None:
        self.islands, self.plans = list(islands), plans
        self._ends = [dict(enumerate(islands)), *({} for _ in plans)]  # before each stretch, and after the last
        self._found: list[list[Population]] = [[] for _ in plans]
        self._rivals = [rivals, rivals]  # for each stretch
        self._next = [0] * len(islands)  # stretch of each island

    def leg(self, group: Collection[int]) -> Leg | None:
        """The next of some islands that keep in step. None if they have finished, or are too far ahead."""
        stretch = max(self._next[number] for number in group)  # the last stretch may leave some out
        if stretch == len(self.plans) or min(self._next) < stretch - 1:
            return None
        while len(self._rivals) <= stretch:
            self._rivals.append(self._rivals[-1].with_more(self._found[len(self._rivals) - 2]))
        plan = [[turn for turn in turns if turn.island in group] for turns in self.plans[stretch]]
        numbers, count = dict.fromkeys(turn.island for turn in plan[0]), len(self.islands)
        sources = self._ends[max(stretch - 1, 0)] if count > 1 and stretch != 1 else {}
        neighbours = {number: sources[(number - 1) % count].population for number in numbers if sources}
        islands = {number: self.islands[number] for number in numbers}
        return Leg(islands, neighbours, plan, self._rivals[stretch]) if islands else None

    def take(self, islands: dict[int, Island], found: Population) -> None:
        for number, island in islands.items():
            self._next[number] = stretch = self._next[number] + 1
            self.islands[number] = self._ends[stretch][number] = island
        self._found[stretch - 1].append(found)

    def finish(self) -> tuple[list[Island], list[Population]]:
        """The islands, each knowing what all have seen, and the best of their children."""
        seen = self.islands[0].seen
        if len(self.islands) > 1:
            seen = np.unique(np.concatenate([island.seen for island in self.islands]))
        return [Island(island.population, seen) for island in self.islands], [*chain.from_iterable(self._found)]
