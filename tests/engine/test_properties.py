"""What must hold for any contract. Each example is a case file with its work and figures varied."""

import json
from datetime import date, timedelta
from decimal import Decimal

from hypothesis import given
from hypothesis import strategies as st

from tests.case_files import CASES, amounts, priced

PRICEABLE = [text for path in CASES if json.loads(text := path.read_text())["expected"]["status"] == "ok"]


def figures_of(series):
    return series.get("monthly") or series["dated"]


@st.composite
def contracts(draw):
    data = json.loads(draw(st.sampled_from(PRICEABLE)))
    random = draw(st.randoms(use_true_random=True))
    for bill in data["ra_bills"]:
        for work in bill["work"]:
            work["amount"] = str(Decimal(random.randint(1, 10**9)) / 100)
        for use in bill.get("materials", []):
            use["quantity"] = str(Decimal(random.randint(-(10**4), 10**6)) / 1000)
    for figures in map(figures_of, data["series"].values()):
        for at, value in figures.items():
            figures[at] = str(round(Decimal(value) * random.randint(80, 120) / 100, 2))
    return data


@given(contracts(), st.decimals(1, 90_000, places=2))
def test_unchanged_prices_give_zero(data, level):
    data.get("settings", {}).update(base_places=2, current_places=2)
    for series in data["series"].values():
        figures_of(series).update(dict.fromkeys(figures_of(series), str(level)))
        for rate in series.get("fixed", []):
            rate["value"] = str(level)
        series.get("continued_by", {}).update(factor="1")
    for component in data["components"]:
        if "initial_rate" in component:
            component["initial_rate"] = str(level)
    statement = priced(data)
    assert statement.lines
    assert {line.computed for line in statement.lines} == {0}


def shuffled(value, random):
    if isinstance(value, dict):
        return {key: shuffled(value[key], random) for key in random.sample(list(value), len(value))}
    if isinstance(value, list):
        return [shuffled(item, random) for item in random.sample(value, len(value))]
    return value


@given(contracts(), st.randoms(use_true_random=True))
def test_the_order_of_entries_does_not_matter(data, random):
    def lines(statement):
        return sorted(line.model_dump_json() for line in statement.lines)

    assert lines(priced(shuffled(data, random))) == lines(priced(data))


@given(contracts(), st.lists(st.integers(1, 700), min_size=1, max_size=4))
def test_a_series_of_bills_adds_up_to_one_bill_for_the_whole(data, days_earlier):
    """A period keeps the amount that its first bill gave it, so the new periods alone make the whole."""
    data["contract"].pop("completed", None)  # Payments after completion do reopen the last period.
    last = date.fromisoformat(data["through"])
    data["through"] = str(last := last - timedelta(days=100))
    billed = {}
    for days in [*sorted(days_earlier, reverse=True), 0]:
        so_far = amounts(priced(data | {"through": str(last - timedelta(days=days))}))
        assert billed.items() <= so_far.items()
        billed = so_far | billed
    assert sum(billed.values()) == priced(data).total


@given(contracts(), st.data())
def test_a_missing_figure_never_gives_an_amount(data, more):
    quote = more.draw(st.sampled_from([quote for quote in priced(data).quotes() if not quote.until]))
    series = data["series"][quote.series]
    if quote.monthly:
        del series["monthly"][f"{quote.at:%Y-%m}"]
    else:
        series["confirmed_until"] = str(quote.at - timedelta(days=1))
    statement = priced(data)
    assert (statement.status, statement.total, statement.lines) == ("missing_figures", None, [])
    assert {missing.series for missing in statement.missing} == {quote.series}
    assert "total" not in json.loads(statement.as_json())
