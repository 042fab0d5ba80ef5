"""A surface over given sections, with straight lines from each to the next."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from marine.arrays import Array


def loft(x: Sequence[float], outlines: Sequence[Array], halves: bool) -> Array:
    """The triangles of a closed surface, which may yet face inward.

    An outline is (y, z) points. With `halves` it runs up the port side from the keel to the deck, and is mirrored;
    otherwise it runs anticlockwise right round. If all have equally many points, those of one number are joined.
    """
    numbered = len({len(outline) for outline in outlines}) == 1
    if halves:
        curves = [np.vstack([(0.0, half[0, 1]), half, (0.0, half[-1, 1])]) for half in outlines]
    else:
        curves = [np.vstack([outline, outline[:1]]) for outline in outlines]
    points = [np.column_stack([np.full(len(curve), at), curve]) for at, curve in zip(x, curves, strict=True)]
    parts = [_cap(points[0])[:, ::-1], _cap(points[-1])]
    for aft, fore in pairwise(points):
        behind, ahead = (np.arange(len(aft)),) * 2 if numbered else _pairing(aft[:, 1:], fore[:, 1:], halves)
        parts.append(_strip(aft[behind], fore[ahead]))
    triangles = np.concatenate(parts)
    if not halves:
        return triangles
    port = triangles[triangles[..., 1].any(axis=1)]
    return np.concatenate([port, port[:, ::-1] * (1, -1, 1)])


def area_of(outline: Array) -> float:
    """Positive if it runs anticlockwise."""
    y, z = (outline - outline[0]).T
    return float(np.sum(y * np.roll(z, -1) - z * np.roll(y, -1)) / 2)


def crosses_itself(outline: Array) -> bool:
    start, step = outline, np.roll(outline, -1, axis=0) - outline

    def side(points: Array) -> Array:
        offset = points[None] - start[:, None]
        return step[:, None, 0] * offset[..., 1] - step[:, None, 1] * offset[..., 0]

    straddles = side(start) * side(start + step) < -((1e-3 * np.ptp(outline, axis=0).max()) ** 4)
    return bool(np.any(straddles & straddles.T))


def _strip(aft: Array, fore: Array) -> Array:
    """Four triangles about the middle of each twisted quadrilateral, which hold the volume of the ruled surface."""
    a, b, c, d = aft[:-1], aft[1:], fore[1:], fore[:-1]
    twist = np.abs(np.cross(b - a, c - d)[:, 0]) > 1e-12 * np.ptp(np.vstack([aft, fore])[:, 1:]) ** 2
    middle = np.where(twist[:, None], (a + b + c + d) / 4, a)
    return np.concatenate([np.stack([middle, one, other], axis=1) for one, other in pairwise((a, b, c, d, a))])


def _cap(curve: Array) -> Array:
    """Zipped from the lowest point upward, so that a hollow section is not bridged."""
    loop = np.roll(curve, -np.argmin(curve[:, 2]), axis=0)
    left, right, faces = 1, len(loop) - 1, [(len(loop) - 1, 0, 1)]
    while right - left > 1:
        if loop[left + 1, 2] <= loop[right - 1, 2]:
            faces.append((right, left, left := left + 1))
        else:
            faces.append((right, left, right := right - 1))
    return loop[np.array(faces)]


def _pairing(one: Array, other: Array, halves: bool) -> tuple[np.ndarray, np.ndarray]:
    """The numbers of the points to join, in order, so that the joining lines are shortest (dynamic time warping)."""
    if not halves:  # a tank may lean and taper, so its sections are compared by shape
        one, other = ((curve - curve.min(axis=0)) / np.maximum(np.ptp(curve, axis=0), 1e-9) for curve in (one, other))
    cost = np.linalg.norm(one[:, None] - other[None], axis=-1)
    total = np.full((len(one) + 1, len(other) + 1), np.inf)
    total[0, 0] = 0.0
    for row, costs in enumerate(cost, 1):
        running = np.cumsum(costs)
        arriving = np.minimum(total[row - 1, 1:], total[row - 1, :-1])
        total[row, 1:] = running + np.minimum.accumulate(arriving + costs - running)
    path = [(len(one), len(other))]
    while path[-1] != (1, 1):
        i, j = path[-1]
        path.append(min((i - 1, j - 1), (i - 1, j), (i, j - 1), key=lambda cell: total[cell]))
    behind, ahead = np.array(path[::-1]).T - 1
    return behind, ahead
