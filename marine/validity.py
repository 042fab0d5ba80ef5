"""The ranges within which empirical methods hold."""

from dataclasses import dataclass, replace

import numpy as np

from marine.arrays import Array, Mask, Real


@dataclass(frozen=True)
class Validity:
    """One quantity that a method needs within a range. A design outside it carries `name` as a flag."""

    name: str
    quantity: str  # in words, with the unit of `value`
    value: Real
    low: float
    high: float
    consequence: str  # what was done outside the range
    applies: Mask | bool = True

    @property
    def excess(self) -> Array:
        """How far the value lies outside the range; zero within it, and where the method is not in use."""
        beyond = np.maximum(np.subtract(self.low, self.value), np.subtract(self.value, self.high))
        return np.where(self.applies & (beyond > 0), beyond, 0.0)

    def only_where(self, applies: Mask) -> "Validity":
        return replace(self, applies=self.applies & applies)
