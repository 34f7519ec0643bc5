from decimal import Decimal

import pytest

from contracts.models import RunningBill
from contracts.services.boq import save_item
from tests.browsing import check_page, press, sign_in
from tests.contracts.works import JAN, amounts, enter, line, make_contract, make_items

pytestmark = pytest.mark.browser
BILL = """SECOND RUNNING BILL
No\tParticulars\tQuantity\tUnit\tRate\tAmount
1\tConcrete\t10\tcum\t1000\t10000
2\tWindows\t5\tsqm\t500\t2500
\t\t\t\tPart rate only
\tTotal\t\t\t\t13000
\tLess tender discount 2%\t\t\t\t130
\tLess paid in previous bills\t\t\t\t4950"""


def test_a_bill_is_entered_from_the_keyboard(page, cast, division):
    contract = make_contract(
        division, "ap-go-62", tender_percent="-2", cpoh_percent="13.615", gst_percent="18"
    )
    concrete, windows, studs = make_items(cast.clerk, contract)
    save_item(by=cast.clerk, item=concrete, coefficients={contract.components.get(): Decimal("0.32")})
    enter(cast.clerk, contract, 1, JAN, line(concrete, 100), line(windows, 10, 500))
    sign_in(page, "clerk")
    for path in ("boq/", f"boq/{concrete.pk}/", f"boq/{concrete.pk}/edit/", "ra-bills/", "ra-bills/new/"):
        page.goto(f"/contracts/{contract.pk}/{path}")
        check_page(page, "works-" + path.replace("/", "-"))
    page.fill("[name=date]", "20-07-2024")
    page.fill("[name=measured_on]", "15-07-2024")
    page.focus(f"[name=quantity_{concrete.pk}_0]")
    page.keyboard.type("95\n12")
    page.keyboard.press("Tab")
    page.keyboard.type("800")
    page.fill(f"[name=quantity_{studs.pk}_0]", "2x")
    with page.expect_navigation():
        page.keyboard.press("Control+Enter")
    check_page(page, "works-wrong-cell")
    page.fill(f"[name=quantity_{studs.pk}_0]", "250")
    press(page, "Continue to check the bill")
    check_page(page, "works-check")
    press(page, "Save the bill")
    check_page(page, "works-bill")
    assert sorted(amounts(RunningBill.objects.last())) == [-5_000, 1_600, 3_000, 12_500]


def test_sheets_are_imported(page, cast, division):
    contract = make_contract(division, "odisha-om-15847")
    sign_in(page, "clerk")
    page.goto(f"/contracts/{contract.pk}/ra-bills/new/")
    check_page(page, "works-lump-sums")
    for tab in ("boq", "ra-bills"):
        page.goto(f"/contracts/{contract.pk}/{tab}/import/")
        page.fill("[name=pasted]", BILL)
        press(page, "Read the sheet")
        check_page(page, f"works-{tab}-preview")
    for name, day in {"date": "20-04-2024", "measured_on": "15-04-2024", "earlier_on": "10-02-2024"}.items():
        page.fill(f"[name={name}]", day)
    for label in ("The lines", "works out: 1% discount", "Record it"):
        page.get_by_label(label).check()
    press(page, "Continue to check the bill")
    check_page(page, "works-import-check")
    press(page, "Save the bill")
    assert [sum(amounts(bill)) for bill in RunningBill.objects.all()] == [5_000, 7_500]
