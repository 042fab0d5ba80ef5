"""All that a search remembers. From any saved state it goes on exactly as it would have without a stop."""

from dataclasses import dataclass

import numpy as np

from optimize.search.islands import Island
from optimize.search.population import Population
from studies.file.study import Study
from studies.models.model import Array


@dataclass
class SearchState:
    islands: list[Island]
    front: Population  # the best of all designs so far
    earlier_front: Array  # its objectives when a stall was last looked for
    refined_front: Array  # and after the last refining
    done: int = 0  # designs evaluated, which is also the next id
    stage: int = 0  # which of the run's budgets is being spent
    step: int = 0  # within it: which of the steps of `Search._course`
    cursor: int = 0  # in a grid
    checked_at: int = 0
    refined_at: int = 0
    refining_yield: float = 0.0  # what the last refining gained for each design
    stop: str = ""  # "stalled" or "exhausted", if the stage ended before its budget

    @classmethod
    def new(cls, study: Study) -> "SearchState":
        nobody = Population.empty(len(study.variables), len(study.objectives))
        islands = [Island(nobody, np.empty(0, dtype=np.uint64))] * study.search.islands
        return cls(islands, nobody, nobody.objectives, nobody.objectives)
