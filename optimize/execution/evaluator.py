"""Gets the search's designs evaluated, and stores each result as it comes.

How the work is divided follows the speed of the model and the number of workers. It never changes a result.
"""

import logging
import math
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise

import numpy as np

from marine.errors import RunError
from optimize.execution import tasks
from optimize.execution.executors import Executor
from optimize.execution.tasks import Outcome, Tally
from optimize.search.chance import Check, Rivals, Screen
from optimize.search.descent import Descents, Measured
from optimize.search.islands import PARTS, Awaited, Evolution
from optimize.search.migration import Relay
from optimize.search.population import Indices, Population
from optimize.search.space import nearest_genes
from studies.file.schema import MOST_ISLANDS
from studies.file.study import Study
from studies.models.model import Array, Columns

_TASK_SECONDS = 1.0  # aimed at: long beside dask's overhead, and short as work to lose
_BRIEF = 0.04  # seconds: a task that is shorter costs about as much to send and to store as to do
_HANDLING = 0.015  # seconds that the client and the scheduler are given for a task
_LEAST_BUILT_IN = 50  # designs in a task: a built-in model takes about that long for these
_DESCENDING = 6000  # designs in a task of descents, at most: enough to fill their batches
_SLOW = 0.5  # seconds for a descent, or an island's generation; beyond it, they are better spread over all the workers

_log = logging.getLogger("hullfront")


class Diverged(Exception):
    """The designs stored since the last checkpoint are not those that the search now asks for."""


@dataclass(eq=False)
class _Order:
    """Designs that the search has asked for, and what has come back of them."""

    ids: Indices
    genes: Array
    screen: Screen
    with_margins: bool
    designs: Columns
    unsent: Indices  # rows
    total: int  # of the rows that are to be evaluated
    running: int = 0  # tasks
    pieces: list[tuple[Indices, Population, Columns]] = field(default_factory=list)  # rows, scores and margins
    responses: dict[int, Columns] = field(default_factory=dict)

    def measured(self) -> Measured:
        order = np.argsort(np.concatenate([rows for rows, _, _ in self.pieces]))
        margins = tasks.joined_margins([own for _, _, own in self.pieces]) if self.with_margins else {}
        batch = Population.joined([piece for _, piece, _ in self.pieces])[order]
        return Measured(batch, {name: values[order] for name, values in margins.items()}, self.responses)


