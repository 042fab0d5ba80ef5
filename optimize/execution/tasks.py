"""The work that is sent to a worker. It needs nothing from the worker's disk but Hullfront itself."""

import threading
import time
from dataclasses import dataclass, field
from functools import partial

import numpy as np
import pyarrow as pa

from marine.errors import InputError
from optimize.search.chance import Check, Probing, Risk, Screen, as_built
from optimize.search.descent import Descents, Measured
from optimize.search.islands import Evolution, Island, Leg
from optimize.search.population import Indices, Population
from optimize.search.threads import one_thread
from optimize.storage import parts
from optimize.versions import environment
from studies.file.assessment import assess_in_batches
from studies.file.source import Source
from studies.file.study import Study, load_study
from studies.models.model import CHANCE, MARGIN, Array, Columns

_UNCHECKED, _TOO_RISKY = 1e-9, 1e-3  # violations: both rank ahead of a design that fails as drawn

_loaded: dict[tuple[str, str, str], Study] = {}  # the last study, so that its model is loaded once
_loading = threading.Lock()


@dataclass
class Tally:
    """Of the designs stored."""

    designs: int = 0
    feasible: int = 0
    failed: int = 0
    first_failure: tuple[int, str] | None = None  # id and reason

    def add(self, other: "Tally") -> None:
        self.designs, self.feasible, self.failed = (
            self.designs + other.designs,
            self.feasible + other.feasible,
            self.failed + other.failed,
        )
        self.first_failure = min(filter(None, (self.first_failure, other.first_failure)), default=None)

    @classmethod
    def of(cls, table: Columns) -> "Tally":
        failed = np.flatnonzero(table["failure"] != "")
        first = (int(table["id"][failed[0]]), table["failure"][failed[0]]) if failed.size else None
        return cls(table["id"].size, int(table["feasible"].sum()), failed.size, first)


@dataclass
class Outcome:
    """A task's designs, ready to store, and what the search needs of them."""

    first_id: int
    found: Population
    parquet: bytes = b""
    tally: Tally = field(default_factory=Tally)
    margins: Columns = field(default_factory=dict)
    responses: dict[int, Columns] = field(default_factory=dict)
    chance_evaluations: int = 0
    islands: dict[int, Island] = field(default_factory=dict)
    glossary: dict[str, dict[str, str]] = field(default_factory=dict)
    model_seconds: float = 0.0
    environment: dict[str, str] = field(default_factory=environment)


def scores(study: Study, genes: Array, table: Columns) -> Population:
    objectives, sound = np.zeros((len(genes), len(study.objectives))), table["failure"] == ""
    if sound.any():
        for index, (name, sense) in enumerate(study.objectives.items()):
            objectives[sound, index] = table[name][sound].astype(float) * (1 if sense == "min" else -1)
    violation = table["violation"]
    if (wanted := study.search.chance) and CHANCE in table:
        short = np.where(np.isnan(table[CHANCE]), _UNCHECKED, _TOO_RISKY * np.maximum(wanted - table[CHANCE], 0))
        violation = np.where(violation > 0, violation + _TOO_RISKY, short)
    return Population(genes, objectives, violation)


def margins(table: Columns) -> Columns:
    """NaN for a design that failed. One margin that always holds stands in, so that there is never none."""
    named = {"": np.ones(table["failure"].size)} | {
        name: values for name, values in table.items() if name.startswith(MARGIN)
    }
    return {name: np.where(table["failure"] == "", values, np.nan) for name, values in named.items()}


def joined_margins(pieces: list[Columns]) -> Columns:
    """Under sorted names. A user's model may return a margin for some designs only."""
    names = sorted({name for piece in pieces for name in piece})
    return {
        name: np.concatenate([piece[name] if name in piece else np.full(piece[""].size, np.nan) for piece in pieces])
        for name in names
    }


def loaded_study(source: Source) -> Study:
    with _loading:
        if (key := (source.name, source.text, source.digest)) not in _loaded:
            _loaded.clear()
            _loaded[key] = load_study(source)
        return _loaded[key]


