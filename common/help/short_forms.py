"""The abbreviations that a page or a printed form uses, spelt out as the glossary has them."""

import re
from functools import cache

from common.help.pages import files

_TAG = re.compile(r"<script.*?</script>|<[^>]*>", re.DOTALL)
_WORD = re.compile(r"(?<![\w/&-])(?:G\.O\.|R&B|VG(?=-\d)|[A-Z][A-Za-z]*(?:-IW)?(?![\w/&-]))")
_ROW = re.compile(r"^\| (\S+) \| (.+?) \|", re.MULTILINE)


@cache
def short_forms() -> dict[str, str]:
    table = files()["glossary.md"].read_text("utf-8").partition("## Short forms")[2]
    return dict(_ROW.findall(table))


def short_forms_in(html: str) -> list[tuple[str, str]]:
    # Megabytes are not measurement books.
    used = set(_WORD.findall(_TAG.sub(" ", re.sub(r"(?<=\d)\sMB\b", "", html)).replace("R&amp;B", "R&B")))
    return [
        (short, long) for short, long in short_forms().items() if not used.isdisjoint([short, f"{short}s"])
    ]
