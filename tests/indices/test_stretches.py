"""A dated price is known only on the days that someone confirmed on purpose."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from billing.engine.trimming import trimmed
from billing.selectors.cases import build_case
from billing.selectors.drafts import MissingFigures, statement_for
from common.periods import Span
from indices.catalogue import series_for
from indices.models import Confirmation
from indices.selectors.figures import confirmed_stretches
from indices.selectors.series import with_latest
from indices.services.figures import (
    Entry,
    confirm_unchanged,
    record_figures,
    withdraw_confirmation,
    withdraw_publication,
)
from indices.services.series import add_series
from indices.sources import bitumen_series
from tests.case_files import stored
from tests.oversight.desks import accrual_of, simple, simple_case

AUGUST, JUNE = date(2023, 8, 1), date(2024, 6, 1)


def bitumen_case():
    """₹10 lakh in each of December, March and June, on a base of August. Each ₹400 earns ₹8,500."""
    data = simple_case([], bids_due="2023-08-29", bids_opened="2023-08-29", start="2023-10-01")
    data["components"] = [{"name": "Bitumen", "kind": "bitumen", "share": "100", "series": "all"}]
    data["ra_bills"] = [
        {"number": str(n), "date": day, "work": [{"date": day, "amount": "1000000"}]}
        for n, day in enumerate(["2023-12-20", "2024-03-20", "2024-06-20"], 1)
    ]
    data["series"]["all"] = {"dated": {"2023-08-01": 40_000}, "confirmed_until": "2024-12-31"}
    return data


@pytest.fixture
def price(cast):
    return add_series(by=cast.admin, series=bitumen_series("Made-up depot", "VG-30"))


@pytest.fixture
def contract(price, division):
    contract, through = stored(bitumen_case(), division)
    contract.components.update(series=price)
    contract.through = through
    return contract


@pytest.fixture
def admin(cast, client_of):
    return client_of(cast.admin)


def type_prices(admin, series, prices, **more):
    """Through the grid and its check. Returns the check's text."""
    typed = {"reference": "Made-up circular", "dated": "01-07-2024", **more}
    for n, (day, value) in enumerate(prices.items()):
        typed |= {f"series_{n}": series.pk, f"when_{n}": day, f"value_{n}": value}
    check = admin.post(f"/rates/series/{series.pk}/enter/", typed, follow=True)
    assert admin.post(check.redirect_chain[-1][0], {"seen": check.context["seen"]}).status_code == 302
    return check.text


def confirm(admin, series, first, until):
    url = f"/rates/series/{series.pk}/confirm/?first={first}&until={until}"
    return admin.post(
        url, {"checked_in": "The depot's list", "stamp": admin.get(url).context["series"].stamp}
    )


def due(admin, contract):
    accrual_of(contract)
    return [
        span.label
        for one in admin.get("/rates/due/").context["due"]
        for s in one.spans.values()
        for span in s
    ]


def known(series):
    return [span.label for span in confirmed_stretches([series.pk]).get(series.pk, [])]


def enter(series, prices, **more):
    entries = [Entry(series, day, Decimal(value)) for day, value in prices.items()]
    return record_figures(by=None, entries=entries, reference="Made up", dated=max(prices), **more)


@pytest.mark.parametrize("together", [True, False])
def test_junes_price_does_not_confirm_december_and_march(admin, price, contract, together):
    august = {"01-08-2023": "40000"}
    if not together:
        type_prices(admin, price, august)
    prices = (august if together else {}) | {"01-06-2024": "44000"}
    check = type_prices(admin, price, prices, confirmed_until="30-06-2024")
    assert "02-08-2023 to 31-05-2024: the price for these days is not confirmed" in check
    assert due(admin, contract) == ["15-12-2023", "15-03-2024"]
    assert "with gaps" in admin.get("/rates/?source=bitumen").text
    with pytest.raises(MissingFigures, match="15-12-2023, 15-03-2024"):
        statement_for(contract, contract.through)

    type_prices(admin, price, {"01-03-2024": "42000"}, confirmed_until="15-03-2024")
    assert due(admin, contract) == ["15-12-2023"]
    confirm(admin, price, "02-08-2023", "31-12-2023")
    assert due(admin, contract) == []
    case, statement = statement_for(contract, contract.through)
    assert [line.amount for line in statement.lines] == [0, 42_500, 85_000]
    assert [str(gap.first_day) for gap in trimmed(case, statement).series[str(price.pk)].unconfirmed] == [
        "2024-01-01",
        "2024-03-16",
    ]


def test_a_list_that_is_said_to_be_complete_confirms_the_days_between(admin, price):
    check = type_prices(admin, price, {"01-08-2023": "40000", "01-06-2024": "44000"}, complete="on")
    assert "did not change in these 305 days" in check
    assert known(price) == ["01-08-2023 to 01-06-2024"]


