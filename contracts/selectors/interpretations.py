"""The interpretations of a clause that one contract may change."""

from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from contracts.models import Contract

Setting = int | bool | str | None


class Interpretation(NamedTuple):
    key: str  # A field of `contracts.clauses.terms.Settings`.
    label: str
    choices: dict[Setting, str]
    usual: Setting
    chosen: Setting

    @property
    def shown(self) -> str:
        return self.choices[self.chosen]

    @property
    def is_changed(self) -> bool:
        return self.chosen != self.usual


def interpretations_of(contract: Contract) -> list[Interpretation]:
    """Only those on which this contract's clause can turn."""
    clause = contract.rules
    places: dict[Setting, str] = {
        n: ngettext("%s decimal place", "%s decimal places", n) % n for n in range(7)
    }
    means = places | {None: _("Not rounded")}
    provisional: dict[Setting, str] = {
        False: _("Use them, and correct them in a later bill"),
        True: _("Wait for the final figures"),
    }
    found: list[tuple[str, str, dict[Setting, str], Setting]] = [
        ("final_only", _("Provisional figures"), provisional, False),
        ("base_places", _("Rounding of a base figure that is a mean"), means, clause.base_places),
        ("current_places", _("Rounding of a current figure that is a mean"), means, clause.current_places),
        ("line_places", _("Rounding of each line's amount"), places, clause.line_places),
    ]
    if clause.uses_quarter_starts:
        months: dict[Setting, str] = {
            1: _("January, April, July and October"),
            2: _("February, May, August and November"),
            3: _("March, June, September and December"),
        }
        found.append(("quarter_starts", _("Quarters begin in"), months, 1))
    if clause.late.may_be_set:
        rules: dict[Setting, str] = {
            "recover_only": _("Recover a fall, and do not pay a rise"),
            "none": _("Do not adjust it"),
            "full": _("Adjust it in full"),
        }
        usual = clause.late.rule if clause.late.rule in rules else None
        own: dict[Setting, str] = {} if usual else {None: _("As the clause says")}
        found.append(("late_work", _("Delayed work"), own | rules, usual))
    if clause.r.leaves_out(extra=True, variation=True) and any(kind.by_quantity for kind in clause.kinds):
        used: dict[Setting, str] = {False: _("Not adjusted: their rates were current"), True: _("Adjusted")}
        found.append(("left_out_materials", _("Materials in items that are left out of R"), used, False))
    if clause.uses_clear_months:
        lags: dict[Setting, str] = {
            True: _("Clear months: with three, August takes April"),
            False: _("Ordinary months: with three, August takes May"),
        }
        found.append(("clear_months", _("The lag is counted in"), lags, True))
    if clause.r.with_gst:
        gst: dict[Setting, str] = {True: _("Added to the BOQ's rates"), False: _("Not added")}
        found.append(("with_gst", _("GST in the value of work (R)"), gst, True))
    interpretations = [Interpretation(*row, contract.settings.get(row[0], row[3])) for row in found]
    return [r if r.chosen in r.choices else r._replace(chosen=r.usual) for r in interpretations]
