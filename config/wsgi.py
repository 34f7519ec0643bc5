import os
from contextlib import suppress

from django import db
from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
application = get_wsgi_application()

from operations.services.upgrade import require_our_key  # noqa: E402

with suppress(db.Error):  # Pages say that the database is down.
    require_our_key()
db.connection.close()
