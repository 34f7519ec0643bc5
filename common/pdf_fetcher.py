import mimetypes
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from django.conf import settings
from weasyprint.urls import URLFetcher, URLFetcherResponse


class StaticFetcher(URLFetcher):
    """Gives a PDF our own static files and inline images, and nothing else."""

    def fetch(self, url: str, headers: dict[str, str] | None = None) -> Any:
        if url.startswith(("data:image/png;", "data:image/jpeg;")):
            return super().fetch(url)
        prefix = f"file://{settings.STATIC_URL}"
        folder = Path(settings.STATIC_DIR).resolve()
        path = (folder / unquote(url.removeprefix(prefix))).resolve()
        if not (url.startswith(prefix) and path.is_relative_to(folder) and path.is_file()):
            raise ValueError(f"A PDF may use only the product's static files, not {url[:100]}")
        content_type = mimetypes.guess_type(path)[0] or "application/octet-stream"
        return URLFetcherResponse(url, path.read_bytes(), {"Content-Type": content_type})
