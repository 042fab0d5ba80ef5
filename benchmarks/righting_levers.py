"""A 17-angle free-trim GZ curve, beside navaltoolbox on a mesh of the same hull. Both on one core."""

import os
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.measuring import check, finish, on_one_core, seconds
from marine.arrays import column
from marine.geometry.hull_files import mesh as mesh_of
from marine.geometry.lines import HullForm
from marine.geometry.parametric import draw_hull
from marine.stability.righting import heel_freely

os.environ["RAYON_NUM_THREADS"] = "1"
import navaltoolbox

HEEL = np.arange(0.0, 81.0, 5.0)
BATCH = 200
CASES = {  # the form, then the volume and the centre of gravity
    "tug": ((25, 11, 5, 3.5, 0.587, 0.92, 0.876, -0.01, 0.46, 0.92), 460.0, (-0.5, 0.0, 3.9)),
    "seiner, light": ((27, 8.2, 4.65, 3.72, 0.66, 0.88, 0.9, -0.01, 0.48, 0.95), 320.0, (-0.1, 0.0, 3.4)),
    "seiner, full catch": ((27, 8.2, 4.65, 3.72, 0.66, 0.88, 0.9, -0.01, 0.48, 0.95), 535.0, (-0.45, 0.0, 2.95)),
}


def peer_for(mesh):
    with tempfile.TemporaryDirectory() as folder:
        mesh.export(path := Path(folder, "hull.stl"))
        return navaltoolbox.StabilityCalculator(navaltoolbox.Vessel(navaltoolbox.Hull(str(path))), 1025.0)


def is_in_equilibrium(fine, point, volume, centre):
    """Whether the attitude that the peer reports floats the weight within 1 %, with buoyancy under it."""
    heel, trim = np.radians(point.heel), np.radians(point.trim)
    pivot_x = (fine.x.min() + fine.x.max()) / 2
    cut = fine.cut(point.draft * np.cos(heel) - np.tan(trim) * pivot_x, np.tan(trim), heel)
    rise = cut.y * np.sin(heel) + (cut.z - centre[2]) * np.cos(heel)
    return abs(cut.volume.item() / volume - 1) < 0.01 and abs((cut.x - centre[0] + np.tan(trim) * rise).item()) < 0.05


def compare(name, form, volume, centre):
    hull = draw_hull(HullForm(*map(column, form)))
    fine = draw_hull(hull.form, 4).body
    batch = draw_hull(HullForm(*(column([value] * BATCH) for value in form))).body

    def ours(body):
        return heel_freely(replace(body), volume, centre, np.radians(HEEL))  # a fresh body is prepared again

    coarse_mesh = mesh_of(hull.body)
    peer = peer_for(coarse_mesh)
    theirs = seconds(lambda: peer.gz_curve(1025 * volume, centre, list(HEEL)), 3)
    each, alone = seconds(lambda: ours(batch), 21) / BATCH, seconds(lambda: ours(hull.body), 201)
    print(
        f"\n{name}: {1e6 * each:.0f} µs a curve in a batch, {1e6 * alone:.0f} µs alone; navaltoolbox "
        f"{theirs:.2f} s on {len(coarse_mesh.faces)} triangles"
    )
    check("times faster", f"{theirs / each:,.0f} ({theirs / alone:,.0f} alone)", theirs / each >= 1000, "1,000")

    curve = peer_for(mesh_of(fine)).gz_curve(1025 * volume, centre, list(HEEL))
    converged = np.array([is_in_equilibrium(fine, point, volume, centre) for point in curve.get_stability_points()])
    gap = 1000 * np.abs(ours(hull.body).gz[0, 0] - curve.values())
    where = f"at the {converged.sum()} of 17 angles where it converges"
    check(
        f"largest difference from it on a mesh 16 times finer, {where}",
        f"{gap[converged].max(initial=0):.1f} mm",
        gap[converged].max(initial=0) <= 5 and converged.sum() >= 10,
        "5 mm, at 10 angles or more",
    )


if __name__ == "__main__":
    with on_one_core():
        for name, case in CASES.items():
            compare(name, *case)
    finish()
