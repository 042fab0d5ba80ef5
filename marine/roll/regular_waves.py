"""Roll of a ship and its tank in regular beam waves, with quadratic damping at the amplitudes that it leads to."""

import numpy as np

from marine.arrays import Array
from marine.constants import GRAVITY
from marine.roll.response import RollSystem

_MOST_PASSES = 400


def regular_response(system: RollSystem, frequency: Array, slope: float) -> tuple[Array, Array]:
    """Amplitudes of the roll and of the tank's angle, for an effective wave slope of amplitude `slope`."""
    tank, stiffness, square = system.tank, system.stiffness, frequency**2
    length, coupling = tank.effective_length, GRAVITY - system.coupling_length * square
    roll = water = np.full_like(frequency, slope)
    for _ in range(_MOST_PASSES):
        of_tank = 2 * tank.damping_ratio * length * tank.natural_frequency
        of_tank = of_tank + 8 / (3 * np.pi) * frequency * water * tank.quadratic_damping
        z1 = stiffness - system.inertia * square + 1j * frequency * system.damping.equivalent(frequency, roll)
        z2 = GRAVITY - length * square + 1j * frequency * of_tank
        determinant = z1 * z2 - tank.moment * coupling**2
        new_roll = slope * np.abs((stiffness * z2 - tank.moment * GRAVITY * coupling) / determinant)
        new_water = slope * np.abs((stiffness * coupling - GRAVITY * z1) / determinant)
        settled = np.abs(new_roll - roll) + np.abs(new_water - water) < 1e-9 * slope
        if settled.all():
            break
        roll, water = (roll + new_roll) / 2, (water + new_water) / 2
    return np.where(settled, new_roll, np.nan), np.where(settled, new_water, np.nan)
