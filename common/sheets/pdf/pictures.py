"""A page of a scan as a small JPEG, to be shown beside the grid in which it is typed."""

import io

import pypdfium2
from PIL import Image, ImageOps

LONGEST_SIDE = 1600  # Pixels.


def work(content: bytes, page: int) -> tuple[int, bytes]:
    """How many pages there are, and the picture of one, counted from 1. Page 0 only counts them."""
    if b"%PDF" in content[:1000]:
        document = pypdfium2.PdfDocument(content)
        count = len(document)
        if not 1 <= page <= count:
            return count, b""
        picture = document[page - 1].render(scale=LONGEST_SIDE / max(document[page - 1].get_size())).to_pil()
    else:
        opened = Image.open(io.BytesIO(content), formats=("PNG", "JPEG", "GIF", "TIFF"))
        count = getattr(opened, "n_frames", 1)
        if not 1 <= page <= count:
            return count, b""
        opened.seek(page - 1)
        picture = ImageOps.exif_transpose(opened).convert("RGB")
        picture.thumbnail((LONGEST_SIDE, LONGEST_SIDE))
    picture.convert("RGB").save(out := io.BytesIO(), "JPEG", quality=70)
    return count, out.getvalue()
