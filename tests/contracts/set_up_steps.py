"""Made-up contracts, and filling in their forms as a browser would."""

from datetime import date
from decimal import Decimal

from django.urls import reverse

from contracts.clauses import built_in_clauses
from contracts.models import Contract, ContractState
from contracts.services.clauses import stored_version
from contracts.services.set_up import create_contract

AP, OM, GCC, RUSDIP = "ap-go-62", "odisha-om-15847", "odisha-gcc-54", "rusdip-circular-40"
DATES = {
    "estimate_sanctioned": date(2023, 11, 10),
    "tender_invited": date(2023, 12, 1),
    "bids_due": date(2024, 1, 10),
    "bids_opened": date(2024, 1, 12),
    "accepted": date(2024, 2, 20),
}


def new_contract(cast, clause=OM, category=None, **terms):
    rules = built_in_clauses()[clause] if isinstance(clause, str) else clause
    values = {
        "name": "Road (made up)",
        "contractor": "Contractor (made up)",
        "agreement_number": f"{Contract.objects.count() + 1}/2024",
        "value": Decimal(50_000_000),
        "start": date(2024, 3, 1),
        "completion": date(2025, 2, 28),
        "category": category or ("road" if rules.categories else ""),
        **{name: DATES[name] for name in rules.dates_needed()},
    }
    office = cast.clerk.postings.get().office
    contract = Contract(office=office, clause=stored_version(rules), **values | terms)
    return create_contract(contract=contract, by=cast.clerk, confirmed=True)


def mark_billed(contract):
    ContractState.objects.filter(contract=contract).update(billed=True)


def url_of(name, contract, *more):
    return reverse(f"contracts:{name}", args=[contract.pk, *more])


def filled(response):
    """What the page's form would send untouched."""
    values = {field.name: field.value() for field in response.context["form"]}
    return {
        name: "on" if value is True else str(value)
        for name, value in values.items()
        if value is not None and value is not False
    }


def submit(client, url, changes, shown=None):
    """Change some fields of the form that is shown, and send it. None unticks."""
    values = filled(shown or client.get(url)) | changes
    values = {name: value for name, value in values.items() if value is not None}
    response = client.post(url, values)
    form = response.context and response.context.get("form")
    if hasattr(form, "effect") and not form.errors:  # It came back to show the change's effect.
        return client.post(url, values | {"effect_seen": form.effect.token})
    return response


def refusal(response):
    assert response.status_code == 200
    return " ".join(message for messages in response.context["form"].errors.values() for message in messages)


def card(contract, kind, **parts):
    """The fields of a kind's card on the components page."""
    component = contract.components.filter(kind=kind).first()
    key = f"c{component.pk}" if component else f"new-{kind}"
    return {f"{key}-{part}": value for part, value in parts.items()}


def road_shares(contract, **shares):
    """A whole break-up for a road under clause 31."""
    shares = {"other_materials": "50", "cement": "10", "steel": "10", "bitumen": "15", "plant": "5"} | shares
    values = card(contract, "bitumen", place="Haldia", variant="VG-30")
    values |= card(contract, "pol", place="Cuttack", variant="retail")
    for kind, share in shares.items():
        values |= card(contract, kind, share=share)
    return values


def shares_of(contract):
    return {component.kind: component.share for component in contract.components.all()}
