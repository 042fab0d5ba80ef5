"""How a budget is spent: evolution finds the regions, and then rounds of descents find the front in them.

The rounds run in two lanes. Each is planned from all that came of the rounds before the last, so the workers go on
with one while this process takes in the other and plans the next. Two rounds, one in each lane, make a lap.
"""

import math
from dataclasses import dataclass

from optimize.search.refining import descent_size, finish_sizes
from optimize.search.space import Space
from studies.file.study import Study

LANES = 2
_OPENING, _FINISHING = 0.15, 0.12  # shares of a budget: for evolution alone, and at most for the picks
_LEAST_FINISH = 400  # designs, for which a small budget gives the picks up to twice their share
_USUAL_BUDGET = 10_000  # beyond it, the opening grows only as the fourth root of the budget
_LEAST_GENERATIONS = 10  # of that opening, up to half of the budget; a lap has as many designs at least
_DESCENTS_A_LAP, _LEAST_LAP, _MOST_LAPS = 35, 3500, 16
_SCOUTED_IN, _SCOUTED_FROM = (1, 3), 7  # laps: with an early look for the picks, and the least that have those
_SCOUTING = 0.55  # of the designs of their last sharpening, for such a look


@dataclass(frozen=True)
class Round:
    lane: int  # the first looks after the picks, and the second has the first island
    lap: int
    along: int  # designs for the front as a whole: for descents, blends and evolution
    stage: str  # of the picks' finishing, if any
    for_picks: int
    limit: int  # of its ids. What it leaves unspent goes to the next evolution
    closing: bool  # its stage is carried out even after a stall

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
    if objectives == 1 or middle < LANES * len(stages) * descent_size(space):
        opening, middle = opening + middle, 0
    laps = math.ceil(middle / max(_DESCENTS_A_LAP * descent_size(space), _LEAST_LAP, spell))
    laps = min(max(laps, len(stages)), _MOST_LAPS)
    picks = dict(enumerate(stages.items(), laps - len(stages)))
    if laps >= _SCOUTED_FROM:  # a pick may lead to a region that later rounds can fill in
        picks |= dict.fromkeys(_SCOUTED_IN, ("sharpen", scouting := int(_SCOUTING * stages["sharpen"])))
        middle -= len(_SCOUTED_IN) * scouting
    opened = limit = earlier + opening
    rounds = []
    for lap in range(laps):
        (stage, for_picks), closing = picks.get(lap, ("", 0)), lap >= laps - len(stages)
        along = middle // (laps - lap)
        # The two rounds are made about as long, or one lane's workers would wait for the other's.
        beside_picks = max((along - for_picks) // 2, 0)
        rounds.append(Round(0, lap, beside_picks, stage, for_picks, limit + for_picks + beside_picks, closing))
        middle, limit = middle - along, limit + for_picks + along
        rounds.append(Round(1, lap, along - beside_picks, "", 0, limit, closing))
    return opened, rounds
