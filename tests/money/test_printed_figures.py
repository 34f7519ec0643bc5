"""The figures of a bill's workbook and annexures."""

from decimal import Decimal

import pytest

from billing.documents.annexures import figures_used, ra_bill_table, values_by_period
from billing.documents.grid import grid_of
from billing.documents.particulars import EarlierBill, Particulars, WorkBilled
from billing.documents.pdf import bill_html
from billing.documents.sheets import sheets_of
from billing.documents.workbook import bill_workbook
from billing.engine import case_from, price
from tests.case_files import case_data
from tests.money.formulas import Recalculated
from tests.money.steps import JANUARY, MARCH
from tests.oversight.desks import simple_case

LAKH = 100_000


def bill_of(data, **more):
    case = case_from(data)
    statement = price(case)
    named = dict.fromkeys(("office", "work", "contractor", "agreement_number"), "Made up")
    return Particulars(dated=MARCH, up_to_date=statement.up_to_date, **named, **more), case, statement


def with_limits(ceiling=None, **limits):
    """The index rises and falls by 1, 2, 4 and 10 points, and rises by 10 once more."""
    data = simple_case([101, 99, 102, 98, 104, 96, 110, 90, 110])
    clause = case_from(data).rules.model_dump(mode="json", exclude_unset=True)
    clause |= {"kinds": [kind | limits for kind in clause["kinds"]], "ceiling": ceiling}
    return data | {"clause_definition": clause}


WORKBOOKS = {
    **{
        name: case_data(name)
        for name in (
            "ap-order-examples",
            "mixed-204-ap-go-62",
            "mixed-203-odisha-gcc-54",
            "gcc-extended-past-18-months",
            "om-across-2026-rebase",
            "mixed-206-rusdip-circular-40",
        )
    },
    "cap": with_limits(cap="6"),
    "band": with_limits(band="2"),
    "whole band": with_limits(band="2", band_pays="whole"),
    "ceiling": with_limits(ceiling="0.1"),
}


@pytest.mark.parametrize("name", WORKBOOKS)
def test_every_formula_works_out_to_the_figure_that_is_saved_with_it(name):
    particulars, case, statement = bill_of(WORKBOOKS[name])
    book = Recalculated(bill_workbook(particulars, case, statement))
    assert (book.beside("Total of the lines"), book.beside("Net amount")) == (
        statement.total,
        particulars.net,
    )
    for page in book.formulas:
        for cell in (cell for row in page.iter_rows() for cell in row if cell.data_type == "f"):
            live, saved = (
                book.value(page.title, cell.coordinate),
                book.saved[page.title][cell.coordinate].value,
            )
            assert live == saved or abs(live - saved) < 1e-6, (page.title, cell.coordinate, cell.value)
    sheets = sheets_of(case, statement)
    assert sum(sheet.total for sheet in sheets) == statement.total
    assert sum(sheet.held for sheet in sheets) == statement.held
    held = [cell.value for page in book.saved for cell in page["J"] if isinstance(cell.value, int | float)]
    assert sum(Decimal(str(amount)) for amount in held) == statement.held


@pytest.mark.parametrize(
    ("earlier", "net", "with_gst", "verdict"),
    [(79_975, 25, 30, "To pay"), (80_025, -25, -30, "To recover"), (80_000, 0, 0, "Nil")],
)
def test_the_abstract_takes_off_what_was_paid_and_says_who_pays(earlier, net, with_gst, verdict):
    first = EarlierBill(number="1", through=JANUARY, net=earlier)
    parts = bill_of(simple_case([110]), earlier=[first], paid_before=5_000, gst_percent=18)
    book = Recalculated(bill_workbook(*parts))
    live = [book.beside("Net amount"), book.beside("Net amount", "C"), book.beside("With GST")]
    saved = {row[0]: row[1:] for row in book.saved.worksheets[0].iter_rows(values_only=True)}
    assert live == [*saved["Net amount"], saved["With GST"][0]] == [net, verdict, with_gst]


def test_a_first_bills_abstract_has_a_cell_for_what_was_paid_before():
    assert Recalculated(bill_workbook(*bill_of(simple_case([110])))).beside("Less paid before") == 0


def test_the_grid_has_each_periods_work_and_amount():
    _paper, case, statement = bill_of(simple_case([110, 95]))
    rows = grid_of(case, statement, sheets_of(case, statement), {})
    assert [(row.work, row.total) for row in rows] == [(10 * LAKH, 85_000), (10 * LAKH, -42_500)]


@pytest.mark.parametrize(("before", "percent"), [(9 * LAKH, 85), (10 * LAKH, None), ("1000000.50", None)])
def test_the_adjustment_is_a_percentage_only_of_work_that_this_bill_adds(before, percent):
    particulars, *_ = bill_of(
        simple_case([110]), work_billed=WorkBilled(up_to_date=10 * LAKH, previous=before)
    )
    assert (particulars.percent, particulars.percent_up_to_date) == (percent, Decimal("8.5"))


def test_tables_2_and_4_are_printed_with_their_figures():
    html = bill_html(*bill_of(case_data("rusdip-catching-up")))
    assert "1,00,00,000" in html.partition("Table 2")[2]
    assert "3,00,00,000" in html.rpartition("Table 4")[2]


def test_the_table_of_ra_bills_leads_to_r():
    data = simple_case([110, 110, 110]) | {"through": "2024-02-20"}
    data["ra_bills"][0] |= {"advance_granted": "300"}
    data["ra_bills"][1] |= {"advance_recovered": "200"}
    data["ra_bills"][0]["work"].append({"date": "2024-01-20", "amount": "50", "extra": True})
    headings, rows = ra_bill_table(case_from(data))
    assert headings == ["Bill's own total", "Extra items", "Advance granted", "Advance recovered", "R"]
    assert [row.cells for row in rows] == [
        [1_000_050, -50, 300, None, 1_000_300],
        [1_000_000, None, None, -200, 999_800],
    ]
    assert [period.total for period in values_by_period(price(case_from(data)))] == [1_000_300]

    data = case_data("ap-order-examples")
    data["ra_bills"][0] |= {"cpoh": "60", "premium": "-20", "reimbursables": "100"}
    assert [row.cells for row in ra_bill_table(case_from(data))[1]] == [[600, -60, 20, -100, 460]]


def test_every_monthly_figure_is_printed_though_it_repeats():
    _paper, case, statement = bill_of(simple_case([110, 110, 95, 95]))
    ((_name, rows),) = figures_used(case, statement).series
    assert [cited.quote.value for row in rows for cited in row if cited] == [100, 110, 110, 95, 95]
