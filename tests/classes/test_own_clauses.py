"""An office's own clauses, beside the built-in ones and those to start from."""

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from contracts.clauses import built_in_clauses
from contracts.clauses.starters import starters
from contracts.clauses.vocabulary import Clause
from contracts.forms.terms import ClauseChoiceForm
from contracts.models import ClauseVersion
from contracts.services.clauses import save_clause, stored_version
from tests.case_files import case_data, stored
from tests.clause_editor.test_clause_editor import submit
from tests.own_clauses import example


@pytest.fixture
def theirs(cast, division):
    """Saved before the built-in clause of this key existed."""
    clause = Clause.model_validate(example("fidic-clause") | {"key": "morth-epc", "name": "Our highways"})
    definition = clause.model_dump_json(exclude_unset=True)
    return ClauseVersion.objects.create(
        key=clause.key, version=1, name=clause.name, definition=definition, kept_by=division
    )


def test_an_own_clause_and_a_later_built_in_one_with_its_key_are_both_kept(theirs, cast, division, client_of):
    built_in = built_in_clauses()["morth-epc"]
    contract, _through = stored(case_data("classes/drawn-0-morth-epc"), division)
    assert (contract.rules, stored_version(theirs.rules)) == (built_in, theirs)
    offered = ClauseChoiceForm(None, cast.clerk).clauses
    assert (offered["morth-epc"], offered["built-in-morth-epc"]) == (theirs.rules, built_in)
    client = client_of(cast.admin)
    listed = client.get(reverse("clause_editor:clauses")).text
    for address, name in (("morth-epc", "Our highways"), ("built-in-morth-epc", built_in.name)):
        assert f"/clauses/{address}/1/" in listed
        assert client.get(f"/clauses/{address}/1/").context["clause"].name == name
        found = client.get(reverse("contracts:list"), {"clause": address}).context["table"].rows
        assert len(found) == (name == built_in.name)
    second = save_clause(by=cast.admin, clause=theirs.rules.model_copy(update={"line_places": 0}), follows=1)
    assert (second.version, second.built_in, stored_version(built_in)) == (2, False, contract.clause)


@pytest.mark.parametrize("key", ["morth-epc", "built-in-morth-epc"])
def test_a_built_in_key_cannot_be_taken_now(key, cast):
    with pytest.raises(ValidationError, match="belongs to a built-in clause"):
        save_clause(by=cast.admin, clause=Clause.model_validate(example("fidic-clause") | {"key": key}))


def test_a_copy_of_an_odisha_clause_still_leaves_variations_out(cast):
    copy = built_in_clauses()["odisha-om-15847"].model_copy(update={"key": "ours", "name": "Ours"})
    assert save_clause(by=cast.admin, clause=copy).rules.r.variations is False


def test_a_starter_asks_for_what_could_not_be_sourced_and_is_saved_only_once_checked(cast, client_of):
    client = client_of(cast.admin)
    page = client.get(reverse("clause_editor:clause_starter", args=["rajasthan-45"])).text
    assert "Check this against your agreement" in page
    assert "43,500.00" in page
    asking = client.post(
        reverse("clause_editor:start_from_starter", args=["rajasthan-45"]), {"name": "Our 45"}
    ).url
    assert asking.endswith("/applies/")
    draft = submit(client, asking, min_value="1,00,00,000", value_over="on").url
    assert "Check this against the agreement, and tick it" in submit(client, draft + "save/").text
    ticks = {f"checked-{n}": "on" for n in range(len(starters()["rajasthan-45"].to_check))}
    assert "must be over ₹1,00,00,000" in client.get(submit(client, draft + "save/", **ticks).url).text


def test_a_table_of_classes_is_written_in_the_editor(cast, client_of):
    client = client_of(cast.admin)
    draft = client.post(reverse("clause_editor:start_from_starter", args=["cpwd-10cc"]), {"name": "Ours"}).url
    row = {"key": "Civil", "name": "Civil work", "share_labour": "25"}
    assert "neither has a class" in submit(client, draft + "class/", **row).text
    submit(client, draft + "r/", secured_advance="")
    submit(client, draft + "class/", **row)
    assert "Civil, Civil work: Labour 25%." in client.get(draft).text
    assert "Another class has this number" in submit(client, draft + "class/", **row).text
    client.post(draft + "class/1/", {"remove": ""})
    assert client.get(draft).context["clause"].classes == []
