"""Hulls and tanks from users' files, whatever the format: in metres and our axes, closed, and facing outward."""

from dataclasses import dataclass, replace
from pathlib import PurePath

import numpy as np

from marine.arrays import Array
from marine.errors import InputError
from marine.files import spellings
from marine.files.coordinates import turned
from marine.files.form_file import read_form
from marine.files.offsets import read_offsets
from marine.files.other_programs import read_shipx, read_vessel_js
from marine.files.sections import Sections
from marine.files.stl import is_stl, read_stl
from marine.files.user_file import UserFile
from marine.geometry import mending
from marine.geometry.hull_files import FINE, mesh
from marine.geometry.imported import ImportedHull
from marine.geometry.parametric import draw_hull
from marine.geometry.solid import Solid

_LONGEST_HULL, _LONGEST_TANK = 460.0, 100.0  # m: beyond these, the unit is likely another
_FURTHEST = 1e7  # m, from the origin
_NAMED_HOLES = 3
_FEWEST_STRIPS = 11
_UNREAD = (".3dm", ".dwg", ".dxf", ".fbm", ".gf", ".iges", ".igs", ".msd", ".obj", ".ply", ".step", ".stp")


@dataclass(frozen=True)
class Shape:
    solid: Solid
    warnings: tuple[str, ...]
    leaks: bool


def read_tank(file: UserFile) -> Shape:
    """Sections given as points are whole ones. A grid of half-breadths is mirrored."""
    triangles, warnings, _ = _triangles(file, mirror=False, longest=_LONGEST_TANK)
    return _closed(file, mending.weld(triangles), warnings, np.inf)


def read_hull(file: UserFile, dry_above: float = np.inf) -> ImportedHull:
    """A hole that lies wholly above the height `dry_above` does not matter."""
    if _suffix(file) == ".toml":
        return _parametric(file)
    triangles, warnings, stations = _triangles(file, mirror=True, longest=_LONGEST_HULL)
    solid = mending.weld(triangles)
    if len(solid.faces) and (whole := _with_other_half(solid)) is not None:
        solid = mending.weld(whole)
        warnings.append(f"{file.name} holds one side of a hull, and was mirrored about y = 0.")
    shape = _closed(file, solid, warnings, dry_above)
    in_strips = _suffix(file) == ".mgf" and len(stations) >= _FEWEST_STRIPS  # summed as ShipX sums them
    hull = ImportedHull(file.name, shape.solid, leaks=shape.leaks, strips=stations if in_strips else ())
    return replace(hull, warnings=(*shape.warnings, *_oddities(file, hull)))


def _suffix(file: UserFile) -> str:
    return PurePath(file.name).suffix.lower()


def _parametric(file: UserFile) -> ImportedHull:
    if file.options.units not in ("", "m") or file.options.axes:
        raise InputError(f"{file.name}: a parametric hull is in metres, with axes of its own. Give no units or axes.")
    with np.errstate(all="ignore"):
        lines = draw_hull(read_form(file), FINE)
        if not lines.met.all():
            raise InputError(
                f"{file.name}: no fair hull has this cp, cm, cwp and lcb together. Try cwp between cp + 0.08 and "
                "cp + 0.3, and lcb nearer to 0."
            )
    surface = mesh(lines.body)
    solid = Solid(np.array(surface.vertices), np.array(surface.faces))
    return ImportedHull(file.name, solid, design_draught=lines.form.draught.item())


def _triangles(file: UserFile, mirror: bool, longest: float) -> tuple[Array, list[str], tuple[float, ...]]:
    """With warnings, and the x of the stations if it has any."""
    suffix, stated, sections = _suffix(file), "", None
    if suffix in _UNREAD or suffix == ".toml":
        raise InputError(f"{file.name}: {suffix} files are not read here. Export the shape as STL, or as offsets.")
    if is_stl(file):
        triangles = turned(file, read_stl(file))
        triangles = triangles[:, ::-1] if np.linalg.det(turned(file, np.eye(3))) < 0 else triangles
    else:
        sections, stated = _sections(file, suffix, mirror)
        triangles = sections.triangles()
    warnings = [*sections.warnings, *(sections.coarseness() if mirror else ())] if sections else []

    asked = file.options.units
    if asked and stated and asked != stated:
        raise InputError(
            f"{file.name}: it says {stated}, against {file.option('units', asked)}. Remove one of the two."
        )
    triangles = triangles * (scale := spellings.factor(asked or stated or "m", "m") or 1.0)
    if np.abs(triangles).max() > _FURTHEST:
        raise InputError(
            f"{file.name}: it has a point {np.abs(triangles).max():.3g} m from the origin. Check its numbers."
        )
    size = np.ptp(triangles.reshape(-1, 3), axis=0)
    if size.max() > longest and not asked:
        warnings.append(
            f"{file.name} measures {' × '.join(f'{side:,.0f}' for side in size)} m, which suggests that it is in "
            f"millimetres. If so, every result is wrong: give {file.option('units', 'mm')}."
        )
    return triangles, warnings, tuple(scale * x for x in sections.x) if sections else ()


