"""Compiled work on the points of sections, of shape (bodies, stations, points)."""

import math

import numpy as np

from marine.arrays import Array
from marine.jit import compiled


@compiled
def shell_per_length(x: Array, y: Array, z: Array) -> Array:
    """Area of the shell along each edge, for each metre of length.

    Points of the same index are joined from station to station. Where the shell leans out by ∂n/∂x, normal to the
    edge, its area is the edge's length times √(1 + (∂n/∂x)²).
    """
    bodies, stations, points = y.shape
    shell = np.empty(y.shape)
    for b in range(bodies):
        for i in range(stations):
            aft, fore = max(i - 1, 0), min(i + 1, stations - 1)
            per_run = 0.5 / (x[b, fore] - x[b, aft]) if x[b, fore] > x[b, aft] else 0.0
            for j in range(points):
                k = j + 1 if j + 1 < points else 0
                dy, dz = y[b, i, k] - y[b, i, j], z[b, i, k] - z[b, i, j]
                drift_y = y[b, fore, j] + y[b, fore, k] - y[b, aft, j] - y[b, aft, k]
                drift_z = z[b, fore, j] + z[b, fore, k] - z[b, aft, j] - z[b, aft, k]
                lean = (drift_y * dz - drift_z * dy) * per_run
                shell[b, i, j] = math.sqrt(dy * dy + dz * dz + lean * lean)
    return shell


@compiled
def height_ranges(z: Array) -> Array:
    """The lowest and the highest point of each section. numpy is slow along so short an axis."""
    out = np.empty((2, z.shape[0], z.shape[1]))
    for body in range(z.shape[0]):
        for i in range(z.shape[1]):
            low = high = z[body, i, 0]
            for j in range(z.shape[2]):
                low, high = min(low, z[body, i, j]), max(high, z[body, i, j])
            out[0, body, i], out[1, body, i] = low, high
    return out


@compiled
def clip(y: Array, z: Array, half_planes: Array) -> tuple[Array, Array]:
    """The part of each section where a y + b z <= c, with (a, b, c) for each body (Sutherland and Hodgman).

    Sections come back with equal numbers of points, the shorter ones repeating their last.
    """
    bodies, stations, points = y.shape
    new_y = np.zeros((bodies, stations, points + points // 2 + 1))
    new_z = np.zeros(new_y.shape)
    most = 1
    for body in range(bodies):
        a, b, c = half_planes[body, 0], half_planes[body, 1], half_planes[body, 2]
        for i in range(stations):
            count = 0
            y0, z0 = y[body, i, -1], z[body, i, -1]
            for j in range(points):
                y1, z1 = y[body, i, j], z[body, i, j]
                out0, out1 = a * y0 + b * z0 - c, a * y1 + b * z1 - c
                if (out0 <= 0) != (out1 <= 0):
                    share = out0 / (out0 - out1)
                    new_y[body, i, count], new_z[body, i, count] = y0 + share * (y1 - y0), z0 + share * (z1 - z0)
                    count += 1
                if out1 <= 0:
                    new_y[body, i, count], new_z[body, i, count] = y1, z1
                    count += 1
                y0, z0 = y1, z1
            most = max(most, count)
            for j in range(max(count, 1), new_y.shape[2]):
                new_y[body, i, j], new_z[body, i, j] = new_y[body, i, j - 1], new_z[body, i, j - 1]
    return new_y[:, :, :most], new_z[:, :, :most]
