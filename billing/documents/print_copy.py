"""Several documents as one PDF for the printer. It shows their signatures, but cannot carry them."""

from collections.abc import Sequence
from io import BytesIO

from PIL import Image, ImageOps
from pypdf import PageObject, PdfReader, PdfWriter
from pypdf.generic import ArrayObject, DictionaryObject, NameObject, NumberObject

from common.pdf import render_pdf

MOST_PAGES_OF_A_SCAN = 20
MOST_PIXELS = 40_000_000
DOTS_AN_INCH, A4_IN_DOTS = 150, (1240, 1754)
HIDDEN, PRINTED = 2, 4  # An annotation's flags.


def printable(content: bytes) -> bytes | None:
    """An uploaded file as a plain PDF, if it is a picture or a short PDF that can be read."""
    try:
        if b"%PDF-" not in content[:1024]:
            return _picture_page(content)
        return combined([content]) if len(PdfReader(BytesIO(content)).pages) <= MOST_PAGES_OF_A_SCAN else None
    except Exception:  # An upload can be damaged or locked in any way. The office note says it is left out.
        return None


def _picture_page(content: bytes) -> bytes | None:
    with Image.open(BytesIO(content), formats=["JPEG", "PNG", "TIFF"]) as opened:
        if opened.width * opened.height > MOST_PIXELS or getattr(opened, "n_frames", 1) > 1:
            return None
        upright = ImageOps.exif_transpose(opened).convert("RGBA")
    width, height = A4_IN_DOTS if upright.height >= upright.width else A4_IN_DOTS[::-1]
    fitted = ImageOps.contain(upright, (width - 100, height - 100))
    page, pdf = Image.new("RGB", (width, height), "white"), BytesIO()
    page.paste(fitted, ((width - fitted.width) // 2, 50), fitted)
    page.save(pdf, "PDF", resolution=DOTS_AN_INCH)
    return pdf.getvalue()


def combined(documents: Sequence[bytes], title: str = "", watermark: str = "") -> bytes:
    writer, content = PdfWriter(), BytesIO()
    mark = render_pdf("billing/pdf/watermark.html", {"title": watermark}) if watermark else None
    for document in documents:
        for page in PdfReader(BytesIO(document)).pages:
            _keep_only_what_shows(page)
            added = writer.add_page(page)
            if mark:
                added.merge_page(PdfReader(BytesIO(mark)).pages[0])
                added.compress_content_streams()
    writer.add_metadata({"/Title": title})
    writer.write(content)
    return content.getvalue()


def _keep_only_what_shows(page: PageObject) -> None:
    """A signature's field becomes a stamp of its appearance. Links and scripts go."""
    stamps = ArrayObject()
    for reference in page.annotations or []:
        mark = reference.get_object()
        if "/AP" in mark and "/Rect" in mark and not mark.get("/F", 0) & HIDDEN:
            stamp = DictionaryObject(
                {key: mark.raw_get(key) for key in mark if key in ("/AP", "/AS", "/Rect")}
            )
            stamp[NameObject("/Subtype")], stamp[NameObject("/F")] = (
                NameObject("/Stamp"),
                NumberObject(PRINTED),
            )
            stamps.append(stamp)
    page[NameObject("/Annots")] = stamps
    page.pop("/AA", None)
