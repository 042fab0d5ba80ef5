"""Tables of offsets: a list of x, y, z points, or a grid of half-breadths by station and waterline."""

import math
import re
from dataclasses import dataclass
from itertools import zip_longest

import numpy as np

from marine.arrays import Array
from marine.errors import InputError, at
from marine.files import spellings
from marine.files.cells import Sheet, cell_at, read_sheets
from marine.files.headers import plain_name, says_aft
from marine.files.numbers import Cell, is_number
from marine.files.sections import Sections, from_grid
from marine.files.tables import GAPS, Field, Table, find_table, not_a_number, one_sheet, title_of, unheaded
from marine.files.user_file import LENGTH_UNITS, UserFile

_X = ("station x", "position", "longitudinal", "distance", "distancia", "abscisa", "posicion", "eslora")
_Y = ("half breadth", "halfbreadth", "half beam", "half width", "offset", "transverse", "semimanga", "media manga")
_Z = ("height", "vertical", "waterline", "wl", "altura", "linea de agua", "la", "cota")
_STATION = ("stn", "sta", "section", "frame", "estacion", "seccion", "cuaderna")
_STATION_WORDS = {"x", "station", "stations", "sections", "estaciones", "secciones", *_STATION}
_WATERLINE_WORDS = {"z", "wl", "waterline", "waterlines", "height", "la", "linea", "lineas", "altura"}
_POSITION_WORDS = {"x", "z", *_X, "height", "altura"}
_LABEL = re.compile(r"([^\W\d]*)[\s_.=:]*?[(\[]?([+\u2212-]?(?:\d[\d.,]*|[.,]\d+))[\s_]*[(\[]?([^\W\d]*)[)\]]?")
_HEADER_WITHIN = 60


def read_offsets(file: UserFile, mirror: bool) -> tuple[Sections, str]:
    """The sections, and the unit that the table states; empty if it states none."""
    sheets = read_sheets(file)
    fields = [
        Field(name, "m", aliases, forward=name == "x" and not file.options.axes, any_unit=True)
        for name, aliases in (("x", _X), ("y", _Y), ("z", _Z))
    ]
    fields.append(Field("station", "", _STATION, required=False, text=True))
    grids = [grid for sheet in sheets if (grid := _Grid.find(sheet))]
    if (table := find_table(file, sheets, fields, least=("x", "y", "z"))) or (
        not any(grid.is_marked for grid in grids) and (table := unheaded(sheets, fields))
    ):
        return _points(file, table, mirror)
    if not grids:
        raise InputError(
            f"{file.name}: this is not a shape that can be read. Give an STL, a ShipX .mgf, a table with the columns "
            "x, y and z, or a grid of half-breadths with the waterlines' heights along one edge and the stations' "
            "positions along the other."
        )
    one_sheet(file, [grid.sheet for grid in grids])
    return grids[0].sections(file)


def _one_unit(place: str, written: list[str]) -> str:
    units = set()
    for text in filter(None, written):
        if not (found := [unit for unit in LENGTH_UNITS if spellings.factor(text, unit) == 1]):
            raise InputError(f"{place}: [{text}] is not a unit of length that is known. Use {', '.join(LENGTH_UNITS)}.")
        units.add(found[0])
    if len(units) > 1:
        raise InputError(f"{place}: its headers give both {' and '.join(sorted(units))}. Use one unit throughout.")
    return units.pop() if units else ""


