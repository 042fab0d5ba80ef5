"""Numbers as they are written in different countries."""

import math
import re
from dataclasses import dataclass, field
from itertools import chain
from typing import TypeAlias

from marine.errors import InputError
from marine.files.user_file import UserFile

Cell: TypeAlias = str | float  # a workbook's numbers need no reading

MARKS = {"point": ".", "comma": ","}
_OTHER = {".": ",", ",": "."}
_SPACES = " \u00a0\u202f\u2009'\u2019"  # between thousands, where they can mean nothing else
_PLAIN = {
    mark: re.compile(rf"[+\u2212-]?(\d+\{mark}?\d*|\{mark}\d+)([eE][+-]?\d+)?", re.ASCII) for mark in MARKS.values()
}
_GROUPED = {
    mark: re.compile(rf"[+\u2212-]?[1-9]\d{{0,2}}([\{other}{_SPACES}])\d{{3}}(\1\d{{3}})*(\{mark}\d*)?", re.ASCII)
    for mark, other in _OTHER.items()
}
_COULD_BE_THOUSANDS = re.compile(r"[+\u2212-]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)


def is_number(cell: Cell) -> bool:
    """In any notation."""
    return not isinstance(cell, str) or (len(cell) < 60 and any(_fits(cell, mark) for mark in _OTHER))


def _fits(cell: str, mark: str) -> bool:
    return bool(_PLAIN[mark].fullmatch(cell) or _GROUPED[mark].fullmatch(cell))


@dataclass(frozen=True)
class Notation:
    """How one file writes its numbers."""

    mark: str  # the decimal mark; empty if no cell shows it
    grouped: bool  # the other mark is known to stand between thousands
    separator: str  # of the cells
    file: UserFile = field(repr=False)
    warnings: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, rows: list[list[Cell]], separator: str, file: UserFile) -> "Notation":
        """The mark is that of the first cell in which it cannot stand between thousands."""
        if file.options.decimal:
            return cls(MARKS[file.options.decimal], True, separator, file)
        mark, grouped = "", False
        for index, cell in enumerate(chain.from_iterable(rows)):
            if isinstance(cell, str) and ("." in cell or "," in cell) and len(cell) < 60:
                if len(fitting := [known for known in _OTHER if _fits(cell, known)]) == 1:
                    mark = mark or fitting[0]
                    grouped |= mark == fitting[0] and _OTHER[mark] in cell
                if grouped or (mark and index > 10_000):
                    break
        return cls(mark, grouped or (mark, separator) == (".", ","), separator, file)

    def read(self, cell: Cell) -> Cell:
        """A number, or the text of a cell that is none. The error leaves the place for the caller to add."""
        if not isinstance(cell, str) or len(cell) >= 60:
            return cell
        mark = self.mark or "."
        if (doubtful := _COULD_BE_THOUSANDS.fullmatch(cell)) and doubtful[1] != self.mark and not self.grouped:
            self._settle(cell, doubtful[1])
        if _PLAIN[mark].fullmatch(cell):
            plain = cell
        elif grouped := _GROUPED[mark].fullmatch(cell):
            plain = cell.replace(grouped[1], "")
        else:
            return cell
        value = float(plain.replace(mark, ".").replace("\u2212", "-"))
        return value if math.isfinite(value) else cell

    def _settle(self, cell: str, mark: str) -> None:
        """A point is taken as a decimal point only where nothing speaks against it."""
        options = " or ".join(self.file.option("decimal", name) for name in MARKS)
        if self.mark or mark == "," or self.separator == ";":
            raise InputError(
                f"{cell} could be a decimal or thousands, and no other cell shows which. "
                f"Write it without a thousands separator, or name the decimal mark with {options}."
            )
        if self.separator != "," and not self.warnings:
            self.warnings.append(
                f"{self.file.name}: the point in {cell} was read as a decimal point, though no cell shows that it "
                f"does not stand between thousands. Settle it with {options}."
            )
