"""How a signature looks on the page.

Latin lines are set in Helvetica, which every reader has. A line in an Indian script is shaped by HarfBuzz and
drawn as outlines, so a signature never needs a font embedded or a page rendered.
"""

import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import groupby
from typing import Any

import uharfbuzz as harfbuzz
from django.conf import settings
from fontTools.pens.basePen import BasePen
from pyhanko.pdf_utils.content import ResourceType
from pyhanko.pdf_utils.generic import DictionaryObject, pdf_name
from pyhanko.stamp import BaseStamp, BaseStampStyle

SCRIPTS = {"DEVANAGARI": "NotoSansDevanagari", "TELUGU": "NotoSansTelugu", "ORIYA": "NotoSansOriya"}
LATIN = "NotoSans"
EM = 1000  # Font units.
MARGIN, LARGEST, LEADING = 3, 8.5, 1.4
HELVETICA = {
    "/Type": "/Font",
    "/Subtype": "/Type1",
    "/BaseFont": "/Helvetica",
    "/Encoding": "/WinAnsiEncoding",
}


@dataclass(frozen=True)
class Appearance(BaseStampStyle):
    lines: tuple[str, ...] = ()
    border_width: int = 0

    def create_stamp(self, writer: Any, box: Any, text_params: dict[Any, Any]) -> BaseStamp:
        return _Stamp(writer, self, box)


class _Stamp(BaseStamp):
    def _render_inner_content(self) -> list[bytes]:
        font = DictionaryObject({pdf_name(key): pdf_name(value) for key, value in HELVETICA.items()})
        self.set_resource(ResourceType.FONT, pdf_name("/Helv"), font)
        lines, width, height = self.style.lines, float(self.box.width), float(self.box.height)
        step = min((height - MARGIN) / len(lines), LARGEST * LEADING)
        commands = ["0.09 0.21 0.36 rg"]
        for n, line in enumerate(lines):
            drawing, advance = _drawn(line)
            scale = min(step / LEADING / EM, (width - 2 * MARGIN) / max(advance, 1))
            baseline = (height + step * len(lines)) / 2 - step * (n + 0.75)
            commands.append(f"q {scale:.6f} 0 0 {scale:.6f} {MARGIN} {baseline:.2f} cm {drawing} Q")
        return [command.encode() for command in commands]


def _drawn(line: str) -> tuple[str, int]:
    """PDF operators in font units, and their width. Helvetica is about as wide as Noto Sans, or narrower."""
    glyphs, advance = [], 0
    for font, glyph, position in _shaped(line):
        glyphs.append((font, glyph, advance + position.x_offset, position.y_offset))
        advance += position.x_advance
    try:
        return f"BT /Helv {EM} Tf <{line.encode('cp1252').hex()}> Tj ET", advance * 108 // 100
    except UnicodeEncodeError:
        return " ".join(_outline(*glyph) for glyph in glyphs), advance


def _shaped(line: str) -> Iterator[tuple[Any, int, Any]]:
    families: list[str] = []
    for character in line:
        script = unicodedata.name(character, "").partition(" ")[0]
        joiner = unicodedata.category(character) == "Cf" and families
        families.append(families[-1] if joiner else SCRIPTS.get(script, LATIN))
    for family, run in groupby(zip(families, line, strict=True), key=lambda pair: pair[0]):
        font, buffer = _font(family), harfbuzz.Buffer()
        buffer.add_str("".join(character for _, character in run))
        buffer.guess_segment_properties()
        harfbuzz.shape(font, buffer)
        for info, position in zip(buffer.glyph_infos, buffer.glyph_positions, strict=True):
            yield font, info.codepoint, position


@cache
def _font(family: str) -> Any:
    font = harfbuzz.Font(
        harfbuzz.Face((settings.STATIC_DIR / "fonts" / f"{family}-Regular.ttf").read_bytes())
    )
    font.scale = (EM, EM)
    return font


def _outline(font: Any, glyph: int, x: int, y: int) -> str:
    pen = _PathPen()
    font.draw_glyph_with_pen(glyph, pen)
    return f"q 1 0 0 1 {x} {y} cm {' '.join(pen.path)} f Q" if pen.path else ""


class _PathPen(BasePen):  # type: ignore[misc]
    """The base class turns TrueType's quadratic curves into the cubic ones of PDF."""

    def __init__(self) -> None:
        super().__init__()
        self.path: list[str] = []

    def _add(self, operator: str, *points: tuple[float, float]) -> None:
        self.path += [*(f"{x:.0f} {y:.0f}" for x, y in points), operator]

    def _moveTo(self, point: tuple[float, float]) -> None:
        self._add("m", point)

    def _lineTo(self, point: tuple[float, float]) -> None:
        self._add("l", point)

    def _curveToOne(self, *points: tuple[float, float]) -> None:
        self._add("c", *points)
