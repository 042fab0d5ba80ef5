"""The ranges within which empirical methods hold."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from marine.arrays import Array, Mask, Real
from marine.errors import told_apart

_LONGEST_REPEATED = 8  # letters of a unit


@dataclass(frozen=True)
class Validity:
    """One quantity that a method needs within a range. A design outside it carries `name` as a flag."""

    name: str
    quantity: str  # in words, ending in the [unit] of `value` if it has one
    value: Real
    low: float
    high: float
    consequence: str  # what was done outside the range
    applies: Mask | bool = True
    is_fact: bool = False

    @property
    def excess(self) -> Array:
        """How far the value lies outside the range; zero within it, and where the method is not in use."""
        beyond = np.maximum(np.subtract(self.low, self.value), np.subtract(self.value, self.high))
        return np.where(self.applies & (beyond > 0), beyond, 0.0)

    def only_where(self, applies: Mask | bool) -> "Validity":
        return replace(self, applies=self.applies & applies)

    @classmethod
    def unless_zero(
        cls, name: str, fact: str, value: Real, consequence: str, applies: Mask | bool = True
    ) -> "Validity":
        """For a `fact` that holds wherever `value` is above zero, and whose size would tell the reader nothing."""
        return cls(name, fact, value, -np.inf, 0.0, consequence, applies, is_fact=True)

    @cached_property
    def _words(self) -> tuple[str, str, str]:
        """The quantity, its unit, and the range that it has left."""
        subject, _, unit = self.quantity.removesuffix("]").partition(" [")
        unit, low, high = unit and f" {unit}", f"{self.low:,g}", f"{round(self.high, 6):,g}"
        if self.high == np.inf:
            return subject, unit, f"below {low}{unit}"
        return subject, unit, f"above {high}{unit}" if self.low == -np.inf else f"outside {low} to {high}{unit}"

    @property
    def when(self) -> str:
        """In words, when the flag is raised."""
        subject, _, beyond = self._words
        return subject if self.is_fact else f"{subject} is {beyond.replace(' 1 times ', ' ')}"

    @property
    def meaning(self) -> str:
        """Of the flag, whichever design carries it."""
        return f"{self.when}: {self.consequence}"

    def warning(self, value: float) -> str:
        if self.is_fact:
            return f"{self.name}: {self.meaning}."
        subject, unit, beyond = self._words
        beyond = beyond.removesuffix(unit) if len(unit) > _LONGEST_REPEATED else beyond
        shown, _ = told_apart(value, self.low if value < self.low else self.high)
        return f"{self.name}: {subject} is {shown}{unit}, {beyond}: {self.consequence}."


def out_of_range(checks: Iterable[Validity]) -> list[str]:
    """For a single calculation: a warning for each range that is left, with the value that is furthest out."""
    return [
        check.warning(np.broadcast_to(check.value, check.excess.shape).flat[np.argmax(check.excess)])
        for check in checks
        if check.excess.any()
    ]
