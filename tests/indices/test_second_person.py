"""A final figure is every division's, so no one admin changes it from the browser."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from accounts.models import Office, Proposal, Role
from indices.catalogue import series_for
from indices.models import Publication
from indices.selectors.figures import figures_in_force
from indices.services.figures import Entry, record_figures, typed_issue
from indices.services.imports import preview
from tests.indices.test_pages import FEBRUARY, MARCH, confirm, here, imported, typed, upload
from tests.oversight.desks import simple
from tests.proposals import decide, invent
from tests.support import post

JANUARY = date(2024, 1, 1)


def in_force(series, at=JANUARY):
    figure = figures_in_force([series.pk])[series.pk].figures.get(at)
    return figure and figure.value


def type_in(client, series, *rows, **more):
    check = client.post(f"/rates/series/{series.pk}/enter/", typed(series, *rows, **more), follow=True)
    return client.post(here(check), {"seen": check.context["seen"]}, follow=True)


@pytest.fixture
def admin(cast, client_of):
    return client_of(cast.admin)


@pytest.fixture
def shared(cast, division):
    """A contract of ours that earns ₹8,500 a point, on a series that every office shares."""
    contract, series = simple(division, [110]), series_for("wpi:all", "2011-12")[0]
    entries = [Entry(series, date(2023, 11, 1), Decimal(100)), Entry(series, JANUARY, Decimal(110))]
    record_figures(by=None, entries=entries, reference="Published (made up)", dated=date(2024, 4, 14))
    contract.components.update(series=series)
    return series


def test_another_divisions_admin_cannot_overwrite_a_final_figure(shared, cast, client_of):
    theirs = post("theirs", cast.outsider.postings.get().office, Role.ADMIN)
    scan = SimpleUploadedFile("erratum.pdf", b"%PDF made up")
    page = type_in(client_of(theirs), shared, ("Jan-24", "120"), reference="Erratum", scan=scan)
    assert "Rises come to ₹85,000.00" in page.text
    assert "Made-up road" not in page.text
    assert in_force(shared) == 110
    assert [decide(one).status_code for one in (theirs, cast.clerk, cast.aen)] == [403] * 3
    accountant, url = client_of(cast.accountant), Proposal.objects.get().get_absolute_url()
    assert url in accountant.get("/").text
    page = accountant.get(url)
    assert all(words in page.text for words in ("110.0", "120.0", "₹85,000.00 more", "₹1,70,000.00"))
    assert accountant.get(url + "file/").content == b"%PDF made up"
    assert (in_force(shared), Publication.objects.filter(reference="Erratum").exists()) == (110, False)

    type_in(client_of(theirs), shared, ("Feb-24", "111"))
    assert in_force(shared, date(2024, 2, 1)) == 111
    assert "Something changed" in accountant.post(url, {"confirm": "", "seen": page.context["seen"]}).text
    decide(cast.accountant)
    assert in_force(shared) == 120
    assert Publication.objects.get(reference="Erratum", entered_by=theirs).file.name == "erratum.pdf"


def test_a_withdrawal_waits_for_someone_whom_the_admin_did_not_invent(
    shared, cast, division, admin, client_of
):
    published = Publication.objects.get(reference="Published (made up)")
    page = admin.post(published.get_absolute_url() + "withdraw/", {"reason": "Made up"}, follow=True)
    assert "Its bills would wait for a figure" in page.text
    assert "No scan is attached" in page.text
    second = invent(admin, "second", division, "admin")
    assert decide(second).status_code == 403
    assert in_force(shared) == 110
    client_of(cast.ee).post(f"/profile/vouch/{second.pk}/")
    decide(second)
    assert in_force(shared) is None


def test_a_later_divisions_officers_count_unless_the_admin_made_the_division(shared, cast, client_of):
    office = cast.outsider.postings.get().office
    theirs = client_of(post("theirs", office, Role.ADMIN))
    theirs.post("/offices/add/", {"name": "Invented Division (made up)", "code": "ID", "kind": "division"})
    invented = invent(theirs, "invented", Office.objects.get(code="ID"), "ee")
    accountant = invent(theirs, "their.accountant", office, "accountant")
    type_in(theirs, shared, ("Jan-24", "120"))
    assert decide(invented).status_code == 403
    decide(accountant)
    assert in_force(shared) == 120


def test_an_import_waits_only_if_it_changes_a_final_figure(admin, cast):
    imported(FEBRUARY)
    assert "Saved." in confirm(admin, upload(admin, MARCH)).text
    series = series_for("wpi:all", "2011-12")[0]
    seen = upload(admin, MARCH.replace(",151,", ",128.5,"))
    assert "until a second person confirms" in seen.text
    assert "Nothing has changed yet" in confirm(admin, seen).text
    assert in_force(series) == 151
    decide(cast.ee)
    assert in_force(series) == Decimal("128.5")


def test_a_final_figure_is_not_changed_by_a_side_door(db):
    cement, steel, said = series_for("boce:cement")[0], series_for("sail:steel")[0], {"reference": "Made up"}
    first = {"by": None, "dated": date(2024, 3, 1), **said}
    record_figures(
        entries=[Entry(cement, JANUARY, Decimal(5000)), Entry(cement, date(2024, 2, 1), Decimal(5000), True)],
        **first,
    )
    record_figures(
        entries=[Entry(steel, JANUARY, Decimal(60_000))], confirmed_until=date(2024, 1, 31), **first
    )
    for entry, waits in [
        (Entry(cement, JANUARY, Decimal(5000), provisional=True), True),
        (Entry(cement, JANUARY, Decimal(5100), until=date(2024, 1, 31)), True),
        (Entry(steel, date(2024, 1, 2), Decimal(70_000)), True),
        (Entry(steel, date(2024, 1, 2), Decimal(60_000)), False),
        (Entry(steel, date(2024, 2, 1), Decimal(70_000)), False),
        (Entry(cement, date(2024, 2, 1), Decimal(5200)), False),
    ]:
        assert preview([typed_issue([entry], dated=date(2024, 4, 1), **said)]).needs_second_person == waits, (
            entry
        )
