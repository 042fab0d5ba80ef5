"""The searched roll tank beside the closed-form one with the same water: python -m benchmarks.roll_tank."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import optimize
from marine.roll.sizing import Wanted, closed_form_tank

MASS, GM, FREQUENCY = 343e3, 0.89, np.sqrt(9.81 * 0.89) / (0.342 * 7.42)  # the Don Antonio at half load


def closed_form_tanks(water, gm_losses):
    """Every tank that the closed form gives for `water` tonnes, over its free choices, judged by the study.

    Each is tuned to the ship and damped at 0.3, as the source has it, and is tried from high in the hold to low.
    """
    span, height, loss, drop = np.meshgrid(
        np.arange(3.0, 6.7, 0.2), np.arange(0.8, 4.2, 0.1), gm_losses, (0.0, 0.4, 0.8, 1.6)
    )
    tank = closed_form_tank(Wanted(FREQUENCY, loss * MASS * GM, 1000 * water, height), span)
    columns = {
        "span": span,
        "width": tank.reservoir_width,
        "duct_height": tank.duct_height,
        "length": tank.length,
        "water_height": tank.water_height,
        "height": height,
        "floor": (4.65 - height - drop - 1e-6) / 4.65,
        "damping": 0.3 + 0 * span,
    }
    designs = pd.DataFrame({f"roll_tank_{name}": values.ravel() for name, values in columns.items()})
    possible = "0.15 <= roll_tank_duct_height and 0.1 < roll_tank_width < 3 and roll_tank_length < 8"
    return optimize.evaluate("roll-tank", designs.query(f"{possible} and roll_tank_floor > 0.15"))


def main():
    with tempfile.TemporaryDirectory() as folder:
        front = optimize.run("roll-tank", Path(folder) / "run").front
    print("water [t]  searched [deg]  best closed form [deg]  the same, limits ignored [deg]")
    for most in (6, 9, 13, 17.15):
        searched = front[front["roll_tank_water_half_load"] <= most].sort_values("roll_rms").iloc[0]
        water = searched["roll_tank_water_half_load"]
        rivals = closed_form_tanks(water, np.arange(0.04, 0.251, 0.01))
        least = rivals.query("feasible")["roll_rms"].min(), rivals["roll_rms"].min()
        print(f"{water:9.1f}  {searched['roll_rms']:14.2f}  {least[0]:22.2f}  {least[1]:30.2f}")


if __name__ == "__main__":
    main()
