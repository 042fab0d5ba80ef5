"""The compiled geometry kernel: cut closed sections with an inclined plane, and find the plane that floats a weight.

`cutting` says how a body is laid out.

At heel φ, a point has `across` = y cos φ - z sin φ (level, towards the high side) and `height` = y sin φ + z cos φ.
The plane is height = level + slope x. Nothing here assumes that a section is convex or symmetric.
"""

import math

import numpy as np

from marine.arrays import Array
from marine.compiling.jit import compiled, inner
from marine.compiling.lanes import WIDTH, load, store
from marine.geometry.cutting import (
    Integrals,
    Prepared,
    capacity_of,
    cut_sections,
    extent_of,
    integrate,
    prepare,
    workspace,
)

# As shares of the body's height. The last Newton step is applied too, so the error left is about their square.
_LEVEL_TOLERANCE = 1e-6
_NEWTON_TOLERANCE = 3e-4
_STEEPEST_TRIM = 2.0  # as a slope: 63°


@inner
def _level(
    body: Prepared, sin: float, cos: float, slope: float, extent: tuple[float, float], volume: float, guess: float
) -> float:
    """The level with `volume` below it: Newton's method, kept inside a shrinking bracket. NaN if it cannot hold."""
    low, high = extent
    capacity = capacity_of(body)
    if not 0 <= volume <= capacity * (1 + 1e-12):
        return math.nan
    if volume == 0:
        return low
    tolerance = _LEVEL_TOLERANCE * (high - low)
    level = guess if low < guess < high else low + (high - low) * (volume / capacity) ** 0.8
    for _ in range(100):
        cut = integrate(body, sin, cos, level, slope)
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


@inner
def _trimming_moment(cut: Integrals, slope: float, g_x: float, g_height: float) -> float:
    """Volume times the level distance by which B lies forward of G, up to a positive factor."""
    return cut.volume_x - cut.volume * g_x + slope * (cut.volume_height - cut.volume * g_height)


@compiled
def _bracket_trim(
    body: Prepared, sin: float, cos: float, volume: float, g_x: float, g_height: float
) -> tuple[float, float]:
    """Level and slope by the slow, sure way: trim as the moment pushes until it reverses, then bisect."""
    low, high, level, slope, reach = -math.inf, math.inf, math.nan, 0.0, 0.02
    while abs(slope) <= _STEEPEST_TRIM:
        level = _level(body, sin, cos, slope, extent_of(body, sin, cos, slope), volume, level)
        if math.isnan(level):
            break
        if high - low < 1e-9:
            return level, slope
        if _trimming_moment(integrate(body, sin, cos, level, slope), slope, g_x, g_height) > 0:
            high = slope
        else:
            low = slope
        if math.isinf(high - low):
            slope += reach if math.isinf(high) else -reach
            reach *= 1.3
        else:
            slope = 0.5 * (low + high)
    return math.nan, math.nan


@inner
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


@inner
def _heel_through(
    body: Prepared, case: Array, heel: Array, turns: Array, size: float, slack: float, out: Array
) -> None:
    """Follow one load (volume, then x, y, z of G) through the angles. `out` takes level, slope and B's `across`."""
    volume, g_x = case[0], case[1]
    level = slope = math.nan
    for k in range(heel.size):
        sin, cos = turns[k, 0], turns[k, 1]
        g_height = case[2] * sin + case[3] * cos
        if math.isnan(level):
            slope = 0.0
            level = _level(body, sin, cos, slope, extent_of(body, sin, cos, slope), volume, level)
        settled = False
        for _ in range(8):
            cut = integrate(body, sin, cos, level, slope)
            d_level, d_slope = _newton_step(cut, level, slope, volume, g_x, g_height)
            level, slope = level + d_level, slope + d_slope
            move = max(abs(d_level + d_slope * body.x[0]), abs(d_level + d_slope * body.x[-1]))
            settled = move < (_NEWTON_TOLERANCE + (slack if k else 0.0)) * size
            if settled or not move < 0.5 * size:
                break
        if not (settled and abs(slope) <= _STEEPEST_TRIM):
            level, slope = _bracket_trim(body, sin, cos, volume, g_x, g_height)
            cut = integrate(body, sin, cos, level, slope)
            d_level = d_slope = 0.0
        across = (cut.volume_across + cut.plane_across * d_level + cut.plane_x_across * d_slope) / volume
        out[k, 0], out[k, 1], out[k, 2] = level, slope, math.nan if math.isnan(level) else across
        if k + 1 < heel.size:
            # Start the next angle by turning about the centre of flotation, which keeps the volume (Euler).
            turn = heel[k + 1] - heel[k]
            f_x, f_across = cut.plane_x / cut.plane, cut.plane_across / cut.plane
            f_height = (level + slope * f_x) * turns[k, 3] + f_across * turns[k, 2]
            if k > 0 and abs(turn) < 2 * abs(heel[k] - heel[k - 1]):
                slope += (slope - out[k - 1, 1]) * turn / (heel[k] - heel[k - 1])
            level = f_height - slope * f_x


