"""Tank sounding and gauging"""

import numpy as np

from benchmarks.validation import CLOSED_FORM, WORKED, Case
from marine.constants import US_GALLON
from marine.gauging.sensors import head_of, pressure_of
from marine.gauging.tank import Surface, Tank
from marine.gauging.wing_tank import WingTank
from marine.units import SI_VALUE

SOURCE = "Universidad del Norte, Conciencias 13 (2003)"
DAY_TANK = WingTank(length=4.4196, height=3.2004, bottom_width=0.1524, top_width=1.2096, knuckle_height=1.0668)
STRUCTURE = 29.5701 * US_GALLON
NET_GALLONS = {10: 1.74, 100: 22.65, 500: 228.97, 1000: 747.21, 1700: 1726.7, 2500: 2849.1, 3100: 3690.9}  # by mm


def cases():
    tank = Tank(DAY_TANK.solid)
    yield Case("Day tank of a river tug, gross", "US gal", 3861.4, tank.capacity / US_GALLON, 0.1, WORKED, SOURCE)
    net = {mm: tank.net(tank.cut(Surface(mm / 1000)).volume, STRUCTURE).item() / US_GALLON for mm in NET_GALLONS}
    worst = list(net)[np.argmax([abs(net[mm] - gallons) for mm, gallons in NET_GALLONS.items()])]
    subject = f"Day tank, net, furthest out of {len(net)} levels ({worst} mm)"
    yield Case(subject, "US gal", NET_GALLONS[worst], net[worst], 0.1, WORKED, SOURCE)

    level = 0.27 + head_of(pressure_of(np.array(4.06), 0.5, 5.5, 5 * SI_VALUE["psi"]), 854.98).item()
    yield Case("Day tank, level at 4.06 V", "mm", 3199, 1000 * level, 2, WORKED, f"{SOURCE}, who take g as 9.8")

    box, trim, heel = Tank(WingTank(4, 2, 3, 3, 1).solid), np.radians(10), np.radians(15)
    wedge = 0.5**3 / (6 * np.tan(trim) / np.cos(heel) * np.tan(heel))
    ours = box.cut(Surface.through(0.0, 0.0, 0.5, trim, heel)).volume.item()
    yield Case(
        "Box at 10° trim and 15° heel, pool in one corner", "m³", wedge, ours, 1e-7, CLOSED_FORM, "a tetrahedron"
    )
