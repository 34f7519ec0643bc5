"""Made-up files, and the two commands that read them."""

import io
import json
import re
from datetime import date
from decimal import Decimal
from pathlib import Path

from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from PIL import Image, ImageDraw

from common.exports import Workbook

SAMPLES = Path(__file__).parent / "samples"
PAGE = """
@page { size: 190mm 110mm; margin: 12mm; @bottom-right { content: 'Page ' counter(page) } }
body { font: 9pt sans-serif } table { border-collapse: collapse; width: 100% } td, th { padding: 3pt 6pt }
tr { break-inside: avoid } td:nth-last-child(-n+2) { text-align: right }
"""


def workbook(sheets):
    """From {name: lines of cells parted by |}. Numbers and ISO dates become cells of their own kind."""
    book = Workbook()
    for name, text in sheets.items():
        sheet = book.add_sheet(name)
        for index, row in enumerate(text.splitlines()):
            book.write_row(sheet, index, [_cell(text) for text in row.split("|")])
    return book.content()


def _cell(text):
    if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
        return date.fromisoformat(text)
    return Decimal(text) if re.fullmatch(r"-?\d+(\.\d+)?", text) else text


def path_of(given, folder):
    """A sample's name, lines of cells, a workbook's sheets, or a file's bytes."""
    if isinstance(given, str) and "\n" not in given:
        return SAMPLES / given
    content = workbook(given) if isinstance(given, dict) else given
    (path := folder / "file").write_bytes(
        content.replace("|", "\t").encode() if isinstance(content, str) else content
    )
    return path


def run(command, path, *options):
    """What it prints, with "said" for its notes. A question must come with exit status 3."""
    out, err = io.StringIO(), io.StringIO()
    try:
        call_command(command, str(path), "--json", *options, stdout=out, stderr=err)
    except CommandError as refusal:
        if refusal.returncode != 3:
            raise
        asked = json.loads(out.getvalue())
        assert list(asked) == ["question", "choices"]
        return asked
    found = json.loads(out.getvalue())
    assert "question" not in found
    return found | {"said": err.getvalue()}


def items(path, *options):
    return run("read_items", path, *options)


def rates(path, *options):
    """With "read" as {series: "when=value when=value"}."""
    found = run("import_rates", path, "--list", "--dry-run", *options)
    read = {}
    for figure in found.get("figures", []):
        read.setdefault(figure["series"], []).append(f"{figure['at']}={figure['value']}")
    return found | {"read": {series: " ".join(figures) for series, figures in read.items()}}


def printed(title, headings, rows, style):
    """A PDF of small pages, each with the headings and a footer."""
    from weasyprint import HTML

    body = "".join("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>" for row in rows)
    head = "".join(f"<th>{heading}</th>" for heading in headings)
    return HTML(
        string=f"<style>{PAGE}{style}</style><p>Made-up office</p><p>{title}</p>"
        f"<table><thead><tr>{head}</tr></thead>{body}</table>"
    ).write_pdf()


def scan(kind):
    picture = Image.new("RGB", (620, 400), "ivory")
    ImageDraw.Draw(picture).text(
        (40, 40), "Made-up list\n\nDiesel, Sampletown, 16-04-2025: 88.10", "black", font_size=26
    )
    picture.save(out := io.BytesIO(), kind)
    return out.getvalue()


def upload(client, url, given):
    content = workbook(given) if isinstance(given, dict) else given
    content = content.replace("|", "\t").encode() if isinstance(content, str) else content
    return client.post(url, {"file": SimpleUploadedFile("made up", content)}, follow=True)


def send(client, page, **data):
    return client.post(page.request["PATH_INFO"], data, follow=True)
