"""Taking the port, before any slow set-up: a port that is in use is reported at once."""

import argparse
import errno
import os
import socket
import sys


def parse_options(command: str, arguments: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog=f"samayojan {command}")
    add_options(parser)
    return parser.parse_args(arguments)


def add_options(parser: argparse.ArgumentParser) -> None:
    host, port = os.environ.get("SAMAYOJAN_HOST") or "127.0.0.1", os.environ.get("SAMAYOJAN_PORT") or "8000"
    parser.add_argument("--host", default=host, help="the address to listen on (%(default)s)")
    parser.add_argument("--port", default=port, type=_port, help="0 takes any free port (%(default)s)")
    parser.add_argument("--threads", default=8, type=_threads, help="requests served at once (%(default)s)")
    parser.add_argument("--no-worker", action="store_true", help="leave long work to `samayojan worker`")


def listen(host: str, port: int) -> socket.socket:
    """Also leaves the address in the environment, for the settings and for the worker."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family, backlog=1024)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            sys.exit(
                f"Port {port} is already in use: Samayojan may be running already. "
                f"Stop that program, or choose another port, as with --port {port % 65535 + 1}."
            )
        sys.exit(f"Cannot listen on {host}, port {port}: {error.strerror}.")
    os.environ.update(SAMAYOJAN_HOST=host, SAMAYOJAN_PORT=str(listener.getsockname()[1]))
    return listener


def _port(text: str) -> int:
    return _whole_number(text, 0, 65535)


def _threads(text: str) -> int:
    return _whole_number(text, 1, 200)


def _whole_number(text: str, least: int, most: int) -> int:
    if not (text.isdecimal() and least <= int(text) <= most):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number from {least} to {most}")
    return int(text)