@compiled
def cuts(
    x: Array, weight: Array, outlines: Array, mirrored: bool, planes: Array, fillings: Array, sections: Array
) -> Array:
    """The `Integrals` of each body under each of its planes (level, slope, heel), along the first axis.

    With `fillings`, as `levels` takes them, each plane's level is first found and written in.
    `sections` takes the area and the waterline breadth at each station. Either may be empty.
    """
    bodies, count = planes.shape[:2]
    out, body, unwanted = np.empty((11, bodies, count)), workspace(outlines, mirrored), np.empty((2, x.shape[1]))
    for i in range(bodies):
        prepare(body, x[i], weight[i], outlines[i])
        if fillings.size:
            _fill(body, fillings[i], planes[i, :, 0])
        for k in range(count):
            level, slope, heel = planes[i, k, 0], planes[i, k, 1], planes[i, k, 2]
            each = sections[i, k] if sections.size else unwanted
            for slot, value in enumerate(integrate(body, math.sin(heel), math.cos(heel), level, slope, each)):
                out[slot, i, k] = math.nan if math.isnan(level + slope) else value
    return out


@compiled
def section_cuts(x: Array, weight: Array, outlines: Array, mirrored: bool, levels: Array) -> Array:
    """Area and waterline breadth of each upright section, at levels of shape (bodies, k, stations)."""
    bodies, count, stations = levels.shape
    out, body = np.empty((2, bodies, count, stations)), workspace(outlines, mirrored)
    for i in range(bodies):
        prepare(body, x[i], weight[i], outlines[i])
        for k in range(count):
            for first in range(0, stations, WIDTH):
                cut = cut_sections(body, first // WIDTH, 0.0, 1.0, load(levels[i, k], first))
                store(out[0, i, k], first, cut[0])
                store(out[1, i, k], first, cut[3])
    return out


@compiled
def levels(x: Array, weight: Array, outlines: Array, mirrored: bool, fillings: Array) -> Array:
    """The level of the upright, untrimmed plane for each filling: a volume, a guess or NaN, and the body's extent."""
    out, body = np.empty(fillings.shape[:2]), workspace(outlines, mirrored)
    for i in range(len(out)):
        prepare(body, x[i], weight[i], outlines[i])
        _fill(body, fillings[i], out[i])
    return out


@inner
def _fill(body: Prepared, fillings: Array, out: Array) -> None:
    level = math.nan
    for k in range(out.size):
        volume, guess, extent = fillings[k, 0], fillings[k, 1], (fillings[k, 2], fillings[k, 3])
        level = out[k] = _level(body, 0.0, 1.0, 0.0, extent, volume, level if math.isnan(guess) else guess)


@compiled
def centres(x: Array, weight: Array, outlines: Array, mirrored: bool, volumes: Array, heel: Array) -> Array:
    """`across` and `height` of the centre of each volume of liquid in each body, at each angle, with no trim."""
    out, body = np.zeros((2, *volumes.shape, heel.size)), workspace(outlines, mirrored)
    for i in range(len(volumes)):
        prepare(body, x[i], weight[i], outlines[i])
        for k in range(heel.size):
            sin, cos = math.sin(heel[k]), math.cos(heel[k])
            extent = extent_of(body, sin, cos, 0.0)
            for case in range(volumes.shape[1]):
                if volumes[i, case] != 0:
                    cut = integrate(
                        body, sin, cos, _level(body, sin, cos, 0.0, extent, volumes[i, case], math.nan), 0.0
                    )
                    out[0, i, case, k], out[1, i, case, k] = (
                        cut.volume_across / cut.volume,
                        cut.volume_height / cut.volume,
                    )
    return out


@compiled
def equilibria(
    x: Array, weight: Array, outlines: Array, mirrored: bool, loads: Array, heel: Array, slack: float
) -> Array:
    """Level, slope and B's `across` for each body, load and angle, free to sink and trim. NaN where it cannot float.

    `slack` widens the tolerance of Newton's method at all angles but the first.
    """
    out, body = np.empty((loads.shape[0], loads.shape[1], heel.size, 3)), workspace(outlines, mirrored)
    turns = np.empty((heel.size, 4))  # sine and cosine of each angle, and of the step to the next
    for k in range(heel.size):
        turn = heel[min(k + 1, heel.size - 1)] - heel[k]
        for slot, value in enumerate((math.sin(heel[k]), math.cos(heel[k]), math.sin(turn), math.cos(turn))):
            turns[k, slot] = value
    for i in range(loads.shape[0]):
        prepare(body, x[i], weight[i], outlines[i])
        low, high = extent_of(body, 0.0, 1.0, 0.0)
        for k in range(loads.shape[1]):
            _heel_through(body, loads[i, k], heel, turns, high - low, slack, out[i, k])
    return out
