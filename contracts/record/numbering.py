"""Telling that "RA-04", "4th & final" and "Fourth running bill" are one bill."""

import re
import unicodedata
from functools import lru_cache

from num2words import num2words

FILLERS = {
    "ra", "rab", "running", "account", "ac", "bill", "no", "number", "and", "final", "part",
    "st", "nd", "rd", "th", "the", "cc", "ls", "ipc",
}  # fmt: skip
_TENS, _UNITS = ["", "x", "xx", "xxx", "xl"], ["", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"]
NUMERALS = {_TENS[n // 10] + _UNITS[n % 10]: n for n in range(1, 50)} | {
    str(num2words(n, to=form)).replace("-", ""): n for n in range(1, 100) for form in ("cardinal", "ordinal")
}
_HYPHENATED = re.compile(r"\b(twenty|thirty|forty|fifty|sixty|seventy|eighty|ninety)[ -]")
_NAMING = re.compile(r"\br\W*a\b|\ba/c\b")


def number_key(number: str) -> str:
    text = _HYPHENATED.sub(r"\1", unicodedata.normalize("NFKC", number).casefold())
    text = re.sub(r"\b([ivx]+)(?:st|nd|rd|th)\b", r"\1", _NAMING.sub(" ", text))
    words: list[str] = []
    for word in re.findall(r"\d+|[^\W\d_]+", text):
        if word.isdecimal() or word in NUMERALS:
            words.append(str(NUMERALS.get(word) or int(word)))
        elif word not in FILLERS:
            words.append(word)
    return " ".join(words) or "".join(text.split())


@lru_cache(maxsize=1024)
def serial_of(number: str) -> int | None:
    key = number_key(number)
    return int(key) if key.isdecimal() else None


def serial_in(titles: str) -> int | None:
    """From the lines above a sheet's table, such as "FOURTH RUNNING BILL"."""
    serials = (serial_of(line) for line in titles.splitlines() if "bill" in line.casefold())
    return next(filter(None, serials), None)


def item_in_short(number: str, description: str) -> str:
    """For a message. A long description is cut between words."""
    words = description if len(description) <= 80 else description[:80].rsplit(" ", 1)[0] + "…"
    return f"{number} {words}".strip()
