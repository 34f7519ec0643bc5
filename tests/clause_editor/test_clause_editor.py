import json
import re
from random import Random

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from accounts.models import AuditEntry, Role
from billing.engine import price
from billing.selectors.cases import build_case
from clause_editor.forms.kinds import CategoryForm, ClassRowForm, KindForm
from clause_editor.forms.parts import PARTS
from contracts.clauses import built_in_clauses
from contracts.clauses.starters import starters
from contracts.clauses.vocabulary import Clause
from contracts.models import ClauseVersion, Contract
from contracts.selectors.clauses import offered_clauses
from contracts.services.clauses import save_clause, stored_version
from tests.case_files import stored
from tests.own_clauses import example, random_clause
from tests.support import ROOT, post

WAGHUR = Clause.model_validate(example("waghur-clause"))


@pytest.fixture
def admin(cast, client_of):
    return client_of(cast.admin)


def as_typed(form):
    """What a browser sends for a form that is left as it opened."""
    values = {field.name: field.value() for field in form}
    return {
        name: value if isinstance(value, list) else str(value)
        for name, value in values.items()
        if value is not None and value is not False
    }


def submit(client, url, **changes):
    return client.post(url, as_typed(client.get(url).context["form"]) | changes)


def imported(client, data, name="clause.json"):
    content = data if isinstance(data, bytes) else json.dumps(data).encode()
    return client.post(reverse("clause_editor:import_clause"), {"file": SimpleUploadedFile(name, content)})


def copied(client, key, /, **fields):
    return client.post(reverse("clause_editor:copy_clause", args=[key, 1]), {"name": "Ours"} | fields)


def own(key):
    return ClauseVersion.objects.filter(key=key).latest("version").rules


@pytest.mark.parametrize(
    "clause",
    [
        *built_in_clauses().values(),
        *(one.clause for one in starters().values()),
        *(random_clause(Random(n)) for n in range(25)),
    ],
    ids=lambda c: c.key,
)
@pytest.mark.slow
def test_the_forms_can_say_all_that_a_clause_says(clause):
    makers = [lambda data, form=form: form(data, clause) for form in PARTS.values()]
    makers += [lambda data, kind=kind: KindForm(data, clause, kind) for kind in clause.kinds]
    makers += [lambda data, row=row: CategoryForm(data, clause, row) for row in clause.categories]
    makers += [lambda data, row=row: ClassRowForm(data, clause, row) for row in clause.classes[:3]]
    for make in makers:
        form = make(as_typed(make(None)))
        assert form.is_valid(), form.errors
        assert form.changed.model_dump() == clause.model_dump()


def test_everyone_reads_and_exports_but_only_an_admin_writes(cast, client_of):
    save_clause(by=cast.admin, clause=WAGHUR)
    client = client_of(cast.outsider)
    listed = client.get(reverse("clause_editor:clauses")).text
    assert "Waghur price variation" in listed
    assert "Odisha GCC 54.1" in listed
    exported = client.get(reverse("clause_editor:clause", args=["waghur", 1]) + "?export")
    assert Clause.model_validate_json(exported.content) == WAGHUR
    for name, args in [("new_clause", []), ("import_clause", []), ("copy_clause", ["waghur", 1])]:
        url = reverse(f"oversight:{name}", args=args)
        assert (client.get(url).status_code, client.post(url).status_code) == (403, 403)
    for name in ("revise_clause", "retire_clause"):
        assert client.post(reverse(f"oversight:{name}", args=["waghur"])).status_code == 403
    assert client.get(f"/clauses/waghur/{10**30}/").status_code == 404


def test_only_its_own_offices_admin_makes_the_next_version_or_sees_a_draft(cast, admin, client_of):
    save_clause(by=cast.admin, clause=WAGHUR)
    other = post("other-admin", cast.outsider.postings.get().office, Role.ADMIN)
    with pytest.raises(PermissionDenied):
        save_clause(by=other, clause=WAGHUR.model_copy(update={"ceiling": 5}), follows=1)
    assert imported(client_of(other), example("waghur-clause")).status_code == 403
    assert client_of(other).get(copied(admin, "waghur").url).status_code == 404


def test_a_new_version_leaves_contracts_with_the_one_that_they_have(cast, admin, division):
    save_clause(by=cast.admin, clause=WAGHUR)
    contract, through = stored(example("waghur-case"), division)
    Contract.objects.update(clause=stored_version(offered_clauses()[-1]))
    draft = admin.post(reverse("clause_editor:revise_clause", args=["waghur"])).url
    assert "Nothing differs" in submit(admin, draft + "save/", reason="None").text
    submit(admin, draft + "kinds/labour/", coefficient="0.75")
    assert "0.75 × P/100" in admin.get(draft + "save/").text
    assert submit(admin, draft + "save/", reason="Corrigendum").url == "/clauses/waghur/2/"
    assert [(clause.key, clause.version) for clause in offered_clauses()[len(built_in_clauses()) :]] == [
        ("waghur", 2)
    ]
    assert price(build_case(contract, through)).total == 153_482
    assert "Version 1, which this contract keeps" in admin.get(f"/contracts/{contract.pk}/clause/").text
    assert "0.75 × P/100" in str(AuditEntry.objects.first().changes)
    assert admin.post(draft + "save/").status_code == 404


