"""A look for whole families of designs that evolution has passed over.

Evolution makes for the designs that meet the constraints most easily, and descents stay on their own side of a ridge.
A tender boat rolls less than a stiff one, for instance, but few of those drawn at random pass, and the boats between
the two kinds roll most of all. So a foray samples the whole space, takes the best design in each objective though
it breaks rules, and leaves it to a descent to mend that.
"""

from dataclasses import dataclass

import numpy as np

from optimize.search.breeding import latin_hypercube
from optimize.search.chance import Probing, Rivals
from optimize.search.descent import Descent, as_jobs, size_of
from optimize.search.population import Population
from optimize.search.refining import COARSE, scale_of
from optimize.search.space import Space
from optimize.search.steps import Goal
from optimize.search.work import Activity, Order, Result, Team

_STEPS, _OFFSETS, _REACH = 4, 5, 0.05  # several last designs, as one that only just fails would lose the family
_MENDABLE = 0.8  # of the sample, by violation: from the rest, the first step would leap over the ridge
_SAMPLE = 2  # its designs, over those of one descent
_TYPICAL = (0.1, 0.6)  # the quantiles of the sample that give each objective its scale
_OTHERS = 0.05  # the weight of the other objectives


def foray_size(space: Space, objectives: int) -> int:
    return _SAMPLE * size_of(space, _STEPS, 0) + objectives * size_of(space, _STEPS, _OFFSETS)


@dataclass(frozen=True)
class Foray:
    space: Space
    objectives: int
    probing: Probing | None
    rivals: Rivals
    seed: int
    first_id: int

    @property
    def size(self) -> int:
        return foray_size(self.space, self.objectives)

    def run(self) -> Activity:
        space, count = self.space, _SAMPLE * size_of(self.space, _STEPS, 0)
        random = np.random.default_rng([self.seed, self.first_id, 4])
        genes = latin_hypercube(count, len(space.levels), random)
        sample = yield [Order(self.first_id + np.arange(count), genes, self.rivals.screen(count))]
        sound = ~np.isnan(sample.margins[:, 0])
        sound |= ~sound.any()  # its ids are spent in any case
        scores = sample.scores[sound]
        scale = scale_of(np.quantile(scores.objectives, _TYPICAL, axis=0))
        scores = scores[scores.violation <= np.quantile(scores.violation, _MENDABLE, method="higher")]
        genes, objectives = scores.genes, scores.objectives
        offsets = _REACH * scale * random.uniform(-1, 1, (_OFFSETS, self.objectives))
        descents = [
            Descent(genes[row], Goal(weights[None] / scale, objectives[row]), scale, _STEPS, COARSE, offsets)
            for row, weights in zip(objectives.argmin(axis=0), np.maximum(np.eye(scale.size), _OTHERS), strict=True)
        ]
        team = Team(as_jobs(descents, space, self.probing, self.rivals, self.first_id + count))
        while orders := team.orders():
            team.take((yield [Order.joined(orders)]))
        return Result(Population.joined([sample.scores.feasible, *(each.found for each in team.results.values())]))
