"""The tug and the seiner as wholes"""

import numpy as np
import pandas as pd

import optimize
from benchmarks.validation import MEASURED, PROGRAM, WORKED, Case
from marine.hydrostatics import hydrostatics
from marine.sizing.fleet import BUNDLED
from tests.support import hull, published


def cases():
    fleet = pd.read_csv(BUNDLED)
    sizes = {"length": fleet.length_m, "beam": fleet.beam_m, "depth": fleet.depth_m, "engine_power": fleet.power_kw}
    tugs, source = optimize.evaluate("harbour-tug", sizes), "builders' figures; not independent"
    errors = (tugs.bollard_pull / fleet.bollard_pull_t - 1).abs()
    yield Case(
        "Bollard pull of 15 tugs: mean size of the error", "%", 0, 100 * errors.mean(skipna=False), 7, MEASURED, source
    )
    worst = errors.idxmax()
    pull = fleet.bollard_pull_t[worst]
    yield Case("The same: the worst", "t", pull, tugs.bollard_pull[worst], 0.15 * pull, MEASURED, source)
    worst = (tugs.max_speed - fleet.speed_kn).abs().idxmax()
    yield Case(
        "Free speed of 11 of them: the worst", "kn", fleet.speed_kn[worst], tugs.max_speed[worst], 1.5, MEASURED, source
    )

    table = published("robert-h-hydrostatics").set_index("draught_m")
    form = {"length": 31.28, "beam": 8.1, "depth": 3.81, "draught": 2.9, "prismatic": 0.61, "midship": 0.84}
    light, drawn = table.loc[1.74], hydrostatics(hull(**form, waterplane=0.72, lcb=0.16 / 31.28).body, np.array(1.74))
    subject, mass = "*Robert H*, drawn to her coefficients at 2.90 m: displacement at 1.74 m", light.displacement_t
    yield Case(subject, "t", mass, 1.025 * drawn.volume.item(), 0.05 * mass, PROGRAM, "Maxsurf")
    yield Case("The same: KM", "m", light.kmt_m, drawn.km.item(), 0.05 * light.kmt_m, PROGRAM, "Maxsurf")

    size = {"length": 25.66, "beam": 7.42, "depth": 4.65, "catch": 125, "ballast_height": 0}
    seiner, source = optimize.evaluate("tuna-seiner", size).iloc[0], "Zárate Encalada"
    yield Case(
        "Seiner *Don Antonio* at half load: displacement",
        "t",
        343,
        seiner.displacement_leaving_grounds,
        21,
        WORKED,
        source,
    )
    yield Case(
        "The same: GM, with half the wells full to the top", "m", 0.89, seiner.gm_leaving_grounds, 0.39, WORKED, source
    )
    yield Case("The same: roll damping", "% of critical", 4, 100 * seiner.roll_damping, 1, WORKED, source)
