"""Roll tank and decay tests"""

import numpy as np

from benchmarks.validation import CLOSED_FORM, MEASURED, WORKED, Case
from marine.roll.decay import analyse_decay
from marine.roll.record import Record
from marine.roll.response import RollSystem
from marine.roll.sizing import Wanted, closed_form_tank
from marine.roll.u_tank import UTank

THESIS = "Zárate Encalada (1997)"


def cases():
    tank = closed_form_tank(Wanted(3.977, 0.8384, 5.53, 0.208), np.array(0.317))
    yield Case("Model tank, water height", "m", 0.1160, float(tank.water_height), 0.0002, WORKED, THESIS)
    yield Case("Model tank, length", "m", 0.219, float(tank.length), 0.002, WORKED, THESIS)

    tank = UTank(0.317, 0.0762, 0.024, 0.219, 0.208, 0.0965)
    for name, mass, gm, inertia, kg, measured in (
        ("heavy", 110.67, 0.07462, 3.905, 0.2078, (3.804, 4.786)),
        ("light", 59.87, 0.05782, 3.231, 0.2518, (2.945, 4.418)),
    ):
        found = RollSystem(inertia, mass * 9.81 * gm, None, tank, kg - 0.012).coupled_frequencies()
        for which, reference, ours in zip(("lower", "upper"), measured, found, strict=True):
            subject = f"Tuna boat model with its tank, {name}, {which} frequency"
            yield Case(subject, "rad/s", reference, float(ours), 0.08 * reference, MEASURED, THESIS)

    time = np.sort(np.random.default_rng(1).uniform(0, 120, 2400))
    since, damped = np.maximum(time - 10, 0), 1.2 * np.sqrt(1 - 0.05**2)
    roll = 10 * np.exp(-0.06 * since) * (np.cos(damped * since) + 0.06 / damped * np.sin(damped * since))
    mode = analyse_decay(Record(time, roll + 0.02 * time + np.random.default_rng(2).normal(0, 0.2, time.size))).mode
    subject, source = "Decay with a held heel, drift, 2 % noise and random times", "the record's own law"
    yield Case(f"{subject}, frequency", "rad/s", 1.2, float(mode.frequency), 0.002, CLOSED_FORM, source)
    yield Case(f"{subject}, damping ratio", "", 0.05, mode.damping_ratio, 0.001, CLOSED_FORM, source)