def test_months_are_not_confirmed_in_one_click_and_can_be_taken_back(admin, price, contract, cast):
    type_prices(admin, price, {"01-08-2023": "40000"})
    assert len(due(admin, contract)) == 3
    url = f"/rates/series/{price.pk}/confirm/"
    for page in ("/rates/due/", "/rates/?source=bitumen", price.get_absolute_url()):
        text = admin.get(page).text
        assert f'href="{url}' in text
        assert f'action="{url}' not in text
    asked = f"{url}?first=02-08-2023&until=30-06-2024"
    page = admin.get(asked)
    assert "Confirm these 334 days" in page.text
    assert "unusually long" in page.text
    stamp = page.context["series"].stamp
    assert "required" in admin.post(asked, {"stamp": stamp}).text
    assert "changed meanwhile" in admin.post(asked, {"stamp": stamp - 1, "checked_in": "A list"}).text
    assert known(price) == ["01-08-2023"]
    confirm(admin, price, "02-08-2023", "30-06-2024")
    assert due(admin, contract) == []

    back = f"/rates/series/{price.pk}/unconfirm/"
    assert f"{back}?first=02-08-2023&amp;until=30-06-2024" in admin.get(price.get_absolute_url()).text
    page = admin.post(f"{back}?first=01-01-2024&until=31-03-2024", {"reason": "It rose"}, follow=True)
    assert "It rose" in page.text
    assert known(price) == ["Aug–Dec 2023", "Apr–Jun 2024"]
    assert due(admin, contract) == ["15-03-2024"]
    assert Confirmation.objects.filter(series=price, by=cast.admin).count() == 4  # None was deleted.


def test_withdrawn_days_are_unknown_however_many_had_confirmed_them(price, cast):
    enter(price, {AUGUST: 40_000}, confirmed_until=date(2023, 12, 31))
    confirm_unchanged(by=cast.admin, series=price, first=AUGUST, until=JUNE)
    days = {"series": price, "first": date(2023, 10, 1), "until": JUNE, "reason": "Unchecked"}
    with pytest.raises(PermissionDenied):
        withdraw_confirmation(by=cast.clerk, **days)
    withdraw_confirmation(by=cast.admin, **days)
    assert known(price) == ["Aug–Sep 2023"]
    assert with_latest(type(price).objects).get(pk=price.pk).confirmed_until == date(2023, 9, 30)
    with pytest.raises(ValidationError, match="nothing to withdraw"):
        withdraw_confirmation(by=cast.admin, **days)


def test_a_withdrawn_prices_days_do_not_fall_back_on_the_price_before(price, cast):
    enter(price, {AUGUST: 40_000})
    wrong = enter(price, {date(2024, 1, 1): 4_100})
    enter(price, {JUNE: 44_000})
    confirm_unchanged(by=cast.admin, series=price, first=AUGUST, until=date(2024, 6, 30))
    withdraw_publication(by=cast.admin, publication=wrong, reason="Mistyped")
    assert known(price) == ["Aug–Dec 2023", "Jun 2024"]


def test_confirming_the_latest_price_reaches_back_to_no_other_publication(price, cast):
    enter(price, {AUGUST: 40_000})
    enter(price, {JUNE: 44_000})
    confirm_unchanged(by=cast.admin, series=price, until=date(2024, 6, 30))
    assert known(price) == ["01-08-2023", "Jun 2024"]
    with pytest.raises(ValidationError, match="No price is in force on 31-07-2023"):
        confirm_unchanged(by=cast.admin, series=price, first=date(2023, 7, 31))


def test_a_price_dated_into_confirmed_days_is_pointed_out(admin, price):
    enter(price, {AUGUST: 40_000}, confirmed_until=JUNE)
    check = type_prices(admin, price, {"01-03-2024": "42000"})
    assert "01-03-2024 to 01-06-2024: these days were confirmed at another price" in check


def test_a_case_files_unconfirmed_days_are_stored(division):
    data = bitumen_case()
    data["series"]["all"]["unconfirmed"] = [{"from": "2024-03-01", "until": "2024-03-31"}]
    contract, through = stored(data, division)
    (series,) = build_case(contract, through).series.values()
    assert [Span(gap.first_day, gap.until).label for gap in series.unconfirmed] == ["Mar 2024"]


def test_the_last_wpi_of_its_base_stays_provisional_and_an_earlier_one_does_not(admin, division):
    old = series_for("wpi:all", "2011-12")[0]
    months = Span(date(2023, 11, 1), date(2026, 4, 1)).months()
    entries = [Entry(old, month, Decimal(150), month >= date(2026, 2, 1)) for month in months]
    record_figures(by=None, entries=entries, reference="Made up", dated=date(2026, 5, 14))
    contract = simple(division, [], months=28, value="36000000", completion="2026-12-31")
    contract.components.update(series=old)
    lasting, passing = statement_for(contract, date(2026, 4, 30))[1].warnings[-2:]
    assert "stay provisional" in lasting
    assert "Mar 2026 and Apr 2026" in lasting
    assert "A later bill" in passing
    assert admin.get(old.get_absolute_url()).context["never_final"] == ["Apr 2026", "Mar 2026"]
