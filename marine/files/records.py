"""A table once it is found: its records, read as numbers or as text."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from marine.arrays import Array
from marine.errors import InputError, as_written, at
from marine.files.cells import Sheet, cell_at
from marine.files.headers import Match
from marine.files.numbers import Cell, is_number
from marine.units import SI_VALUE

GAPS = ("", "-", "–", "—", "--", "---", "n/a", "#n/a", "na", "n/d", "s/d", "null", "none", "nan", "?")
Matches = dict[str, tuple[int, Match]]


@dataclass(frozen=True)
class Table:
    """A record is a row under the header, or a column if the quantities are in rows."""

    sheet: Sheet
    headers: list[Cell]
    records: list[list[Cell]]
    places: list[str]  # of each record, such as "line 7"
    matches: Matches  # by the field's name: where it stands in a record
    notes: list[str] = field(default_factory=list)
    title: str = ""  # whatever stands above it

    def __len__(self) -> int:
        return len(self.records)

    def __contains__(self, name: str) -> bool:
        return name in self.matches

    @property
    def place(self) -> str:
        return self.sheet.place

    @property
    def warnings(self) -> list[str]:
        """Ask once the numbers are read."""
        return [*self.sheet.warnings, *self.notes, *self.sheet.notation.warnings]

    @property
    def others(self) -> dict[int, str]:
        """The headers that were not asked for, by where they stand."""
        taken = {index for index, _ in self.matches.values()}
        return {index: text_of(header) for index, header in enumerate(self.headers) if index not in taken}

    def fault(self, record: int, name: str, message: str) -> InputError:
        return InputError(f"{self.place}: {self.places[record]}, {name}: {message}")

    def texts(self, name: str) -> list[str]:
        return [text_of(cell_at(record, self.matches[name][0])) for record in self.records]

    def values(self, name: str) -> list[Cell]:
        """In the field's own unit, leaving as text what is not a number."""
        index, match = self.matches[name]
        with at(f"{self.place}: column {name}"):
            factor = -match.factor if match.counts_aft else match.factor
        return [value if isinstance(value, str) else value * factor for value in self._read(index, name)]

    def numbers(self, name: str, empty: float | None = None, low: float = -1e12, high: float = 1e12) -> Array:
        """In SI units. An empty cell or a missing column is `empty`, or if that is None, a fault.

        `low` and `high` are in the field's own unit.
        """
        if name not in self and empty is not None:
            return np.full(len(self), empty)
        unit = self.matches[name][1].field.unit
        values = self._checked(self.values(name), name, empty is not None)
        if (outside := np.flatnonzero((values < low) | (values > high))).size:
            limit = f"at least {low:g}" if values[outside[0]] < low else f"at most {high:g}"
            raise self.fault(outside[0], name, f"it is {values[outside[0]]:g}. Give {limit} {unit}".strip() + ".")
        return np.where(np.isnan(values), math.nan if empty is None else empty, values * SI_VALUE[unit])

    def other_numbers(self, index: int, gaps: bool = False) -> Array:
        """As they are written, under one of the `others`. With `gaps`, an empty cell is NaN."""
        name = text_of(self.headers[index])
        return self._checked(list(self._read(index, name)), name, gaps)

    def _read(self, index: int, name: str) -> Iterator[Cell]:
        for number, record in enumerate(self.records):
            try:
                yield self.sheet.notation.read(cell_at(record, index))
            except InputError as error:
                raise self.fault(number, name, str(error)) from None

    def _checked(self, values: list[Cell], name: str, gaps: bool) -> Array:
        for number, value in enumerate(values):
            if isinstance(value, str) and not (gaps and value.lower() in GAPS):
                raise self.fault(number, name, not_a_number(value))
        return np.array([math.nan if isinstance(value, str) else value for value in values])


def not_a_number(cell: str) -> str:
    if not cell:
        return "the cell is empty. Fill it in."
    if is_number(cell):
        return f"{as_written(cell)} is not a number with the decimal mark of the other cells. Use one mark throughout."
    return f"{as_written(cell)} is not a number. Give one, with any unit in the header."


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"
