import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from marine.arrays import column
from marine.constants import HORSEPOWER, KNOT, TONNE_FORCE, Water
from marine.propulsion import cavitation
from marine.propulsion.cavitation import BurrillLine
from marine.propulsion.series import Propeller, Series, _terms
from marine.propulsion.working_point import at_full_throttle, at_thrust, open_water, zero_thrust_advance
from tests.support import one, printed

MODEL_SCALE = Water(viscosity=1.0)  # so thick that there is no Reynolds correction
MICHIGAN = Water(1025.87, 1.18831e-6)


def screw(series, pitch_ratio, diameter=2.0, area_ratio=0.7, blades=4):
    return Propeller.of(*map(column, (series, diameter, pitch_ratio, area_ratio, blades)))


@pytest.mark.parametrize(
    ("series", "sums"),
    [
        (Series.B, (-0.0337731941, 0.0098693749, 0)),
        (Series.KA_4_70, (-0.178965, 0.002399, -0.143267)),
        (Series.KA_5_75, (-0.187171, 0.003586, -0.149256)),
    ],
)
def test_sums_of_the_coefficients(series, sums):
    places, coefficients = _terms()
    found = [coefficients[(places[:, :3] == (series, quantity, 0)).all(axis=1)].sum() for quantity in range(3)]
    assert found == pytest.approx(sums, abs=1e-10)


@pytest.mark.parametrize(
    ("j", "pitch", "area", "blades", "expected"),
    [
        (0.0, 1.0, 0.70, 4, "0.45474 0.067538 0.45509 0.066482"),
        (0.5, 1.0, 0.70, 4, "0.27103 0.043433 0.27143 0.042341"),
        (0.0, 0.8, 0.55, 4, "0.33855 0.040295 0.33890 0.039477"),
        (0.4, 0.8, 0.50, 3, "0.19585 0.025524 0.19620 0.024750"),
        (0.8, 1.2, 0.75, 5, "0.24654 0.048567 0.24747 0.047338"),
    ],
)
def test_b_series(j, pitch, area, blades, expected):
    propeller = screw(Series.B, pitch, area_ratio=area, blades=blades)
    assert [one(k) for reynolds in (2e6, 2e7) for k in open_water(propeller, j, reynolds)[:2]] == list(
        map(printed, expected.split())
    )


def test_b_series_zero_thrust():
    assert [one(zero_thrust_advance(screw(Series.B, pitch))) for pitch in (0.6, 1.0, 1.4)] == list(
        map(printed, ("0.651", "1.062", "1.490"))
    )


@pytest.mark.parametrize(
    ("series", "pitch", "expected"),
    [
        (Series.KA_4_70, 0.6, "0.2336 0.1098 0.01577 0.0614 0.0003 0.01097 0.51 0.402"),
        (Series.KA_4_70, 0.8, "0.3695 0.1821 0.02713 0.1740 0.0366 0.02179 0.67 0.515"),
        (Series.KA_4_70, 1.0, "0.5257 0.2688 0.04424 0.3068 0.0870 0.03844 0.83 0.578"),
        (Series.KA_4_70, 1.2, "0.6938 0.3602 0.06683 0.4467 0.1431 0.06063 0.99 0.607"),
        (Series.KA_4_70, 1.4, "0.8657 0.4466 0.09330 0.5763 0.1991 0.08677 1.14 0.600"),
        (Series.KA_5_75, 0.8, "0.3747 0.1847 0.02840 0.1756 0.0381 0.02293 0.67 0.493"),
        (Series.KA_5_75, 1.0, "0.5343 0.2716 0.04565 0.3116 0.0889 0.03978 0.83 0.563"),
        (Series.KA_5_75, 1.2, "0.7080 0.3663 0.06854 0.4567 0.1467 0.06240 0.99 0.600"),
    ],
)
def test_ducted_propellers(series, pitch, expected):
    propeller = screw(series, pitch)
    j0 = one(zero_thrust_advance(propeller))
    j = np.linspace(0, j0, 500)
    kt, kq, _ = open_water(propeller, j)
    at_two_points = [one(open_water(propeller, point, 3e7)[quantity]) for point in (0.0, 0.4) for quantity in (0, 2, 1)]
    assert [*at_two_points, j0, np.max(j * kt / (2 * np.pi * kq))] == [printed(text, 1) for text in expected.split()]


def test_a_ka_propeller_has_its_own_blades_and_area():
    propeller = screw(Series.KA_5_75, 1.0, area_ratio=0.4, blades=3)
    assert (one(propeller.area_ratio), one(propeller.blades)) == (0.75, 5)
    assert [check.name for check in screw(Series.B, 1.0, area_ratio=0.9, blades=3).validity() if check.excess] == [
        "b_series_area_ratio"
    ]


