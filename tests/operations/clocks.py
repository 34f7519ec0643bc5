"""A wrong clock, for this process alone."""

from datetime import datetime, timedelta
from unittest.mock import patch

YEAR = timedelta(days=365)


class _StandsIn(type):
    def __instancecheck__(cls, value):
        return isinstance(value, datetime)


def clock_out_by(error):
    """Below `timezone.now`, so that a field which took that function as its default is wrong too."""

    class Wrong(metaclass=_StandsIn):
        @staticmethod
        def now(tz=None):
            return datetime.now(tz) + error

    return patch("django.utils.timezone.datetime", Wrong)
