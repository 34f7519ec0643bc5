from datetime import date
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from common.sheets import SheetError, TableNotFound, read_paste, read_sheets
from contracts.models import PlanLine
from contracts.plan_sheets.reading import read_plan
from contracts.plan_sheets.writing import sheet_to_fill
from contracts.selectors.plans import planned
from contracts.services.activities import save_lines
from contracts.tabulations.excel import tables_workbook
from contracts.tabulations.subjects import subject_or_404
from tests.contracts.planning import contract_with_boq, draft

APRIL, MAY, JUNE = (date(2024, month, 1) for month in (4, 5, 6))
HEAD = "Activity|Item no|Description|Qty|Rate|Apr-24|May-24|Jun-24\n"


@pytest.fixture
def contract(division):
    return contract_with_boq(division)


def read(text, contract, only=None):
    return read_plan([read_paste(text.replace("|", "\t"))], contract, only)


def as_read(entry):
    return [(line.item.pk, line.quantity, line.values) for line in entry.lines]


def as_stored(one):
    return [(line.item_id, line.quantity, line.values) for line in one.lines]


def test_our_own_sheets_read_back_as_they_are(contract, cast):
    plan = draft(contract, cast)
    activities = planned(plan)
    found = read_plan(read_sheets(sheet_to_fill(contract, activities)), contract)
    assert [as_read(entry) for entry in found.activities] == [as_stored(one) for one in activities]
    assert found.warnings == []
    one = activities[0]
    table_1 = tables_workbook(subject_or_404(contract, "table-1", one.activity.pk).tables)
    for content in (table_1, sheet_to_fill(contract, activities, one)):
        found = read_plan(read_sheets(content), contract, one.activity)
        assert (as_read(found.activities[0]), found.warnings) == (as_stored(one), [])
    every_table = tables_workbook(subject_or_404(contract, "plan", plan.pk).tables)
    with pytest.raises(TableNotFound, match="More than one sheet"):
        read_plan(read_sheets(every_table), contract, one.activity)


def test_the_circulars_own_layout(contract, cast):
    text = """Table-1||||||
S. No.|BOQ Item No.|Brief of BOQ item|Quantity required for this activity|Rate as per BOQ|Amount|Planned
||||||Apr 2024|May 2024
(1)|(2)|(3)|(4)|(5)|(6)=(4)x(5)|(7)
1|1.1|Earthwork|1,000|100|1,00,000|₹60,000|40000
Monthly distribution||||||60000|40000
Quarterly distribution||||||100000
Signature of Contractor||Sign of ACM/DCM DSC|AEn Contract incharge||EE & Head of IPIU"""
    (entry,) = read(text, contract, draft(contract, cast).activities.first()).activities
    assert as_read(entry) == [(contract.items.first().pk, 1000, {APRIL: 60000, MAY: 40000})]


def test_what_excel_does_to_numbers_is_undone(contract):
    rows = "Sewers|1.1|RCC pipe|1||400.166667|400.166667|400.166667\n"
    rows += "|01-Jan|Earthwork|2||200|-|\nTotal|||3||600||"
    (entry,) = read(HEAD + rows, contract).activities
    assert [line.item.description for line in entry.lines] == ["RCC pipe, 300 mm", "Earthwork in trenches"]
    assert sum(entry.lines[0].values.values()) == Decimal("1200.50")


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (HEAD + "A|1.1||5||1||", "column B: the BOQ has several items “1.1”"),
        (HEAD + "A|7||5||1||", "the BOQ has no item “7”"),
        (
            HEAD + "A|1.1|Earthwork|5|99|1||",
            "column E: the BOQ's rate for “1.1 Earthwork in trenches” is 100",
        ),
        (HEAD + "A|1.1|Earthwork|5||1|lots|", "Row 2, column G: “lots” is not a number"),
        (HEAD + "A|1.1|Earthwork|||1||", "column D: this cell must be filled in"),
        (HEAD + "|1.1|Earthwork|5||1||", "give the activity's name"),
        (HEAD + "A|1.1|Earthwork|5||1||\n" * 2, "in this activity twice"),
        (
            HEAD.replace("Jun-24", "Jun-25") + "A|1.1|Earthwork|5||||1",
            "Jun 2025 is outside the contract's time",
        ),
        (HEAD.replace("Jun", "May") + "A|1.1|Earthwork|5||1||", "May 2024 heads more than one column"),
        (HEAD.replace("-24", "") + "A|1.1|Earthwork|5||1||", "no column is headed by a month"),
    ],
)
def test_a_doubt_is_named_and_not_guessed_at(contract, text, fault):
    with pytest.raises(SheetError, match=fault):
        read(text, contract)


def test_a_misspelt_month_is_not_dropped_silently(contract):
    found = read(HEAD.replace("May-24", "Mya-24") + "A|1.1|Earthwork|5||1|2|3", contract)
    assert "Column G (“Mya-24”)" in found.warnings[0]


def upload(client, url, text):
    return client.post(
        url, {"file": SimpleUploadedFile("plan.csv", text.replace("|", ",").encode())}, follow=True
    )


def test_an_upload_is_previewed_and_then_saved_whole_or_not_at_all(contract, cast, client_of):
    clerk, url = client_of(cast.clerk), reverse("contracts:plan_upload", args=[contract.pk])
    good = HEAD + "Digging|1.1|Earthwork|1000||50000||50000\n"
    refused = upload(clerk, url, good + "Laying|1.10|RCC|1||-5||")
    assert "cannot be below zero" in clerk.post(refused.redirect_chain[-1][0], {"version": 0}).text
    preview = upload(clerk, url, good)
    assert "is in no activity" in preview.text
    assert not contract.plans.exists()
    clerk.post(preview.redirect_chain[-1][0], {"version": 0})
    assert PlanLine.objects.get().values == {APRIL: 50000, JUNE: 50000}
    assert clerk.post(preview.redirect_chain[-1][0], {"version": 0}).status_code == 404


def test_an_upload_does_not_overwrite_an_edit_made_during_its_preview(contract, cast, client_of):
    activity, clerk = draft(contract, cast).activities.first(), client_of(cast.clerk)
    url = reverse("contracts:activity_upload", args=[contract.pk, activity.pk])
    preview_url = upload(clerk, url, HEAD + "|1.1|Earthwork|1||100||").redirect_chain[-1][0]
    save_lines(by=cast.clerk, activity=activity, lines=[])
    assert "Someone else changed" in clerk.post(preview_url, {"version": 1}).text
    clerk.post(preview_url, {"version": 2})
    assert activity.lines.get().amount == 100
