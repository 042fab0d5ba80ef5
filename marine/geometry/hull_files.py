"""Writing one symmetric hull for other programs, in metres: x forward, y to port, z up from the baseline."""

from typing import Any

import numpy as np

from marine.geometry.body import Body

FINE = 4  # the resolution of a parametric hull that stands alone


def mesh(hull: Body) -> Any:
    """A closed trimesh. Points of the same index are joined from station to station, and across each end."""
    import trimesh

    points = np.stack(np.broadcast_arrays(hull.x[0, :, None], hull.y[0], hull.z[0]), axis=-1)
    index = np.arange(points[..., 0].size).reshape(len(points), -1)
    half, beside = index.shape[1] // 2, np.roll(index, -1, axis=1)
    shell = np.stack([index[:-1], beside[:-1], beside[1:], index[1:]], axis=-1)
    shell[:, half:] = np.roll(shell[:, half:], 1, axis=-1)  # so that the diagonals of the two sides mirror each other
    port, starboard = index[:, :half], index[:, : half - 1 : -1]
    ends = np.stack([port[:, :-1], port[:, 1:], starboard[:, 1:], starboard[:, :-1]], axis=-1)
    quads = np.vstack([shell.reshape(-1, 4), ends[0, :, ::-1], ends[-1]])
    # Rounded about as STL stores them, so that points which a reader would merge are merged here.
    closed = trimesh.Trimesh(points.reshape(-1, 3).round(6) + 0.0, np.vstack([quads[:, :3], quads[:, [0, 2, 3]]]))
    corners = np.sort(closed.faces, axis=1)
    closed.update_faces((np.diff(corners, axis=1) > 0).all(axis=1))
    closed.remove_unreferenced_vertices()
    return closed


def stl(hull: Body) -> bytes:
    return mesh(hull).export(file_type="stl")


def offsets(hull: Body) -> bytes:
    """The port half of each section, from the centreline at the keel to the deck edge."""
    lines, half = ["station,x [m],y [m],z [m]"], hull.y.shape[-1] // 2
    for station, (x, y, z) in enumerate(zip(hull.x[0], hull.y[0, :, :half], hull.z[0, :, :half], strict=True)):
        points = [(0.0, z[0]), *zip(y, z, strict=True)]
        lines += dict.fromkeys(f"{station},{x:.4f},{breadth:.4f},{height:.4f}" for breadth, height in points)
    return "\n".join([*lines, ""]).encode()
