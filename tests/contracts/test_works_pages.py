import io
from decimal import Decimal

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from common.models import HeldUpload
from contracts.models import BoqItem, Measurement, RunningBill
from contracts.services.boq import add_items, save_item
from operations.scratch.visitor import Boxes
from tests.contracts.works import APR, JAN, amounts, enter, line, make_contract, make_items
from tests.support import real_file

HEADING = {"number": "2", "date": "15-04-2024", "measured_on": "10-04-2024"}
BOQ = "No,Description,Qty,Unit,Rate,Amount\n1,Concrete,10,cum,1000,10000\n2,Windows,5,sqm,800,4000\n"


def submit(page, **typed):
    boxes = Boxes(page.text)
    return page.client.post(boxes.action or page.request["PATH_INFO"], boxes.values | typed, follow=True)


@pytest.fixture
def desk(cast, division, client_of):
    class Desk:
        client, contract = client_of(cast.clerk), make_contract(division)

        def open(self, name, *args, **query):
            return self.client.get(reverse(f"contracts:{name}", args=[self.contract.pk, *args]), query)

        def upload(self, name, content):
            file = SimpleUploadedFile("sheet", content.encode() if isinstance(content, str) else content)
            return submit(self.open(name), file=file)

    return Desk()


def cell(name, item, row=0):
    return f"{name}_{item.pk if item else 0}_{row}"


def test_an_item_is_typed_and_a_stale_edit_is_refused(desk):
    submit(desk.open("boq_add"), description="Concrete", quantity="1,000.5", rate="₹10")
    item = BoqItem.objects.get()
    first, second = desk.open("boq_edit", item.pk), desk.open("boq_edit", item.pk)
    assert "sanctioned the variation" in submit(first, description="Concrete", kind="variation").text
    submit(first, description="Concrete", rate="20")
    assert "Someone else changed" in submit(second, description="Mortar").text
    assert BoqItem.objects.get().amount == 20_010


@pytest.mark.slow
def test_the_real_boq_imports_once(desk):
    content = real_file("bills/road-boq.xlsx").read_bytes()
    preview = desk.upload("boq_import", content)
    assert not BoqItem.objects.exists()
    assert "₹55,29,056.00" in submit(preview).text
    assert "no longer open" in submit(preview).text
    assert "all these items already" in submit(desk.upload("boq_import", content), kind="original").text
    assert (BoqItem.objects.count(), BoqItem.objects.values("part").distinct().order_by().count()) == (19, 4)


def test_one_bad_row_stops_the_whole_boq(desk):
    assert "Row 4, column C" in desk.upload("boq_import", BOQ + "3,Paint,1O,sqm,5,50").text
    assert "Row 4, unit" in desk.upload("boq_import", BOQ + f"3,Paint,10,{'x' * 60},5,50").text
    assert not BoqItem.objects.exists()


def test_the_clerk_decides_where_a_boq_disagrees_with_itself(desk):
    preview = desk.upload("boq_import", BOQ + "3,Paint,10,sqm,5,60\n4,Sand,4,cum,,\n,Total,,,,15000")
    assert set(submit(preview).context["form"].errors) == {"amounts", "total", "left_out"}
    submit(preview, amounts="product", total="sheet", left_out="on")
    assert [item.amount for item in BoqItem.objects.all()] == [10_000, 4_000, 50, 950]


def test_a_sheet_without_headings_or_amounts_asks_for_its_columns(desk):
    page = desk.upload("boq_import", "Concrete,100,5\nSteel,60,7")
    submit(submit(page, first_row="1", column_description="0", column_rate="1", column_quantity="2"))
    assert [item.amount for item in BoqItem.objects.all()] == [500, 420]


def test_an_exported_boq_imports_into_another_contract(desk, cast, division):
    items = make_items(cast.clerk, desk.contract)
    enter(cast.clerk, desk.contract, 1, JAN, line(items[0], 5))
    content, desk.contract = desk.open("boq", export="xlsx").content, make_contract(division)
    submit(desk.upload("boq_import", content))
    fields = ("number", "description", "quantity", "unit", "rate", "kind")
    assert list(desk.contract.items.values_list(*fields)) == list(
        items[0].contract.items.values_list(*fields)
    )