class Worksheet:
    def __init__(self, source: Source, first_id: int) -> None:
        self.study = loaded_study(source)
        self.outcome = Outcome(first_id, Population.empty(len(self.study.variables), len(self.study.objectives)))
        self.tables = list[Columns]()

    def evaluate(self, ids: Indices, genes: Array, screen: Screen | None, designs: Columns | None = None) -> Population:
        """Without a screen, designs are judged as drawn."""
        started, done, batch = time.perf_counter(), 0, Population.empty(genes.shape[1], len(self.study.objectives))
        for assessment in assess_in_batches(self.study, designs or self.study.decode(genes), len(genes)):
            rows = slice(done, done := done + assessment.count)
            table = {"id": ids[rows].astype(np.int64)} | assessment.table
            if self.study.search.chance and CHANCE in table:
                raise InputError(f'[search] chance: the results need the name "{CHANCE}". Rename that output.')
            if screen and self.study.search.chance:
                table |= self._chances(table, scores(self.study, genes[rows], assessment.table), screen[rows])
            batch += scores(self.study, genes[rows], table)
            self.outcome.tally.add(Tally.of(table))
            self.tables.append(table)
            for kind, meanings in assessment.glossary.items():
                self.outcome.glossary.setdefault(kind, {}).update(meanings)
        self.outcome.model_seconds += time.perf_counter() - started
        return batch

    def measure(self, ids: Indices, genes: Array, screen: Screen | None, designs: Columns | None = None) -> Measured:
        first, self.outcome.responses = len(self.tables), {}
        batch = self.evaluate(ids, genes, screen, designs)
        return Measured(batch, joined_margins(list(map(margins, self.tables[first:]))), self.outcome.responses)

    def _chances(self, table: Columns, drawn: Population, screen: Screen) -> Columns:
        """The chance of each design that the screen chooses, and the verdict that follows."""
        study, probing, chances = self.study, Probing.of(self.study), np.full(len(drawn), np.nan)
        rows = np.flatnonzero(screen.chosen(drawn.objectives, table["feasible"]) & (table["failure"] == ""))
        if rows.size:
            inputs = {name: table[name][rows] for name in study.input_names if name in table}
            each = len(probing.quantiles)
            cases = assess_in_batches(study, as_built(study, inputs, rows.size, probing.quantiles), rows.size * each)
            found = joined_margins([margins(table), *(margins(assessment.table) for assessment in cases)])
            own, probed = np.split(np.column_stack(list(found.values())), [len(drawn)])
            self.outcome.chance_evaluations += len(probed)
            with one_thread():
                for row, tried in zip(rows, probed.reshape(rows.size, each, -1), strict=True):
                    risk = Risk(probing, probing.responses(own[row], tried))
                    chances[row] = risk.chance(own[row])
                    if screen.checks[row] == Check.ALWAYS:
                        self.outcome.responses[int(table["id"][row])] = dict(zip(found, risk.responses.T, strict=True))
        return {CHANCE: chances, "feasible": table["feasible"] & (chances >= probing.wanted)}

    def joined(self) -> pa.Table:
        tables = self.tables
        if not self.study.model.open_ended:  # its columns never vary, and numpy joins them much the faster
            tables = [{name: np.concatenate([table[name] for table in tables]) for name in tables[0]}]
        return parts.join(list(map(parts.to_arrow, tables)))

    def finish(self) -> Outcome:
        if self.tables:
            self.outcome.parquet = parts.encode(self.joined())
        return self.outcome


def evaluate_designs(
    source: Source, ids: Indices, genes: Array, screen: Screen, with_margins: bool, designs: Columns
) -> Outcome:
    """`designs`, unless empty, are evaluated in place of those that the genes stand for."""
    sheet = Worksheet(source, int(ids[0]))
    measured = sheet.measure(ids, genes, screen, designs)
    sheet.outcome.found, sheet.outcome.margins = measured.scores, measured.margins if with_margins else {}
    return sheet.finish()


def descend(source: Source, descents: Descents) -> Outcome:
    sheet = Worksheet(source, descents.first_id)
    sheet.outcome.found, sheet.outcome.responses = descents.run(sheet.measure).leading, {}
    return sheet.finish()


def advance_islands(source: Source, leg: Leg) -> Outcome:
    sheet = Worksheet(source, leg.first_id)
    sheet.outcome.islands, sheet.outcome.found = Evolution.of(sheet.study).advance(
        leg, lambda *order: partial(sheet.evaluate, *order)
    )
    return sheet.finish()
