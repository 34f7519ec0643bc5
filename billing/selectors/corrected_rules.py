"""Where an upgrade corrected the rules that derive a contract's work: its amount before and after."""

from collections.abc import Mapping
from typing import Any

from django.utils import timezone

from billing.engine import Case, InvalidCase, case_from
from billing.engine.latest import price_latest
from billing.models import Seal
from billing.selectors.bills import last_approved
from billing.selectors.cases import build_cases
from common.money import rupees
from common.periods import show_day
from contracts.models import Contract, Recalculation


def around_upgrade(contract_id: int, case: Case, since: Seal | None) -> tuple[Case, Case] | None:
    """Today's case with the work as it stood on either side. None if `since` was sealed afterwards."""
    if since and "from_record" in since.case.model_fields_set:
        return None
    if not (row := Recalculation.objects.filter(contract=contract_id).first()) or not row.after:
        return None
    try:
        return _with(case, row.before), _with(case, row.after)
    except InvalidCase:  # The set-up has changed too much since.
        return None


def corrected_rule_notes(contract_id: int, case: Case, since: Seal | None) -> list[str]:
    """One sentence, if the amount moved and no approved bill has said so yet."""
    if not (cases := around_upgrade(contract_id, case, since)):
        return []
    through = min(
        (latest.statement.through for latest in map(price_latest, cases) if latest.waiting),
        default=case.through,
    )
    was, now = (price_latest(one.model_copy(update={"through": through})).statement for one in cases)
    if was.up_to_date == now.up_to_date:
        return []
    day = max(was.through, now.through)
    return [
        "An upgrade of Samayojan corrected the rules that derive work from RA bills. On the records "
        f"of that day, the adjustment up to {show_day(day)} was {rupees(was.up_to_date)} under the old "
        f"rules, and is {rupees(now.up_to_date)} under the corrected ones."
    ]


def corrected_rules_of(contract: Contract) -> list[str]:
    if not Recalculation.objects.filter(contract=contract).exists():
        return []
    ((_, case),) = build_cases([contract.pk], timezone.localdate(), sound_only=False)
    previous = last_approved(contract)
    return (
        []
        if isinstance(case, InvalidCase)
        else corrected_rule_notes(contract.pk, case, previous.seal if previous else None)
    )


def _with(case: Case, then: Mapping[str, Any]) -> Case:
    components = [dict(one) | {"clearances": then["clearances"].get(one.name, [])} for one in case.components]
    parts = {key: then[key] for key in ("ra_bills", "plan")} | {
        "components": components,
        "contract": dict(case.contract) | then["percentages"],
        "from_record": {"opening_mark": then.get("opening_mark", "")},
    }
    return case_from(dict(case) | parts)