@pytest.mark.slow
def test_the_real_bill_imports_into_an_empty_contract(desk):
    preview = desk.upload("ra_bill_import", real_file("bills/running-bill.xlsx").read_bytes())
    dates = {"date": "15-04-2024", "measured_on": "10-04-2024"}
    assert set(submit(preview, **dates).context["form"].errors) == {"total", "percent", "earlier"}
    check = submit(preview, **dates, total="lines", percent="-0.1", earlier="record", earlier_on="10-01-2024")
    assert not BoqItem.objects.exists()
    submit(check)
    desk.contract.refresh_from_db()
    assert [(bill.number, sum(amounts(bill))) for bill in RunningBill.objects.all()] == [
        ("Before 4", Decimal("3071032.03")),
        ("4", Decimal("2086325.97")),
    ]
    assert (BoqItem.objects.count(), desk.contract.tender_percent) == (17, Decimal("-0.1"))


def test_an_imported_bill_finds_its_items_and_asks_about_the_rest(desk, cast):
    concrete, windows, _studs = make_items(cast.clerk, desk.contract)
    enter(cast.clerk, desk.contract, 1, JAN, line(concrete, 4), line(windows, 5, 500))
    preview = desk.upload("ra_bill_import", BOQ.replace("Windows", "Glazing") + "3,Paint,10,sqm,5,50")
    assert set(submit(preview, **HEADING).context["form"].errors) == {"basis", "row_1", "row_2"}
    submit(submit(preview, **HEADING, basis="up_to_date", row_1=windows.pk, row_2="extra"))
    assert sorted(amounts(RunningBill.objects.last())) == [50, 1_500, 6_000]
    assert BoqItem.objects.last().kind == "extra"


def test_the_pre_filled_sheet_imports_back(desk, cast):
    concrete, windows, _studs = make_items(cast.clerk, desk.contract)
    enter(cast.clerk, desk.contract, 1, JAN, line(concrete, 4), line(windows, 5, 500))
    book = openpyxl.load_workbook(io.BytesIO(desk.open("ra_bill_sheet").content))
    assert (book.active["H4"].value, book.active["Q5"].value) == (4, "5 at 500")
    book.active["I4"], book.active["L4"], book.active["K5"] = 10, "02-03-2024", 800
    book.save(filled := io.BytesIO())
    submit(submit(desk.upload("ra_bill_import", filled.getvalue()), **HEADING))
    assert amounts(RunningBill.objects.last()) == [6_000, 1_500]
    book.active["A4"] = 10**9
    book.save(filled := io.BytesIO())
    assert "row 4, column A" in desk.upload("ra_bill_import", filled.getvalue()).text


def test_lump_sums_need_no_boq_and_a_double_click_saves_once(desk):
    typed = {cell("amount", None): "1,00,000", cell("measured_on", None): "10-01-2024", "date": "15-01-2024"}
    page = desk.open("ra_bill_new")
    submit(page, **typed)
    check = submit(page, **typed)
    assert "is saved" in submit(check).text
    assert "no longer open" in submit(check).text
    assert (amounts(RunningBill.objects.get()), HeldUpload.objects.count()) == ([100_000], 0)


def test_a_wrong_cell_is_named_and_kept(desk, cast):
    concrete, windows, _studs = make_items(cast.clerk, desk.contract)
    typed = {cell("quantity", concrete): "1,5", cell("quantity", windows): "7"}
    page = submit(desk.open("ra_bill_new"), **HEADING, **typed)
    assert "Item 1 Concrete. Quantity: Enter a number" in page.text
    assert "beyond the BOQ" in submit(page, **{cell("quantity", concrete): "250"}).text


def test_quantities_up_to_date_after_lump_sums_get_a_question(desk, cast):
    concrete, *_ = make_items(cast.clerk, desk.contract)
    enter(cast.clerk, desk.contract, 1, JAN, line(None, amount=4_000))
    page = submit(desk.open("ra_bill_new"), **HEADING, **{cell("quantity", concrete): "10"})
    submit(submit(page, covers="yes"))
    assert sum(amounts(RunningBill.objects.last())) == 6_000


def test_the_clerk_states_a_figure_with_its_reason_and_an_edit_keeps_it(desk, cast, division):
    desk.contract = make_contract(division, "ap-go-62", cpoh_percent="25", gst_percent="18")
    concrete, *_ = make_items(cast.clerk, desk.contract)
    save_item(by=cast.clerk, item=concrete, coefficients={desk.contract.components.get(): Decimal("0.3")})
    check = submit(desk.open("ra_bill_new"), **HEADING, **{cell("quantity", concrete): "10"})
    assert (check.context["figure_rows"][-1].derived, check.context["steps_to_r"][-1].amount) == (3, 8_000)
    cement = f"material_{desk.contract.components.get().pk}"
    check = submit(submit(check, **{cement: "2.9"}, cpoh="1900"))
    assert set(check.context["form"].errors) == {"reason_cpoh", f"reason_{cement}"}
    submit(check, **{f"reason_{cement}": "Cement register"}, reason_cpoh="As passed")
    submit(submit(desk.open("ra_bill_edit", RunningBill.objects.get().pk), mb_number="12"))
    bill = RunningBill.objects.get()
    assert (bill.cpoh, bill.materials.get().quantity, bill.measurements.get().mb_number) == (
        1900,
        Decimal("2.9"),
        "12",
    )


