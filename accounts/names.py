"""Telling when two accounts bear one name."""

import unicodedata

TITLES = {"shri", "sri", "sh", "smt", "er", "dr", "mr", "mrs", "ms", "kum", "श्री", "श्रीमती"}
# Greek and Cyrillic letters that look like English ones.
LOOK_ALIKE = str.maketrans("аеорсухіјѕкмтнвαοεικνρτ", "aeopcyxijskmthbaoeikvpt")


def name_key(name: str) -> str:
    """The same whatever the capitals, dots, spaces, titles, invisible characters and order of words."""
    text = unicodedata.normalize("NFKC", name).casefold().translate(LOOK_ALIKE)
    kinds = ((c, unicodedata.category(c)) for c in text)
    spaced = "".join(c if kind[0] in "LMN" else " " for c, kind in kinds if kind != "Cf")
    words = [word for word in spaced.split() if word not in TITLES]
    initials = [letter for word in words if len(word) <= 2 for letter in word]
    return " ".join(sorted([*initials, *(word for word in words if len(word) > 2)]))
