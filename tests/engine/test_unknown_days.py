"""Days that nobody confirmed, and figures that will never be final."""

from datetime import date, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from billing.engine import InvalidCase, case_from, price
from billing.engine.case import Series
from billing.engine.missing import gaps
from billing.engine.rates import Rates
from billing.engine.trimming import trimmed
from common.periods import Span, joined, without
from tests.oversight.desks import simple_case

JAN = date(2024, 1, 1)
SPANS = st.lists(st.integers(0, 40), min_size=2, max_size=2).map(
    lambda ends: Span(*(JAN + timedelta(n) for n in sorted(ends)))
)


def days_of(*spans):
    return {span.first + timedelta(n) for span in spans for n in range(span.days)}


@given(SPANS, st.lists(SPANS, max_size=4))
def test_a_mean_lacks_exactly_the_days_that_nobody_confirmed(span, holes):
    series = {
        "dated": {"2024-01-01": 100, "2024-01-20": 110},
        "confirmed_until": "2024-03-01",
        "unconfirmed": [{"from": hole.first, "until": hole.last} for hole in holes],
    }
    rates = Rates({"s": Series.model_validate(series)}, False)
    mean, lacking = rates.mean("s", span, 2), days_of(span) & days_of(*holes)
    assert {date.fromisoformat(missing.at) for missing in rates.missing} == lacking
    assert (mean is None) == bool(lacking)
    assert days_of(*without(span, holes)) == days_of(span) - lacking
    assert days_of(*joined(holes)) == days_of(*holes)


@pytest.mark.parametrize(
    ("keys", "fault"),
    [
        ({"unconfirmed": [{"from": "2024-01-01", "until": "2024-01-02"}]}, "for dated series only"),
        ({"stays_provisional": ["2024-01"]}, "not among the provisional"),
    ],
)
def test_a_key_that_does_not_fit_its_series_is_refused(keys, fault):
    data = simple_case([101])
    data["series"]["all"] |= keys
    with pytest.raises(InvalidCase, match=fault):
        case_from(data)


def linked_case(**successor):
    data = simple_case([101, 102], months=3)
    link = {"series": "new", "from": "2024-03", "factor": "1"}
    data["series"]["all"] |= {"provisional": ["2024-01", "2024-02"], "continued_by": link}
    data["series"]["new"] = {"monthly": {"2024-03": "103"}, **successor}
    return data


def test_the_last_figures_of_an_ended_base_promise_no_later_bill():
    case = case_from(linked_case())
    statement = price(case)
    (warning,) = [text for text in statement.warnings if "provisional" in text]
    assert "stay provisional" in warning
    assert "Jan 2024 and Feb 2024" in warning
    assert "later bill" not in warning
    assert price(trimmed(case, statement)).warnings == statement.warnings


def test_the_successors_provisional_figure_is_still_put_right_later():
    assert "Some other figures are provisional. A later bill" in " ".join(
        price(case_from(linked_case(provisional=["2024-03"]))).warnings
    )


def test_a_contract_that_waits_for_final_figures_is_told_that_none_will_come():
    case = case_from(linked_case() | {"settings": {"final_only": True}})
    (gap,) = gaps(case, price(case))
    assert "Jan–Feb 2024 (the figure stays provisional" in str(gap)
