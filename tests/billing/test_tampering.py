"""The database refuses changes to a sealed bill; and if its owner lifts that, check_ledger finds them."""

from datetime import date
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.db import DatabaseError, connection, transaction

from billing.models import PdfPart
from tests.bills import bill_at
from tests.support import drop_triggers

STEPS = "(SELECT id FROM billing_step WHERE bill_id = {bill})"
LAST = "(SELECT MAX(id) FROM billing_step WHERE bill_id = {bill})"
CHANGES = [
    "UPDATE billing_bill SET net = net + 100 WHERE id = {bill}",
    "UPDATE billing_bill SET state = 'paid' WHERE id = {bill}",
    "UPDATE billing_bill SET state = 'draft' WHERE id = {bill}",
    "UPDATE billing_bill SET serial = 7 WHERE id = {bill}",
    "UPDATE billing_bill SET outstanding = 0 WHERE id = {bill}",
    "UPDATE billing_seal SET case_json = REPLACE(case_json, '2022', '2021') WHERE bill_id = {bill}",
    "UPDATE billing_seal SET statement_json = '{{}}' WHERE bill_id = {bill}",
    "UPDATE billing_step SET name = 'Someone else' WHERE bill_id = {bill} AND position = 2",
    f"UPDATE billing_pdfpart SET content = (SELECT content FROM billing_pdfpart ORDER BY step_id LIMIT 1) "
    f"WHERE step_id = {LAST}",
    f"DELETE FROM billing_pdfpart WHERE step_id = {LAST}; DELETE FROM billing_step WHERE id = {LAST}",
    "DELETE FROM billing_seal WHERE bill_id = {bill}",
    f"DELETE FROM billing_pdfpart WHERE step_id IN {STEPS}; DELETE FROM billing_step WHERE id IN {STEPS}; "
    "DELETE FROM billing_seal WHERE bill_id = {bill}; DELETE FROM billing_figureuse WHERE bill_id = {bill}; "
    "DELETE FROM billing_bill WHERE id = {bill}",
]


def run(sql, bill):
    with connection.cursor() as cursor:
        for statement in sql.format(bill=bill.pk).split("; "):
            cursor.execute(statement)


@pytest.fixture
def bill(road, no_rendering):
    return bill_at("approved", road, date(2022, 10, 31))


def test_direct_sql_changes_and_deletes_nothing(bill):
    for sql in [*CHANGES, "DELETE FROM billing_bill WHERE id = {bill}", "DELETE FROM billing_step"]:
        with pytest.raises(DatabaseError, match="sealed"), transaction.atomic():
            run(sql, bill)
    assert PdfPart.objects.count() == 5


@pytest.mark.slow
def test_check_ledger_names_the_bill_that_was_tampered_with(bill):
    call_command("check_ledger", stdout=StringIO())
    drop_triggers()
    for sql in [*CHANGES, "UPDATE billing_numberseries SET last = 0"]:
        with transaction.atomic():
            run(sql, bill)
            with pytest.raises(CommandError, match="not sound"):
                call_command("check_ledger", stdout=(out := StringIO()))
            assert bill.number in out.getvalue(), sql
            transaction.set_rollback(True)
