"""Roots of a whole batch of equations at once.

scipy's elementwise solver does the same job, but its bookkeeping costs more than our functions do.
"""

from collections.abc import Callable

import numpy as np

from marine.arrays import Array, quotient

_MOST_STEPS = 60


def find_root(function: Callable[[Array], Array], low: Array, high: Array, tolerance: float) -> Array:
    """Where `function` is zero between `low` and `high`; NaN where it has the same sign at both.

    Regula falsi with the Anderson-Björck scaling, held to the Illinois half.
    Each element stops by itself, once it moves less than `tolerance`.
    """
    other, latest, f_other, f_latest = np.broadcast_arrays(low, high, function(low), function(high))
    bracketed = f_other * f_latest <= 0
    active = bracketed & (f_latest != 0)
    for _ in range(_MOST_STEPS):
        if not active.any():
            break
        step = np.where(active, quotient(f_latest * (other - latest), f_latest - f_other), 0.0)
        trial = latest + step
        f_trial = function(trial)
        crossed = f_trial * f_latest < 0
        shrink = 1 - quotient(f_trial, f_latest)
        other = np.where(crossed, latest, other)
        f_other = np.where(crossed, f_latest, f_other * np.maximum(shrink, 0.5))
        latest, f_latest = trial, f_trial
        stalled = (shrink < 0.5) & (np.abs(step) > 1e-6 * tolerance)  # a short step on a flat stretch proves nothing
        active = active & ((np.abs(step) > tolerance) | stalled) & (f_trial != 0)
    return np.where(bracketed & ~active, latest, np.nan)


def first_root(function: Callable[[Array], Array], trials: Array, tolerance: float) -> Array:
    """The first place where `function` rises through zero, scanning `trials` along their first axis; else NaN."""
    values = function(trials)
    trials = np.broadcast_to(trials, values.shape)
    reached = values >= 0
    index = np.argmax(reached, axis=0)[None]
    low = np.take_along_axis(trials, np.maximum(index - 1, 0), axis=0)[0]
    high = np.take_along_axis(trials, index, axis=0)[0]
    return np.where(reached[0], high, find_root(function, low, high, tolerance))


def solve_pair(
    misses: Callable[[Array, Array], Array], shape: tuple[int, ...], limits: tuple[float, float], tolerance: float
) -> tuple[Array, Array]:
    """The two unknowns at which two misses vanish, by damped Newton steps from zero within the limits."""
    one, other = np.zeros(shape), np.zeros(shape)
    active, nudge = np.ones(shape, dtype=bool), 1e-6
    for _ in range(16):
        miss = misses(one, other)
        active &= np.abs(miss).max(axis=0) > tolerance
        if not active.any():
            break
        by_one, by_other = (
            (misses(one + nudge, other) - miss) / nudge,
            (misses(one, other + nudge) - miss) / nudge,
        )
        determinant = by_one[0] * by_other[1] - by_one[1] * by_other[0]
        step_one = quotient(miss[1] * by_other[0] - miss[0] * by_other[1], determinant)
        step_other = quotient(miss[0] * by_one[1] - miss[1] * by_one[0], determinant)
        one = np.clip(one + active * np.clip(step_one, -1, 1), *limits)
        other = np.clip(other + active * np.clip(step_other, -1, 1), *limits)
    return one, other
