"""Settings under which this process, and no other, takes the time to be a year later."""

from datetime import UTC, datetime, timedelta

from django.utils import timezone

from config.settings import *  # noqa: F403


def _a_year_fast() -> datetime:
    return datetime.now(UTC) + timedelta(days=365)


timezone.now = _a_year_fast  # Before any model takes it as a field's default.
