"""What an extension would do to the adjustment, before it is granted."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _

from billing.engine import Case
from billing.engine.latest import price_latest
from common.money import ZERO
from common.periods import DAY
from contracts.clauses.terms import Eot
from oversight.outlook.forecast import forecast
from oversight.outlook.prices import Scenario
from oversight.outlook.remaining import Remaining
from oversight.variants import with_part


class Choice(NamedTuple):
    label: str
    up_to_date: Decimal  # On work done, at published figures.
    effect: Decimal  # Against no extension.
    held: Decimal
    later_effect: Decimal | None  # An estimate, on the rest. None where it cannot be made.


class WhatIf(NamedTuple):
    through: date
    choices: list[Choice]


def what_if(case: Case, remaining: Remaining, until: date) -> WhatIf:
    """`case` runs to today, and `until` is after its last extension. The clause must apply."""

    def extended(at_fault: bool) -> Case:
        eot = Eot(until=until, contractor_at_fault=at_fault)
        return with_part(case, "contract", extensions=[*case.contract.extensions, eot])

    cases = {
        _("No further EOT"): case,
        _("EOT, contractor not at fault"): extended(False),
        _("EOT, contractor at fault"): extended(True),
    }
    # Extended work can need figures that delayed work does not: compare all three over the same periods.
    waiting = [period.last - DAY for one in cases.values() for period in price_latest(one).waiting]
    through = min(waiting, default=case.through)
    finish = until if until > case.through else None
    choices: list[Choice] = []
    rests: list[Decimal | None] = []
    ends = []
    for label, one in cases.items():
        statement = price_latest(one.model_copy(update={"through": through})).statement
        ahead = forecast(one, remaining, statement.up_to_date + statement.held, Scenario(), finish)
        ends.append(statement.through)
        rests.append(None if ahead.obstacles else ahead.total)
        effect = statement.up_to_date - choices[0].up_to_date if choices else ZERO
        later = None if rests[0] is None or rests[-1] is None else rests[-1] - rests[0]
        choices.append(Choice(label, statement.up_to_date, effect, statement.held, later))
    return WhatIf(max(ends), choices)
