"""Which quantity a header names, and in what unit."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from marine.errors import InputError
from marine.files import spellings

_BRACKET = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_QUALIFIER = re.compile(r"_(from|desde|above|sobre|about|respecto|fwd|forward|aft_of|a_proa|a_popa|ve)(_.*)?$")
_POSITIVE_AFT = re.compile(r"(\+|positive|positivo)\W*(ve|hacia|to|a)?\W*(aft|popa)|(aft|popa)\W*(\+|positiv)")
_AFT_OF = re.compile(r"aft of|a popa de")
_REMARKS = ("moulded", "molded", "mld", "mean", "total", "solid", "amidships", "midships", "trazado", "medio")
_LONGEST = 200


@dataclass(frozen=True)
class Field:
    """A quantity to look for in a table. `unit`, one of `marine.units`, is assumed where the header gives none."""

    name: str
    unit: str = ""
    aliases: tuple[str, ...] = ()  # other headers for it; case, accents and punctuation do not count
    required: bool = True
    text: bool = False
    forward: bool = False  # a position along the ship, which some tables count aft
    any_unit: bool = False  # its unit is not ours to judge


@dataclass(frozen=True)
class Match:
    field: Field
    rank: int  # a better match displaces a worse one
    written: str  # the unit in the header, as it stands; empty if there is none
    header: str

    @property
    def factor(self) -> float:
        """From the header's unit to the field's. The error leaves the place for the caller to add."""
        field = self.field
        if field.text or field.any_unit or not self.written:
            return 1.0
        if (factor := spellings.factor(self.written, field.unit)) is None:
            raise InputError(
                f"it is headed [{self.written}], but is needed {f'in {field.unit}' if field.unit else 'without a unit'}"
                f"{spellings.alternatives(field.unit)}. Convert it, and change its header."
            )
        return factor

    @property
    def counts_aft(self) -> bool:
        return self.field.forward and says_aft(self.header)


def says_aft(header: str) -> bool:
    return bool(_POSITIVE_AFT.search(header.lower()) or _AFT_OF.search(header.lower()))


def plain_name(header: str) -> str:
    """Letter case, accents, spaces and punctuation do not tell headers apart. A slash does, as in L/B."""
    letters = "".join(c for c in unicodedata.normalize("NFKD", header.casefold()) if not unicodedata.combining(c))
    return re.sub(r"_?/_?", "/", re.sub(r"[^\w/%°]+|_+", "_", letters)).replace("__", "_").strip("_")


class Vocabulary:
    """The headers that some fields go by."""

    def __init__(self, fields: Sequence[Field], chosen: dict[str, str]) -> None:
        self._exact = {field.name: field for field in fields}
        self._chosen = {plain_name(chosen[field.name]): field for field in fields if field.name in chosen}
        self._known = {plain_name(alias): field for field in fields for alias in field.aliases}
        self._known |= {plain_name(field.name): field for field in fields}

    def match(self, header: str) -> Match | None:
        if len(header) > _LONGEST:
            return None
        if header in self._exact:
            return Match(self._exact[header], 3 + (plain_name(header) in self._chosen), "", header)
        brackets = list(_BRACKET.finditer(header))
        head = header[: brackets[0].start()] if brackets else header
        name, whole = plain_name(head), plain_name(header)
        if field := self._chosen.get(whole) or self._chosen.get(name):
            return Match(field, 4, _unit_after_name(field, header) or _trailing_unit(field, head), header)
        if field := self._known.get(name):
            return Match(field, 2, _unit_after_name(field, header), header)
        for split in reversed(list(re.finditer(r"[\s_,/]+", head.strip()))):
            start, unit = head.strip()[: split.start()], head.strip()[split.end() :]
            field = self._known.get(re.sub(r"_(in|en)$", "", plain_name(start)))
            if field and not field.text and spellings.is_unit(unit, field.unit, sure=split[0] != "/"):
                return Match(field, 2, unit, header)
        if field := self._known.get(_QUALIFIER.sub("", name)):
            return Match(field, 1, _unit_after_name(field, header) or _trailing_unit(field, head), header)
        return None


def _unit_after_name(field: Field, header: str) -> str:
    """Round brackets also hold symbols and remarks: CALADO (H) [m], LCB (+ forward), VCG (above BL) ft."""
    inside = [(found[0][0] == "[", found[1].strip()) for found in _BRACKET.finditer(header) if found[1].strip(" -–")]
    if square := [text for is_square, text in inside if is_square]:
        return (
            square[-1]
            if spellings.factor(square[-1], field.unit)
            else spellings.mentioned(square[-1], field.unit) or square[-1]
        )
    texts = [text for _, text in inside]
    for text in reversed([*texts, *_BRACKET.split(header)[2::2]]):
        if text.strip() and (
            unit := text.strip() if spellings.factor(text, field.unit) else spellings.mentioned(text, field.unit)
        ):
            return unit
    for text in reversed(texts):
        is_symbol = text[0].isupper() and (len(text) == 1 or (len(text) < 5 and not spellings.is_unit(text)))
        is_remark = " " in text or text[0] == "+" or text in "Δ∇φθ" or text.lower() in _REMARKS
        if not (is_symbol or (is_remark and not spellings.is_unit(text))):
            return text
    return ""


def _trailing_unit(field: Field, head: str) -> str:
    last = re.split(r"[\s_,]+", head.strip())[-1]
    return last if last != head.strip() and spellings.factor(last, field.unit) else ""