def _sections(file: UserFile, suffix: str, mirror: bool) -> tuple[Sections, str]:
    if suffix not in (".mgf", ".json"):
        return read_offsets(file, mirror)
    if file.options.axes:
        raise InputError(
            f"{file.name}: the axes of a {suffix} file are known, and are turned by themselves. Give none."
        )
    return (read_shipx if suffix == ".mgf" else read_vessel_js)(file), ""


def _with_other_half(solid: Solid) -> Array | None:
    """Of a surface that lies on one side of y = 0, and is open along it."""
    slack = 1e-5 * solid.size.max()
    if np.abs(solid.bounds[:, 1]).min() > slack:
        return None
    ends = mending.open_edges(solid)
    along_centre = ends[(np.abs(ends[..., 1]) <= slack).all(axis=1)]
    if (
        np.ptp(along_centre[..., 0], axis=1).sum() < 0.5 * solid.size[0]
        or np.ptp(along_centre[..., 2]) < 0.25 * solid.size[2]
    ):
        return None
    half = np.where((np.abs(solid.triangles) <= slack) & (False, True, False), 0.0, solid.triangles)
    return np.concatenate([half, half[:, ::-1] * (1, -1, 1)])


def _closed(file: UserFile, welded: Solid, warnings: list[str], dry_above: float) -> Shape:
    mended = mending.mend(welded) if len(welded.faces) else None
    if mended is None or not mended.solid.volume > 1e-9 * mended.solid.size.max() ** 3:
        raise InputError(f"{file.name}: it encloses no volume. Check that it is the right file.")
    if mended.twisted:
        raise InputError(
            f"{file.name}: its surface passes through itself, so it has no inside. Mend it in a CAD program."
        )
    solid = mended.solid
    low_deck = solid.bounds[0, 2] + 0.35 * solid.size[2]
    decks = [hole.upward > 0.7 and hole.rim[:, 2].min() > low_deck for hole in mended.holes]
    others = [hole for hole, is_deck in zip(mended.holes, decks, strict=True) if not is_deck]
    if leaks := [hole for hole in others if hole.rim[:, 2].min() < dry_above]:
        raise InputError(
            f"{file.name}: it is not watertight: {_holes(leaks)}. Close the surface there, and export it again. "
            f"If that is its open deck, say where up is with {file.option('axes', 'X,Y,Z')}."
        )
    if mended.overlaps:
        raise InputError(
            f"{file.name}: two of its bodies overlap near {_point(mended.overlaps[0])}, so that volume would count "
            "twice. Unite them in a CAD program."
        )
    if any(decks):
        opened = [hole for hole, is_deck in zip(mended.holes, decks, strict=True) if is_deck]
        warnings.append(
            f"{file.name} is open on top: {_holes(opened)}. That was closed straight across, as watertight."
        )
    if others:
        warnings.append(f"{file.name} is not watertight above the water: {_holes(others)}.")
    if mended.turned and is_stl(file):
        what = "it was inside out" if mended.turned > 0.999 else f"{mended.turned:.1%} of its surface faced inward"
        warnings.append(f"{file.name}: {what}, and was turned.")
    if mended.touching and is_stl(file):
        warnings.append(f"{file.name} has parts that touch. Faces that lie against each other count as wetted.")
    if mended.enclosed:
        warnings.append(f"{file.name}: {mended.enclosed} of its bodies lay wholly inside another, and were left out.")
    return Shape(solid, tuple(warnings), bool(others))


def _point(point: Array) -> str:
    return ", ".join(f"{axis} = {value:.2f}" for axis, value in zip("xyz", point.round(2) + 0.0, strict=True)) + " m"


def _holes(holes: list[mending.Hole]) -> str:
    named = [f"a hole of {hole.area:.3g} m² near {_point(hole.rim.mean(axis=0))}" for hole in holes[:_NAMED_HOLES]]
    return "; ".join(named) + f"; and {len(holes) - _NAMED_HOLES:,} more" * (len(holes) > _NAMED_HOLES)


def _oddities(file: UserFile, hull: ImportedHull) -> list[str]:
    """Signs that the axes are not what was assumed."""
    solid, found = hull.solid, []
    axes = f"Check where its axes point, and say so with {file.option('axes', 'X,Y,Z')}."
    centres = (solid.triangles.sum(axis=1) + solid.bounds.mean(axis=0)) / 4
    off_centre = np.sum(solid.face_volumes * centres[:, 1]) / solid.volume - hull.centreline
    if solid.size[0] < 0.999 * solid.size.max():
        sizes = " × ".join(f"{side:.4g}" for side in solid.size)
        found.append(f"{file.name} measures {sizes} m in length, beam and height, which is no ship's shape. {axes}")
    elif abs(off_centre) > 0.005 * hull.beam:
        found.append(
            f"{file.name} is not symmetric: its centre lies {abs(off_centre):.2f} m off the middle of its beam. {axes}"
        )
    if abs(hull.centreline) > 0.005 * hull.beam:
        found.append(
            f"The centreline of {file.name} is at y = {hull.centreline:.3f} m, and positions across are from y = 0."
        )
    if hull.baseline:
        found.append(
            f"The keel of {file.name} is at z = {hull.baseline:.3f} m, and heights and draughts are from z = 0."
        )
    return found
