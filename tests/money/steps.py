"""What the tests about money share."""

from contextlib import contextmanager
from datetime import date

import pytest
from django.core.exceptions import ValidationError
from django.db import transaction

JANUARY, FEBRUARY, MARCH = date(2024, 1, 31), date(2024, 2, 29), date(2024, 3, 31)


def refused(why):
    return pytest.raises(ValidationError, match=why)


@contextmanager
def undone():
    """For trying several things on one contract, each from the same start."""
    with transaction.atomic():
        yield
        transaction.set_rollback(True)
