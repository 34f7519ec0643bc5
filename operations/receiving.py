"""Limits on requests that are still arriving. Anyone can send one: it is not yet known who is signed in."""

from typing import Any

from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.utilities import BadRequest, Error

KB, MB = 2**10, 2**20
IN_MEMORY = 64 * KB  # Of a request's headers, and of its body. The rest of a body waits on disk.
ON_DISK = 512 * MB  # Of all unfinished requests together.
LIMITS = {
    "max_request_body_size": 200 * MB,
    "max_request_header_size": IN_MEMORY,
    "inbuf_overflow": IN_MEMORY,
}


class Unavailable(Error):
    code, reason = 503, "Service Unavailable"


def limit_unfinished_requests(server: Any) -> None:
    def on_disk() -> int:
        arriving = [channel.request for channel in list(server.active_channels.values())]
        return sum(request.body_bytes_received for request in arriving if request)

    class Request(HTTPRequestParser):
        def received(self, data: bytes) -> int:
            before = self.body_bytes_received
            try:
                used: int = super().received(data)
            except OSError:
                self._refuse(Unavailable("The server's disk is full. Nothing was saved. Tell your admin."))
                return len(data)
            if self.chunked and len(self.body_rcv.control_line) + len(self.body_rcv.trailer) > IN_MEMORY:
                self._refuse(BadRequest("A chunk's heading is too long."))  # waitress keeps these in memory.
            elif self.body_bytes_received // MB > before // MB and on_disk() > ON_DISK:
                self._refuse(Unavailable("Too many files are being sent at once. Try again in a minute."))
            return used

        def _refuse(self, error: Error) -> None:
            self.error, self.completed = error, True

    class Channel(HTTPChannel):
        parser_class = Request

    server.channel_class = Channel
