"""HTML to PDF. Slow (milliseconds a table row): render once, and outside any transaction."""

from collections.abc import Mapping
from typing import Any

from django.template.loader import render_to_string

# Only gives `/static/…` addresses something to resolve against; the fetcher never opens it.
BASE_URL = "file:///"
POINTS_A_PIXEL = 0.75
Box = tuple[int, tuple[int, int, int, int]]  # The page's index, and (left, bottom, right, top) in points.


def render_pdf(
    template: str, context: dict[str, Any], attachments: Mapping[str, bytes] | None = None
) -> bytes:
    """Render a template that extends `pdf/base.html`, embedding `attachments` by file name."""
    return html_to_pdf(render_to_string(template, context), attachments)


def html_to_pdf(html: str, attachments: Mapping[str, bytes] | None = None) -> bytes:
    return html_to_pdf_with_boxes(html, attachments)[0]


def html_to_pdf_with_boxes(
    html: str, attachments: Mapping[str, bytes] | None = None
) -> tuple[bytes, dict[str, Box]]:
    """Also where each element with an id was put."""
    # Imported late: WeasyPrint needs Pango, which commands that make no PDF can do without.
    import weasyprint

    from common.pdf_fetcher import StaticFetcher

    embedded = [
        weasyprint.Attachment(string=content, name=name) for name, content in (attachments or {}).items()
    ]
    document = weasyprint.HTML(string=html, base_url=BASE_URL, url_fetcher=StaticFetcher()).render()
    boxes = {
        name: (index, _in_points(left, page.height - bottom, right, page.height - top))
        for index, page in enumerate(document.pages)
        for name, (left, top, right, bottom) in page.anchors.items()
    }
    return bytes(document.write_pdf(attachments=embedded)), boxes


def _in_points(*pixels: float) -> tuple[int, int, int, int]:
    left, bottom, right, top = (round(length * POINTS_A_PIXEL) for length in pixels)
    return left, bottom, right, top
