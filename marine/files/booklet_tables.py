"""Reading a table of hydrostatics, and one of cross curves."""

import math
import re

import numpy as np

from marine.arrays import Array
from marine.constants import DEGREE, SEA, TONNE
from marine.errors import InputError, as_written, at
from marine.files import spellings
from marine.files.cells import Sheet, read_sheets
from marine.files.tables import Field, Table, find_table, one_sheet, read_table
from marine.files.user_file import UserFile
from marine.stability.booklet import CrossCurves, HydrostaticTable

_DISPLACEMENT = Field("displacement", "t", ("displ", "disp", "desplazamiento", "desp", "δ", "mass", "weight"))
_HYDROSTATICS = (
    Field(
        "draught",
        "m",
        (
            "draft",
            "t",
            "calado",
            "calado medio",
            "mean draught",
            "mean draft",
            "draft amidships",
            "draught amidships",
            "moulded draught",
        ),
    ),
    _DISPLACEMENT,
    Field("km", "m", ("kmt", "km t", "km transverse", "km transversal", "transverse km", "metacentre height"), False),
    Field("kb", "m", ("vcb", "kc"), False),
    Field("bm", "m", ("bmt", "bm t", "bm transversal", "cmt", "radio metacentrico"), False),
    Field("bm_longitudinal", "m", ("bml", "cml"), False),
    Field("lcb", "m", ("xb", "xc"), False, forward=True),
    Field("lcf", "m", ("xf",), False, forward=True),
    Field("waterline_length", "m", ("lwl", "wl length", "length", "eslora", "eslora en flotacion"), False),
    Field("waterline_beam", "m", ("bwl", "beam", "breadth", "manga", "manga en flotacion"), False),
    Field("cb", "", ("block coefficient", "block coeff", "coeficiente block", "coeficiente de bloque"), False),
    Field("trim", "m", ("asiento", "trimado"), False, any_unit=True),
    Field("moment_to_trim", "t m/m", ("mt1", "momento de asiento", "momento de trimado"), False),
    Field("mct", "t m/cm", ("mtc", "mtcm", "mctc", "mct1cm", "mct 1 cm", "mt1cm"), False),
)
_ANGLE = re.compile(
    r"(?:kn|gz|heel|escora|phi|φ|θ)?[\s_=(@]*(?:at |a "
    r")?(-?\d+(?:[.,]\d+)?)[\s_]*[(\[]?(?:°|º|deg\w*|grados)?\.?[)\]]?[\s_]*(?:starb\w*\.?|stbd)?\s*[(\[]?([a-z]*)[)\]]?"
)
_POLE = re.compile(r"\b(?:kg|vcg|pole|polo)\b[^\d;]{0,20}(\d+(?:[.,]\d+)?)")
_MOST_ANGLES = 200


def read_hydrostatics(file: UserFile) -> tuple[HydrostaticTable, list[str]]:
    table = read_table(file, _HYDROSTATICS)
    columns = {item.name: table.numbers(item.name, None if item.required else math.nan) for item in _HYDROSTATICS}
    order = _ascending(table, columns["draught"], "draught")
    columns = {name: values[order] for name, values in columns.items()}
    if (falling := np.flatnonzero(np.diff(columns["displacement"]) <= 0)).size:
        raise table.fault(order[falling[0] + 1], "displacement", "it is no more than at a smaller draught. Check both.")

    def filled(name: str, other: Array) -> None:
        columns[name] = np.where(np.isnan(columns[name]), other, columns[name])

    warnings = table.warnings + _trim_warnings(table.place, columns.pop("trim"))
    if (
        apart := np.flatnonzero(np.abs(columns["kb"] + columns["bm"] - columns["km"]) > 0.02 + 0.005 * columns["km"])
    ).size:
        warnings.append(
            f"{table.place}: {table.places[order[apart[0]]]}: KB + BM is not KM. KM was used: check all three."
        )
    filled("km", columns["kb"] + columns["bm"])
    filled("bm", columns["km"] - columns["kb"])
    if np.isnan(columns["km"]).all():
        raise InputError(
            f"{table.place}: no column is named after km, nor after both kb and bm. Add one headed KM [m], or name it "
            f"with {file.column_option('km')}."
        )
    filled("moment_to_trim", columns.pop("mct"))
    implied = columns["displacement"] * columns["bm_longitudinal"] / columns["waterline_length"]
    ratio = columns["moment_to_trim"] / np.where(implied > 0, implied, np.nan)
    if np.any((ratio < 0.5) | (ratio > 2)):
        raise InputError(
            f"{table.place}: its moment to trim does not fit its longitudinal BM. Say in its header whether it is in "
            "[t m/m] or [t m/cm]."
        )
    filled("moment_to_trim", implied)
    with np.errstate(all="ignore"):
        box = columns["waterline_length"] * columns["waterline_beam"] * columns["draught"]
        filled("cb", columns["displacement"] / SEA.density / box)
    return HydrostaticTable(table.place, columns), warnings


def _trim_warnings(place: str, trims: Array) -> list[str]:
    worst = np.abs(np.nan_to_num(trims)).max()
    return [
        f"{place} is for a trim of {worst:g}, but is read as level keel. Trims and LCG from it are out by that."
    ] * bool(worst > 0.005)