@pytest.mark.parametrize(
    ("thrust", "speed", "propeller", "depth", "pop", "areas"),
    [
        (
            99.1e3,
            15.5 * 0.85,
            screw(Series.B, 1.0116, 2.0, 0.8237),
            1.92,
            (0.6380, 0.2140, 0.03509, 0.619, 319.01, 0.3939),
            (0.1510, 0.889, 0.755, 0.581, 0.943, 0.521),
        ),
        (
            444.822e3,
            11.84,
            screw(Series.B, 0.8171, 4.6, 0.6293),
            4.39,
            (0.5408, 0.1615, 0.02205, 0.631, 147.07, 0.4339),
            (0.1448, 0.611, 0.519, 0.400, 0.657, 0.365),
        ),
    ],
)
def test_the_two_michigan_cases(thrust, speed, propeller, depth, pop, areas):
    point, diameter = at_thrust(propeller, speed * KNOT, thrust, MICHIGAN), one(propeller.diameter)
    rate = one(point.rate)
    scale = MICHIGAN.density * rate**2 * diameter**4
    assert (speed * KNOT / (rate * diameter), one(point.thrust) / scale) == pytest.approx(pop[:2], abs=2e-4)
    assert (one(point.torque) / (scale * diameter), 60 * rate) == pytest.approx((pop[2], pop[4]), rel=0.002)
    assert one(point.efficiency) == pytest.approx(pop[3], abs=0.002)
    assert one(cavitation.cavitation_number(propeller, point, depth, MICHIGAN)) == pytest.approx(pop[5], rel=0.01)
    found = [
        cavitation.blade_loading(propeller, point, MICHIGAN),
        *(cavitation.burrill_area_ratio(propeller, point, depth, line, MICHIGAN) for line in BurrillLine),
        cavitation.keller_area_ratio(propeller, point, depth, 0.0, MICHIGAN),
    ]
    assert np.ravel(found) == pytest.approx(areas, rel=0.005)


def test_burrill_lines():
    expected = "0.0788 0.1418 0.2390 0.0947 0.1671 0.2780 0.1224 0.2168 0.3550 0.0866 0.1332 0.2030"
    assert [line.loading(number) for line in BurrillLine for number in (0.2, 0.4, 1.0)] == list(
        map(printed, expected.split())
    )
    assert 0 < BurrillLine.FIVE_PERCENT.loading(0.03) < BurrillLine.FIVE_PERCENT.loading(0.15)


@pytest.mark.parametrize(
    ("series", "merits"), [(Series.B, "0.904 0.873 0.815 0.751"), (Series.KA_4_70, "1.286 1.487 1.547 1.553")]
)
def test_merit_at_the_bollard(series, merits):
    coefficients = [open_water(screw(series, pitch), 0.0) for pitch in (0.6, 0.8, 1.0, 1.2)]
    assert [one((kt / np.pi) ** 1.5 / kq) for kt, kq, _ in coefficients] == list(map(printed, merits.split()))


@pytest.mark.parametrize(
    ("series", "matched_at", "expected"),
    [
        (Series.B, 0.0, (0.7565, 300.0, 1000.0, 136.0)),
        (Series.B, 0.5, (0.9579, 237.3, 791.1, 111.4)),
        (Series.KA_4_70, 0.0, (0.9435, 300.0, 1000.0, 196.8)),
        (Series.KA_4_70, 0.5, (1.0378, 269.4, 898.2, 184.2)),
    ],
)
def test_the_engine_limits_the_pull(series, matched_at, expected):
    torque = 1e6 / (2 * np.pi * 5)
    pitch = brentq(
        lambda pitch: one(open_water(screw(series, pitch), matched_at)[1]) * 1025 * 25 * 32 - torque, 0.6, 1.4
    )
    point = at_full_throttle(screw(series, pitch), 0.0, torque, 5.0, MODEL_SCALE)
    assert (pitch, 60 * one(point.rate), one(point.power) / 1000, one(point.thrust) / 1000) == pytest.approx(
        expected, rel=5e-4
    )


@pytest.mark.parametrize(("power", "diameter", "pull"), [(4200e3, 2.6, "76.0"), (4600 * HORSEPOWER, 2.4, "63.0")])
def test_pull_of_two_published_tugs_before_losses(power, diameter, pull):
    propeller = screw(Series.KA_4_70, 1.0, diameter)
    rate = np.cbrt(0.95 * power / 2 / (2 * np.pi * 1025 * diameter**5 * one(open_water(propeller, 0.0)[1])))
    assert 2 * one(at_full_throttle(propeller, 0.0, np.inf, rate).thrust) / TONNE_FORCE == printed(pull)


@given(st.sampled_from(Series), st.floats(0.6, 1.4), st.floats(0, 9), st.floats(5e3, 8e4), st.floats(2, 8))
def test_neither_limit_is_passed_and_one_is_reached(series, pitch, speed, torque, rate):
    propeller = screw(series, pitch)
    point = at_full_throttle(propeller, speed, torque, rate)
    if one(point.thrust) > 1:
        assert max(one(point.torque) / torque, one(point.rate) / rate) == pytest.approx(1, abs=1e-7)
        assert at_thrust(propeller, speed, point.thrust).rate == pytest.approx(point.rate, rel=1e-7)
        assert one(point.efficiency) < 0.8


def test_no_thrust_beyond_the_first_zero():
    assert one(at_full_throttle(screw(Series.KA_4_70, 0.8), 30.0, 5e4, 3.0).thrust) == 0
