"""A cost that is the sum of its items."""

from dataclasses import dataclass, fields

from marine.arrays import Array


@dataclass(frozen=True)
class Itemised:
    """Each field of a subclass is an item, with a row a design."""

    @property
    def total(self) -> Array:
        first, *others = (getattr(self, item.name) for item in fields(self))
        return sum(others, first)

    def of(self, row: int) -> dict[str, float]:
        return {item.name: getattr(self, item.name)[row, 0] for item in fields(self)}
