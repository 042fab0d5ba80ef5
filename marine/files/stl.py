"""STL files, binary and text."""

import re

import numpy as np

from marine.arrays import Array
from marine.errors import InputError, as_written
from marine.files.text import decode
from marine.files.user_file import UserFile

MOST_TRIANGLES = 2_000_000
_HEADER = 84
_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])
_VERTEX = re.compile(r"\bvertex[ \t]+(\S+)[ \t]+(\S+)[ \t]+(\S+)", re.IGNORECASE)


def is_stl(file: UserFile) -> bool:
    start = file.data[:2000].replace(b"\0", b"").lower()
    return file.name.lower().endswith(".stl") or _is_binary(file.data) or b"outer loop" in start


def read_stl(file: UserFile) -> Array:
    """The corners of each triangle. Normals are not read: the order of the corners says the same."""
    triangles = _binary(file) if _is_binary(file.data) else _text(file)
    if (faulty := np.flatnonzero(~np.isfinite(triangles).all(axis=(1, 2)))).size:
        raise InputError(f"{file.name}: triangle {faulty[0] + 1} has a corner that is not a number. Export it again.")
    return triangles


def _stated_count(data: bytes) -> int:
    return int.from_bytes(data[80:_HEADER], "little")


def _is_binary(data: bytes) -> bool:
    """By its length alone: the header may be blank, or start with "solid" as a text file does."""
    return _stated_count(data) > 0 and 0 <= len(data) - _HEADER - _FACET.itemsize * _stated_count(data) < 50


def _check_count(file: UserFile, count: int) -> None:
    if count > MOST_TRIANGLES:
        raise InputError(
            f"{file.name}: it has {count:,} triangles, over the limit of {MOST_TRIANGLES:,}. Export a coarser mesh."
        )


def _binary(file: UserFile) -> Array:
    _check_count(file, count := _stated_count(file.data))
    with np.errstate(invalid="ignore"):
        return np.frombuffer(file.data, _FACET, count, _HEADER)["corners"].astype(float)


def _text(file: UserFile) -> Array:
    if b"vertex" not in file.data[:4000].replace(b"\0", b"").lower():
        stated, held = _stated_count(file.data), max(len(file.data) - _HEADER, 0) // _FACET.itemsize
        fault = (
            f"its header promises {stated:,} triangles, and it holds {held:,}"
            if b"\0" in file.data
            else "it has no triangles"
        )
        raise InputError(f"{file.name}: this is not a whole STL file: {fault}. Export it again.")
    text, _ = decode(file.data, file.name)
    corners = _VERTEX.findall(
        text.partition("\n")[2] if text.lstrip()[:5].lower() == "solid" and "\n" in text.strip() else text
    )
    _check_count(file, len(corners) // 3)
    if len(corners) != 3 * text.lower().count("endloop") or not corners:
        raise InputError(
            f"{file.name}: it is cut short, or has a facet without exactly three corners. Export it again."
        )
    words = [word.replace(",", ".").replace("\N{MINUS SIGN}", "-") for corner in corners for word in corner]
    try:
        return np.array(words, dtype=float).reshape(-1, 3, 3)
    except ValueError as error:
        word = str(error).rpartition(": ")[2].strip("'")
        raise InputError(
            f"{file.name}: a vertex has {as_written(word)}, which is not a number. Export it again."
        ) from None
