"""All that a search remembers. From any saved state it goes on exactly as it would have without a stop."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from optimize.search.population import Island, Population
from studies.file.study import Study
from studies.models.model import Array

_COUNTERS = ("done", "stage", "step", "cursor", "checked_at", "stop")
_BEFORE = "before_"


@dataclass
class SearchState:
    islands: list[Island]
    front: Population  # the best of all designs so far
    earlier_front: Array  # its objectives when a stall was last looked for
    done: int = 0  # designs evaluated or under way, which is also the next id
    stage: int = 0  # which of the run's budgets is being spent
    step: int = 0  # within it: 0 at its start, and afterwards one more than the rounds that have been begun
    cursor: int = 0  # in a grid
    checked_at: int = 0
    slopes_mislead: bool = False  # descents last did poorly beside evolution
    stop: str = ""  # "stalled" or "exhausted", if the stage ended before its budget
    before: "SearchState | None" = None  # if a round is under way, the state that it was planned from

    @property
    def settled(self) -> int:
        """The designs that are all stored."""
        return (self.before or self).done

    @classmethod
    def new(cls, study: Study) -> "SearchState":
        nobody = Population.empty(len(study.variables), len(study.objectives))
        islands = [Island(nobody, np.empty(0, dtype=np.uint64))] * study.search.islands
        return cls(islands, nobody, nobody.objectives)

    def as_arrays(self) -> dict[str, Any]:
        """Whenever a state is saved every island has seen the same designs, so one list of them serves."""
        populations = [island.population for island in self.islands]
        return (
            vars(Population.joined(populations))
            | {"sizes": list(map(len, populations)), "seen": self.islands[0].seen}
            | {"front": self.front.objectives, "front_genes": self.front.genes}
            | {name: getattr(self, name) for name in (*_COUNTERS, "slopes_mislead", "earlier_front")}
            | {_BEFORE + name: value for name, value in (self.before.as_arrays() if self.before else {}).items()}
        )

    @classmethod
    def from_arrays(cls, saved: Mapping[str, Any]) -> "SearchState":
        ends = np.cumsum(saved["sizes"])[:-1]
        groups = zip(*(np.split(saved[name], ends) for name in ("genes", "objectives", "violation")), strict=True)
        islands = [Island(Population(*group), saved["seen"]) for group in groups]
        if "front_genes" in saved:
            front = Population(saved["front_genes"], saved["front"], np.zeros(len(saved["front"])))
        else:  # an earlier release kept only its populations
            front = Population.joined([island.population for island in islands]).best(sum(saved["sizes"]))
        state = cls(islands, front, saved["earlier_front"], **{name: saved[name].item() for name in _COUNTERS})
        if "slopes_mislead" in saved:
            state.slopes_mislead = bool(saved["slopes_mislead"])
        else:  # an earlier release counted other steps. Rounds whose ids are spent will find nothing to do
            state.step = min(state.step, 1)
        if before := {name.removeprefix(_BEFORE): saved[name] for name in saved if name.startswith(_BEFORE)}:
            state.before = cls.from_arrays(before)
        return state
