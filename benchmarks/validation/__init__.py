"""Our figures beside other people's. Each module here has `cases()`, which works them out afresh."""

from dataclasses import dataclass
from importlib import import_module
from pkgutil import iter_modules

MEASURED, PROGRAM, CLOSED_FORM, WORKED = "measurement", "another program", "closed form", "published example"


@dataclass(frozen=True)
class Case:
    subject: str  # the ship or example, and the quantity
    unit: str
    reference: float
    ours: float
    allowed: float  # the largest difference that passes, in `unit`
    kind: str  # of the reference
    source: str  # whose figure it is, in a few words


def areas():
    """The modules by name. The first line of each one's docstring heads its part of the table."""
    names = [found.name for found in iter_modules(__path__) if not found.name.startswith("_")]
    return {name: import_module(f"{__name__}.{name}") for name in names}