@pytest.mark.parametrize(
    ("clause", "fields"),
    [
        ("rusdip-circular-40", set()),
        ("odisha-gcc-54", {"paid"}),
        ("odisha-om-15847", {"advance_granted", "advance_recovered"}),
    ],
)
def test_only_what_the_clause_uses_is_asked(desk, division, clause, fields):
    desk.contract = make_contract(division, clause)
    assert set(desk.open("ra_bill_new").context["form"].fields) == {"number", "date", "basis", *fields}


def test_nobody_saves_over_a_change_that_they_have_not_seen(desk, cast):
    concrete, *_ = make_items(cast.clerk, desk.contract)
    bill = enter(cast.clerk, desk.contract, 1, JAN, line(concrete, 4))
    mine, theirs = desk.open("ra_bill_edit", bill.pk), desk.open("ra_bill_edit", bill.pk)
    next_bill = submit(desk.open("ra_bill_new"), **HEADING, **{cell("quantity", concrete): "10"})
    submit(submit(theirs, **{cell("quantity", concrete): "5"}))
    assert "Someone else changed" in submit(mine, **{cell("quantity", concrete): "6"}).text
    again = submit(next_bill)
    assert "changed meanwhile" in again.text
    submit(again)
    assert [entry.amount for entry in Measurement.objects.order_by("id")] == [5_000, 5_000]


@pytest.mark.slow
def test_a_bill_of_2000_items_is_entered_saved_and_reopened(desk, cast):
    items = [
        BoqItem(number=str(n), description=f"Item {n}", quantity=Decimal(9), rate=Decimal(10))
        for n in range(2000)
    ]
    items = add_items(by=cast.clerk, contract=desk.contract, items=items)
    sheet = "No,Description,Qty,Rate\n" + "".join(f"{n},Item {n},2,10\n" for n in range(2000))
    submit(submit(desk.upload("ra_bill_import", sheet), **HEADING, basis="up_to_date"))
    bill = RunningBill.objects.get()
    with CaptureQueriesContext(connection) as queries:
        page = desk.open("ra_bill_edit", bill.pk)
        desk.open("ra_bill", bill.pk)
    assert len(queries) < 60
    page = submit(page, go="20", **{cell("quantity", items[0]): "3"})
    submit(submit(page, **{cell("quantity", items[-1]): "4"}))
    assert sum(amounts(bill)) == 40_030


@pytest.mark.slow
def test_who_may_open_each_page(desk, cast, client_of):
    concrete, *_ = make_items(cast.clerk, desk.contract)
    bill = enter(cast.clerk, desk.contract, 1, APR, line(concrete, 4))
    token = "0" * 8 + "-0000" * 3 + "-" + "0" * 12
    reading = {
        "boq": [],
        "ra_bills": [],
        "ra_bill_sheet": [],
        "boq_item": [concrete.pk],
        "ra_bill": [bill.pk],
    }
    writing = dict.fromkeys(["boq_add", "boq_delete", "boq_import", "ra_bill_new", "ra_bill_import"], ())
    writing |= dict.fromkeys(["ra_bill_edit", "ra_bill_paid", "ra_bill_delete"], (bill.pk,))
    writing |= dict.fromkeys(["boq_preview", "ra_bill_columns", "ra_bill_draft", "ra_bill_check"], (token,))
    outsider, auditor = client_of(cast.outsider), client_of(cast.auditor)
    for name, args in (reading | writing | {"boq_edit": [concrete.pk]}).items():
        url = reverse(f"contracts:{name}", args=[desk.contract.pk, *args])
        assert outsider.get(url).status_code == 404
        assert auditor.post(url).status_code == (200 if name in reading else 403)
    for name, args in reading.items():
        for query in (
            {"sort": "-number", "page": "x", "q": "\0", "kind": "?", "unpaid": "no"},
            {"export": "csv"},
        ):
            assert desk.open(name, *args, **query).status_code == 200
