"""Check a claim, on the mistakes that classes and quarters bring. Each claimed amount is worked by hand."""

from datetime import date
from decimal import Decimal

import pytest

from billing.engine import case_from, price
from common.periods import quarter_of
from oversight.scrutiny.checking import scrutinise
from oversight.scrutiny.report import Claimed, Verdict
from tests.classes.railway import bill, railway, series, work
from tests.own_clauses import example


class NoRecords:
    tender_percent = Decimal(0)

    def neighbours(self, key):
        return []

    def history(self, key):
        return {}


def checked(data, component, period, amount):
    claim = [Claimed(component=component, period=period, amount=Decimal(amount))]
    return scrutinise(case_from(data), claim, NoRecords())


def august():
    """Labour is 104.1, 107.3 and 112.9 in the three quarters."""
    extra = work("2024-08-20", 1_073_000, extra=True, base_month="2024-06")
    others = work("2024-08-20", 1_420_000, "9C"), work("2024-08-20", 2_250_000, "9E")
    data = railway(bill(work("2024-08-20", 8_310_000), extra, *others))
    data["components"].append({"name": "Cement", "kind": "cement", "series": "flat"})
    data["classes"] |= {"9C": {"Cement": 85}, "9E": {"Labour": 25, "Plant": 30, "Fuel": 20, "Other": 10}}
    data["series"]["labour"] = series(100, *[104.1] * 3, *[107.3] * 3, 112.9)
    return data


# Ours: 2,14,398 on 9A, 11,200 on the extra item, and 72,562.50 on 9E.
@pytest.mark.parametrize(
    ("amount", "said"),
    [
        ("162388.50", "The figure for May–Jul 2024 was used."),  # 1,21,326 + 0 + 41,062.50
        ("84804.50", "The figure for Feb–Apr 2024 was used."),  # 68,142 − 6,400 + 23,062.50
        ("334796.50", "The work of class 9C was left in the value of class 9A, and also paid apart."),
        ("283648.00", "Work of class 9E was given the share of class 9A."),
        ("314643.90", "An extra item was adjusted from the contract's base month, and not from its own."),
    ],
)
def test_the_mistake_is_named(amount, said):
    (finding,) = checked(august(), "Labour", quarter_of(date(2024, 8, 1), 2), amount).findings
    assert finding.ours == Decimal("298160.50")
    assert (finding.verdict, finding.explanation.said) == (Verdict.EXPLAINED, said)


def test_it_names_the_absent_figures_that_would_let_it_try_more():
    data = august()
    del data["series"]["labour"]["monthly"]["2024-03"]
    report = checked(data, "Labour", quarter_of(date(2024, 8, 1), 2), "84804.50")
    assert report.findings[0].verdict == Verdict.UNEXPLAINED
    assert (
        report.notes[-1]
        == "More mistakes could be tried if these figures were entered: labour, Dec 2023, Mar 2024."
    )


def test_cement_left_in_r_under_a_clause_that_takes_it_out():
    data = example("waghur-case")
    case = case_from(data)
    first = case.ra_bills[0]
    for one in data["ra_bills"]:
        one["materials"] = [use for use in one["materials"] if use["component"] != "Cement"]
    wrong = next(line for line in price(case_from(data)).lines if line.component == "Material")
    (finding,) = checked(example("waghur-case"), "Material", first.span, wrong.amount).findings
    assert finding.explanation.said == "Cement was left in R, and also paid apart."
