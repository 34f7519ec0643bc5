from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.management import call_command

from accounts.models import AuditEntry
from billing.documents.pdf import bill_html
from billing.selectors.drafts import price_draft
from common.periods import add_months
from contracts.models import SeriesLink
from contracts.services.links import adopt_links, withdraw_link
from indices.catalogue import series_for
from indices.linking import factors_for
from indices.services.figures import Entry, record_figures
from indices.sources import LABOUR_BUREAU
from linking.effects import SeriesPair
from linking.models import LinkProposal
from tests.bills import bill_at
from tests.oversight.desks import on_day, simple
from tests.support import real_file

MAY = date(2026, 5, 1)


def publish(series, first, values):
    entries = [Entry(series, add_months(first, n), Decimal(value)) for n, value in enumerate(values)]
    record_figures(by=None, entries=entries, reference="Made up", dated=date(2026, 7, 15))


@pytest.fixture
def crossing(cast, division):
    """Two contracts with work to June 2026. The old base stands at 150, and the new moves from 100 to 110."""
    old, new = series_for("wpi:all")[-2:]
    publish(old, date(2023, 11, 1), [150] * 30)
    publish(new, date(2024, 4, 1), [100] * 25 + [110, 110])
    terms = {"months": 30, "value": "36000000", "completion": "2026-12-31"}
    contracts = [simple(division, [], title=title, **terms) for title in ("First", "Second")]
    for contract in contracts:
        contract.components.update(series=old)
    with on_day(date(2026, 7, 31)):
        yield contracts, old, new


def link_of(contract, old, new, **changes):
    terms = {"first_month": MAY, "factor": Decimal("1.5"), "authority": "Order 1 (made up)"} | changes
    return SeriesLink(contract=contract, series=old, successor=new, **terms)


def test_each_factor_is_shown_with_its_effect_and_adopted_for_many(crossing, cast, client_of):
    (first, second), old, new = crossing
    client, url = client_of(cast.ee), f"/contracts/{first.pk}/links/{old.pk}/"
    assert url in client.get("/rates/due/").text
    shown = [(f.value, step, e.done, e.later) for f, _, step, e in client.get(url).context["choices"]]
    # 0.85 × 20 lakh × (110 × 1.53 − 150) / 150; and on the 60 lakh that remain.
    assert shown[:2] == [(Decimal("1.53"), 2, 207_400, 622_000), (Decimal("1.5"), 0, 170_000, 510_000)]
    typed = {"choice": "1.5000", "authority": "Order 7 (made up)", "others": [second.pk], "version": 0}
    assert client.post(url, typed).text.count("Pay ₹1,70,000.00") == 2
    assert not SeriesLink.objects.exists()
    client.post(url, typed | {"adopt": ""})
    assert "meanwhile" in client.post(url, typed | {"adopt": "", "others": []}).text
    assert (
        list(SeriesLink.objects.values_list("successor", "first_month", "factor")) == [(new.pk, MAY, 1.5)] * 2
    )
    priced = price_draft(bill_at("draft", second, date(2026, 6, 30)))
    assert priced.particulars.net == 170_000
    assert "Order 7 (made up)" in bill_html(priced.particulars, priced.case, priced.statement)


def test_a_clerk_can_only_propose_a_factor_and_the_ee_sees_its_jump_in_rupees(crossing, cast, client_of):
    """Machinery: the group's factor is 1.44, and the item's own 0.87."""
    (first, _second), _old, _new = crossing
    old, new = series_for("wpi:machinery")[-2:]
    publish(old, date(2023, 11, 1), [87] * 30)
    publish(new, date(2024, 4, 1), [100] * 25 + [110, 110])
    first.components.update(series=old)
    clerk, ee, url = client_of(cast.clerk), client_of(cast.ee), f"/contracts/{first.pk}/links/{old.pk}/"
    assert " checked" not in clerk.get(url).text
    typed = {"choice": "1.44", "authority": "The publisher's note (made up)", "version": 0, "jump": "65.5"}
    assert clerk.post(url, typed | {"adopt": ""}).status_code == 403
    assert "Propose it to the EE" in clerk.post(url, typed).text
    clerk.post(url, typed | {"propose": ""})
    assert (LinkProposal.objects.get().factor, SeriesLink.objects.count()) == (Decimal("1.44"), 0)
    with pytest.raises(ValidationError, match="May–Jun 2026"):
        bill_at("draft", first, date(2026, 6, 30))

    assert url in ee.get("/").text
    page = ee.get(url).text
    assert f"Proposed by {cast.clerk}" in page
    assert " checked" not in page
    assert "Choose one of the factors" in ee.post(url, typed | {"choice": "", "adopt": ""}).text
    page = ee.post(url, typed | {"jump": "", "adopt": ""})
    # 0.85 × 20 lakh × (158.40 − 95.70) / 87.
    assert page.context["rows"][0][2].done == 1_225_172
    assert "Tick that you have seen the change in the index" in page.text
    assert not SeriesLink.objects.exists()

    ee.post(url, typed | {"choice": "0.8700", "jump": "", "adopt": ""})
    assert bill_at("draft", first, date(2026, 6, 30)).net == 170_000
    assert url not in ee.get("/").text
    assert AuditEntry.objects.filter(action="adopted with changes", by=cast.ee).exists()


