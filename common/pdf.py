"""HTML to PDF. Slow (milliseconds a table row): render once, and outside any transaction."""

from collections.abc import Mapping
from typing import Any

from django.template.loader import render_to_string

# Only gives `/static/…` addresses something to resolve against; the fetcher never opens it.
BASE_URL = "file:///"


def render_pdf(
    template: str, context: dict[str, Any], attachments: Mapping[str, bytes] | None = None
) -> bytes:
    """Render a template that extends `pdf/base.html`, embedding `attachments` by file name."""
    return html_to_pdf(render_to_string(template, context), attachments)


def html_to_pdf(html: str, attachments: Mapping[str, bytes] | None = None) -> bytes:
    # Imported late: WeasyPrint needs Pango, which commands that make no PDF can do without.
    import weasyprint

    from common.pdf_fetcher import StaticFetcher

    embedded = [
        weasyprint.Attachment(string=content, name=name) for name, content in (attachments or {}).items()
    ]
    document = weasyprint.HTML(string=html, base_url=BASE_URL, url_fetcher=StaticFetcher())
    return bytes(document.write_pdf(attachments=embedded))
