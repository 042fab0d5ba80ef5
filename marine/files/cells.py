"""From the bytes of a CSV, a TSV or a workbook to rows of cells."""

import csv
import io
import re
import warnings
import zipfile
from dataclasses import dataclass
from typing import Any

from marine.errors import InputError, as_written, suggestion
from marine.files.numbers import Cell, Notation, is_number
from marine.files.text import MEGABYTE, decode
from marine.files.user_file import MOST_BYTES, UserFile

MOST_ROWS, MOST_COLUMNS, MOST_WORKBOOK_CELLS = 1_000_100, 20_000, 2_000_000  # a million rows, and a heading
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
UNSAVED_FORMULA = "a formula whose value was not saved"
_SAMPLE = 200  # lines from which the separator is told
_BLANKS = " "


@dataclass(frozen=True)
class Sheet:
    """Empty rows and columns are gone, and a row ends with its last cell that was written."""

    place: str
    rows: list[list[Cell]]
    lines: list[int]  # of each row in the file
    notation: Notation
    warnings: list[str]
    ragged: bool = False  # a short row means nothing: the file does not write empty cells


def read_sheets(file: UserFile) -> list[Sheet]:
    """One for a text file. For a workbook, the worksheet that was asked for, or else all that are shown."""
    if file.data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            f"{file.name}: this is an old or locked Excel file. Save it as .xlsx or CSV, with no password."
        )
    return _workbook(file) if file.data.startswith(b"PK\x03\x04") else [_delimited(file)]


def as_text(cell: str) -> str:
    """For writing: a spreadsheet would run a cell that starts like a formula."""
    return f"'{cell}" if cell.startswith(FORMULA_STARTS) else cell


def as_csv_cell(value: object) -> object:
    return as_text(value) if isinstance(value, str) else "" if value != value else value


def cell_at(row: list[Cell], index: int) -> Cell:
    return row[index] if index < len(row) else ""


def _tidy(text: str) -> str:
    text = text.strip().strip("\ufeff\u200b")
    if text.startswith('="') and text.endswith('"'):  # how a number is kept as text
        return text[2:-1]
    return text[1:] if text.startswith("'") and text[1:].startswith(FORMULA_STARTS) else text


def _too_large(place: str) -> InputError:
    return InputError(
        f"{place}: it has over {MOST_ROWS - 100:,} rows or {MOST_COLUMNS:,} columns. Split it, or check that it is "
        "the right file."
    )


def _split(text: str, separator: str) -> Any:
    if separator == _BLANKS:
        text = re.sub(r"[ \t]+", " ", re.sub(r"(?m)^[ \t]+|[ \t]+$", "", text))
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)


def _separator(text: str) -> str:
    """The one that gives the most numbers. A comma comes late, as it also splits a number that has a decimal comma."""
    if stated := re.match(r'"?sep=([^\s"]|\t)', text):
        return stated[1]
    sample = "\n".join(text[:MEGABYTE].split("\n", _SAMPLE)[:_SAMPLE])

    def merit(separator: str) -> tuple[int, bool]:
        try:
            rows = [row for row in _split(sample, separator) if len(row) > 1]
        except csv.Error:
            return -1, False
        if separator == _BLANKS:
            return sum(len(row) for row in rows if all(map(is_number, row))) - 1, False
        return sum(is_number(cell.strip()) for row in rows for cell in row), bool(rows)

    best = max(("\t", ";", "|", ",", _BLANKS), key=merit)
    if best == "," and merit(_BLANKS)[0] + 1 >= 0.6 * merit(",")[0] > 0 and not re.search(r",\s|\s,", sample):
        return _BLANKS
    return best if merit(best)[1] or best == _BLANKS else ","


def _delimited(file: UserFile) -> Sheet:
    text, notes = decode(file.data, file.name, file.options.encoding, file.option("encoding", "NAME"))
    if text.count("\n") - text.count("\n\n") > MOST_ROWS:
        raise _too_large(file.name)
    separator, lines = _separator(text), []
    rows: list[list[Cell]] = []
    reader = _split(text, separator)
    try:
        for row in reader:
            if len(row) > MOST_COLUMNS or len(rows) > MOST_ROWS:
                raise _too_large(file.name)
            if any(cells := list[Cell](map(_tidy, row))):
                rows.append(cells)
                lines.append(reader.line_num)
    except csv.Error as error:
        raise InputError(f"{file.name}: it is not a table ({error}). Save it as CSV or xlsx.") from None
    rows = _without_margin(rows)
    return Sheet(file.name, rows, lines, Notation.of(rows, separator, file), notes)


def _without_margin(rows: list[list[Cell]]) -> list[list[Cell]]:
    margin = min((next(index for index, cell in enumerate(row) if cell != "") for row in rows), default=0)
    return [row[margin:] for row in rows] if margin else rows


def _workbook(file: UserFile) -> list[Sheet]:
    from openpyxl import load_workbook

    try:
        with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
            if sum(item.file_size for item in archive.infolist()) > MOST_BYTES:
                raise InputError(
                    f"{file.name}: unpacked, it is over the limit of {MOST_BYTES // MEGABYTE} MB. Save only the table."
                )
        with warnings.catch_warnings(action="ignore"):
            values, formulas = (
                load_workbook(io.BytesIO(file.data), read_only=True, data_only=saved) for saved in (True, False)
            )
            titles = [sheet.title for sheet in values.worksheets if sheet.sheet_state == "visible"]
            if wanted := file.options.worksheet:
                every = [sheet.title for sheet in values.worksheets]
                if not (titles := [title for title in every if title.casefold() == wanted.casefold()]):
                    raise InputError(
                        f"{file.name}: it has no worksheet {as_written(wanted)}. {suggestion(wanted, every)}"
                    )
            return [_worksheet(file, values[title], formulas[title]) for title in titles]
    except InputError:
        raise
    except Exception:  # openpyxl has no error of its own for a damaged file
        raise InputError(f"{file.name}: this is no xlsx workbook, or a damaged one. Save it as .xlsx or CSV.") from None


def _worksheet(file: UserFile, values: Any, formulas: Any) -> Sheet:
    place, rows, lines, count = f"{file.name}, worksheet {as_written(values.title)}", [], [], 0
    values.reset_dimensions()  # some programs state them wrongly
    formulas.reset_dimensions()
    for line, (row, typed) in enumerate(zip(values.iter_rows(), formulas.iter_rows(), strict=True), 1):
        if (count := count + len(row) + 1) > MOST_WORKBOOK_CELLS:
            raise InputError(f"{place}: it has over {MOST_WORKBOOK_CELLS:,} cells. Save the table as CSV.")
        cells = [_workbook_cell(cell, written) for cell, written in zip(row, typed, strict=True)]
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            rows.append(cells)
            lines.append(line)
    rows = _without_margin(rows)
    return Sheet(place, rows, lines, Notation.of(rows, "", file), [], ragged=True)


def _workbook_cell(cell: Any, written: Any) -> Cell:
    if (value := cell.value) is None:
        return UNSAVED_FORMULA if written.data_type == "f" and cell.data_type != "str" else ""
    if isinstance(value, bool):
        return str(value).lower()
    return float(value) if isinstance(value, int | float) else _tidy(str(value))
