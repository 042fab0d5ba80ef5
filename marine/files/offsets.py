"""Tables of offsets: a list of x, y, z points, or a grid of half-breadths by station and waterline."""

import math

import numpy as np

from marine.errors import InputError
from marine.files import spellings
from marine.files.cells import read_sheets
from marine.files.coordinates import STATION_NAMES, X_NAMES, Y_NAMES, Z_NAMES, one_unit, turned
from marine.files.offset_grid import Grid
from marine.files.records import not_a_number
from marine.files.sections import Sections
from marine.files.tables import Field, Table, find_table, one_sheet, unheaded
from marine.files.user_file import UserFile


def read_offsets(file: UserFile, mirror: bool) -> tuple[Sections, str]:
    """The sections, and the unit that the table states; empty if it states none."""
    sheets = read_sheets(file)
    fields = [
        Field(name, "m", aliases, forward=name == "x" and not file.options.axes, any_unit=True)
        for name, aliases in (("x", X_NAMES), ("y", Y_NAMES), ("z", Z_NAMES))
    ]
    fields.append(Field("station", "", STATION_NAMES, required=False, text=True))
    grids = [grid for sheet in sheets if (grid := Grid.find(sheet))]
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
        scales = [spellings.factor(one_unit(table.place, [unit]) or "m", "m") or 1.0 for unit in units]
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
    return Sections.of_points(table.place, grouped, mirror, table.warnings), one_unit(table.place, units)
