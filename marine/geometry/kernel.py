"""The compiled geometry kernel: cut closed sections with an inclined plane, and find the plane that floats a weight.

A body is `x` and `weight` (station positions and quadrature weights) and `outline`, of shape
(stations, points + 1, 6). Each section runs anticlockwise in (y, z) and repeats its first point. Beside each point
stand the running totals, up to that point, of the area and moments of the triangles that the edges make with the
origin, and of the shell area. A cut therefore has work to do only at the edges that cross the plane.

At heel φ, a point has `across` = y cos φ - z sin φ (level, towards the high side) and `height` = y sin φ + z cos φ.
The plane is height = level + slope x. Nothing here assumes that a section is convex or symmetric.
"""

import math
from typing import NamedTuple

import numpy as np

from marine.arrays import Array
from marine.jit import compiled, inlined

Y, Z, AREA, MOMENT_Y, MOMENT_Z, SHELL = range(6)

# As shares of the body's height. The last Newton step is applied too, so the error left is about their square.
_LEVEL_TOLERANCE = 1e-6
_NEWTON_TOLERANCE = 3e-4
_STEEPEST_TRIM = 2.0  # as a slope: 63°


class Integrals(NamedTuple):
    """Over the volume below the plane, and over the waterplane as projected on (x, across)."""

    volume: float
    volume_x: float
    volume_across: float
    volume_height: float
    plane: float
    plane_x: float
    plane_across: float
    plane_xx: float
    plane_x_across: float
    plane_across_across: float
    shell: float


@compiled
def accumulate(y: Array, z: Array, shell: Array) -> Array:
    """The outlines of a batch of bodies, from their points and the shell area a metre of length along each edge."""
    bodies, stations, points = y.shape
    outline = np.empty((bodies, stations, points + 1, 6))
    for body in range(bodies):
        for i in range(stations):
            area = moment_y = moment_z = girth = 0.0
            for j in range(points + 1):
                here = j if j < points else 0
                y1, z1 = y[body, i, here], z[body, i, here]
                if j > 0:
                    y0, z0 = y[body, i, j - 1], z[body, i, j - 1]
                    triangle = 0.5 * (y0 * z1 - y1 * z0)
                    area += triangle
                    moment_y += triangle * (y0 + y1) * (1 / 3)
                    moment_z += triangle * (z0 + z1) * (1 / 3)
                    girth += shell[body, i, j - 1]
                for slot, value in enumerate((y1, z1, area, moment_y, moment_z, girth)):
                    outline[body, i, j, slot] = value
    return outline


@inlined
def _cut_section(outline: Array, i: int, sin: float, cos: float, level: float) -> tuple[float, ...]:
    """Area, its two moments, the waterline's length with its two moments, and wetted girth of section `i`."""
    last = outline.shape[1] - 1
    area = moment_y = moment_z = girth = breadth = first = second = 0.0
    wet = outline[i, 0, Y] * sin + outline[i, 0, Z] * cos < level
    if wet:
        area, girth = outline[i, last, AREA], outline[i, last, SHELL]
        moment_y, moment_z = outline[i, last, MOMENT_Y], outline[i, last, MOMENT_Z]
    for j in range(last):
        height = outline[i, j + 1, Y] * sin + outline[i, j + 1, Z] * cos
        if (height < level) != wet:
            sign = 1.0 if wet else -1.0
            wet = not wet
            y0, z0 = outline[i, j, Y], outline[i, j, Z]
            before = y0 * sin + z0 * cos
            share = (level - before) / (height - before)
            y = y0 + share * (outline[i, j + 1, Y] - y0)
            z = z0 + share * (outline[i, j + 1, Z] - z0)
            triangle = 0.5 * (y0 * z - y * z0)
            area += sign * (outline[i, j, AREA] + triangle)
            moment_y += sign * (outline[i, j, MOMENT_Y] + triangle * (y0 + y) * (1 / 3))
            moment_z += sign * (outline[i, j, MOMENT_Z] + triangle * (z0 + z) * (1 / 3))
            girth += sign * (outline[i, j, SHELL] + share * (outline[i, j + 1, SHELL] - outline[i, j, SHELL]))
            across = y * cos - z * sin
            breadth += sign * across
            first += sign * across * across * 0.5
            second += sign * across * across * across * (1 / 3)
    # The waterline closes the outline: add the triangles that it makes with the origin.
    area += 0.5 * breadth * level
    moment_across = moment_y * cos - moment_z * sin + first * level * (1 / 3)
    moment_height = moment_y * sin + moment_z * cos + breadth * level * level * (1 / 3)
    return area, moment_across, moment_height, breadth, first, second, girth


