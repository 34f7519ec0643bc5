import re
from io import BytesIO

from django.db import connection, transaction
from pypdf import PdfWriter

from tests.access.routes import ROUTES

# Sessions, and what is derived from records without changing them.
HARMLESS = re.compile(r'"(django_session|oversight_accrual\w*|oversight_missingfigure)"')


def _blank_pdf():
    writer, content = PdfWriter(), BytesIO()
    writer.add_blank_page(595, 842)
    writer.write(content)
    return content.getvalue()


BLANK_PDF = _blank_pdf()  # In place of a rendered one. A bill's file reads it back.


def ask(client, method, path, data=None):
    """The response, and whether it wrote anything. Nothing lasts."""
    writes = []

    def watch(execute, sql, *rest):
        if sql.startswith(("INSERT", "UPDATE", "DELETE")) and not HARMLESS.search(sql[:60]):
            writes.append(sql)
        return execute(sql, *rest)

    cookies = {name: cookie.value for name, cookie in client.cookies.items() if name == "sessionid"}
    with transaction.atomic(), connection.execute_wrapper(watch):
        response = getattr(client, method)(path, data)
        transaction.set_rollback(True)
    client.cookies.clear()
    client.cookies.load(cookies)
    return response, bool(writes)


def readable(world):
    """Each path with one who may read it."""
    for path, readers, _writers in ROUTES:
        who = next(
            (who for who in ("nobody", "clerk", "admin", "ee", "aen", "accountant") if who in readers), None
        )
        if who:
            yield who, path.format(**vars(world))
