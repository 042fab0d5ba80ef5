"""Reading a table of weights: a loading condition, or what is to come off a ship or go on."""

import math
import re

import numpy as np

from marine.arrays import Array
from marine.constants import TONNE
from marine.errors import InputError, as_written
from marine.files.headers import plain_name
from marine.files.tables import Field, Table, read_table
from marine.files.user_file import UserFile
from marine.stability.load import Load

_FIELDS = (
    Field(
        "item",
        "",
        ("name", "item name", "description", "concepto", "nombre", "descripcion", "elemento", "partida"),
        False,
        text=True,
    ),
    Field("mass", "t", ("weight", "total mass", "total weight", "w", "peso", "masa", "peso total")),
    Field("vcg", "m", ("kg", "z", "zg", "vert arm", "vertical arm", "height", "cgv", "altura", "brazo vertical")),
    Field("lcg", "m", ("x", "xg", "long arm", "longitudinal arm", "cgl", "brazo longitudinal"), False, forward=True),
    Field("tcg", "m", ("y", "yg", "trans arm", "transverse arm", "cgt", "brazo transversal"), False),
    Field(
        "free_surface_moment",
        "t m",
        (
            "fsm",
            "total fsm",
            "fs moment",
            "free surface",
            "msl",
            "superficie libre",
            "superficies libres",
            "momento de superficie libre",
            "momento superficie libre",
        ),
        False,
    ),
    Field("inertia", "m⁴", ("it", "free surface inertia", "inercia"), False),
    Field("tank_length", "m", ("length", "eslora", "largo"), False),
    Field("tank_breadth", "m", ("breadth", "width", "tank width", "manga", "ancho"), False),
    Field("density", "t/m³", ("rho", "sg", "densidad", "peso especifico"), False),
)
_TOTAL = re.compile(r"(sub_?)?total|sum(a|$|_)|displacement|desplazamiento|deadweight|peso_muerto")
_LIQUID = re.compile(r"fuel|water|oil|diesel|tank|combustible|agua|aceite|gasoil|tanque")
_DERIVED = re.compile(r"mom|note|remark|comment|observ|^n[o°]?$|^$")
_TO_STARBOARD = re.compile(
    r"(\+|positiv\w*)\W*(ve|hacia|to|a)?\W*(stbd|starboard|estribor)|(stbd|starboard|estribor)\W*(\+|positiv)"
)
MOST_ITEMS = 10_000


def read_loads(file: UserFile) -> tuple[list[Load], list[str]]:
    """Rows that only add up others are left out."""
    table = read_table(file, _FIELDS)
    if len(table) > MOST_ITEMS:
        raise InputError(f"{table.place}: it has over {MOST_ITEMS:,} weights. Add them up in groups.")
    names = table.texts("item") if "item" in table else [""] * len(table)
    mass = table.numbers("mass", math.nan, low=0, high=1e6)
    z, x, y = (table.numbers(name, math.nan, -1e4, 1e4) for name in ("vcg", "lcg", "tcg"))
    warnings, items = list[str](), _items(table, names, mass)
    for row in items:
        for name, values in (("mass", mass), ("vcg", z), ("lcg", x)):
            if name in table and math.isnan(values[row]) and mass[row] != 0:
                raise table.fault(row, name, "it is empty, or not a number. Fill it in, or remove the row.")
    if "tcg" in table:
        y = np.nan_to_num(y) * (-1 if _TO_STARBOARD.search(table.matches["tcg"][1].header.lower()) else 1)
    slack = _free_surfaces(table)
    loads = [Load(mass[row], z[row], x[row], y[row], slack[row], names[row]) for row in items]

    if not slack.any() and (liquids := [load.name for load in loads if _LIQUID.search(plain_name(load.name))]):
        warnings.append(
            f"{table.place} has liquids, such as {as_written(liquids[0])}, and no free surface. If any tank is slack, "
            "GM is overstated: add a column free_surface_moment [t m]."
        )
    if unused := [
        header for header in table.others.values() if not _DERIVED.search(plain_name(header)) or "fs" in header.lower()
    ]:
        warnings.append(f"{table.place}: these columns were not used: {', '.join(map(as_written, unused[:8]))}.")
    return loads, table.warnings + warnings


def _items(table: Table, names: list[str], mass: Array) -> list[int]:
    items: list[int] = []
    for row, name in enumerate(map(plain_name, names)):
        named, last = bool(_TOTAL.match(name)), row == len(names) - 1
        if named or (not name and "item" in table):
            # The sum of the rows just above it, or of all but the first, which is the lightship.
            sums = np.cumsum(np.nan_to_num(mass[items[::-1]]))[int(not named) :]
            if np.isclose(sums, mass[row], rtol=1e-3, atol=0.006 * TONNE).any() and (named or last):
                continue
            if "total" in name and items:
                raise table.fault(
                    row, "mass", "this looks like a total, but is not the sum of the rows above. Mend or remove it."
                )
        items.append(row)
    return items


def _free_surfaces(table: Table) -> Array:
    """Given as a moment, or else as the surface's inertia or its length and breadth, with the liquid's density."""
    moment, inertia, length, breadth = (
        table.numbers(name, math.nan, low=0, high=1e7)
        for name in ("free_surface_moment", "inertia", "tank_length", "tank_breadth")
    )
    density = table.numbers("density", math.nan, low=0, high=25)
    if (half := np.flatnonzero(np.isnan(moment) & np.isnan(inertia) & (np.isnan(length) != np.isnan(breadth)))).size:
        raise table.fault(
            half[0], "tank_length", "a free surface needs both a length and a breadth. Give both, or neither."
        )
    inertia = np.where(np.isnan(inertia), length * breadth**3 / 12, inertia)
    if (bare := np.flatnonzero(np.isnan(moment) & (inertia > 0) & np.isnan(density))).size:
        raise table.fault(bare[0], "density", "a free surface needs the density of its liquid. Give it in t/m³.")
    return np.nan_to_num(np.where(np.isnan(moment), inertia * density, moment))
