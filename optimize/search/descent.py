"""Local searches that go down the model's slopes, many in step, so that the model always gets a large batch.

Each takes a number of designs that is known beforehand, and looks at no other's. So it has its own run of ids, and
gives the same designs whichever others share its batches or its worker.
"""

from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from optimize.search.chance import Check, Probing, Risk, Rivals, Screen
from optimize.search.population import Indices, Population
from optimize.search.space import Space
from optimize.search.steps import Goal, Move, Slopes, learnt
from optimize.search.threads import one_thread
from studies.models.model import Array, Columns

_CAUTIONS = (0.2, 1.0, 5.0)  # factors on the curvature: a long, a middling and a short step are tried together
_STIFFER = 4.0  # a step that mends another is kept short
_PROBED_EVERY = 2  # steps: how the margins respond to the uncertain inputs changes slowly
_SHARINGS = 3  # of the risk among the margins, before each step
_CLEARANCE = 1e-8  # in genes: a step aims so far inside a limit
_DOUBT = 0.15  # and further by this share of what the slopes last got wrong


@dataclass(frozen=True)
class Measured:
    scores: Population
    margins: Columns  # NaN where a design failed, or did not return that one; the margin named "" always holds
    responses: dict[int, Columns] = field(default_factory=dict)  # by id, of the designs that were to be checked always


Measure = Callable[[Indices, Array, Screen], Measured]
Send = Callable[[Indices, Array, Screen], Callable[[], Measured]]  # gives the function that waits for them


@dataclass(frozen=True)
class Descent:
    start: Array  # genes
    goal: Goal
    scale: Array  # of each objective
    steps: int
    nudge: float  # of a gene, for the slopes
    offsets: Array  # at the end, a design is aimed at the goal moved by each of these

    def size(self, space: Space) -> int:
        return size_of(space, self.steps, len(self.offsets))


def size_of(space: Space, steps: int, offsets: int) -> int:
    return (steps + 1) * (int(space.ordered.sum()) + 1) + 2 * (steps * len(_CAUTIONS) + offsets)


@dataclass(frozen=True)
class Descents:
    members: Sequence[Descent]
    space: Space
    probing: Probing | None  # if the designs are to have a chance of passing
    rivals: Rivals
    first_id: int

    @property
    def first_ids(self) -> Indices:
        """Of each member, and last the id that follows them all."""
        return self.first_id + np.cumsum([0, *(member.size(self.space) for member in self.members)])

    def part(self, start: int, stop: int) -> "Descents":
        return Descents(self.members[start:stop], self.space, self.probing, self.rivals, int(self.first_ids[start]))

    def run(self, measure: Measure) -> Population:
        """The feasible designs that they find, leaving out those that only gave slopes."""
        found = list[Population]()
        for _ in self.steps(lambda *order: partial(measure, *order), found):
            pass
        return Population.joined(found)

    def steps(self, send: Send, found: list[Population]) -> Iterator[bool]:
        """As `run`, but it pauses whenever a batch has been sent, so that others may go on meanwhile."""
        walks = [_Walk(member, self.space, self.probing).designs() for member in self.members]
        asked, next_ids = {index: next(walk) for index, walk in enumerate(walks)}, self.first_ids
        while asked:
            ids = np.concatenate([next_ids[index] + np.arange(len(ask.genes)) for index, ask in asked.items()])
            checks = np.concatenate([ask.checks for ask in asked.values()])
            awaited = send(ids, np.vstack([ask.genes for ask in asked.values()]), self.rivals.screen(checks))
            yield True
            measured = awaited()
            kept = np.concatenate([np.arange(len(ask.genes)) < ask.kept for ask in asked.values()])
            kept &= measured.scores.violation == 0
            found.append(measured.scores[kept])
            names, done = np.array(sorted(measured.margins)), 0
            margins = np.column_stack([measured.margins[name] for name in names])
            with one_thread(), np.errstate(all="ignore"):
                for index, ask in list(asked.items()):
                    rows = slice(done, done := done + len(ask.genes))
                    responses = measured.responses.get(int(next_ids[index]), {})
                    next_ids[index] += len(ask.genes)
                    try:
                        answer = _Answer(measured.scores.objectives[rows], names, margins[rows], responses)
                        asked[index] = walks[index].send(answer)
                    except StopIteration:
                        del asked[index]


