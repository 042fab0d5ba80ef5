"""The course of a search: starting designs, then sampling, or evolution and refining by turns, in each budget."""

import math
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import pairwise
from typing import Any, Protocol

import numpy as np

from optimize.search.chance import Probing, Rivals, Screen
from optimize.search.descent import Descent, Descents
from optimize.search.gaps import blends
from optimize.search.islands import Evolution, algorithm_name
from optimize.search.migration import Relay
from optimize.search.population import Indices, Population, gain
from optimize.search.refining import FINISH, Refining, descent_size, finish_size, scale_of
from optimize.search.space import among
from optimize.search.state import SearchState
from studies.file.designs import starting_genes
from studies.file.study import Study
from studies.models.model import Array

_OPENING, _FINISHING = 0.15, 0.12  # shares of a budget: for evolution alone, and at most for the picks
_SCOUTING = 0.1  # at most, for an early look for the picks
_SCOUTED_AFTER, _SCOUTED_FROM = 2, 5  # rounds: before that look, and the least that a run with one has
_USUAL_BUDGET = 10_000  # beyond it, the opening grows only as the square root of the budget
_LEAST_GENERATIONS = 10  # of that opening, up to half of the budget; a round has as many designs at least
_DESCENTS_A_ROUND, _MOST_ROUNDS = 40, 16
_TWO_ROUNDS = 10  # descents, from which there is a second round to mend what the first has filled in
_LEADING, _TRAILING = 0.85, 0.25  # of a round, for refining: while it keeps up with evolution, and when it does not
_FILLING = 0.04  # of a round, for blends in the gaps of the front
_MENDABLE = 1.0  # the violation up to which a design may start a descent
_KEEPING_UP = 0.2  # of evolution's gain for each design, which is flattered by breeding from what refining has found
_LONE_STRETCH = 25  # generations of an island that has no migration to stop for
_MOST_STRETCHES = 20  # between migrations, before the islands wait for each other
_MOST_KEPT = 5000  # designs of the front that the search remembers
_FIRST_BATCH, _SAMPLE_BATCH = 50, 1000
_FIRST_LEAD, _LAST_LEAD = 0.02, 0.003  # of the front's range, that a design needs for its chance to be worked out
_FINE_FROM = 40_000  # designs: a larger budget is taken to ask for a denser front, and has a smaller last lead
_TWIN_DECIMALS = 3  # of a gene: designs that agree so far are as good as one


class Evaluator(Protocol):
    def evaluate(self, ids: Indices, genes: Array, screen: Screen) -> Population: ...

    def descend(self, descents: Descents) -> Population: ...

    def advance(self, relay: Relay) -> None: ...

    def stop_if_all_failed(self) -> None: ...


