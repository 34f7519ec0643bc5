import re
from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.management import CommandError
from django.urls import reverse

from accounts.models import AuditEntry
from indices import catalogue
from indices.catalogue import jpc_mean, series_for
from indices.models import Figure, Series
from indices.selectors.means import published_under
from indices.services.means import add_mean, change_mean
from tests.bills import bill_at
from tests.browsing import check_page, follow, press, sign_in, type_in
from tests.indices.files import command, imported
from tests.means import basket, enter, following
from tests.queries.small_cases import MARCH, THROUGH
from tests.queries.test_what_the_signer_sees import text_of

pytestmark = pytest.mark.django_db
ONE = Decimal(1)


def wpi(item, base="2011-12"):
    return series_for(f"wpi:{item}", base)[0]


def test_the_means_of_clause_46a_are_seeded():
    def parts(mean):
        return [part.series.code for part in mean.parts.all()]

    assert parts(jpc_mean("bars", "Delhi")) == ["tmt10-delhi", "tmt25-delhi"]
    assert parts(jpc_mean("angles", "Mumbai")) == ["angle75-mumbai", "plate10-mumbai", "channel150-mumbai"]
    assert parts(jpc_mean("plates", "Kolkata")) == ["plate10-kolkata", "plate25-kolkata"]
    assert parts(jpc_mean("other", "Chennai")) == ["bars-chennai", "angles-chennai", "plates-chennai"]
    assert catalogue.offered_as(jpc_mean("bars", "Mumbai")).endswith("Central, Western, West Central")


def test_the_import_of_pump_prices_feeds_the_mean_of_four_cities():
    cities = ("Delhi", "Calcutta", "Mumbai", "Chennai")
    rows = "".join(f"2024-03-01,Diesel,{city},{90 + n}\n" for n, city in enumerate(cities))
    imported(f"Date,Product,City,Retail selling price\n{rows}")
    (mean,) = series_for("diesel:four_cities")
    assert [part.figures.get().value for part in published_under(mean)] == [90, 91, 92, 93]


@pytest.mark.parametrize(
    ("parts", "why"),
    [
        (lambda: {wpi("all"): ONE}, "from 2 to 30"),
        (lambda: dict.fromkeys(Series.objects.filter(unit="tonne")[:31], ONE), "from 2 to 30"),
        (lambda: {wpi("all"): ONE, wpi("steel", "2022-23"): ONE}, "not on the same base"),
        (lambda: {series_for("sail:steel")[0]: ONE, series_for("wage:odisha")[0]: ONE}, "units differ"),
        (lambda: dict.fromkeys(series_for("cpi_iw:all_india", "2016"), ONE), "different publishers"),
        (lambda: {jpc_mean("other", "Delhi"): ONE, jpc_mean("bars", "Delhi"): ONE}, "at most 2 levels"),
        (lambda: {wpi("all"): ONE, wpi("steel"): Decimal(0)}, "must be over 0"),
        (lambda: {wpi("all"): ONE, wpi("steel"): Decimal("0.0000001")}, "up to 6 decimals"),
    ],
)
def test_parts_that_make_no_mean_are_refused(parts, why):
    with pytest.raises(ValidationError, match=why):
        add_mean(by=None, name="Refused", parts=parts())
    assert not Series.objects.filter(name="Refused").exists()


def test_a_mean_changes_only_while_nothing_rests_on_it(cast):
    mean, cement, steel = basket()

    def change(one, parts, version=1, by=cast.admin):
        return change_mean(by=by, mean=one, name=one.name, parts=dict.fromkeys(parts, ONE), version=version)

    with pytest.raises(PermissionDenied):
        change(mean, [cement, steel], by=cast.clerk)
    with pytest.raises(ValidationError, match="a part of itself"):
        change(mean, [cement, mean])
    change(mean, [cement, wpi("all")])
    assert published_under(mean) == [cement, wpi("all")]
    assert AuditEntry.objects.filter(action="parts set").count() == 2
    with pytest.raises(ValidationError):  # From a page opened before that change.
        change(mean, [cement, steel])
    with pytest.raises(ValidationError, match="already here"):
        add_mean(by=None, name=mean.name.upper(), parts={cement: ONE, steel: ONE})
    outer = add_mean(by=None, name="Outer", parts={mean: ONE, steel: ONE})
    with pytest.raises(ValidationError, match="It is a part of"):
        change(mean, [cement, outer], version=2)
    with pytest.raises(ValidationError, match="built-in clause"):
        change(jpc_mean("other", "Delhi"), [cement, steel])