def _ascending(table: Table, values: Array, name: str) -> np.ndarray:
    order = np.argsort(values, kind="stable")
    if (twice := np.flatnonzero(np.diff(values[order]) == 0)).size:
        raise table.fault(order[twice[0] + 1], name, "it is there twice. Keep one row for each, all on level keel.")
    return order


def read_cross_curves(file: UserFile, assumed_kg: float | None = None) -> tuple[CrossCurves, list[str]]:
    """Displacements along one edge and angles along the other. An angle is written 10, 10°, KN 10 or kn_10.

    The levers are about a point on the centreline at the height `assumed_kg`, which for KN is zero.
    """
    sheets = read_sheets(file)
    found = [(table, angles) for sheet in sheets for table, angles in _layouts(file, sheet)]
    if not found:
        raise InputError(
            f"{file.name}: this is not a table of cross curves. Give it a header such as: displacement [t],kn_10,kn_20,"
            f"kn_30, or name the first column with {file.column_option('displacement')}."
        )
    one_sheet(file, [table.sheet for table, _ in found])
    table, keys = found[0]
    if "displacement" in table:
        mass, heel = table.numbers("displacement", low=0), np.array([key for key, _ in keys.values()]) * DEGREE
        kn = np.column_stack([table.other_numbers(index) * factor for index, (_, factor) in keys.items()])
        order = _ascending(table, mass, "displacement")
    else:
        heel, mass = table.numbers("heel"), np.array([key for key, _ in keys.values()]) * TONNE
        kn, order = np.array([table.other_numbers(index) for index in keys]), np.argsort(mass)
    kept = np.flatnonzero(heel > 0)[np.argsort(heel[heel > 0])]
    if np.unique(heel).size < heel.size or np.unique(mass).size < mass.size:
        raise InputError(f"{table.place}: an angle or a displacement is there twice. Keep one.")
    if not 2 <= kept.size <= _MOST_ANGLES or not 5 * DEGREE <= heel.max() <= math.pi + 1e-9:
        raise InputError(
            f"{table.place}: it needs 2 to {_MOST_ANGLES} angles of heel above zero, in degrees up to 180."
        )
    pole = _POLE.search(table.title.lower())
    if assumed_kg is None and (
        (pole and float(pole[1].replace(",", "."))) or any("gz" in table.others[index].lower() for index in keys)
    ):
        raise InputError(
            f"{table.place}: its levers seem to be GZ for an assumed KG, not KN. Give that KG with "
            f"{file.option('assumed-kg', 'M')}: 0 if they are KN."
        )
    kn = kn * _title_factor(table, keys) + (assumed_kg or 0.0) * np.sin(heel)
    upright = np.zeros((mass.size, 1))
    curves = CrossCurves(table.place, mass[order], np.append(0.0, heel[kept]), np.hstack([upright, kn[order][:, kept]]))
    unused = [header for index, header in table.others.items() if index not in keys and re.search(r"\d", header)]
    return curves, table.warnings + [
        f"{table.place}: these were not taken for angles: {', '.join(map(as_written, unused[:8]))}."
    ] * bool(unused)


def _title_factor(table: Table, keys: dict[int, tuple[float, float]]) -> float:
    units = spellings.in_title(table.title, "m") if all(factor == 1 for _, factor in keys.values()) else []
    own = any(re.search(r"\bm\b", table.others[index]) for index in keys)
    return 1.0 if own or not units else spellings.factor(units[0], "m") or 1.0


def _layouts(file: UserFile, sheet: Sheet) -> list[tuple[Table, dict[int, tuple[float, float]]]]:
    """The table on a sheet, if it has one: and for each series, its angle or displacement and its unit's factor."""
    corner = ("displacement/heel", "displacement heel", "desplazamiento/escora", "desplazamiento escora")
    for field in (
        Field("displacement", "t", (*_DISPLACEMENT.aliases, *corner)),
        Field(
            "heel",
            "deg",
            ("angle", "heel angle", "escora", "angulo", "φ", "θ", "heel/displacement", "heel displacement"),
        ),
    ):
        for in_rows in (False, True):
            if table := find_table(file, [sheet], [field], in_rows=in_rows):
                keys = {index: key for index, header in table.others.items() if (key := _key(table, header, field))}
                if len(keys) >= 2 and (field.name == "heel" or max(key for key, _ in keys.values()) <= 180):
                    return [(table, keys)]
    return []


def _key(table: Table, header: str, beside: Field) -> tuple[float, float] | None:
    if beside.name == "heel":
        bare = re.sub(r"\s*[(\[]?t[)\]]?$", "", header)
        with at(f"{table.place}: header"):
            mass = table.sheet.notation.read(bare)
        return None if isinstance(mass, str) else (mass, 1.0)
    if not (found := _ANGLE.fullmatch(header.lower()[:60])):
        return None
    if found[2] and spellings.factor(found[2], "m") is None:
        return None
    return float(found[1].replace(",", ".")), spellings.factor(found[2] or "m", "m") or 1.0
