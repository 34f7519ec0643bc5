"""Asking an RFC 3161 server for a timestamp. Only a hash is sent, and only to the address that is named."""

import hashlib
import time
from datetime import UTC, datetime, timedelta
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from typing import Any
from urllib.parse import urlsplit

from asn1crypto import tsp
from django.utils.translation import gettext as _
from pyhanko.sign.timestamps import TimeStamper
from pyhanko.sign.validation.generic_cms import validate_tst_signed_data
from pyhanko_certvalidator import ValidationContext

from billing.signing.signature import NoTimestamp

PATIENCE = 5  # Seconds.
LARGEST_ANSWER = 64 * 1024
CLOCK_ERROR = timedelta(minutes=15)


class Server(TimeStamper):
    """Raises NoTimestamp. pyHanko's own client would follow redirects, and read an answer of any size."""

    def __init__(self, url: str) -> None:
        super().__init__()  # type: ignore[no-untyped-call]
        self._url = urlsplit(url)

    async def async_request_tsa_response(self, req: Any) -> Any:
        try:
            return tsp.TimeStampResp.load(self._post(req.dump()))
        except (OSError, HTTPException):
            raise NoTimestamp(_("The timestamp server did not answer.")) from None

    async def async_timestamp(self, message_digest: bytes, md_algorithm: str) -> Any:
        nobody = ValidationContext(trust_roots=[], allow_fetching=False)
        try:
            token = await super().async_timestamp(message_digest, md_algorithm)
            found = await validate_tst_signed_data(token["content"], nobody, lambda _hash: message_digest)
        except NoTimestamp:
            raise
        except Exception:  # A wrong answer can fail anywhere in the parser.
            found = {}
        if not (found.get("intact") and found.get("valid")):
            raise NoTimestamp(_("The timestamp server's answer was not a valid timestamp."))
        if abs(found["timestamp"] - datetime.now(UTC)) > CLOCK_ERROR:
            raise NoTimestamp(_("The timestamp server's clock and ours are more than 15 minutes apart."))
        return token

    async def try_out(self) -> None:
        await self.async_timestamp(hashlib.sha256(b"A trial").digest(), "sha256")

    def _post(self, request: bytes) -> bytes:
        url, answer, until = self._url, b"", time.monotonic() + PATIENCE
        kind = HTTPSConnection if url.scheme == "https" else HTTPConnection
        connection = kind(url.hostname or "", url.port, timeout=PATIENCE)
        try:
            path = (url.path or "/") + (f"?{url.query}" if url.query else "")
            connection.request("POST", path, request, {"Content-Type": "application/timestamp-query"})
            response = connection.getresponse()
            if response.status != 200:
                raise NoTimestamp(_("The timestamp server refused the request (HTTP %s).") % response.status)
            while part := response.read1(LARGEST_ANSWER):
                answer += part
                if len(answer) > LARGEST_ANSWER or time.monotonic() > until:
                    raise TimeoutError
        finally:
            connection.close()
        return answer
