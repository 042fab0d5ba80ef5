"""The bulk carrier of Parsons and Scott (2004), after Sen and Yang (1998). Tonnes, pounds, days and nautical miles.

A model is a function from a table of inputs, a row a design, to a table or dict of outputs.
"""

import pandas as pd

ROUND_TRIP = 5000  # nautical miles


def bulk_carrier(designs: pd.DataFrame) -> dict[str, object]:
    length, beam, depth, draught, speed, cb = (
        designs[name].to_numpy() for name in ("length", "beam", "depth", "draught", "speed", "block_coefficient")
    )
    displacement = 1.025 * length * beam * draught * cb
    froude = 0.5144 * speed / (9.8065 * length) ** 0.5
    admiralty = 4456.51 - 8105.61 * cb + 4977.06 * cb**2 + froude * (-6960.32 + 12817 * cb - 10847.2 * cb**2)
    power = speed**3 * displacement ** (2 / 3) / admiralty

    steel = 0.034 * length**1.7 * beam**0.7 * depth**0.4 * cb**0.5
    outfit = length**0.8 * beam**0.6 * depth**0.3 * cb**0.1
    lightship = steel + outfit + 0.17 * power**0.9
    deadweight = displacement - lightship

    daily_fuel = 0.2 + 0.00456 * power
    days_at_sea = ROUND_TRIP / (24 * speed)
    payload = deadweight - daily_fuel * (days_at_sea + 5) - 2 * deadweight**0.5
    trips = 350 / (days_at_sea + 1 + payload / 4000)

    price = 1.3 * (2000 * steel**0.85 + 3500 * outfit + 2400 * power**0.8)
    cost_of_a_trip = 105 * daily_fuel * days_at_sea + 6.3 * deadweight**0.8
    yearly_cost = 0.2 * price + 40000 * deadweight**0.3 + trips * cost_of_a_trip
    gm = 0.53 * draught + (0.085 * cb - 0.002) * beam**2 / (draught * cb) - 0.52 * depth - 1

    return {
        "transport_cost": yearly_cost / (trips * payload),
        "lightship": lightship,
        "annual_cargo": trips * payload,
        "power": power,
        "deadweight": deadweight,
        "trips": trips,
        "gm": gm,
        "froude_number": froude,
        "length_beam": length / beam,
        "length_depth": length / depth,
        "length_draught": length / draught,
        "draught_for_deadweight": draught / (0.45 * deadweight**0.31),
        "draught_for_depth": draught / (0.7 * depth + 0.7),
        "gm_beam": gm / beam,
    }