def test_no_figure_goes_into_a_mean(cast, client_of):
    mean, admin = jpc_mean("bars", "Delhi"), client_of(cast.admin)
    with pytest.raises(ValidationError, match="worked out from its parts"):
        enter(mean, {MARCH: 60_000})
    with pytest.raises(ValidationError, match="worked out from its parts"):
        imported(f'Item,Month,Rate\n"{mean.name}",Mar 2024,60000\n', source="jpc")
    with pytest.raises(CommandError, match="tmt10-delhi, tmt25-delhi"):
        command("export_rates", "--code", mean.code)
    assert admin.get(reverse("indices:enter_series", args=[mean.pk])).url == mean.get_absolute_url()
    grid = admin.get(reverse("indices:enter", args=["jpc"])).context["form"].rows
    assert len(grid) == 24
    assert not Figure.objects.exists()


def test_its_page_shows_which_part_lacks_a_month(cast, client_of):
    mean, _cement, _steel = basket(steel_in_march=None)
    shown = text_of(client_of(cast.clerk).get(mean.get_absolute_url()))
    assert "Ordinary Portland cement" in shown
    assert "75%" in shown
    assert "Mar 2024 Missing 110 Missing Feb 2024 100.00 100 100" in shown


def test_a_dated_mean_waits_for_every_day_of_the_month(cast, client_of):
    (mean,) = series_for("diesel:four_cities")
    for n, city in enumerate(published_under(mean)):
        enter(city, {MARCH: 90, date(2024, 3, 16): 90 + n}, confirmed_until=date(2024, 4, 10 if n else 30))
    shown = text_of(client_of(cast.clerk).get(mean.get_absolute_url()))
    # 16 of March's 31 days are at the new price.
    assert "Apr 2024 Missing 90 Missing Missing Missing Mar 2024 90.78 90 90.52 91.03 91.55" in shown


def test_a_careless_admin_loses_nothing(cast, client_of):
    cement, steel, admin = wpi("cement"), wpi("steel"), client_of(cast.admin)
    typed = {
        "name": "Half weighed",
        "part": [cement.pk, steel.pk, "x"],
        f"weight_{cement.pk}": "3",
        "save": "",
    }
    refused = admin.post(reverse("indices:add_mean"), typed)
    assert "Give every part a weight, or none" in text_of(refused)
    ticked = admin.post(
        reverse("indices:add_mean"), typed | {"add": wpi("all").pk, f"weight_{steel.pk}": "1"}
    )
    assert [weight.value() for _series, weight in ticked.context["form"].rows] == ["3", "1", None]
    assert not Series.objects.filter(name="Half weighed").exists()


def test_making_a_basket_in_a_browser(page, cast, division):
    basket()
    sign_in(page, cast.admin.username)
    page.goto("/rates/")
    check_page(page, "means-rates")
    follow(page, "Make a mean or a basket")
    type_in(page, {"Name": "Bridge basket (made up)"})
    for words, item in (
        ("cement 2011-12", "Ordinary Portland"),
        ("bitumen", "Bitumen"),
        ("steel", "Mild steel"),
    ):
        type_in(page, {"Name, code or base": words})
        press(page, "Search")
        page.get_by_role("checkbox", name=item).check()
        press(page, "Add those ticked")
    press(page, re.compile("Remove.*Bitumen"))
    type_in(page, {"Weight of WPI 2011-12: Ordinary": "60", "Weight of WPI 2011-12: Mild": "40"})
    check_page(page, "means-form")
    press(page, "Save the series")
    assert page.get_by_role("row", name="Mar 2024 114.00 110 120").is_visible()
    check_page(page, "means-series")
    draft = bill_at("draft", following(Series.objects.get(name__startswith="Bridge"), division), THROUGH)
    page.goto(jpc_mean("other", "Kolkata").get_absolute_url())
    check_page(page, "means-jpc")
    page.goto(draft.get_absolute_url())
    page.get_by_role("button", name="1,19,000.00").first.click()
    assert page.get_by_text("weight 60").first.is_visible()
    check_page(page, "means-statement")
