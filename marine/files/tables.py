"""The one reader of tables: it finds named quantities in a sheet, in rows or in columns."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest

from marine.errors import InputError, as_written
from marine.files import spellings
from marine.files.cells import Sheet, cell_at, read_sheets
from marine.files.headers import Field, Match, Vocabulary
from marine.files.numbers import Cell, is_number
from marine.files.records import Matches, Table, text_of
from marine.files.user_file import UserFile

_HEADER_WITHIN = 60  # rows of the top
_LABELS_WITHIN, _MOST_LABELS = 3, 2000  # columns of the left, and rows, for a table with its quantities in rows
_SPREADSHEET_ERROR = re.compile(r"#+|#[¡¿]?[A-Z/0]+[!?]?")


def read_table(file: UserFile, fields: Sequence[Field], headerless: bool = False, remarks: bool = True) -> Table:
    """The table in which the most of `fields` are found.

    With `headerless`, a file of numbers alone has the fields in their order. With `remarks`, a line that holds one
    piece of text and nothing else is passed over.
    """
    sheets = read_sheets(file)
    table = find_table(file, sheets, fields, remarks)
    if table is None and headerless:
        table = unheaded(sheets, fields)
    found = table.matches if table else {}
    missing = [item for item in fields if item.required and item.name not in found]
    if table is None or missing:
        example = ",".join(f"{item.name} [{item.unit}]".removesuffix(" []") for item in (missing or fields)[:4])
        seen = [header for header in table.others.values() if header] if table else []
        raise InputError(
            f"{table.place if table else file.name}: no column is named after "
            f"{' or '.join(item.name for item in missing) or 'an input'}"
            f"{f' (it has {_listed(seen)})' if seen else ''}. Give the table a header such as: {example}"
            + (f", or name the column with {file.column_option(missing[0].name)}." if missing else "")
        )
    return table


def one_sheet(file: UserFile, fitting: list[Sheet]) -> None:
    if len(fitting) > 1:
        names = _listed([sheet.place.split(", worksheet ")[-1] for sheet in fitting], False)
        raise InputError(
            f"{file.name}: such a table stands in each of {names}. Choose one with {file.option('worksheet', 'NAME')}."
        )


def find_table(
    file: UserFile,
    sheets: list[Sheet],
    fields: Sequence[Field],
    remarks: bool = True,
    least: Sequence[str] = (),
    in_rows: bool | None = None,
) -> Table | None:
    """For a caller that has other shapes to try: None unless some field is found, and all that `least` names.

    `in_rows` says that the quantities are in rows, or in columns; by default either will do.
    """
    vocabulary = Vocabulary(fields, dict(file.options.columns))
    candidates = (
        [item for item in _candidates(sheet, vocabulary) if in_rows in (None, item.in_rows)] for sheet in sheets
    )
    found = [max(items, key=_merit) for items in candidates if items]
    if in_rows is not None:
        found = [item for item in found if item.has_numbers]
    found = [item for item in found if _merit(item) == max(map(_merit, found)) and item.names >= set(least)]
    one_sheet(file, [item.sheet for item in found])
    if not found:
        return None
    table = _lay_out(found[0], vocabulary, remarks)
    for name, header in file.options.columns.items():
        if name in table and table.matches[name][1].rank < 4:
            raise InputError(
                f"{table.place}: no column is headed {as_written(header)}. Give {name} its header in full."
            )
    return table


@dataclass(frozen=True)
class _Heading:
    sheet: Sheet
    index: int  # of the row that holds the headers, or of the column
    in_rows: bool
    names: frozenset[str]
    has_numbers: bool


def _merit(heading: _Heading) -> tuple[bool, int]:
    return heading.has_numbers, len(heading.names)


def _candidates(sheet: Sheet, vocabulary: Vocabulary) -> Iterator[_Heading]:
    def named(cells: Sequence[Cell]) -> dict[int, str]:
        matches = (
            (index, vocabulary.match(cell)) for index, cell in enumerate(cells) if isinstance(cell, str) and cell
        )
        return {index: match.field.name for index, match in matches if match}

    for index, row in enumerate(sheet.rows[:_HEADER_WITHIN]):
        if names := named(row):
            below = (cell_at(lower, column) for lower in sheet.rows[index + 1 : index + 30] for column in names)
            yield _Heading(sheet, index, False, frozenset(names.values()), any(map(is_number, below)))
    for index in range(_LABELS_WITHIN if len(sheet.rows) <= _MOST_LABELS else 0):
        if names := named([cell_at(row, index) for row in sheet.rows]):
            beside = (cell for row in names for cell in sheet.rows[row][index + 1 : index + 30])
            yield _Heading(sheet, index, True, frozenset(names.values()), any(map(is_number, beside)))


def _lay_out(heading: _Heading, vocabulary: Vocabulary, remarks: bool) -> Table:
    sheet, start = heading.sheet, heading.index
    if heading.in_rows:
        kept = [
            (line, row)
            for line, row in zip(sheet.lines, sheet.rows, strict=True)
            if any(c != "" for c in row[start + 1 :])
        ]
        across = [list(cells) for cells in zip_longest(*(row[start:] for _, row in kept), fillvalue="")]
        numbered = [(f"column {start + number}", cells) for number, cells in enumerate(across, 1)]
        (_, headers), *body = [item for item in numbered if any(cell != "" for cell in item[1])] or [("", [])]
    else:
        headers = list(sheet.rows[start])
        body = [
            (f"line {line}", row) for line, row in zip(sheet.lines[start + 1 :], sheet.rows[start + 1 :], strict=True)
        ]
    if len(body) > 1 and _is_units(body[0][1]) and any(map(is_number, body[1][1])):
        headers = [_with_unit(header, unit) for header, unit in zip_longest(headers, body.pop(0)[1], fillvalue="")]
    while headers and headers[-1] == "":
        headers.pop()

    above = [row for row in sheet.rows if not any(map(is_number, row))] if heading.in_rows else sheet.rows[:start]
    matches, notes = _in_title_units(sheet.place, title := title_of(above), _choose(sheet.place, headers, vocabulary))
    if remarks and len(headers) > 1:
        passed = [place for place, record in body if _is_remark(record) or record[: len(headers)] == headers]
        body = [item for item in body if item[0] not in passed] if passed else body
        notes += [f"{sheet.place}: {_listed(passed, False)} held only text, and was passed over."] * bool(passed)
    if not body:
        raise InputError(f"{sheet.place}: there are no rows under the header. Add some.")
    for place, record in body if not heading.in_rows else ():
        if any(cell != "" for cell in record[len(headers) :]) or (len(record) < len(headers) and not sheet.ragged):
            raise InputError(
                f"{sheet.place}: {place} has {len(record)} cells under {len(headers)} headers. Give each row a cell "
                "for each header, and if commas separate the cells, write decimals with a point."
            )
    notes += [
        f"{sheet.place}: {as_written(match.header)} counts aft, so its sign was turned: here x runs forward."
        for _, match in matches.values()
        if match.counts_aft
    ]
    return Table(sheet, headers, [record for _, record in body], [place for place, _ in body], matches, notes, title)


def _choose(place: str, headers: list[Cell], vocabulary: Vocabulary) -> Matches:
    """Of several columns for one field, the best named; of those, one in a unit that needs no converting."""
    rivals: dict[str, list[tuple[tuple[int, bool, bool], int, Match]]] = {}
    for index, header in enumerate(headers):
        if match := vocabulary.match(text_of(header)):
            factor = spellings.factor(match.written, match.field.unit) if match.written else 1.0
            merit = (2 if match.rank == 3 else match.rank, factor is not None, factor == 1)
            rivals.setdefault(match.field.name, []).append((merit, index, match))
    chosen = {}
    for name, found in rivals.items():
        best = [item for item in found if item[0] == max(merit for merit, *_ in found)]
        exact = [item for item in best if item[2].rank == 3 and item[2].field.any_unit]
        if len(best := exact or best) > 1:
            raise InputError(
                f"{place}: there are two columns for {as_written(name)}: {_listed([item[2].header for item in best])}. "
                "Remove or rename one."
            )
        chosen[name] = best[0][1:]
    units = [match.written for _, match in chosen.values()]
    if any(spellings.factor(unit, "ft") == 1 for unit in units) and any(map(spellings.is_unsure_ton, units)):
        raise InputError(f"{place}: beside feet, a ton may be a long ton or a tonne. Head that column [lt] or [t].")
    return dict(sorted(chosen.items(), key=lambda item: item[1][0]))


def title_of(rows: list[list[Cell]]) -> str:
    return "; ".join(text_of(cell) for row in rows for cell in row if cell != "")[:2000]


def _in_title_units(place: str, title: str, matches: Matches) -> tuple[Matches, list[str]]:
    """A length or a mass whose header has no unit takes the title's. A moment or the like is then in doubt."""
    stated = {unit: spellings.in_title(title, unit) for unit in ("m", "t")}
    foreign = [text for unit, texts in stated.items() for text in texts if spellings.factor(text, unit) != 1]
    changed, notes = dict(matches), []
    for name, (index, match) in matches.items() if foreign else ():
        unit = match.field.unit
        if match.written or not re.fullmatch(r"[tm]([ ²³⁴].*)?", unit):
            continue
        if unit not in stated or len(stated[unit]) > 1:
            raise InputError(
                f"{place}: its title says {' and '.join(foreign)}, so {name} needs a unit in its own header."
            )
        if stated[unit]:
            changed[name] = index, replace(match, written=stated[unit][0])
            notes.append(f"{place}: {name} was read in {stated[unit][0]}, as the title says.")
    return changed, notes


