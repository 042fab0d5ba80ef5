"""How a budget is spent: evolution finds the regions, and then rounds of descents find the front in them.

The rounds run in two lanes. Each is planned from all that came of the rounds before the last, so the workers go on
with one while this process takes in the other and plans the next. Two rounds, one in each lane, make a lap.
"""

import math
from dataclasses import dataclass

from optimize.search.forays import foray_size
from optimize.search.refining import descent_size, finish_sizes
from optimize.search.space import Space
from studies.file.study import Study

LANES = 2
_OPENING, _FINISHING = 0.15, 0.12  # shares of a budget: for evolution alone, and at most for the picks
_LEAST_FINISH = 400  # designs, for which a small budget gives the picks up to twice their share
_USUAL_BUDGET = 10_000  # beyond it, the opening grows only as the fourth root of the budget
_LEAST_GENERATIONS = 10  # of that opening, up to half of the budget; a lap has as many designs at least
_DESCENTS_A_LAP, _LEAST_LAP, _MOST_LAPS = 35, 3500, 16
_FORAYS, _MOST_FORAYS = 0.14, 16  # their share of the designs between the opening and the picks; and their number


@dataclass(frozen=True)
class Round:
    lane: int  # the first finishes the picks, and the second has the first island
    lap: int
    laps: int
    forays: int
    along: int  # designs for the front as a whole: for descents, blends and evolution
    stage: str  # of the picks' finishing, if any. It is carried out even after a stall
    for_picks: int
    limit: int  # of its ids. What it leaves unspent goes to the next evolution

    @property
    def progress(self) -> float:
        return self.lap / max(self.laps - 1, 1)

    def islands(self, count: int) -> range:
        return range(LANES - 1 - self.lane, count, LANES)


def course(study: Study, earlier: int, budget: int) -> tuple[int, list[Round]]:
    """The id at which the opening ends, and the rounds that follow."""
    space, settings, objectives, span = Space.of(study), study.search, len(study.objectives), budget - earlier
    if not (settings.polish and space.continuous.any()):
        return budget, []
    finishing = int(max(_FINISHING * span, min(2 * _FINISHING * span, _LEAST_FINISH)))
    stages, spell = (
        finish_sizes(space, objectives, finishing),
        _LEAST_GENERATIONS * settings.islands * settings.population,
    )
    opening = max(int(_OPENING * min(span, _USUAL_BUDGET * (span / _USUAL_BUDGET) ** 0.25)), min(spell, span // 2))
    middle = span - opening - sum(stages.values())
    if objectives == 1 or middle < len(stages) * descent_size(space):
        opening, middle = opening + middle, 0
    laps = math.ceil(middle / max(_DESCENTS_A_LAP * descent_size(space), _LEAST_LAP, spell))
    laps = min(max(laps, len(stages)), _MOST_LAPS)
    picks = dict(enumerate(stages.items(), laps - len(stages)))
    forays = min(int(_FORAYS * middle / (each := foray_size(space, objectives))), _MOST_FORAYS)
    middle -= forays * each
    opened = limit = earlier + opening
    rounds = []
    for lap in range(laps):
        (stage, for_picks), along = picks.get(lap, ("", 0)), middle // (laps - lap)
        # The two rounds are made about as long, or one lane's workers would wait for the other's.
        beside_picks = max((along - for_picks) // 2, 0)
        limit += (forays + 1) // 2 * each + beside_picks + for_picks
        rounds.append(Round(0, lap, laps, (forays + 1) // 2, beside_picks, stage, for_picks, limit))
        limit += forays // 2 * each + along - beside_picks
        rounds.append(Round(1, lap, laps, forays // 2, along - beside_picks, "", 0, limit))
        middle, forays = middle - along, 0
    return opened, rounds