def _points(file: UserFile, table: Table, mirror: bool) -> tuple[Sections, str]:
    """An x that is left empty is that of the line above, and a point with no y or z is a gap."""
    x, y, z = (table.numbers(name, math.nan) for name in "xyz")
    x = x[np.maximum.accumulate(np.where(np.isnan(x), 0, np.arange(x.size)))]
    if np.isnan(x[0]):
        raise table.fault(0, "x", not_a_number(""))
    if (lacking := np.flatnonzero(np.isnan(z) & ~np.isnan(y))).size and np.isnan(z).sum() < 3:
        raise table.fault(lacking[0], "z", not_a_number(""))
    if not mirror and (halved := np.flatnonzero(np.isnan(y) != np.isnan(z))).size:  # a tank would lose a corner
        raise table.fault(halved[0], "y" if np.isnan(y[halved[0]]) else "z", not_a_number(""))
    units = [table.matches[name][1].written for name in "xyz"]
    if len(set(filter(None, units))) > 1:  # such as x in metres and offsets in millimetres
        scales = [spellings.factor(_one_unit(table.place, [unit]) or "m", "m") or 1.0 for unit in units]
        x, y, z, units = x * scales[0], y * scales[1], z * scales[2], ["m"]
    along, across, up = turned(file, np.column_stack([x, y, z])).T
    labels = table.texts("station") if "station" in table else [""] * x.size
    stations: dict[tuple[float, str], list[int]] = {}
    label = ""
    for row in range(x.size):
        label = labels[row] or label
        if not math.isnan(along[row] + across[row] + up[row]):
            stations.setdefault((float(along[row]), label), []).append(row)
    if max(map(len, stations.values()), default=0) < 2:
        raise InputError(
            f"{table.place}: no two points share an x, so it has no sections. Give each station's points the same x, "
            f"or say where the axes point with {file.option('axes', 'X,Y,Z')}."
        )
    grouped = [(at_x, np.column_stack([across[rows], up[rows]])) for (at_x, _), rows in stations.items()]
    if grouped[0][0] > grouped[-1][0]:  # so that the two sections of a step stay in order
        grouped.reverse()
    return Sections.of_points(table.place, grouped, mirror, table.warnings), _one_unit(table.place, units)


def turned(file: UserFile, points: Array) -> Array:
    """From the file's axes to forward, port and up."""
    directions = {
        "forward": (0, 1),
        "aft": (0, -1),
        "port": (1, 1),
        "starboard": (1, -1),
        "up": (2, 1),
        "down": (2, -1),
    }
    words = re.split(r"[\s,;]+", file.options.axes.strip().lower() or "forward,port,up")
    if not set(words) <= directions.keys() or sorted(directions[word][0] for word in words) != [0, 1, 2]:
        raise InputError(
            f"{file.name}: {file.option('axes', file.options.axes[:60])}: say where the file's x, y and z point, with "
            "one each of forward or aft, port or starboard, and up or down, as in aft,starboard,up."
        )
    result = np.empty_like(points)
    for index, word in enumerate(words):
        result[..., directions[word][0]] = directions[word][1] * points[..., index] + 0.0
    return result


def _label(cell: Cell) -> tuple[str, Cell, str] | None:
    """The word before the number in a cell on a grid's edge, the number, and the unit after it."""
    if is_number(cell):
        return "", cell, ""
    found = _LABEL.fullmatch(str(cell)[:40])
    return (plain_name(found[1]), found[2], found[3]) if found and is_number(found[2]) else None


def _words(cells: list[Cell]) -> set[str]:
    return {word for cell in cells for word in re.split(r"[_/\d]+", plain_name(str(cell)))}