@dataclass(frozen=True)
class _Ask:
    genes: Array
    checks: Indices
    kept: int  # the first so many are designs in their own right

    @classmethod
    def of(cls, genes: Sequence[Array], check: Check = Check.NEVER) -> "_Ask":
        return cls(np.array(genes), np.full(len(genes), check), len(genes))


@dataclass(frozen=True)
class _Answer:
    objectives: Array
    names: np.ndarray  # sorted; which there are depends on the whole batch
    margins: Array
    responses: Columns

    def under(self, names: np.ndarray) -> Array:
        columns = np.minimum(np.searchsorted(self.names, names), self.names.size - 1)
        return np.where(self.names[columns] == names, self.margins[:, columns], np.nan)


@dataclass(frozen=True)
class _Point:
    genes: Array  # those that can move
    objectives: Array
    margins: Array
    room: Array  # what each margin has beyond its need

    @property
    def failed(self) -> bool:
        return bool(np.isnan(self.margins[0]))


class _Walk:
    """One descent. A stepped variable moves with the continuous ones and is then rounded; a choice stays."""

    def __init__(self, descent: Descent, space: Space, probing: Probing | None) -> None:
        self.descent, self.probing, self.columns = descent, probing, np.flatnonzero(space.ordered)
        self.levels, self.smooth = np.array(space.levels)[self.columns], space.continuous[self.columns]
        self.risk: Risk | None = None
        self.names: np.ndarray = np.array([])  # of the margins that it has here

    def designs(self) -> Generator[_Ask, _Answer, None]:
        descent, goal = self.descent, self.descent.goal
        yield from self._survey(self._rounded(descent.start[self.columns]), 0)
        # A variable that changes the objectives little is likely to bend them little, and may go further.
        effect = np.sqrt(np.sum((self.slopes.objectives / descent.scale[:, None]) ** 2, axis=0))
        self.curvature = np.diag(effect + (0.02 * effect.max() or 1.0))
        for step in range(1, descent.steps + 1):
            self._share_risk()
            here, slopes, names = self.here, self.slopes, self.names
            moves, points = yield from self._try([(goal, caution) for caution in _CAUTIONS], Check.NEVER)
            merits = self._merits([here, *points], moves)
            if (best := int(np.argmin(merits)) - 1) < 0:
                self.curvature = self.curvature * _CAUTIONS[-1] ** 2
                yield from self._survey(here.genes, step)
            else:
                yield from self._survey(self._mended(points[best], goal, _CAUTIONS[best], _STIFFER**3), step)
                self.curvature = self.curvature * _CAUTIONS[best] ** 0.5
                if not self.here.failed and np.array_equal(self.names, names):
                    change = self.slopes.pull(moves[best]) - slopes.pull(moves[best])
                    self.curvature = learnt(self.curvature, self.here.genes - here.genes, change)
        self._share_risk()
        yield from self._try([(goal.moved(offset), 1.0) for offset in descent.offsets], Check.IF_PROMISING)

    def _survey(self, genes: Array, step: int) -> Generator[_Ask, _Answer, None]:
        """Evaluate a design and its slopes. They are taken upwards and downwards in turn, in case of a kink."""
        nudges = np.where(self.smooth, self.descent.nudge, 1 / np.maximum(self.levels, 1)) * (-1) ** step
        nudges = np.where((genes + nudges < 0) | (genes + nudges > 1), -nudges, nudges)
        probed = step == 0 or (self.descent.steps - step) % _PROBED_EVERY == 0
        checks = np.array([Check.ALWAYS if probed else Check.NEVER, *[Check.NEVER] * genes.size])
        answer = yield _Ask(np.array([self._whole(row) for row in (genes, *(genes + np.diag(nudges)))]), checks, 1)
        had_risk = self.risk is not None
        earlier, self.names = self.names, answer.names[~np.isnan(answer.margins[0]) | (answer.names == "")]
        if self.probing and answer.responses:
            self.risk = Risk(self.probing, np.column_stack([answer.responses[name] for name in self.names]))
        elif not np.array_equal(earlier, self.names):
            self.risk = None
        margins = answer.under(self.names)
        if not (had_risk and np.array_equal(earlier, self.names)):
            self.extra = self.risk.extra_of(np.nan_to_num(margins[0], nan=1.0)) if self.risk else np.zeros(0)
        self.here = self._point(genes, answer.objectives[0], margins[0])
        self.sound = ~np.isnan(margins[1:, 0] + margins[0, 0])
        self.slopes = Slopes(
            np.where(self.sound, (answer.objectives[1:] - answer.objectives[0]).T / nudges, 0.0),
            np.nan_to_num((margins[1:] - margins[0]).T / nudges),
        )

    def _share_risk(self) -> None:
        here, margins = self.here, np.nan_to_num(self.here.margins, nan=1.0)

        def prices(needs: Array) -> Array:
            place = here.objectives, margins - needs, here.genes
            return self.slopes.move(self.descent.goal, *place, self.curvature, self.sound, 0 * here.genes).margin_prices

        if self.risk:
            self.extra = self.risk.shared_out(margins, self.extra, prices, _SHARINGS)
            self.here = self._point(here.genes, here.objectives, here.margins)

    def _try(
        self, aims: list[tuple[Goal, float]], check: Check
    ) -> Generator[_Ask, _Answer, tuple[list[Move], list[_Point]]]:
        """For each goal and caution, a step by the slopes, and then a second that mends what they got wrong."""
        moves, stepped = zip(*(self._step(*aim) for aim in aims), strict=True)
        points = yield from self._evaluate(stepped, Check.NEVER)
        mended = [
            self._mended(point, goal, caution, _STIFFER) for point, (goal, caution) in zip(points, aims, strict=True)
        ]
        return list(moves), (yield from self._evaluate(mended, check))

    def _evaluate(self, genes: Sequence[Array], check: Check) -> Generator[_Ask, _Answer, list[_Point]]:
        answer = yield _Ask.of([self._whole(row) for row in genes], check)
        return list(map(self._point, genes, answer.objectives, answer.under(self.names)))

    def _step(self, goal: Goal, caution: float) -> tuple[Move, Array]:
        here, slopes, curvature = self.here, self.slopes, caution * self.curvature
        room = here.room - _CLEARANCE * slopes.steepness
        move = slopes.move(goal, here.objectives, room, here.genes, curvature, self.sound, 0 * here.genes)
        genes = self._rounded(here.genes + move.step)
        if not self.smooth.all():  # the continuous variables make up for the rounding
            step = genes - here.genes
            objectives, room = here.objectives + slopes.objectives @ step, room + slopes.margins @ step
            free = self.sound & self.smooth
            genes = genes + slopes.move(goal, objectives, room, genes, curvature, free, curvature @ step).step
        return move, np.clip(genes, 0, 1)

    def _mended(self, point: _Point, goal: Goal, caution: float, stiffness: float) -> Array:
        here, slopes = self.here, self.slopes
        if point.failed:
            return self._rounded((here.genes + point.genes) / 2)
        wrong = np.nan_to_num(np.abs(point.margins - here.margins - slopes.margins @ (point.genes - here.genes)))
        room = point.room - _DOUBT * np.minimum(wrong, np.abs(point.room)) - _CLEARANCE * slopes.steepness
        # The drag of the step that has been made keeps this one from simply going on in the same direction.
        drag, free = caution * self.curvature @ (point.genes - here.genes), self.sound & self.smooth
        move = slopes.move(goal, point.objectives, room, point.genes, stiffness * caution * self.curvature, free, drag)
        return np.clip(point.genes + move.step, 0, 1)

    def _merits(self, points: list[_Point], moves: list[Move]) -> list[float]:
        """The goal, plus more than it would cost to mend each broken limit."""
        goal, steepness = self.descent.goal, self.slopes.steepness
        least = np.linalg.norm(moves[1].objective_prices @ self.slopes.objectives) or 1.0
        prices = 1.5 * moves[1].margin_prices + least / np.where(steepness > 0, steepness, 1e-3)
        return [
            np.inf if point.failed else goal.sums(point.objectives).max() + prices @ np.maximum(-point.room, 0)
            for point in points
        ]

    def _point(self, genes: Array, objectives: Array, margins: Array) -> _Point:
        room = np.where(np.isnan(margins), 1.0, margins)
        return _Point(genes, objectives, margins, room - self.risk.needs(room, self.extra) if self.risk else room)

    def _rounded(self, genes: Array) -> Array:
        levels = np.maximum(self.levels, 1)
        return np.where(self.smooth, genes, (np.clip(np.floor(genes * levels), 0, levels - 1) + 0.5) / levels)

    def _whole(self, genes: Array) -> Array:
        whole = self.descent.start.copy()
        whole[self.columns] = genes
        return whole