@compiled
def _cut(x: Array, weight: Array, outline: Array, sin: float, cos: float, level: float, slope: float) -> Integrals:
    v = vx = va = vh = p = px = pa = pxx = pxa = paa = shell = 0.0
    for i in range(x.size):
        area, across, height, breadth, first, second, girth = _cut_section(outline, i, sin, cos, level + slope * x[i])
        w, wx = weight[i], weight[i] * x[i]
        v += w * area
        vx += wx * area
        va += w * across
        vh += w * height
        p += w * breadth
        px += wx * breadth
        pa += w * first
        pxx += wx * x[i] * breadth
        pxa += wx * first
        paa += w * second
        shell += w * girth
    return Integrals(v, vx, va, vh, p, px, pa, pxx, pxa, paa, shell)


@compiled
def _extent(x: Array, outline: Array, sin: float, cos: float, slope: float) -> tuple[float, float]:
    """The levels at which the plane first touches the body and last leaves it."""
    low, high = math.inf, -math.inf
    for i in range(x.size):
        for j in range(outline.shape[1]):
            level = outline[i, j, Y] * sin + outline[i, j, Z] * cos - slope * x[i]
            low, high = min(low, level), max(high, level)
    return low, high


@compiled
def _capacity(weight: Array, outline: Array) -> float:
    total = 0.0
    for i in range(weight.size):
        total += weight[i] * outline[i, -1, AREA]
    return total


@compiled
def _level(
    x: Array,
    weight: Array,
    outline: Array,
    sin: float,
    cos: float,
    slope: float,
    extent: tuple[float, float],
    volume: float,
    guess: float,
) -> float:
    """The level with `volume` below it: Newton's method, kept inside a shrinking bracket. NaN if it cannot hold."""
    low, high = extent
    capacity = _capacity(weight, outline)
    if not 0 <= volume <= capacity * (1 + 1e-12):
        return math.nan
    if volume == 0:
        return low
    tolerance = _LEVEL_TOLERANCE * (high - low)
    level = guess if low < guess < high else low + (high - low) * (volume / capacity) ** 0.8
    for _ in range(100):
        cut = _cut(x, weight, outline, sin, cos, level, slope)
        if cut.volume > volume:
            high = level
        else:
            low = level
        step = (volume - cut.volume) / cut.plane
        if abs(step) < tolerance:
            return level + step
        level = level + step if low < level + step < high else 0.5 * (low + high)
        if high - low < 1e-6 * tolerance:
            return level
    return math.nan


@compiled
def _trimming_moment(cut: Integrals, slope: float, g_x: float, g_height: float) -> float:
    """Volume times the level distance by which B lies forward of G, up to a positive factor."""
    return cut.volume_x - cut.volume * g_x + slope * (cut.volume_height - cut.volume * g_height)


@compiled
def _bracket_trim(
    x: Array, weight: Array, outline: Array, sin: float, cos: float, volume: float, g_x: float, g_height: float
) -> tuple[float, float]:
    """Level and slope by the slow, sure way: trim as the moment pushes until it reverses, then bisect."""
    low, high, level, slope, reach = -math.inf, math.inf, math.nan, 0.0, 0.02
    while abs(slope) <= _STEEPEST_TRIM:
        level = _level(x, weight, outline, sin, cos, slope, _extent(x, outline, sin, cos, slope), volume, level)
        if math.isnan(level):
            break
        if high - low < 1e-9:
            return level, slope
        if _trimming_moment(_cut(x, weight, outline, sin, cos, level, slope), slope, g_x, g_height) > 0:
            high = slope
        else:
            low = slope
        if math.isinf(high - low):
            slope += reach if math.isinf(high) else -reach
            reach *= 1.3
        else:
            slope = 0.5 * (low + high)
    return math.nan, math.nan


@compiled
def _newton_step(
    cut: Integrals, level: float, slope: float, volume: float, g_x: float, g_height: float
) -> tuple[float, float]:
    """The changes of level and slope towards equilibrium; NaN where the body is unstable in trim."""
    by_volume = slope * (level - g_height) - g_x  # how the trimming moment changes with volume and with its moment
    by_moment = 1 + slope * slope
    moment_level = by_volume * cut.plane + by_moment * cut.plane_x
    moment_slope = by_volume * cut.plane_x + by_moment * cut.plane_xx + cut.volume_height - cut.volume * g_height
    determinant = cut.plane * moment_slope - cut.plane_x * moment_level
    if not determinant > 0:
        return math.nan, math.nan
    excess, moment = cut.volume - volume, _trimming_moment(cut, slope, g_x, g_height)
    return (
        (cut.plane_x * moment - moment_slope * excess) / determinant,
        (moment_level * excess - cut.plane * moment) / determinant,
    )


