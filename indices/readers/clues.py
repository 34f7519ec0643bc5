"""What a file's titles, headings and name say of its figures. Only plain statements count."""

import re

from indices.models import Source, Unit

SOURCE_WORDS = {
    Source.WPI: r"\bwpi\b|wholesale price index",
    Source.CPI_IW: r"\bcpi\b|consumer price|industrial workers",
    Source.BOCE: r"\bboce\b|board of chief engineers",
    Source.BITUMEN: r"bitumen|\b(vg|crmb) ?\d\d\b",
    Source.DIESEL: r"diesel|\bhsd\b|\bpetrol\b",
    Source.SAIL: r"\bsail\b|steel authority",
    Source.WAGE: r"\bwages?\b|unskilled",
}
UNIT_WORDS = {
    Unit.KILOLITRE: r"kl|kilo ?lit(?:re|er)s?",
    Unit.BAG: r"(?:50 ?kgs? )?bags?|50 ?kgs?",
    Unit.TONNE: r"m\.?t\.?|t|(?:metric )?ton(?:ne)?s?",
    Unit.KILOGRAM: r"kgs?|kilograms?",
    Unit.LITRE: r"l|ltrs?|lit(?:re|er)s?",
    Unit.DAY: r"day",
    Unit.INDEX: r"ix|index",
}
_PER = r"(?:\bper\b|/|(?:₹|\brs\b\.?|\binr\b) an?\b)\s*"
# Units that no series is kept in. A price in one of them must not pass for a price a tonne or a day.
_FOREIGN_UNIT = re.compile(_PER + r"(quintal|qtl|drum|barrel|bbl|month|hour|cum|metre|meter|gallon)s?\b")
_UNIT = _PER + f"(?:{'|'.join(UNIT_WORDS.values())})(?![a-z])"
_NOISE = re.compile(
    _UNIT + r"|₹|\b(?:rs|inr|rupees|rates?|prices?|in|of|at|excl(?:uding)?\.? (?:taxes|gst))\b", re.IGNORECASE
)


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


def bare(heading: str) -> str:
    """A heading without its unit and the word "price": "Price at Mumbai (Rs/MT)" gives "Mumbai"."""
    words = re.sub(r"\(\W*\)", "", _NOISE.sub(" ", heading.replace("_", " ")))
    return " ".join(words.split()).strip(" ,.:-")
