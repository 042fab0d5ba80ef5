import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import CubicSpline

from marine.roots import find_root, first_root
from marine.stability.curve import LeverCurve
from tests.support import one

HEEL = np.radians(np.arange(0.0, 81.0, 5.0))


@given(st.lists(st.floats(-1, 1), min_size=17, max_size=17), st.floats(0, HEEL[-1]), st.floats(0, HEEL[-1]))
def test_values_areas_and_peaks_are_those_of_scipys_spline(levers, start, end):
    curve, spline = LeverCurve(HEEL, np.array([levers])), CubicSpline(HEEL, levers)
    start, end = sorted((start, end))
    assert one(curve.at(start)) == pytest.approx(spline(start), abs=1e-12)
    assert one(curve.area(start, end)) == pytest.approx(spline.integrate(start, end), abs=1e-12)
    assert one(curve.area(end + 1e-13, start)) == 0
    assert one(curve.peak(start, end)[1]) == pytest.approx(spline(np.linspace(start, end, 20001)).max(), abs=1e-5)


@pytest.mark.parametrize("knots", [2, 3, 4, 5, 60])
def test_so_they_are_on_few_or_uneven_angles(knots):
    random = np.random.default_rng(knots)
    heel, levers = np.append(0, np.cumsum(random.uniform(0.01, 0.2, knots - 1))), random.uniform(-1, 1, knots)
    between = np.linspace(0, heel[-1], 200)
    found = LeverCurve(heel, levers[None]).at(between[:, None])[:, 0]
    assert found == pytest.approx(CubicSpline(heel, levers)(between), abs=1e-11)


@given(st.lists(st.floats(-1, 1), min_size=16, max_size=16))
def test_the_positive_range_ends_at_roots_of_scipys_spline_with_none_between(levers):
    spline = CubicSpline(HEEL, [-0.1, *levers])
    first, second = map(one, LeverCurve(HEEL, spline(HEEL)[None]).positive_range())
    assert all(angle == HEEL[-1] or abs(spline(angle)) < 1e-7 for angle in (first, second))
    assert spline(np.linspace(0, first, 500)).max() < 1e-7
    assert first == second or spline(np.linspace(first, second, 500)).min() > -1e-7


def test_a_hump_between_two_knots_is_found():
    curve = LeverCurve(HEEL, 1e-4 - (HEEL[None] - np.radians(32.5)) ** 2)
    assert curve.lever.max() < 0
    assert np.ravel(curve.positive_range()) == pytest.approx(np.radians(32.5) + np.array([-0.01, 0.01]))


def test_the_higher_of_two_humps_is_the_peak():
    levers = np.exp(-(((HEEL - 0.35) / 0.2) ** 2)) + 1.05 * np.exp(-(((HEEL - 1.0) / 0.2) ** 2))
    assert one(LeverCurve(HEEL, levers[None]).peak(0.0, HEEL[-1])[0]) == pytest.approx(1.0, abs=0.002)


def test_nothing_is_extrapolated_or_made_of_nan():
    assert np.isnan(LeverCurve(HEEL, HEEL[None]).at(1.5))
    assert np.isnan(LeverCurve(HEEL, HEEL[None]).area(0.0, 1.5))
    unknown = LeverCurve(HEEL, np.full((1, 17), np.nan))
    assert np.isnan([unknown.area(0.0, 1.0), *unknown.peak(0.0, 1.0), *unknown.positive_range()]).all()


def test_roots_are_the_same_alone_or_together_and_nan_without_a_bracket():
    targets = np.array([0.001, 2.0, 26.9, 40.0])
    together = find_root(lambda x: x**3 - targets, np.zeros(4), np.full(4, 3.0), 1e-12)
    assert together[:3] == pytest.approx(np.cbrt(targets[:3]), rel=1e-10)
    assert np.isnan(together[3])
    assert find_root(lambda x: x**3 - 2.0, np.zeros(1), np.full(1, 3.0), 1e-12)[0] == together[1]


def test_first_root_takes_the_first():
    assert one(first_root(lambda x: -np.cos(x), np.arange(12.0)[:, None], 1e-12)) == pytest.approx(np.pi / 2)
