"""The errors that users see. Each message names the place, the fault and the remedy."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class HullfrontError(Exception):
    """Base of every error that Hullfront raises on purpose."""


class InputError(HullfrontError):
    """A study, table, option or run folder cannot be used as it is."""


class RunError(HullfrontError):
    """A run could not go on, because of the disk, the cluster or the model. What it had done is kept."""


def suggestion(word: str, known: Iterable[str], otherwise: str | None = None) -> str:
    """A sentence that offers the nearest known name; failing that `otherwise`, or the list of them."""
    names = {name.lower(): name for name in known}
    if close := get_close_matches(word[:200].lower(), names, n=1, cutoff=0.7):
        return f'Did you mean "{names[close[0]]}"?'
    return otherwise or f"Use one of: {', '.join(names.values())}."


def as_written(value: object) -> str:
    """For a message: as it would stand in a study file, and cut short."""
    text = f'"{value}"' if isinstance(value, str) else str(value).lower()
    return text if len(text) <= 60 else f"{text[:57]}..."


def listed(items: Iterable[str], most: int = 8) -> str:
    """For a message: the first few."""
    texts = list(items)
    return ", ".join(texts[:most]) + f" and {len(texts) - most:,} more" * (len(texts) > most)


def counted(count: int, one: str, many: str = "") -> str:
    """For a message: "1 design", "2 designs"; or with `many`, "1 design is", "2 designs are"."""
    return f"{count:,} {one if count == 1 else many or f'{one}s'}"


def told_apart(value: float, limit: float, digits: int = 3) -> tuple[str, str]:
    """For a message: with so many significant digits, or as many more as it takes to tell the two apart."""
    while digits < 17 and value != limit and f"{value:.{digits}g}" == f"{limit:.{digits}g}":
        digits += 1
    one, other = (f"{float(f'{each:.{digits}g}') + 0:,}".removesuffix(".0") for each in (value, limit))
    return one, other


@contextmanager
def at(place: str) -> Iterator[None]:
    """Put the place before any complaint about input."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