@dataclass(frozen=True)
class _Grid:
    """Positions run along the row `top` and down the column `left`. The half-breadths lie below and to the right."""

    sheet: Sheet
    top: int
    left: int

    @classmethod
    def find(cls, sheet: Sheet) -> "_Grid | None":
        for top, row in enumerate(sheet.rows[:_HEADER_WITHIN]):
            labelled = [_label(cell) is not None for cell in row[1:]]
            if sum(labelled) < 2:
                continue
            first = labelled.index(True) + 1
            below = sheet.rows[top + 1 : top + 2]
            if below and _words(below[0][:first]) & _POSITION_WORDS and not _label(below[0][first - 1]):
                top += 1  # the row above holds only the stations' or the waterlines' numbers
            if sum(_label(cell_at(lower, first - 1)) is not None for lower in sheet.rows[top + 1 :]) >= 2:
                named = [index for index in range(first) if _words([cell_at(sheet.rows[top], index)]) & _POSITION_WORDS]
                return cls(sheet, top, named[-1] if named else first - 1)
        return None

    @property
    def is_marked(self) -> bool:
        """Its corner is no number, so it is no list of points."""
        return not is_number(self.sheet.rows[self.top][self.left])

    def sections(self, file: UserFile) -> tuple[Sections, str]:
        sheet, header = self.sheet, self.sheet.rows[self.top]
        body = [
            (line, row[self.left :])
            for line, row in list(zip(sheet.lines, sheet.rows, strict=True))[self.top + 1 :]
            if any(map(is_number, row[self.left + 1 :])) or _label(cell_at(row, self.left))
        ]
        across = header[self.left + 1 :]
        while across[-1] == "":
            across.pop()
        for line, row in body:
            if any(cell != "" for cell in row[len(across) + 1 :]):
                raise InputError(
                    f"{sheet.place}: line {line} has more cells than the header. If commas separate the cells, write "
                    "decimals with a point."
                )
        along_top = np.array([self._position(cell, sheet.lines[self.top]) for cell in across])
        down_side = np.array([self._position(row[0], line) for line, row in body])
        table = np.array(
            [
                [self._breadth(cell, line) for _, cell in zip_longest(across, row[1 : len(across) + 1], fillvalue="")]
                for line, row in body
            ]
        )
        edges = [
            [label for cell in cells if (label := _label(cell))] for cells in (across, [row[0] for _, row in body])
        ]
        corner = str(header[self.left])
        stated = [text] if (text := spellings.mentioned(re.sub(r"[_()\[\]]", " ", corner), "m")) else []
        stated = stated or spellings.in_title(title_of(sheet.rows[: self.top]), "m")
        unit = _one_unit(sheet.place, [*stated, *(label[2] for edge in edges for label in edge)])

        in_rows = self._stations_in_rows(file, np.ptp(down_side), np.ptp(along_top))
        x, z, table = (down_side, along_top, table) if in_rows else (along_top, down_side, table.T)
        forward, _, up = turned(file, np.ones(3))  # stations and waterlines are known as such, so only signs count
        forward = -1 if says_aft(corner) and not file.options.axes else forward
        x, z = forward * x + 0.0, up * z + 0.0
        warnings = [*sheet.warnings, *sheet.notation.warnings]
        named = _words(header[self.left : self.left + 1])
        for what, values, edge in (("stations", x, edges[in_rows]), ("waterlines", z, edges[not in_rows])):
            words = {label[0] for label in edge} | (named if (what == "stations") == in_rows else set())
            if (
                words & (_STATION_WORDS | {"wl", "la", "waterline"})
                and not words & {"x", "z"}
                and not unit
                and (_is_counting(values) or (words & {"frame", "cuaderna"} and not (values % 1).any()))
            ):
                warnings.append(
                    f"{sheet.place}: the {what} {values.min():g} to {values.max():g} were taken as positions. If they "
                    "are only numbers, every result is wrong: put the positions in their place."
                )
        return from_grid(sheet.place, x, z, table, warnings), unit

    def _stations_in_rows(self, file: UserFile, down_side: float, along_top: float) -> bool:
        """A hull is much longer than it is deep. Where this one is not, the labels or the user must say."""
        if file.options.stations:
            return file.options.stations == "rows"
        rows = self.sheet.rows
        corner = _words([rows[self.top][self.left]])
        side = _words([cell_at(row, self.left) for row in rows[self.top + 1 :]])
        top = _words(rows[self.top][self.left + 1 :])
        if side & _STATION_WORDS or top & _WATERLINE_WORDS:
            return True
        if top & _STATION_WORDS or side & _WATERLINE_WORDS:
            return False
        if max(down_side, along_top) >= 2 * min(down_side, along_top):
            return bool(down_side > along_top)
        if (is_x := bool(corner & _STATION_WORDS)) != bool(corner & _WATERLINE_WORDS) and self.top == 0:
            return is_x
        raise InputError(
            f"{self.sheet.place}: its rows span {down_side:g} and its columns {along_top:g}, so either could be the "
            f"stations. Say which with {file.option('stations', 'rows')} or {file.option('stations', 'columns')}."
        )

    def _number(self, cell: Cell, line: int) -> float:
        with at(f"{self.sheet.place}: line {line}"):
            if isinstance(value := self.sheet.notation.read(cell), str):
                raise InputError(not_a_number(value))
        return value

    def _position(self, cell: Cell, line: int) -> float:
        return self._number(label[1] if (label := _label(cell)) else cell, line)

    def _breadth(self, cell: Cell, line: int) -> float:
        return math.nan if str(cell).lower() in GAPS else self._number(cell, line)


def _is_counting(values: Array) -> bool:
    steps = np.diff(np.sort(values))
    return bool(
        values.min() in (0, 1) and values.size > 3 and np.isin(steps, (0.25, 0.5, 1)).all() and (steps == 1).any()
    )