def test_of_two_drafts_of_one_version_the_second_is_refused_and_kept(cast, admin):
    save_clause(by=cast.admin, clause=WAGHUR)
    drafts = [admin.post(reverse("clause_editor:revise_clause", args=["waghur"])).url for _ in range(2)]
    for draft, ceiling in zip(drafts, "56", strict=True):
        submit(admin, draft + "general/", ceiling=ceiling)
        last = submit(admin, draft + "save/", reason="Ceiling")
    assert "Someone else saved a version" in last.text
    assert (own("waghur").ceiling, admin.get(drafts[1]).status_code) == (5, 200)


def test_a_draft_changed_after_its_check_is_not_saved(admin):
    draft = copied(admin, "ap-go-62").url
    checked = as_typed(admin.get(draft + "save/").context["form"])
    submit(admin, draft + "general/", ceiling="5")
    assert "The draft has changed" in admin.post(draft + "save/", checked).text


def test_a_copy_keeps_only_the_citations_and_readings_that_are_ticked(admin):
    draft = copied(admin, "ap-go-62", order="Agreement 4/2019").url
    submit(admin, draft + "kinds/cement/", band="10")
    assert "A rule that this may describe has changed" in admin.get(draft + "save/").text
    submit(admin, draft + "save/", **{"keep-kinds-pol-reading": "on"})
    clause = own("ours")
    assert (clause.kind("cement").band, clause.order, clause.readings) == (10, "Agreement 4/2019", {})
    assert [kind.key for kind in clause.kinds if kind.reading or kind.paragraph] == ["pol"]


def test_an_edited_export_of_a_built_in_does_not_go_on_citing_its_order(admin):
    data = admin.get("/clauses/ap-go-62/1/?export").json() | {"key": "ours", "name": "Ours"}
    data["kinds"][0]["band"] = "10"
    submit(admin, imported(admin, data).url + "save/")
    clause = own("ours")
    assert (clause.order, clause.kind("cement").paragraph) == ("", "")
    assert clause.kind("steel").paragraph == "para 5(3)(c)(i)"


@pytest.mark.parametrize("name", ["waghur-clause", "waghur-case", "fidic-clause"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_import_takes_a_clause_or_a_case_that_embeds_one(admin, name, encoding):
    data = example(name)
    submit(admin, imported(admin, json.dumps(data).encode(encoding)).url + "save/")
    assert offered_clauses()[-1] == Clause.model_validate(data.get("clause_definition", data))


def test_import_takes_toml(admin):
    text = (ROOT / "contracts/clauses/rusdip-circular-40.toml").read_text()
    assert "belongs to a built-in" in imported(admin, text.encode(), "c.toml").text
    assert (
        imported(admin, text.replace('"rusdip-circular-40"', '"ours"').encode(), "c.toml").status_code == 302
    )


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (example("waghur-clause") | {"key": "ap-go-62"}, "key: “ap-go-62” belongs to a built-in"),
        (example("waghur-clause") | {"perod": "month"}, "perod: is not a known key"),
        (example("waghur-clause") | {"kinds": [{"key": "a", "formula": "1+1"}]}, "kinds[0].formula"),
        (example("waghur-clause") | {"name": "\ud800"}, "name"),
        (example("waghur-clause") | {"\ud800": 1}, "There is a problem"),
        (example("waghur-clause") | {"ceiling": float("nan")}, "ceiling: must be a number"),
        ({"clause_definition": {"key": "a"}}, "clause_definition.period: is required"),
        ({"ra_bills": []}, "clause_definition: this case file has none"),
        ([], "must hold one clause"),
        (b'{"key": "a", "key": "b"}', "key: is given twice"),
        (b"PK\x03\x04\xff", "There is a problem"),
        (b" " * (2**20 + 1), "larger than the limit"),
    ],
    ids=range(12),
)
def test_import_refusals_name_the_key(admin, data, message):
    assert message in imported(admin, data).text


def test_a_built_ins_key_or_name_cannot_be_taken(cast, admin):
    assert "This is the key of" in copied(admin, "ap-go-62", key="odisha-gcc-54").text
    assert "Another clause has this name" in copied(admin, "ap-go-62", name="odisha gcc 54.1").text
    with pytest.raises(ValidationError, match="built-in"):
        save_clause(by=cast.admin, clause=WAGHUR.model_copy(update={"key": "ap-go-62"}))


def test_a_name_in_another_script_still_gives_a_key(admin):
    submit(admin, copied(admin, "ap-go-62", name="खंड").url + "save/")
    assert own("clause").name == "खंड"