@dataclass
class StoringEvaluator:
    study: Study
    executor: Executor
    store: Callable[[Outcome], None]
    tally: Tally
    recovered: Columns  # designs stored after the state that the search starts from, in the order of their ids
    _seconds_each: float = field(init=False)
    _unsent: deque[_Order] = field(default_factory=deque)
    _running: dict[int, tuple[_Order, Indices | None]] = field(default_factory=dict)  # by first id; the rows to store
    _advised: bool = False

    def __post_init__(self) -> None:
        self._seconds_each = math.inf if self.study.model.open_ended else 0.0

    def evaluate(self, ids: Indices, genes: Array, screen: Screen) -> Population:
        return self._send_for_scores(ids, genes, screen)()

    def evaluate_exactly(self, ids: Indices, designs: Columns) -> None:
        """From the variables' own values, which genes would give back only to the last digit or so."""
        screen = Rivals.none(self.study).screen(len(ids))
        self._send(ids, nearest_genes(self.study, designs), screen, with_margins=False, designs=designs)()

    def descend(self, descents: Descents) -> Population:
        """Whole descents go to the workers, unless the model is so slow that each batch is better shared and stored.

        They then go in a few parts, and the workers go on with the others while one waits for its slowest design.
        """
        count, designs, slots = len(descents.members), descents.first_ids[-1] - descents.first_id, self.executor.slots()
        seconds, found = self._seconds_each * designs, list[Population]()
        if self._replays(descents.first_id) or seconds / count > _SLOW:
            going = [part.steps(self._send, found) for part in _divided(descents, min(slots, PARTS))]
            while going := [steps for steps in going if next(steps, False)]:
                pass
            return Population.joined(found)
        parts = _divided(descents, slots * math.ceil(max(designs / _DESCENDING, seconds / _TASK_SECONDS) / slots))
        for part in parts:
            self.executor.submit(tasks.descend, self.study.source, part)
        return Population.joined([self._receive().found for _ in parts])

    def advance(self, relay: Relay) -> None:
        """Whole islands go to the workers, unless there is only one, or sharing out each generation is faster."""
        islands, slots, first = len(relay.islands), self.executor.slots(), relay.plans[0]
        seconds = self._seconds_each * self.study.search.population
        spare = slots >= 2 * max(islands, 2)
        slow = seconds > (4 * _BRIEF if spare else _SLOW)
        if spare and not slow and 2 * islands <= MOST_ISLANDS:
            self._advise(islands, slots)
        if slow or islands == 1 or len(first) == 1 or self._replays(first[0][0].first_id):
            while leg := relay.leg(range(islands)):
                relay.take(*Evolution.of(self.study).advance(leg, self._send_for_scores, at_once=slots > 1))
            return
        waiting = [group.tolist() for group in np.array_split(range(islands), min(islands, slots))]
        running: dict[int, list[int]] = {}  # groups, by their first ids

        def send_those_that_are_ready() -> None:
            for group in list(waiting):
                if leg := relay.leg(group):
                    waiting.remove(group)
                    running[leg.first_id] = group
                    self.executor.submit(tasks.advance_islands, self.study.source, leg)

        send_those_that_are_ready()
        while running:
            outcome: Outcome = self.executor.next_result()
            relay.take(outcome.islands, outcome.found)
            waiting.append(running.pop(outcome.first_id))
            send_those_that_are_ready()
            self._take_in(outcome)

    def stop_if_all_failed(self) -> None:
        """A built-in model's failures still point the way, as with a hull that sinks; a user's errors do not."""
        tally = self.tally
        if self.study.model.open_ended and tally.first_failure and tally.failed == tally.designs:
            raise AllFailed(
                f"All {tally.designs} designs so far have failed. The first, design {tally.first_failure[0]}: "
                f"{tally.first_failure[1]}\nMend the model, or narrow the variables to where it works, and run "
                "into a new folder."
            )

    def _replays(self, first_id: int) -> bool:
        return bool(self.recovered) and self.recovered["id"][-1] >= first_id

    def _advise(self, islands: int, slots: int) -> None:
        if not self._advised:
            self._advised, wanted = True, min(slots, MOST_ISLANDS)
            _log.warning(
                f"Most of the {slots} workers are idle while this study evolves. To use them, set [search] islands = "
                f"{wanted} and migration_interval = 25, with {wanted // islands} times the evaluations."
            )

    def _send_for_scores(self, ids: Indices, genes: Array, screen: Screen) -> Awaited:
        awaited = self._send(ids, genes, screen, with_margins=False)
        return lambda: awaited().scores

    def _send(
        self, ids: Indices, genes: Array, screen: Screen, with_margins: bool = True, designs: Columns | None = None
    ) -> Callable[[], Measured]:
        """Gives the function that waits for these designs. Meanwhile it keeps the workers fed with any others."""
        known = np.isin(ids, self.recovered.get("id", ()))
        order = _Order(ids, genes, screen, with_margins, designs or {}, np.flatnonzero(~known), int((~known).sum()))
        if known.any():
            table = self._recover(ids[known], genes[known])
            scores = tasks.scores(self.study, genes[known], table)
            order.pieces.append((np.flatnonzero(known), scores, tasks.margins(table)))
        if self.study.search.chance and (again := np.flatnonzero(known & (screen.checks == Check.ALWAYS))).size:
            self._submit(order, again, to_store=False)  # how margins respond to the uncertain inputs is not stored
        if order.total:
            self._unsent.append(order)
            self._feed()
        return partial(self._wait, order)

    def _wait(self, order: _Order) -> Measured:
        while order.unsent.size or order.running:
            outcome: Outcome = self.executor.next_result()
            owner, rows = self._running.pop(outcome.first_id)
            owner.running -= 1
            owner.responses |= outcome.responses
            if rows is not None:
                owner.pieces.append((rows, outcome.found, outcome.margins))
                self._take_in(outcome)
            self._feed()
        return order.measured()

    def _feed(self) -> None:
        """Where tasks are short, each worker has its next in hand, and does not wait for this process."""
        slots = self.executor.slots()
        while self._unsent and len(self._running) < slots * (2 if self._seconds_each < _SLOW else 1):
            order = self._unsent[0]
            rows, order.unsent = np.split(order.unsent, [self._task_size(order.total, slots)])
            if not order.unsent.size:
                self._unsent.popleft()
            self._submit(order, rows, to_store=True)

    def _submit(self, order: _Order, rows: Indices, to_store: bool) -> None:
        self._running[int(order.ids[rows[0]])] = order, rows if to_store else None
        order.running += 1
        exact = {name: values[rows] for name, values in order.designs.items()}
        asked = order.ids[rows], order.genes[rows], order.screen[rows]
        self.executor.submit(tasks.evaluate_designs, self.study.source, *asked, order.with_margins, exact)

    def _task_size(self, total: int, slots: int) -> int:
        """Tasks of about the time aimed at, in whole rounds of the workers."""
        least = _LEAST_BUILT_IN
        if self._seconds_each:
            # Tasks must not come back faster than this process can handle them, nor be so large that some get none.
            under_way = sum(order.total for order in self._orders())
            least = math.ceil(
                max(_BRIEF / self._seconds_each, min(_HANDLING * slots / self._seconds_each, under_way // slots))
            )
        share = max(math.ceil(total / slots), least)
        rounds = min(share * self._seconds_each / _TASK_SECONDS, share)
        return math.ceil(share / max(int(rounds), 1))

    def _orders(self) -> set[_Order]:
        return {*self._unsent, *(order for order, _ in self._running.values())}

    def _receive(self) -> Outcome:
        outcome: Outcome = self.executor.next_result()
        self._take_in(outcome)
        return outcome

    def _take_in(self, outcome: Outcome) -> None:
        self.store(outcome)
        if self.study.model.open_ended:
            self._seconds_each = outcome.model_seconds / outcome.tally.designs

    def _recover(self, ids: Indices, genes: Array) -> Columns:
        rows = np.searchsorted(self.recovered["id"], ids)
        table = {name: values[rows] for name, values in self.recovered.items()}
        for name, asked in self.study.decode(genes).items():
            # A model may report another value as the one in force.
            if name not in self.study.model.outputs and not np.all((table[name] == asked) | (asked != asked)):
                for _ in self._running:  # the search starts again, and must not get these for its own
                    self.executor.next_result()
                raise Diverged
        return table


def _divided(descents: Descents, most: int) -> list[Descents]:
    """Into parts of about as many designs each."""
    ids = descents.first_ids
    marks = np.linspace(ids[0], ids[-1], most + 1)
    edges = np.unique(np.abs(ids - marks[:, None]).argmin(axis=1)) if most < len(ids) - 1 else np.arange(len(ids))
    return [descents.part(start, stop) for start, stop in pairwise(edges.tolist())]


class AllFailed(RunError):
    pass