def unheaded(sheets: list[Sheet], fields: Sequence[Field]) -> Table | None:
    """A sheet of numbers alone, with a column for each required field."""
    sheet = next((sheet for sheet in sheets if sheet.rows), None)
    wanted = [item for item in fields if item.required]
    if sheet is None:
        return None
    first = next((index for index, row in enumerate(sheet.rows) if is_number(row[0])), 0)
    if any(sum(cell != "" for cell in row) > 1 and not str(row[0]).startswith("#") for row in sheet.rows[:first]):
        return None  # it has a header, which names other things
    if not all(map(is_number, sheet.rows[first][: len(wanted)])) or sum(c != "" for c in sheet.rows[first]) != len(
        wanted
    ):
        return None
    headers: list[Cell] = [item.name for item in wanted]
    headed = replace(sheet, rows=[headers, *sheet.rows[first:]], lines=[0, *sheet.lines[first:]])
    table = _lay_out(_Heading(headed, 0, False, frozenset(), True), Vocabulary(wanted, {}), True)
    taken = ", ".join(f"{item.name} [{item.unit}]" for item in wanted)
    return replace(table, notes=[f"{sheet.place} has no header, so its columns were taken as {taken}.", *table.notes])


def _is_units(record: list[Cell]) -> bool:
    cells = [text_of(cell).strip("()[] ") for cell in record]
    units = sum(spellings.is_unit(cell) or spellings.is_unit(cell.removeprefix("in ").split(" ")[0]) for cell in cells)
    written = sum(cell not in ("", "-") for cell in cells)
    return not any(map(is_number, record)) and 2 * units >= written


def _with_unit(header: Cell, unit: Cell) -> Cell:
    bare = text_of(unit).strip("()[] ")
    return f"{text_of(header)} [{bare}]" if bare not in ("", "-") and header != "" else header


def _is_remark(record: list[Cell]) -> bool:
    first = record[0]
    if not isinstance(first, str) or _SPREADSHEET_ERROR.fullmatch(first):
        return False
    is_comment = first.startswith("#") and not any(map(is_number, record[1:]))
    return is_comment or (bool(first) and not is_number(first) and all(cell == "" for cell in record[1:]))


def _listed(items: list[str], quoted: bool = True) -> str:
    return ", ".join(map(as_written if quoted else str, items[:8])) + f" and {len(items) - 8} more" * (len(items) > 8)
