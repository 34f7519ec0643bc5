"""Storing a case file as a contract."""

import hashlib
from collections.abc import Iterable
from decimal import ROUND_DOWN, Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from accounts.audit import save_record
from accounts.models import Office
from billing.engine import Case, InvalidCase, price
from billing.engine import case as parts
from billing.engine.figures import confirmed_in
from billing.engine.rates import is_dated
from billing.engine.record_case import Opening, RecordCase
from common.fields import ExactField, MoneyField
from common.files import store_file
from contracts.clauses.schema import key_path
from contracts.clauses.vocabulary import DATE_NAMES
from contracts.models import (
    Activity,
    ClassShare,
    ClauseVersion,
    Clearance,
    Component,
    Contract,
    ContractState,
    Extension,
    PlannedValue,
    SeriesLink,
    ShareChange,
    WorkClass,
    WorkPlan,
)
from contracts.record.priced import DEDUCTIONS
from contracts.selectors.clauses import is_built_in
from contracts.selectors.plans import percent_in_r
from contracts.selectors.terms import PERCENTAGES
from contracts.services.clauses import stored_version
from contracts.services.record_files import store_priced_bill, store_record
from contracts.services.working_out import work_out
from indices.models import Confirmation, Figure, Part, Publication, Series, Source, Unit

FROM_FILE = "As in the case file"
MONEY_KEYS = {
    "amount",
    "advance",
    "paid",
    "advance_granted",
    "advance_recovered",
    "gross",
    "cpoh",
    "premium",
    "reimbursables",
}


def agreement_number_for(case: Case) -> str:
    """The same for the same case, so that loading it twice makes one contract."""
    return f"CASE-{hashlib.sha256((case.as_stated or case).as_json().encode()).hexdigest()[:8]}"


@transaction.atomic
def store_case(*, case: Case, office: Office, file_name: str) -> Contract:
    """Its figures become series that only this office sees: they are no publication for others to use."""
    stated: RecordCase | None = case.as_stated
    keys = {"contract", "components", "plan", "ra_bills", "boq", "opening", "classes"}
    storable = _with_shorter_figures(case)
    numbers = (stated or case).model_dump(include=keys) | storable.model_dump(include={"series"})
    if faults := list(_too_fine(numbers, [])):
        raise InvalidCase(faults)
    contract = _contract(case, office, file_name)
    series = _series(storable, contract, file_name)
    components = {one.name: _component(one, contract, series[one.series]) for one in case.components}
    for name, shares in case.classes.items():
        work_class = WorkClass.objects.create(contract=contract, name=name)
        ClassShare.objects.bulk_create(
            ClassShare(work_class=work_class, component=components[component], share=share)
            for component, share in shares.items()
            if share
        )
    try:
        if stated:
            store_record(contract, stated.record(), case.ra_bills, components)
        for bill in [] if stated else case.ra_bills:
            store_priced_bill(contract, bill.model_copy(update={"opening": False}), components)
        work_out(contract, by=None, afresh=True)
    except ValidationError as refusal:
        raise InvalidCase(refusal.messages) from None
    if case.plan:
        plan = WorkPlan.objects.create(
            contract=contract, agreed_on=contract.start, tender_percent=percent_in_r(contract)
        )
        activity = Activity.objects.create(plan=plan, number=1, name="The whole work")
        PlannedValue.objects.bulk_create(
            PlannedValue(activity=activity, month=month, value=value) for month, value in case.plan.items()
        )
    return contract


def _with_shorter_figures(case: Case) -> Case:
    """A clause that rounds each month's figure has no use for a spreadsheet's twelfth decimal place."""
    if case.rules.month_places is None:
        return case
    step, series = Decimal(1).scaleb(-ExactField.places), dict(case.series)
    for key, one in case.series.items():
        if one.monthly:
            cut = {at: min(figure, figure.quantize(step, ROUND_DOWN)) for at, figure in one.monthly.items()}
            series[key] = one.model_copy(update={"monthly": cut})
    shorter = case.model_copy(update={"series": series})
    return shorter if shorter == case or price(shorter).total == price(case).total else case


def _too_fine(value: Any, path: list[str | int]) -> Iterable[str]:
    """Numbers that the database could keep only by rounding them."""
    if isinstance(value, dict | list):
        if isinstance(value, dict) and value.get("what") in DEDUCTIONS:
            value = value | {"amount": value["value"]}
        for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
            if key != "working":
                yield from _too_fine(inner, [*path, key if isinstance(key, int) else str(key)])
    elif isinstance(value, Decimal):
        name = str(path[-1])
        is_money = path[0] == "plan" or name in MONEY_KEYS or (path[0] == "opening" and name == "value")
        places = (
            MoneyField if is_money or (path[0] == "contract" and name not in PERCENTAGES) else ExactField
        ).places
        if abs(value) >= 10**12 or value != round(value, places):
            yield f"{key_path(path)}: a stored number has at most 12 digits and {places} decimal places"


