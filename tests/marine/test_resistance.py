from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from marine.constants import KNOT, Water
from marine.resistance.holtrop import Holtrop
from marine.resistance.interaction import single_screw, twin_screw
from marine.resistance.particulars import Particulars
from marine.resistance.van_oortmerssen import VanOortmerssen, _table
from tests.support import printed, published

PAPERS = Water(1025.0, 1.1883e-6, 9.81)
ROBERT_H = Particulars(
    31.335, 8.093, 3.0, 395.052, 281.148, 20.576, 0.724, np.radians(26.73), 0.0045317,
    transom_area=0.006, bulb_area=0.005, water=Water(1025.9, 1.18831e-6, 9.80665),
)  # fmt: skip
TABLE = published("robert-h-resistance")
SPEEDS = TABLE["speed_kn"].to_numpy() * KNOT


def test_the_1982_example_by_the_1984_formulas():
    hull = Particulars(
        205.0, 32.0, 10.0, 37500.0, 7381.45, 0.98 * 320, 0.75, np.radians(12.078), -0.0075, transom_area=16.0,
        bulb_area=20.0, bulb_height=4.0, stern_shape=10.0, appendage_area=50.0, appendage_factor=1.5, water=PAPERS,
    )  # fmt: skip
    method = Holtrop(hull)
    parts = method.components(25 * KNOT)
    # The check value of the wake was worked out with the 1982 paper's CV, and so its form factor.
    wake = single_screw(SimpleNamespace(hull=hull, viscous_coefficient=lambda speed: 0.0019629), 25 * KNOT, 8.0, 0.7393)
    forces = (
        force / 1000
        for force in (parts.friction, parts.appendages, parts.wave, parts.bulb, parts.correlation, parts.transom)
    )
    assert list(forces) == list(map(printed, ["869.64", "8.836", "553.8", "0.0492", "222.07", "0.000"]))
    found = (
        method.run_length,
        method.form_factor,
        method.c1,
        method.c2,
        method.c5,
        method.m1,
        method.lam,
        method.correlation_allowance,
    )
    assert list(found) == list(
        map(printed, ["81.385", "1.1851", "1.3977", "0.75947", "0.95918", "-2.1274", "0.65128", "0.0003525"])
    )
    assert [wake.wake, wake.thrust_deduction, wake.rotative_efficiency] == list(
        map(printed, ["0.2744", "0.1984", "0.9931"])
    )


def test_the_1984_example():
    hull = Particulars(
        50.0, 12.0, 3.2, 900.0, 584.9, 0.78 * 12 * 3.2, 0.8, np.radians(25.0), -0.045, transom_area=10.0,
        stern_trim=0.2, appendage_area=50.0, appendage_factor=3.0, water=PAPERS,
    )  # fmt: skip
    method = Holtrop(hull)
    found = (
        method.run_length,
        method.form_factor,
        method.c17,
        method.m3,
        method.c5,
        method.lam,
        method.correlation_allowance,
    )
    assert list(found) == [
        printed(text, 1) for text in ["14.1728", "1.297", "1.4133", "-2.0298", "0.7329", "0.7440", "0.00064"]
    ]
    parts = method.components(np.arange(25, 36, 2) * KNOT)
    assert parts.wave / 1000 == pytest.approx([475, 512, 539, 564, 590, 618], abs=1)
    assert parts.appendages / 1000 == pytest.approx([21, 24, 28, 31, 35, 39], abs=1)
    assert parts.transom / 1000 == pytest.approx([25, 16, 2, 0, 0, 0], abs=1)
    assert parts.total / 1000 == pytest.approx([662, 715, 756, 807, 864, 925], abs=1)


def test_robert_h_by_holtrop():
    method = Holtrop(ROBERT_H)
    assert method.resistance(SPEEDS) / 1000 == pytest.approx(TABLE["holtrop_kN"].to_numpy(), rel=5e-4)
    found = (
        method.run_length,
        method.form_factor,
        method.c1,
        method.c2,
        method.c5,
        method.m1,
        method.lam,
        method.c17,
        method.m3,
    )
    assert list(found) == [
        printed(text, 1)
        for text in [
            "12.4952",
            "1.30801",
            "15.0042",
            "0.99690",
            "0.999767",
            "-2.85283",
            "0.76984",
            "3.29381",
            "-2.53782",
        ]
    ]
    parts = method.components(12 * KNOT)
    assert (parts.friction, parts.wave, parts.correlation, parts.total) == pytest.approx(
        (10683, 31786, 3843, 49603), abs=1
    )


def test_robert_h_wake():
    single, twin = (
        single_screw(Holtrop(ROBERT_H), 12 * KNOT, 2.0, 0.7),
        twin_screw(Holtrop(ROBERT_H), 12 * KNOT, 2.0, 1.0),
    )
    assert [*vars(single).values(), *vars(twin).values()] == list(
        map(printed, ["0.2137", "0.2176", "0.9956", "0.0842", "0.0923", "0.9773"])
    )


def test_robert_h_by_van_oortmerssen():
    """The reference program took the centre of buoyancy in metres for a percentage, and its own allowance."""
    as_reference = VanOortmerssen(replace(ROBERT_H, lcb=0.00142), allowance=0.0004)
    assert as_reference.resistance(SPEEDS) / 1000 == pytest.approx(TABLE["van_oortmerssen_kN"].to_numpy(), rel=5e-4)
    found = as_reference.m, *as_reference.coefficients, as_reference.residuary(12 * KNOT)
    assert list(found) == [
        printed(text, 1) for text in ["0.420989", "0.00246869", "0.274137", "-0.0493336", "0.0168727", "36386"]
    ]
    proper = (
        "28.32 31.33 34.06 36.63 39.27 42.29 46.03 50.75 56.66 63.84 72.29 81.92 92.57 104.06 116.15 128.63 141.29 "
        "153.94 166.42 178.60 190.39 201.70 212.50 222.77"
    )
    assert list(VanOortmerssen(ROBERT_H).resistance(SPEEDS) / 1000) == list(map(printed, proper.split()))
    assert 1000 * sum(_table().values()) == pytest.approx([18.35682, 1347.40103, 55.52691, 957.85951], abs=1e-5)


@pytest.mark.parametrize("method", [Holtrop, VanOortmerssen])
def test_no_resistance_at_rest(method):
    assert method(ROBERT_H).resistance(np.zeros(1)) == pytest.approx(0, abs=1e-20)


def test_a_beamy_hull_does_not_get_easier_with_speed_and_is_flagged():
    method = Holtrop(Particulars(24.0, 11.3, 3.4, 500.0, 330.0, 35.0, 0.85, np.radians(45.0), -0.01))
    speeds = method.hull.speed_at(np.linspace(0.1, 0.55, 46))
    assert np.all(np.diff(method.resistance(speeds)) > 0)
    assert {check.name for check in method.validity(speeds[-1]) if check.excess} == {
        "holtrop_length_beam",
        "holtrop_beamy_floor",
    }


def test_van_oortmerssen_knows_when_it_is_unsound():
    assert not any(check.excess for check in VanOortmerssen(ROBERT_H).validity(""))
    odd = VanOortmerssen(
        replace(ROBERT_H, beam=9.5, draught=2.6, volume=440.0, midship_area=19.8, entrance_angle=np.radians(12.0))
    )
    assert np.diff(odd.residuary(odd.hull.speed_at(np.linspace(0.15, 0.5, 200)))).min() < 0
    assert [check.name for check in odd.validity("") if check.excess] == ["van_oortmerssen_unsound"]
