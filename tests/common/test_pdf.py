import select
import shutil
import socket
import subprocess
from io import BytesIO

import pytest
from django.conf import settings
from pypdf import PdfReader

from common.pdf import html_to_pdf

STYLE = '<meta charset="utf-8"><link rel="stylesheet" href="/static/css/pdf.css">'


def test_rendering_fetches_only_our_static_files(tmp_path):
    (private := tmp_path / "private.txt").write_text("made up")
    with socket.create_server(("127.0.0.1", 0)) as server:
        addresses = [
            "/static/icon.svg",
            private.as_uri(),
            "/static/../manage.py",
            "/static/%2e%2e/manage.py",
            f"/static/{private}",
            (settings.BASE_DIR / "manage.py").as_uri(),
            f"http://127.0.0.1:{server.getsockname()[1]}/static/icon.svg",
        ]
        pdf = html_to_pdf("".join(f'<link rel="attachment" href="{address}">' for address in addresses))
        assert select.select([server], [], [], 0)[0] == []
    attached = [content for contents in PdfReader(BytesIO(pdf)).attachments.values() for content in contents]
    assert attached == [(settings.STATIC_DIR / "icon.svg").read_bytes()]


@pytest.mark.parametrize(
    ("font", "one", "other"),
    [("Devanagari", "कमल", "नगर"), ("Telugu", "కమల", "నగర"), ("Oriya", "କମଳ", "ନଗର")],
)
def test_indian_scripts_print_in_our_own_fonts(font, one, other):
    """Two words of three missing letters would draw alike."""
    if not shutil.which("pdftoppm"):
        pytest.skip("poppler is not installed")
    pdfs = [html_to_pdf(f"{STYLE}<p>{word}</p>") for word in (one, other)]
    images = [subprocess.run(["pdftoppm", "-r", "60"], input=pdf, capture_output=True).stdout for pdf in pdfs]
    assert images[0] != images[1]
    assert (
        f"Bill-{font}"
        in subprocess.run(["pdffonts", "-"], input=pdfs[0], capture_output=True).stdout.decode()
    )