@compiled
def _heel_through(x: Array, weight: Array, outline: Array, load: Array, heel: Array, size: float, out: Array) -> None:
    """Follow one load (volume, then x, y, z of G) through the angles. `out` takes level, slope and B's `across`."""
    volume, g_x = load[0], load[1]
    level = slope = math.nan
    for k in range(heel.size):
        sin, cos = math.sin(heel[k]), math.cos(heel[k])
        g_height = load[2] * sin + load[3] * cos
        if math.isnan(level):
            slope = 0.0
            level = _level(x, weight, outline, sin, cos, slope, _extent(x, outline, sin, cos, slope), volume, level)
        settled = False
        for _ in range(8):
            cut = _cut(x, weight, outline, sin, cos, level, slope)
            d_level, d_slope = _newton_step(cut, level, slope, volume, g_x, g_height)
            level, slope = level + d_level, slope + d_slope
            move = max(abs(d_level + d_slope * x[0]), abs(d_level + d_slope * x[-1]))
            settled = move < _NEWTON_TOLERANCE * size
            if settled or not move < 0.5 * size:
                break
        if not (settled and abs(slope) <= _STEEPEST_TRIM):
            level, slope = _bracket_trim(x, weight, outline, sin, cos, volume, g_x, g_height)
            cut = _cut(x, weight, outline, sin, cos, level, slope)
            d_level = d_slope = 0.0
        across = (cut.volume_across + cut.plane_across * d_level + cut.plane_x_across * d_slope) / volume
        out[k, 0], out[k, 1], out[k, 2] = level, slope, math.nan if math.isnan(level) else across
        if k + 1 < heel.size:
            # Start the next angle by turning about the centre of flotation, which keeps the volume (Euler).
            turn = heel[k + 1] - heel[k]
            f_x, f_across = cut.plane_x / cut.plane, cut.plane_across / cut.plane
            f_height = (level + slope * f_x) * math.cos(turn) + f_across * math.sin(turn)
            if k > 0 and abs(turn) < 2 * abs(heel[k] - heel[k - 1]):
                slope += (slope - out[k - 1, 1]) * turn / (heel[k] - heel[k - 1])
            level = f_height - slope * f_x


@compiled
def cuts(x: Array, weight: Array, outline: Array, planes: Array) -> Array:
    """The `Integrals` of each body under each of its planes (level, slope, heel)."""
    out = np.empty((planes.shape[0], planes.shape[1], 11))
    for body in range(planes.shape[0]):
        for k in range(planes.shape[1]):
            level, slope, heel = planes[body, k, 0], planes[body, k, 1], planes[body, k, 2]
            cut = _cut(x[body], weight[body], outline[body], math.sin(heel), math.cos(heel), level, slope)
            for slot, value in enumerate(cut):
                out[body, k, slot] = math.nan if math.isnan(level + slope) else value
    return out


@compiled
def section_cuts(outline: Array, levels: Array) -> Array:
    """Area and waterline breadth of each upright section, at levels of shape (bodies, k, stations)."""
    bodies, count, stations = levels.shape
    out = np.empty((2, bodies, count, stations))
    for body in range(bodies):
        sections = outline[body]
        for k in range(count):
            for i in range(stations):
                cut = _cut_section(sections, i, 0.0, 1.0, levels[body, k, i])
                out[0, body, k, i], out[1, body, k, i] = cut[0], cut[3]
    return out


@compiled
def levels(x: Array, weight: Array, outline: Array, cases: Array) -> Array:
    """The level of the upright, untrimmed plane for each case: a volume, a guess or NaN, and the body's extent."""
    out = np.empty(cases.shape[:2])
    for body in range(cases.shape[0]):
        level = math.nan
        for k in range(cases.shape[1]):
            volume, guess, low, high = cases[body, k]
            guess = level if math.isnan(guess) else guess
            level = out[body, k] = _level(
                x[body], weight[body], outline[body], 0.0, 1.0, 0.0, (low, high), volume, guess
            )
    return out


@compiled
def equilibria(x: Array, weight: Array, outline: Array, loads: Array, heel: Array) -> Array:
    """Level, slope and B's `across` for each body, load and angle, free to sink and trim. NaN where it cannot float."""
    out = np.empty((loads.shape[0], loads.shape[1], heel.size, 3))
    for body in range(loads.shape[0]):
        low, high = _extent(x[body], outline[body], 0.0, 1.0, 0.0)
        for k in range(loads.shape[1]):
            _heel_through(x[body], weight[body], outline[body], loads[body, k], heel, high - low, out[body, k])
    return out