@pytest.mark.slow
def test_a_proposal_is_replaced_declined_or_withdrawn(crossing, cast, client_of):
    (first, _second), old, _new = crossing
    url = f"/contracts/{first.pk}/links/{old.pk}/"
    typed = {"choice": "typed", "factor": "1.52", "authority": "Letter 3", "version": 0, "propose": ""}
    assert client_of(cast.auditor).post(url, typed).status_code == 403
    client_of(cast.clerk).post(url, typed | {"factor": "1.51"})
    client_of(cast.accountant).post(url, typed)
    assert client_of(cast.ee).get(url).context["choices"][-1][0].value == Decimal("1.52")
    assert client_of(cast.clerk).post(url + "decline/", {"reason": "Not mine"}).status_code == 403
    client_of(cast.accountant).post(url + "decline/", {"reason": "Mistyped"})
    client_of(cast.aen).post(url, typed)
    assert client_of(cast.ee).get(f"/contracts/{first.pk}/links/{'9' * 25}/decline/").status_code == 302
    client_of(cast.ee).post(url + "decline/", {"reason": "Wait for the order"})
    trail = AuditEntry.objects.filter(record__startswith="linking.linkproposal").exclude(action="proposed")
    assert set(trail.values_list("action", flat=True)) == {
        "replaced by another proposal",
        "withdrawn",
        "declined",
    }
    assert not LinkProposal.objects.exists()
    assert not SeriesLink.objects.exists()


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ({"choice": "typed"}, "Type the factor"),
        ({"choice": "1.53", "factor": "1.6"}, "typed another"),
        ({"choice": "1.49"}, "Choose again"),
        ({"choice": "1.53", "authority": " "}, "required"),
    ],
)
@pytest.mark.slow
def test_an_unclear_choice_is_not_adopted(crossing, cast, client_of, typed, said):
    (first, _second), old, _new = crossing
    typed = {"authority": "Order 7", "version": 0, "adopt": ""} | typed
    assert said in client_of(cast.ee).post(f"/contracts/{first.pk}/links/{old.pk}/", typed).text
    assert not SeriesLink.objects.exists()


def test_many_links_are_adopted_together_or_not_at_all(crossing, cast):
    (first, second), old, new = crossing
    with pytest.raises(ValidationError, match="same publisher's series on the next base"):
        adopt_links(links=[link_of(first, old, new), link_of(second, old, old)], by=cast.ee)
    assert not SeriesLink.objects.exists()


def test_only_the_ee_alters_a_link_and_the_next_bill_settles_it(crossing, cast, client_of):
    (first, _second), old, new = crossing
    adopt_links(links=[link := link_of(first, old, new)], by=cast.ee)
    bill_at("approved", first, date(2026, 6, 30))
    with pytest.raises(PermissionDenied):
        withdraw_link(link=link, by=cast.clerk)
    typed = {"choice": "1.53", "authority": "Order 8 (made up)", "version": link.version, "adopt": ""}
    url = f"/contracts/{first.pk}/links/{old.pk}/"
    assert client_of(cast.clerk).post(url, typed).status_code == 403
    client_of(cast.ee).post(url, typed)
    assert "Someone else changed" in client_of(cast.ee).post(url, typed | {"choice": "1.5000"}).text
    particulars = price_draft(bill_at("draft", first, date(2026, 6, 30))).particulars
    assert (particulars.net, particulars.changes[0].cause) == (
        37_400,
        "The link to a new base was adopted or changed",
    )


def test_links_chain_and_odishas_table_names_the_successor(crossing, cast, client_of):
    (first, _second), _old, _new = crossing
    oldest, middle, newest = series_for("wpi:cement")[1:]
    publish(oldest, date(2023, 11, 1), [300, 300])
    publish(middle, date(2024, 1, 1), [150] * 28)
    publish(newest, MAY, [110, 110])
    first.components.update(series=oldest)
    page = client_of(cast.ee).get(f"/contracts/{first.pk}/links/{oldest.pk}/").text
    assert "is named by: Odisha Works Department OM 15847" in page
    adopt_links(
        links=[early := link_of(first, oldest, middle, first_month=date(2024, 1, 1), factor=2)], by=cast.ee
    )
    assert SeriesPair(middle, newest, MAY).effects([first], [Decimal("1.5")])[first.pk][0].done == 170_000
    adopt_links(links=[link_of(first, middle, newest)], by=cast.ee)
    assert bill_at("draft", first, date(2026, 6, 30)).net == 170_000
    with pytest.raises(ValidationError, match="follows this one"):
        withdraw_link(link=early, by=cast.ee)


def test_cpi_iw_keeps_its_publisher_and_has_only_the_official_factor(crossing, cast, client_of):
    (first, _second), _old, _new = crossing
    cpi = {(one.base, one.publisher == LABOUR_BUREAU): one for one in series_for("cpi_iw:all_india")}
    first.components.update(series=cpi["2001", True])
    page = client_of(cast.ee).get(f"/contracts/{first.pk}/links/{cpi['2001', True].pk}/")
    assert [choice[0].value for choice in page.context["choices"]] == [Decimal("2.88")]
    assert page.context["pair"].first_month == date(2020, 9, 1)
    with pytest.raises(ValidationError, match="same publisher"):
        adopt_links(links=[link_of(first, cpi["2001", True], cpi["2016", False])], by=cast.ee)


@pytest.mark.slow
def test_the_real_files_give_the_published_factor_and_machinerys_own_ratio(db):
    for name in ("2011-12_to_2026-04.xls", "2022-23_to_2026-06_excerpt.csv"):
        call_command("import_rates", real_file(f"wpi/{name}"), verbosity=0)
    for key, official, own in (("wpi:all", "1.53", "1.53"), ("wpi:machinery", "1.44", "0.85")):
        joint = SeriesPair(*series_for(key)[-2:], MAY)
        factors = factors_for(joint.old, joint.new, joint.olds, joint.news, MAY)
        assert [round(factor.value, 2) for factor in factors[:2]] == [Decimal(official), Decimal(own)]