@pytest.mark.parametrize(
    ("part", "changes", "message"),
    [
        ("kinds/labour/", {"band": "5", "cap": "5"}, "The cap must be more than the band"),
        ("kinds/labour/", {"base_how": "months_before"}, "Enter the number of months"),
        ("kinds/labour/", {"current_how": "on"}, "Choose the day"),
        ("kinds/labour/", {"coefficient": "0"}, "Coefficient"),
        ("kinds/labour/", {"name": "material"}, "already adjusts"),
        ("kinds/labour/", {"period": "month"}, "Catching up needs"),
        ("general/", {"period": "ra_bill"}, "Catching up needs"),
        ("late/", {"at_most_how": ""}, "Choose the figure"),
        ("shares/", {"name": "Roads", "share_labour": "20", "rest": "90"}, "more than 100%"),
    ],
)
def test_a_part_that_cannot_stand_comes_back_with_the_reason(admin, part, changes, message):
    assert message in submit(admin, copied(admin, "rusdip-circular-40").url + part, **changes).text


def test_removing_a_kind_takes_it_out_of_the_table_of_shares(admin):
    draft = copied(admin, "odisha-om-15847").url
    for part in ("kinds/plant/", "kinds/pipes/", "shares/road/"):
        admin.post(draft + part, {"remove": ""})
    submit(admin, draft + "save/")
    sewer = own("ours").category("sewer")
    assert (set(sewer.shares), sewer.rest_kinds) == ({"labour", "pol"}, ["other_materials"])
    assert own("ours").category("road") is None


def test_a_clause_that_adjusts_nothing_is_not_saved(admin):
    draft = admin.post(reverse("clause_editor:new_clause"), {"name": "Empty"}).url
    assert "Add at least one" in admin.post(draft + "save/", follow=True).text


def test_a_retired_clause_is_not_offered_until_it_is_offered_again(cast, admin):
    save_clause(by=cast.admin, clause=WAGHUR)
    admin.post("/clauses/waghur/retire/")
    assert len(offered_clauses()) == len(built_in_clauses())
    admin.post("/clauses/waghur/offer/")
    assert len(offered_clauses()) == len(built_in_clauses()) + 1


def test_a_case_files_clause_is_for_its_own_contract_only(cast, client_of, division):
    contract, _ = stored(example("waghur-case"), division)
    url = reverse("clause_editor:contract_clause", args=[contract.pk])
    assert client_of(cast.auditor).get(url + "?export").json()["key"] == "waghur"
    assert client_of(cast.outsider).get(url).status_code == 404
    assert client_of(cast.clerk).get("/clauses/waghur/1/").status_code == 404
    assert len(offered_clauses()) == len(built_in_clauses())


def tried(client, key, kind, **typed):
    url = reverse("clause_editor:clause", args=[key, 1])
    form = client.get(url, {"kind": kind}).context["form"]
    return re.sub(r"\s+", " ", client.get(url, as_typed(form) | {"kind": kind} | typed).text)


@pytest.mark.parametrize(
    ("key", "kind", "typed", "result"),
    [
        ("ap-go-62", "cement", {"size": "10", "initial_rate": "5,000", "current": "5,500"}, "Pay ₹2,500.00"),
        ("odisha-om-15847", "steel", {"share": "10", "current": "90"}, "Recover ₹850.00"),
        ("odisha-om-15847", "steel", {"measured": "01-06-2026"}, "Delayed work is not adjusted"),
        ("odisha-om-15847", "steel", {"measured": "01-06-2026", "extended": "on"}, "Pay ₹4,250.00"),
        ("odisha-om-15847", "steel", {"measured": "01-01-2020"}, "This cannot be before"),
        ("odisha-om-15847", "steel", {"bids_opened": "30-05-2025"}, "May 2025 is also a month of the base"),
        ("odisha-om-15847", "steel", {"base": "100 101"}, "Enter one figure, for Feb 2024"),
        ("odisha-om-15847", "steel", {"base": "0"}, "Base figure: Ensure"),
        ("odisha-gcc-54", "steel", {"size": "2"}, "Held until"),
        ("rusdip-circular-40", "labour", {"current": "110, 120, 130"}, "Pay ₹7,500.00"),
        ("rusdip-circular-40", "labour", {"measured": "01-08-2026"}, "Enter the figure for Apr 2026"),
        ("rusdip-circular-40", "labour", {"measured": "01-08-2026", "other": "104"}, "Pay ₹1,500.00"),
    ],
)
def test_a_trial_calculation(cast, client_of, key, kind, typed, result):
    usual = {"size": "1,00,000", "share": "50", "base": "100", "current": "110"}
    assert result in tried(client_of(cast.auditor), key, kind, **usual | typed)


def test_every_kind_of_any_clause_can_be_tried(cast, admin):
    for number in range(12):
        clause = random_clause(Random(number)).model_copy(update={"key": f"c{number}", "name": str(number)})
        save_clause(by=cast.admin, clause=clause)
        for kind in clause.kinds:
            names = ["size", "base", "current", "other", "value", *kind.needs]
            names += [f"{part}_{other.key}" for other in clause.kinds for part in ("quantity", "price")]
            page = tried(admin, clause.key, kind.key, measured="20-07-2026", **dict.fromkeys(names, "50"))
            assert "clause-result" in page
