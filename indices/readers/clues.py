"""What a file's titles, headings and name say of its figures. Only plain statements count."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from indices.models import Source, Unit
from indices.readers.dates import FOOTNOTE_MARKS, days_in, months_in
from indices.source_file import SOURCES
from indices.sources import BITUMEN_GRADE, CPI_BASES

SOURCE_WORDS = {Source(key): entry.words for key, entry in SOURCES.items() if entry.words}
UNIT_WORDS = {
    Unit.KILOLITRE: r"kl|kilo ?lit(?:re|er)s?",
    Unit.BAG: r"(?:50 ?kgs? )?bags?|50 ?kgs?",
    Unit.TONNE: r"m\.?t\.?|t|(?:metric )?ton(?:ne)?s?",
    Unit.KILOGRAM: r"kgs?|kilograms?",
    Unit.LITRE: r"l|ltrs?|lit(?:re|er)s?",
    Unit.DAY: r"day",
    Unit.INDEX: r"ix|index",
}
FUEL = re.compile(r"(?i)\b(high speed diesel|diesel|hsd|petrol|motor spirit)\b")
PACKING = re.compile(r"(?i)\b(bulk|packed|drums?|drummed|barrels?)\b")
CATEGORY = re.compile(r"(?i)\b(un|semi|highly|high)?[ -]?skilled\b")
GENERAL = re.compile(r"(co )?giag|.*\bgeneral\b.*|all (items|groups)\b.*|overall( index)?|सामान्य.*")
_CPI_BASE = "|".join(CPI_BASES)
_BASE = re.compile(rf"(?:base|series)\D{{0,12}}({_CPI_BASE})|({_CPI_BASE})(?: ?= ?100| base| series)")
_OTHER_GRADE = re.compile(r"(?i)emulsion|modified|\b[cn]rmb\b|\bpmb\b|oxidi[sz]ed|\b\d\d/\d{2,3}\b")
_TITLED_PLACE = re.compile(
    r"(?:(?i:\b(?:centre|center|depot|place|location|city|state)\s*[:–-])\s*|\b(?i:at|ex)[ -])"
    r"((?:New |Port )?[A-Z][A-Za-z]{2,})(?=\s*(?:$|[,(:;–-]"
    r"|(?i:depot|refinery|centre|terminal|w\.?e\.?f|from|since|with|as on|in |for )))"
)
_NO_PLACE = re.compile(
    r"(?i)retail|pumps?|depots?|refiner|outlets?|sources?|site|works|factory|metro|par$|glance|mill|plant|base|all$"
)
_PER = r"(?:\bper\b|/|(?:₹|\brs\b\.?|\binr\b) an?\b)\s*"
# Units that no series is kept in. A price in one of them must not pass for a price a tonne or a day.
_FOREIGN_UNIT = re.compile(_PER + r"(quintal|qtl|drum|barrel|bbl|month|hour|cum|metre|meter|gallon)s?\b")
_UNIT = _PER + f"(?:{'|'.join(UNIT_WORDS.values())})(?![a-z])"
_NOISE = re.compile(
    _UNIT + r"|₹|\b(?:rs|inr|rupees|rates?|prices?|in|of|at|excl(?:uding)?\.? (?:taxes|gst))\b", re.IGNORECASE
)


class Section(NamedTuple):
    """What the headings within a table have said of the rows below them."""

    base: str = ""
    grade: str = ""
    packing: str = ""
    fuel: str = ""
    category: str = ""
    unit: str = ""
    year: str = ""
    dated: str = ""
    name: str = ""  # A heading that says none of these: perhaps a place.


def section_after(section: Section, text: str, *, is_year: bool) -> Section:
    if len(text) > 120 or re.search(r"(?i)link|convert|factor", text):
        return section
    said = {
        "base": bases_named(text),
        "grade": grades_named(text)
        or ({bare(PACKING.sub("", text))} if _OTHER_GRADE.search(text) and not days_in(text) else set()),
        "packing": packings_named(text),
        "fuel": fuels_named(text),
        "category": {found[0].strip() for found in CATEGORY.finditer(text)},
        "unit": {text} if names_a_kept_unit(text) else set(),
        "year": {text.split()[0] if text[0].isdigit() else text} if is_year else set(),
        "dated": {text} if days_in(text) or months_in([text]) else set(),
    }
    plain = {key: min(found) for key, found in said.items() if len(found) == 1}
    if not plain and len(text) < 40 and not re.search(r"\d", text) and bare(text):
        plain["name"] = bare(re.sub(r"(?i)^(centre|depot|place|location|state)\W+", "", text))
    return section._replace(**plain)


def titled(lines: Sequence[str], named: Callable[[str], set[str]]) -> set[str]:
    """All that a title names. Of several, a short last line says which this table is."""
    lines = [line for line in lines if not re.search(r"(?i)link|convert", line)] or lines
    last = named(lines[-1]) if lines and len(lines[-1]) < 40 else set()
    return last if len(last) == 1 else {one for line in lines for one in named(line)}


def bases_named(text: str) -> set[str]:
    """Of CPI-IW."""
    return {first or second for first, second in _BASE.findall(spaced(text))}


def grades_named(text: str) -> set[str]:
    return {f"{kind.upper()}-{number}" for kind, number in BITUMEN_GRADE.findall(spaced(text))}


def packings_named(text: str) -> set[str]:
    return {"bulk" if word == "bulk" else "packed" for word in PACKING.findall(spaced(text))}


def fuels_named(text: str) -> set[str]:
    return {
        "petrol" if word in ("petrol", "motor spirit") else "diesel" for word in FUEL.findall(spaced(text))
    }


def places_named(text: str) -> set[str]:
    """Only as "at Guntur" or "Centre: Jaipur". Any other town may be the publisher's address."""
    return {place for place in _TITLED_PLACE.findall(text) if not _NO_PLACE.match(place)}


def spaced(text: str) -> str:
    return " ".join(text.lower().replace("_", " ").replace("-", " ").split())


def sources_named(text: str) -> list[Source]:
    words = spaced(text)
    named = [source for source, pattern in SOURCE_WORDS.items() if re.search(pattern, words)]
    return [Source.WPI] if Source.WPI in named else named  # It has items called bitumen and diesel.


def unit_named(text: str) -> str:
    """The unit in "Rs/MT" or "cement_rs_per_mt", or nothing. Raises ValueError for a unit that we lack."""
    words = spaced(text)
    if foreign := _FOREIGN_UNIT.search(words):
        raise ValueError(foreign[1])
    found = [
        unit
        for unit, pattern in UNIT_WORDS.items()
        if re.fullmatch(pattern, words) or re.search(f"{_PER}(?:{pattern})(?![a-z])", words)
    ]
    return found[0] if len(found) == 1 else ""


def names_a_kept_unit(text: str) -> bool:
    return bool(re.search(_UNIT, spaced(text)))


def bare(heading: str) -> str:
    """A heading without its unit and the word "price": "Price at Mumbai (Rs/MT)" gives "Mumbai"."""
    words = re.sub(r"\(\W*\)", "", _NOISE.sub(" ", heading.replace("_", " ")))
    words = " ".join(words.split()).strip(",.:-–—/" + FOOTNOTE_MARKS)
    return words[1:-1].strip() if re.fullmatch(r"\([^()]*\)", words) else words
