"""The task list on a contract's front page."""

from typing import NamedTuple

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from contracts.models import Component, Contract
from contracts.selectors.readiness import component_obstacles, missing_dates, record_obstacles


class Task(NamedTuple):
    title: str
    url: str
    done: bool
    notes: list[str]
    optional: bool = False
    opens_a_form: bool = False  # For a clerk alone.


def tasks_of(contract: Contract, components: list[Component]) -> list[Task]:
    def url(name: str) -> str:
        return reverse(f"contracts:{name}", args=[contract.pk])

    dates, faults = missing_dates(contract, components), component_obstacles(contract, components)
    items, bills = contract.items.count(), contract.running_bills.filter(opening=False).count()
    opened = contract.running_bills.filter(opening=True).exists()
    tasks = [
        Task(_("Agreement and dates"), url("terms"), not dates, dates, opens_a_form=True),
        Task(_("Components and shares"), url("components"), not faults, faults, opens_a_form=True),
        Task(
            _("Bill of quantities"),
            url("boq"),
            bool(items),
            [ngettext("%s item.", "%s items.", items) % items if items else _("Import it, or type it in.")],
            optional=bool(bills or opened),
        ),
    ]
    if contract.rules.catching_up or contract.rules.work_plan_forms:
        agreed = contract.plans.exclude(agreed_on=None).exists()
        note = _("Without an agreed plan, no work is priced as catching up, and each bill warns of it.")
        tasks.append(
            Task(_("Work plan"), url("plan"), agreed, [] if agreed else [note], optional=bool(bills))
        )
    under_way = opened or bool(contract.paid_before)
    note = _("For a contract already under way: earlier work, and adjustment already paid.")
    entered = (
        ngettext("%s entered.", "%s entered.", bills) % bills if bills else _("The work to be adjusted.")
    )
    to_mend = record_obstacles(contract)
    return [
        *tasks,
        Task(_("Opening position"), url("opening"), under_way, [] if under_way else [note], optional=True),
        Task(
            _("RA bills"),
            url("ra_bills"),
            bool(bills) and not to_mend,
            [entered, *to_mend[:3]],
            optional=opened and not to_mend,
        ),
    ]
