from datetime import date
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from accounts.models import AuditEntry
from billing.engine import price
from billing.selectors.cases import build_case
from billing.selectors.held import held_rises
from contracts.models import Amendment, Clearance, Contract, Enclosure, Extension, Notice
from contracts.selectors.events import time_periods_of
from tests.case_files import case_data, stored
from tests.contracts.set_up_steps import GCC, mark_billed, new_contract, refusal, submit, url_of

EXTENSION = {"until": "31-05-2025", "contractor_at_fault": "False", "order": "EOT 1"}
CLEARED = {"outcome": "cleared", "vouchers": "V 1-9", "programme_check": "AEn, 02-01", "approval": "CE 4"}
CLERKS_PAGES = ["terms", "components", "change_shares", "readings", "edit_opening", "delete"]
CLERKS_PAGES += ["ending", "extension", "notice", "clearance"]


@pytest.fixture
def clerk(cast, client_of):
    return client_of(cast.clerk)


@pytest.fixture
def holding(division):
    contract, through = stored("gcc-long-contract", division)
    Clearance.objects.all().delete()
    return contract, through


def standings():
    return [(spell.span.last, spell.standing) for spell in time_periods_of(Contract.objects.get())]


def test_extensions_and_a_penalty_decide_the_spells_and_need_no_amendment(cast, clerk):
    contract = new_contract(cast, GCC)
    mark_billed(contract)
    submit(clerk, url_of("extension", contract), EXTENSION)
    submit(
        clerk,
        url_of("extension", contract),
        EXTENSION | {"until": "30-04-2025", "contractor_at_fault": "True"},
    )
    submit(clerk, url_of("ending", contract), {"completed": "10-06-2025"})
    ends = [date(2025, 2, 28), date(2025, 4, 30), date(2025, 5, 31), date(2025, 6, 10)]
    assert standings() == list(zip(ends, ["in_time", "late", "extended", "late"], strict=True))
    submit(clerk, url_of("ending", contract), {"penalty_levied": "on", "penalty_order": "LD 1"})
    assert standings()[2] == (date(2025, 5, 31), "late")
    assert not Amendment.objects.exists()


@pytest.mark.parametrize(
    ("page", "values", "said"),
    [
        ("extension", EXTENSION, "already extends"),
        ("extension", EXTENSION | {"until": "28-02-2025"}, "after the original completion"),
        ("extension", EXTENSION | {"until": "30-06-2025", "contractor_at_fault": None}, "required"),
        ("ending", {"completed": "01-01-2024"}, "between the start"),
        ("ending", {"completed": "01-01-2099"}, "and today"),
        ("ending", {"completed": "01-01-2025", "terminated": "02-01-2025"}, "Give one date"),
        ("ending", {"penalty_levied": "on"}, "Give the order"),
        ("notice", {"subject": "Wages", "aware_on": "02-05-2024", "given_on": "01-05-2024"}, "became aware"),
    ],
)
@pytest.mark.slow
def test_a_senseless_event_is_refused(cast, clerk, page, values, said):
    contract = new_contract(cast)
    submit(clerk, url_of("extension", contract), EXTENSION)
    assert said in refusal(submit(clerk, url_of(page, contract), values))


def test_an_extension_is_corrected_or_removed_but_not_from_an_older_page(cast, clerk):
    contract = new_contract(cast)
    submit(clerk, url_of("extension", contract), EXTENSION)
    pk = Extension.objects.get().pk
    edit, remove = url_of("extension", contract, pk), url_of("remove_event", contract, "extensions", pk)
    older = {url: clerk.get(url) for url in (edit, remove)}
    submit(clerk, edit, {"contractor_at_fault": "True"})
    assert "Someone else" in refusal(submit(clerk, edit, EXTENSION, older[edit]))
    assert "Someone else" in refusal(submit(clerk, remove, {}, older[remove]))
    submit(clerk, remove, {})
    logged = AuditEntry.objects.filter(record=f"contracts.extension:{pk}")
    assert [entry.action for entry in logged] == ["deleted", "changed", "created"]


@pytest.mark.parametrize(("given", "late"), [("16-05-2024", False), ("17-05-2024", True)])
def test_a_notice_is_flagged_after_15_days(cast, clerk, given, late):
    contract = new_contract(cast)
    submit(
        clerk, url_of("notice", contract), {"subject": "Wages", "aware_on": "01-05-2024", "given_on": given}
    )
    assert Notice.objects.get().is_late is late
    assert ("Late notice" in clerk.get(url_of("time", contract)).text) is late