@dataclass
class Search:
    study: Study
    state: SearchState
    evaluator: Evaluator
    checkpoint: Callable[[SearchState], None]  # called wherever the state could be taken up again

    budgets: Sequence[int]  # the first, and each total that the run was extended to

    def run(self) -> None:
        state, budgets = self.state, self.budgets
        while state.stage < len(budgets):
            if state.step == 0:
                state.stop = ""
            self._spend(budgets[state.stage - 1] if state.stage else 0, budgets[state.stage])
            state.stage, state.step, state.refined_at = state.stage + 1, 0, 0
            state.checked_at, state.earlier_front = state.done, state.front.objectives

    def adopt(self, designs: Population) -> None:
        """Bring a new state to the end of these designs, the run's first, without retracing how they were found."""
        state, space = self.state, self._evolution.space
        state.done = state.checked_at = len(designs)
        state.stage = sum(budget <= state.done for budget in self.budgets)
        if self._walks_grid(self.budgets[0]):
            state.cursor = max(state.done - len(self._start), 0)
        state.front = designs.best(_MOST_KEPT)
        state.earlier_front = state.front.objectives
        # Refining leaves crowds of near twins. An island that was filled with them could breed nothing new.
        designs = designs[np.argsort(designs.violation, kind="stable")]
        keys = space.keys(np.where(space.continuous, designs.genes.round(_TWIN_DECIMALS), designs.genes))
        distinct = np.sort(np.unique(keys, return_index=True)[1])
        for start in range(0, distinct.size, _SAMPLE_BATCH):
            self._welcome(designs[distinct[start : start + _SAMPLE_BATCH]])

    def _walks_grid(self, budget: int) -> bool:
        space = self._evolution.space
        return self.study.search.algorithm == "grid" or (space.is_discrete and space.grid_size(0) <= budget)

    def _spend(self, earlier: int, budget: int) -> None:
        state = self.state
        while state.done < min(len(self._start), budget):
            self._take(self._start[state.done : state.done + self._batch(budget)])
        if self._walks_grid(budget):
            self._walk_grid(budget)
        elif algorithm_name(self.study) == "sobol":
            self._sample(budget)
        else:
            for number, step in list(enumerate(self._course(earlier, budget), 1))[state.step :]:
                step()
                state.step = number
                self.checkpoint(state)

    def _course(self, earlier: int, budget: int) -> list[Callable[[], None]]:
        """Evolution finds the regions, and the slopes find the front in them, by turns. The picks come last."""
        space, objectives, span = self._evolution.space, len(self.study.objectives), budget - earlier
        settings, course = self.study.search, list[Callable[[], None]]()
        if settings.polish and space.continuous.any():
            spell = _LEAST_GENERATIONS * settings.islands * settings.population
            least = min(spell, span // 2)
            opened = earlier + max(int(_OPENING * min(span, math.sqrt(span * _USUAL_BUDGET))), least)
            closed = budget - min(finish_size(space, objectives), int(_FINISHING * span))
            rounds = math.ceil((closed - opened) / max(_DESCENTS_A_ROUND * descent_size(space), spell))
            rounds = max(rounds, 1 + (closed - opened > _TWO_ROUNDS * descent_size(space)))
            refines = objectives > 1 and closed - opened > 2 * descent_size(space)
            rounds = min(rounds, _MOST_ROUNDS) * refines
            scouting = min(finish_size(space, objectives), int(_SCOUTING * span)) * (rounds >= _SCOUTED_FROM)
            marks = np.linspace(opened, closed - scouting, rounds + 1).astype(int).tolist() if refines else [closed]
            course.append(partial(self._evolve, marks[0]))
            for number, (before, mark) in enumerate(pairwise(marks)):
                if number == _SCOUTED_AFTER and scouting:  # a pick may lead to a region that later rounds can fill in
                    course += [partial(self._finish, stage, before + scouting) for stage in ("vary", "sharpen")]
                end = mark + scouting * (number >= _SCOUTED_AFTER)
                bred = end - int(_FILLING * (mark - before))
                course += [partial(self._refine, bred), partial(self._evolve, bred), partial(self._fill, end)]
            course += [partial(self._finish, stage, budget) for stage in FINISH]
        return [*course, partial(self._evolve, budget)]

    def _evolve(self, limit: int) -> None:
        state = self.state
        while state.done < limit and not state.stop:
            islands, (stretches, generations) = len(state.islands), self._stretches()
            size = islands * generations * self._evolution.size
            starts = range(state.done, end := min(state.done + stretches * size, limit), size)
            plans = [self._evolution.plan(islands, generations, start, end) for start in starts]
            self.evaluator.advance(relay := Relay(state.islands, plans, self._rivals(leading=True)))
            state.done, (state.islands, found) = end, relay.finish()
            self._finish_round(found)

    def _stretches(self) -> tuple[int, int]:
        """How many, and of how many generations, until all results are in for a checkpoint and a look for a stall."""
        state, settings = self.state, self.study.search
        if any(len(island.population) < settings.population for island in state.islands):
            return 1, 1
        to_look = state.checked_at + settings.stall - state.done if settings.stall else math.inf
        generations = max(to_look / (settings.population * len(state.islands)), 1)
        if len(state.islands) > 1:
            most = 1 if self._evolution.space.is_discrete else _MOST_STRETCHES  # there, they share what they have seen
            return math.ceil(min(generations / settings.migration_interval, most)), settings.migration_interval
        if not self.study.model.open_ended:  # it is too fast to gain from parts that overlap
            return 1, 1
        return 1, math.ceil(min(generations, _LONE_STRETCH))

    def _refine(self, limit: int) -> None:
        """It gets most of a round unless it did poorly in the last, so little is lost where the slopes mislead."""
        state, share = self.state, _LEADING
        if state.stop or not len(state.front):
            return
        before, started = state.front.objectives, state.done
        if 0 < state.refined_at < started:
            evolved = gain(state.refined_front, before) / (started - state.refined_at)
            share = _LEADING if state.refining_yield >= _KEEPING_UP * evolved else _TRAILING
        random = np.random.default_rng([self._evolution.seed, started, 0, 1])
        self._descend(
            self._refining().along(int(share * max(limit - started, 0)), not state.refined_at, random), leading=True
        )
        if state.done > started:
            state.refined_front, state.refined_at = state.front.objectives, state.done
            state.refining_yield = gain(before, state.refined_front) / (state.done - started)

    def _fill(self, limit: int) -> None:
        state = self.state
        if not state.stop and len(state.front) > 1 and limit > state.done:
            random = np.random.default_rng([self._evolution.seed, state.done, 0, 2])
            if len(genes := blends(self._evolution.space, state.front, limit - state.done, random)):
                self._admit(self._evaluate(genes, self._rivals(leading=True)))

    def _finish(self, stage: str, budget: int) -> None:
        if len(self.state.front):
            self._descend(self._refining().finish(stage, budget - self.state.done))

    def _refining(self) -> Refining:
        front = self.state.front
        around = Population.joined([island.population for island in self.state.islands])
        scale = scale_of((front if len(front) > 2 else front + around.feasible).objectives)
        return Refining(self._evolution.space, front, around[around.violation < _MENDABLE], scale)

    def _descend(self, members: list[Descent], leading: bool = False) -> None:
        if members:
            state, probing = self.state, Probing.of(self.study) if self.study.search.chance else None
            descents = Descents(members, self._evolution.space, probing, self._rivals(leading), state.done)
            self._admit(self.evaluator.descend(descents))
            state.done = int(descents.first_ids[-1])

    def _admit(self, found: Population) -> None:
        """The islands are each dealt a share, from all along the front."""
        state, found = self.state, found.best(_MOST_KEPT)
        state.front, dealt = (state.front + found).best(_MOST_KEPT), found.best(_SAMPLE_BATCH)
        random, count = np.random.default_rng([self._evolution.seed, state.done]), len(state.islands)
        state.islands = [
            self._evolution.welcome(island, dealt[number::count], random) for number, island in enumerate(state.islands)
        ]

    def _walk_grid(self, budget: int) -> None:
        state, space, points = self.state, self._evolution.space, self.study.search.grid_points
        size = space.grid_size(points)
        if space.is_discrete:  # what has been seen is skipped, whichever search saw it
            state.cursor = 0
        while state.cursor < size and state.done < budget:
            genes, wanted = np.empty((0, len(space.levels))), self._batch(budget)
            while state.cursor < size and len(genes) < wanted:
                cells = space.grid(points, state.cursor, min(state.cursor + _SAMPLE_BATCH, size))
                fresh = np.flatnonzero(~among(space.keys(cells), state.islands[0].seen))
                taken = fresh[: wanted - len(genes)]
                state.cursor += int(fresh[taken.size]) if taken.size < fresh.size else len(cells)
                genes = np.vstack([genes, cells[taken]])
            self._take(genes)
        if state.cursor == size or state.islands[0].seen.size == size:
            state.stop = "exhausted"

    def _sample(self, budget: int) -> None:
        from scipy.stats import qmc

        state = self.state
        sequence: Any = qmc.Sobol(len(self.study.variables), seed=np.random.default_rng(self.study.search.seed))
        if state.done > len(self._start):
            sequence.fast_forward(state.done - len(self._start))
        while state.done < budget and not state.stop:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", UserWarning)  # that the count is not a power of two
                genes = sequence.random(self._batch(budget))
            self._take(genes)

    def _batch(self, budget: int) -> int:
        """With a chance to work out, the first batches are small: they give the front that spares the later ones."""
        done = self.state.done
        return min(_SAMPLE_BATCH, budget - done, max(done, _FIRST_BATCH) if self.study.search.chance else budget)

    def _rivals(self, leading: bool = False) -> Rivals:
        """Only the screen for the chance needs the front, so without one it does not travel.

        Most early designs are overtaken later. So where a design is `leading`, it gets its extra evaluations only if
        it is clearly ahead, by less and less as the budget runs out. That would pass for a stall, and in a space of
        steps alone it would lose designs for good.
        """
        state, settings = self.state, self.study.search
        if not settings.chance:
            return Rivals.none(self.study)
        if not leading or settings.stall or not self._evolution.space.continuous.any():
            return Rivals(state.front.objectives)
        budget = self.budgets[state.stage]
        last = _LAST_LEAD * min(math.sqrt(_FINE_FROM / budget), 1)
        return Rivals(state.front.objectives, last + _FIRST_LEAD * (1 - state.done / budget) ** 2)

    def _take(self, genes: Array) -> None:
        """Evaluate designs that no island bred."""
        if len(genes):
            self._welcome(batch := self._evaluate(genes, self._rivals()))
            self._finish_round([batch])

    def _evaluate(self, genes: Array, rivals: Rivals) -> Population:
        batch = self.evaluator.evaluate(self.state.done + np.arange(len(genes)), genes, rivals.screen(len(genes)))
        self.state.done += len(genes)
        return batch

    def _welcome(self, designs: Population) -> None:
        random = np.random.default_rng([self._evolution.seed, self.state.done])
        self.state.islands = [self._evolution.welcome(island, designs, random) for island in self.state.islands]

    def _finish_round(self, batches: list[Population]) -> None:
        state, settings = self.state, self.study.search
        if state.done > len(self._start):
            self.evaluator.stop_if_all_failed()
        state.front = Population.joined([state.front, *batches]).best(_MOST_KEPT)
        if settings.stall and state.done - state.checked_at >= settings.stall:
            front = state.front.objectives
            if len(state.earlier_front) and gain(state.earlier_front, front) <= settings.stall_tolerance:
                state.stop, state.step = "stalled", max(state.step, 1)  # at step 0 a stage would start afresh
            state.checked_at, state.earlier_front = state.done, front
        self.checkpoint(state)

    @cached_property
    def _evolution(self) -> Evolution:
        return Evolution.of(self.study)

    @cached_property
    def _start(self) -> Array:
        return starting_genes(self.study, self.budgets[0])[0]
