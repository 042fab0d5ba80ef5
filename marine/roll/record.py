"""A measured record as a logger leaves it: putting it in order, and finding its swings."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.ndimage import median_filter, uniform_filter1d

from marine.arrays import Array

_SWING_PHASE = 1.287  # rad that a cosine takes over the middle three fifths of a swing
_LEAST_SWING = 0.02  # of the record's range: less is taken for the sensor's resolution


@dataclass(frozen=True)
class Swing:
    """From one turning point to the next."""

    begins: float
    under_way: float  # when it has gone far enough for a heel that was held to have surely been let go
    size: float
    frequency: float  # a rough one, from how fast it went


@dataclass(frozen=True)
class Record:
    """Times rise strictly."""

    time: Array
    value: Array

    @classmethod
    def in_order(cls, time: Array, value: Array) -> "Record":
        """Readings with the same time are averaged."""
        times, group = np.unique(time, return_inverse=True)
        return cls(times, np.bincount(group, value) / np.bincount(group))

    @cached_property
    def noise(self) -> float:
        """Standard deviation, from how far each reading lies off the cubic through its four neighbours."""
        count = self.time.size - 4
        near = [slice(shift, shift + count) for shift in (0, 1, 3, 4)]
        offsets = [self.time[part] - self.time[2:-2] for part in near]
        weights = [np.prod([other / (other - own) for other in offsets if other is not own], axis=0) for own in offsets]
        miss = self.value[2:-2] - sum(weight * self.value[part] for weight, part in zip(weights, near, strict=True))
        return float(1.4826 * np.median(np.abs(miss) / np.sqrt(1 + np.sum(np.square(weights), axis=0))))

    def without_spikes(self) -> "Record":
        middle = median_filter(self.value, 5, mode="nearest")
        pace = median_filter(np.abs(np.diff(self.value, prepend=self.value[1])), 9, mode="mirror")
        kept = np.abs(self.value - middle) <= 6 * self.noise + 4 * pace + 0.1 * np.ptp(middle)
        return Record(self.time[kept], self.value[kept])

    def part(self, start: float, end: float, step: float) -> "Record":
        """Readings that are closer than `step` are averaged."""
        inside = slice(np.searchsorted(self.time, start), np.searchsorted(self.time, end, side="right"))
        time, value = self.time[inside], self.value[inside]
        group = np.unique((time - start) // step, return_inverse=True)[1]
        count = np.bincount(group)
        return Record(start + np.bincount(group, time - start) / count, np.bincount(group, value) / count)

    @cached_property
    def swings(self) -> list[Swing]:
        """Those that stand clear of the noise."""
        smooth, noise = self._smoothed()
        smooth = Record(smooth.time, smooth.value - self._trend() * (smooth.time - smooth.time[0]))
        least = max(9 * noise, _LEAST_SWING * float(np.ptp(smooth.value)))
        turns = _turning_points(smooth.value, least)
        return [smooth._swing(turns[index], turns[index + 1]) for index in range(len(turns) - 1)]

    def _trend(self) -> float:
        """The drift's slope, roughly: the median over twelve stretches, so that a held heel does not count."""
        time, value = ([part.mean() for part in np.array_split(values, 12)] for values in (self.time, self.value))
        slopes = np.diff(value) / np.diff(time)
        slope = float(np.median(slopes))
        return slope if abs(slope) > 2 * np.median(np.abs(slopes - slope)) else 0.0

    def _smoothed(self) -> "tuple[Record, float]":
        """With the noise that is left. The width is that of the least expected error (Stein's estimate)."""
        best, least, left = self, 2 * self.noise**2, self.noise
        width, elapsed = 3, self.time - self.time[0]
        while width < self.time.size / 10:
            time, value = (_triangle(values, width) for values in (elapsed, self.value))
            risk = np.mean((self.value - np.interp(elapsed, time, value)) ** 2) + 2 * self.noise**2 / width
            if risk < least:
                best, least, left = Record(self.time[0] + time, value), risk, self.noise * np.sqrt(0.7 / width)
            width = 2 * width - 1
        return best, left

    def _swing(self, first: int, last: int) -> Swing:
        time, value = self.time[first : last + 1], self.value[first : last + 1]
        gone = (value - value[0]) / (value[-1] - value[0])
        middle = int(np.argmax(gone >= 0.5))

        def passing(share: float) -> float:
            below = np.flatnonzero(gone[:middle] <= share)[-1] if share < 0.5 else np.argmax(gone >= share) - 1
            return float(np.interp(share, gone[below : below + 2], time[below : below + 2]))

        taken = max(passing(0.8) - passing(0.2), 1e-9)
        return Swing(float(time[0]), passing(0.12), float(abs(value[-1] - value[0])), _SWING_PHASE / taken)


def _triangle(values: Array, width: int) -> Array:
    return uniform_filter1d(uniform_filter1d(values, width, mode="mirror"), width, mode="mirror")


def _turning_points(values: Array, least: float) -> list[int]:
    """Highs and lows in turn, each more than `least` from the one before."""
    rises = np.diff(values) > 0
    places = np.concatenate([[0], np.flatnonzero(rises[1:] != rises[:-1]) + 1, [values.size - 1]])
    turns: list[int] = []
    high = low = 0
    top = bottom = float(values[0])
    rising = None
    for place, value in zip(places.tolist(), values[places].tolist(), strict=True):
        if value > top:
            high, top = place, value
        if value < bottom:
            low, bottom = place, value
        if rising is not True and value - bottom > least:
            turns.append(low)
            rising, high, top = True, place, value
        elif rising is not False and top - value > least:
            turns.append(high)
            rising, low, bottom = False, place, value
    return [*turns, high if rising else low] if turns else []
