"""A link and an own clause change every figure after them."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied

from accounts.models import Role
from contracts.clauses import built_in_clauses
from contracts.models import SeriesLink
from contracts.selectors.clauses import find_clause
from contracts.services.clauses import offer_clause, save_clause
from contracts.services.links import adopt_links
from indices.catalogue import FIRST_MONTHS, series_for
from tests.contracts.set_up_steps import RUSDIP, new_contract
from tests.money.steps import refused, undone
from tests.support import post


def test_a_link_has_a_likely_factor_a_month_of_the_new_base_and_an_authority(cast):
    contract, (older, old, new) = new_contract(cast), series_for("wpi:all")[-3:]

    def adopt(**values):
        usual = {
            "series": old,
            "successor": new,
            "first_month": FIRST_MONTHS[new.base],
            "authority": "Order 1",
        }
        link = SeriesLink(contract=contract, **usual | {"factor": Decimal("1.5")} | values)
        adopt_links(links=[link], by=cast.ee)

    for values, why in [
        ({"factor": Decimal("0.009")}, "between 0.01 and 100"),
        ({"factor": Decimal("100.01")}, "between 0.01 and 100"),
        ({"first_month": date(2026, 5, 2)}, "no figure before"),
        ({"first_month": date(2020, 5, 1)}, "no figure before"),
        ({"authority": " "}, "Give the order"),
        ({"series": older, "successor": old}, "does not follow"),
    ]:
        with refused(why):
            adopt(**values)
    with undone():
        adopt(factor=Decimal("0.01"))
    adopt(factor=Decimal(100))
    with refused("meanwhile"):
        adopt()


def test_an_own_clause_is_changed_by_its_keeper_from_its_latest_version(cast):
    built_in = built_in_clauses()[RUSDIP]
    first = built_in.model_copy(update={"key": "ours", "name": "Ours (made up)"})
    second = first.model_copy(update={"line_places": 0})
    with refused("Someone else saved"):
        save_clause(by=cast.admin, clause=first, follows=1)
    stored = save_clause(by=cast.admin, clause=first)
    for clause, follows, why in [
        (built_in, 0, "belongs to a built-in"),
        (second, 0, "already the key"),
        (first, 1, "Nothing differs"),
        (first.model_copy(update={"key": "others"}), 0, "another clause is called"),
    ]:
        with refused(why):
            save_clause(by=cast.admin, clause=clause, follows=follows)
    for user in (cast.ee, post("other", cast.outsider.postings.get().office, Role.ADMIN)):
        with pytest.raises(PermissionDenied):
            save_clause(by=user, clause=second, follows=1)
        with pytest.raises(PermissionDenied):
            offer_clause(by=user, clause=stored, offered=False)
    save_clause(by=cast.admin, clause=second, follows=1)
    assert [find_clause("ours", version).line_places for version in (1, 2)] == [2, 0]
    assert find_clause(RUSDIP, built_in.version + 1) is None