def _contract(case: Case, office: Office, file_name: str) -> Contract:
    terms, rules = case.contract, case.rules
    if is_built_in(rules):
        clause = stored_version(rules)
    else:
        definition = rules.model_dump_json(exclude_unset=True)
        clause = ClauseVersion.objects.create(
            key=rules.key, version=rules.version, name=rules.name, definition=definition, office=office
        )
    copied = (
        "value",
        "advertised_value",
        "base_month",
        "start",
        "completion",
        *DATE_NAMES,
        "completed",
        "penalty_levied",
        "has_clause",
        "provision",
        *PERCENTAGES,
    )
    stated: RecordCase | None = case.as_stated
    opening = stated.opening if stated else Opening()
    contract = Contract(
        office=office,
        clause=clause,
        by_class=bool(case.classes),
        category=terms.category or "",
        name=str(case.title or file_name).replace("\0", " ")[:500],
        contractor=(stated and stated.contractor) or "Not named in the case file",
        paid_before=opening.paid,
        paid_before_through=opening.paid_through,
        paid_before_reference=opening.reference[:500] or (FROM_FILE if opening.paid else ""),
        opening_materials_out=opening.materials_out if opening.rows and case.taken_out else None,
        agreement_number=agreement_number_for(case),
        # A case may say only that it was terminated; the day does not change the amount.
        terminated=max(case.through, terms.start) if terms.terminated is True else terms.terminated or None,
        settings=case.settings.model_dump(exclude_unset=True),
        settings_reason=FROM_FILE if case.settings.model_fields_set else "",
        shares_authority=terms.shares_authority[:500],
        **{name: getattr(terms, name) for name in copied},
    )
    save_record(contract, by=None, office=office, action="loaded from a case file")
    ContractState.objects.create(contract=contract)
    Extension.objects.bulk_create(
        Extension(contract=contract, order=FROM_FILE, **eot.model_dump()) for eot in terms.extensions
    )
    return contract


def _series(case: Case, contract: Contract, file_name: str) -> dict[str, Series]:
    publication = Publication.objects.create(
        source=Source.OTHER,
        publisher="Case file",
        reference=file_name[:200],
        issued_on=timezone.localdate(),
        file=store_file(file_name, (case.as_stated or case).as_json().encode()),
        office=contract.office,
    )
    stored = {}
    for number, (key, series) in enumerate(case.series.items(), 1):
        stored[key] = row = Series.objects.create(
            source=Source.OTHER,
            base=f"contract {contract.pk}",
            code=key if len(key) <= 90 else f"{key[:90]} {number}",
            name=(series.name or key)[:300],
            unit=Unit.UNSTATED,
            frequency=Series.Frequency.DATED if is_dated(case.series, key) else Series.Frequency.MONTHLY,
            is_mean=bool(series.parts),
            office=contract.office,
        )
        values = [
            {"at": at, "value": value, "provisional": at in series.provisional}
            for at, value in (series.monthly or series.dated or {}).items()
        ] + [{"at": rate.first_day, "until": rate.until, "value": rate.value} for rate in series.fixed]
        Figure.objects.bulk_create(Figure(series=row, publication=publication, **value) for value in values)
        Confirmation.objects.bulk_create(
            Confirmation(series=row, first=first, until=until, publication=publication)
            for first, until in confirmed_in(series)
        )
    Part.objects.bulk_create(
        Part(mean=stored[key], series=stored[part], weight=weight)
        for key, series in case.series.items()
        for part, weight in series.parts.items()
    )
    SeriesLink.objects.bulk_create(
        SeriesLink(
            contract=contract,
            series=stored[key],
            successor=stored[link.series],
            first_month=link.first_month,
            factor=link.factor,
            authority=link.authority[:500] or FROM_FILE,
        )
        for key, series in case.series.items()
        if (link := series.continued_by)
    )
    return stored


def _component(component: parts.Component, contract: Contract, series: Series) -> Component:
    values = component.model_dump(exclude={"series", "share_changes", "cleared", "clearances"})
    row = Component.objects.create(contract=contract, series=series, **values)
    ShareChange.objects.bulk_create(
        ShareChange(component=row, first_day=change.first_day, share=change.share)
        for change in component.share_changes
    )
    decisions = [decision.model_dump() for decision in component.clearances]
    decisions += [{"period": period, "outcome": Clearance.Outcome.CLEARED} for period in component.cleared]
    Clearance.objects.bulk_create(Clearance(component=row, **decision) for decision in decisions)
    return row
