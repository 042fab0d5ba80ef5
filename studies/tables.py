"""Tables of designs, as spreadsheets save them."""

import csv
import io
import re
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from studies.errors import InputError
from studies.model import as_written
from studies.text import MEGABYTE, decode, read_bytes

MOST_BYTES = 200 * MEGABYTE
_HEADER_WITHIN = 30  # lines of the top
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_COULD_BE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_UNIT = re.compile(r"(.*?)\s*[(\[](.*)[)\]]")
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


@dataclass(frozen=True)
class Table:
    place: str
    cells: dict[str, list[str]]  # the columns that were asked for
    units: dict[str, str]  # where their headers give one
    other_headers: list[str]
    lines: list[int]  # of each row in the file
    delimiter: str
    warnings: list[str]

    def numbers(self, name: str) -> list[float | str]:
        """A column as numbers, leaving as text what is not one."""
        values: list[float | str] = []
        mark = self._decimal_mark()
        for line, cell in zip(self.lines, self.cells[name], strict=True):
            if mark is None and _COULD_BE_THOUSANDS.fullmatch(cell) and ("," in cell or self.delimiter == ";"):
                raise InputError(
                    f"{self.place}: line {line}, {name}: {cell} could be a decimal or thousands, and no other cell "
                    "shows which. Write it without a thousands separator, or with another number of decimals."
                )
            plain = cell.replace("\N{MINUS SIGN}", "-")
            if mark == "," and "." in plain:
                values.append(cell)
                continue
            plain = plain.replace(",", ".") if mark == "," else plain
            values.append(float(plain) if _NUMBER.fullmatch(plain) else cell)
        return values

    def _decimal_mark(self) -> str | None:
        """That of the first cell whose mark cannot be a thousands separator."""
        for column in self.cells.values():
            for cell in column:
                for mark in ".,":
                    if (
                        mark in cell
                        and _NUMBER.fullmatch(cell.replace(mark, "."))
                        and not _COULD_BE_THOUSANDS.fullmatch(cell)
                    ):
                        return mark
        return None


def plain_name(header: str) -> str:
    """Letter case, spaces and hyphens do not tell headers apart."""
    return re.sub(r"[\s_-]+", "_", header.strip().lower())


def read_table(path: Path, names: Collection[str]) -> Table:
    return parse_table(read_bytes(path, MOST_BYTES), str(path), names)


def parse_table(data: bytes, place: str, names: Collection[str]) -> Table:
    """The columns with the given names. The header is the line near the top that has the most of them."""
    text, warnings = decode(data, place)
    lines = text.split("\n")
    known = {plain_name(name): name for name in names}

    def identify(header: str) -> tuple[str | None, str]:
        header = _cell(header)
        if header in names:
            return header, ""
        with_unit = _UNIT.fullmatch(header[:200])
        return (
            (known.get(plain_name(with_unit[1])), with_unit[2].strip())
            if with_unit
            else (known.get(plain_name(header)), "")
        )

    try:
        found, top, delimiter = max(
            (
                (
                    sum(
                        identify(header)[0] is not None
                        for header in next(csv.reader([line], delimiter=mark, skipinitialspace=True), [])
                    ),
                    -index,
                    mark,
                )
                for index, line in enumerate(lines[:_HEADER_WITHIN])
                for mark in ",;\t|"
            ),
            key=lambda candidate: candidate[:2],
        )
        reader = csv.reader(io.StringIO("\n".join(lines[-top:])), delimiter=delimiter, skipinitialspace=True)
        rows = [(reader.line_num - top, [_cell(cell) for cell in row]) for row in reader if any(map(str.strip, row))]
    except csv.Error as error:
        raise InputError(f"{place}: it is not a table ({error}). Save it as CSV.") from None
    if not found:
        raise InputError(
            f"{place}: no column is named after an input. Start the table with a header such as: "
            f"{','.join(list(names)[:3])}"
        )
    (_, header), *body = rows
    if not body:
        raise InputError(f"{place}: there are no rows under the header. Add a row for each design.")
    while not header[-1]:
        header.pop()
    for line, row in body:
        if len(row) < len(header) or any(row[len(header) :]):
            raise InputError(
                f"{place}: line {line} has {len(row)} cells under {len(header)} headers. Give each row a cell for "
                "each header, and if commas separate the cells, write decimals with a point."
            )

    cells, units, others = {}, {}, []
    for index, title in enumerate(header):
        name, unit = identify(title)
        if name is None:
            others.append(title)
        elif name in cells:
            raise InputError(f"{place}: there are two columns for {as_written(name)}. Remove one.")
        else:
            cells[name], units[name] = [row[index] for _, row in body], unit
    return Table(place, cells, units, others, [line for line, _ in body], delimiter, warnings)


def as_text(cell: str) -> str:
    """For writing: a spreadsheet would run a cell that starts like a formula."""
    return f"'{cell}" if cell.startswith(FORMULA_STARTS) else cell


def _cell(text: str) -> str:
    text = text.strip()
    return text[1:] if text.startswith("'") and text[1:].startswith(FORMULA_STARTS) else text
