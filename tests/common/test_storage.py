from datetime import date
from decimal import Decimal

import pytest
from django.db import IntegrityError, connection, transaction
from django.db.models import Sum

from common.files import store_file
from indices.models import Figure, Publication, Series


@pytest.fixture
def add_figure(db):
    series = Series.objects.create(
        source="other", code="x", name="Made up", unit="index", frequency="monthly"
    )
    publication = Publication.objects.create(source="other", issued_on=date(2024, 1, 1))
    return lambda value: Figure.objects.create(
        series=series, publication=publication, at=date(2024, 1, 1), value=Decimal(value)
    )


def test_sums_are_exact(add_figure):
    for value in ["99999999999.000001", "0.1", "0.2"]:
        add_figure(value)
    assert Figure.objects.aggregate(sum=Sum("value"))["sum"] == Decimal("99999999999.300001")
    assert Figure.objects.filter(value__gt=Decimal("0.15")).count() == 2


def test_a_value_is_never_rounded_to_fit(add_figure):
    with pytest.raises(ValueError, match="more than 6 decimal places"):
        add_figure("0.1234567")


def test_sql_cannot_change_a_sealed_row(db):
    stored = store_file("scan.pdf", b"x")
    attempts = ["UPDATE common_attachment SET name = 'y'", "DELETE FROM common_attachment"]
    if connection.vendor == "sqlite":
        attempts.append("INSERT OR REPLACE INTO common_attachment SELECT * FROM common_attachment")
    for sql in attempts:
        with pytest.raises(IntegrityError, match="sealed"), transaction.atomic():
            connection.cursor().execute(sql)
    stored.refresh_from_db()
    assert stored.name == "scan.pdf"