def test_an_attachment_is_a_download_for_its_own_division_and_can_be_taken_off(cast, clerk, client_of):
    contract, other = new_contract(cast), new_contract(cast)
    scan = SimpleUploadedFile("order.html", b"<p>Made up</p>", "text/html")
    submit(clerk, url_of("extension", contract), EXTENSION | {"order_scan": scan})
    enclosure = Enclosure.objects.get()
    response = client_of(cast.auditor).get(enclosure.get_absolute_url())
    assert (response.content, response["Content-Type"]) == (b"<p>Made up</p>", "application/octet-stream")
    assert response["Content-Disposition"].startswith("attachment")
    assert client_of(cast.outsider).get(enclosure.get_absolute_url()).status_code == 404
    assert clerk.get(url_of("enclosure", other, enclosure.pk)).status_code == 404
    edit = url_of("extension", contract, Extension.objects.get().pk)
    submit(clerk, edit, EXTENSION | {"take_off": enclosure.pk})
    assert not Enclosure.objects.exists()


def test_a_held_rise_is_refused_in_part_and_the_rest_cleared(cast, clerk, client_of, holding):
    contract, through = holding
    before = price(build_case(contract, through))
    rise = next(row for row in held_rises(contract).rows if row.component.kind == "steel")
    url, which = url_of("clearance", contract), {"component": rise.component.pk, "period": rise.period.first}
    refused = which | {"outcome": "refused", "reason": "No vouchers", "quantity": rise.held_basis / 4}
    assert "all three" in refusal(submit(clerk, url, which | CLEARED | {"approval": ""}))
    assert "Give the reason" in refusal(submit(clerk, url, refused | {"reason": ""}))
    assert "used in this period" in refusal(submit(clerk, url, refused | {"quantity": rise.held_basis + 1}))
    submit(clerk, url, refused)
    assert "recorded already" in refusal(submit(clerk, url, refused))
    submit(client_of(cast.ee), url, which | CLEARED)
    assert "decided already" in refusal(submit(clerk, url, which | CLEARED))
    after = price(build_case(contract, through))
    assert after.held == before.held - rise.held
    assert abs(after.total - before.total - rise.held * 3 / 4) <= Decimal("0.01")
    assert "No vouchers" in clerk.get(url_of("time", contract)).text


def test_a_missing_figure_hides_only_the_held_amounts_that_need_it(division):
    data = case_data("gcc-long-contract")
    whole = held_rises(stored(data, division)[0])
    steel = next(component for component in data["components"] if component["kind"] == "steel")
    last = max(row.period for row in whole.rows if row.component.kind == "steel")
    data["series"][steel["series"]]["confirmed_until"] = last.first.isoformat()
    rises = held_rises(stored(data, division)[0])
    assert steel["name"] in rises.unpriced
    assert len(rises.rows) == len(whole.rows) - 1


@pytest.mark.slow
def test_only_the_divisions_clerk_changes_a_contract(cast, client_of):
    contract = new_contract(cast, GCC)
    auditor, engineer, outsider = map(client_of, (cast.auditor, cast.aen, cast.outsider))
    for name in CLERKS_PAGES:
        for client, status in ((auditor, 403), (engineer, 403), (outsider, 404)):
            url = url_of(name, contract)
            assert (client.get(url).status_code, client.post(url).status_code) == (status, status), name
    for name in ("detail", "time", "opening"):
        assert (
            auditor.get(url_of(name, contract)).status_code,
            outsider.get(url_of(name, contract)).status_code,
        ) == (200, 404)
    assert auditor.get("/contracts/add/").status_code == 403


def test_a_date_that_moves_the_quarters_from_under_a_clearance_is_questioned(cast, clerk):
    contract = new_contract(cast, GCC)
    steel = contract.components.get(kind="steel")
    submit(clerk, url_of("clearance", contract), CLEARED | {"component": steel.pk, "period": "2024-06-01"})
    response = submit(clerk, url_of("terms", contract), {"accepted": "20-01-2024"})
    assert "No period begins on 01-06-2024" in refusal(response)
