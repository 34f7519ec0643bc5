"""The controls that say how a base or current figure is picked."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from clause_editor.forms.base import choices, tick, whole
from contracts.clauses import phrases
from contracts.clauses.vocabulary import Pick

HOW = {
    "estimate_rate": _("The rate in the estimate"),
    "period": _("The mean over the period"),
    "on": _("The figure on a day"),
    "months_before": _("The mean of some months before a day's month"),
    "fortnight": _("The mean of the fortnight that holds a day"),
    "month": _("The mean of the month that holds a day"),
    "quarter": _("The mean of the quarter that holds a day"),
    "calendar_quarter": _("The mean of the calendar quarter that holds a day"),
}


def add_pick(form: forms.Form, name: str, label: Any, pick: Pick | None, *, optional: bool = False) -> None:
    """A base cannot follow the work, and nothing else can be the estimate's rate."""
    is_base = name.startswith("base")
    hows = [(how, said) for how, said in HOW.items() if how != ("period" if is_base else "estimate_rate")]
    days = phrases.CONTRACT_DAYS if is_base else phrases.WORK_DAYS | phrases.CONTRACT_DAYS
    form.fields |= {
        f"{name}_how": forms.ChoiceField(
            label=label,
            choices=[("", _("None") if optional else _("Choose")), *hows],
            required=not optional,
            widget=forms.Select(attrs={"data-pick": name}),
        ),
        f"{name}_day": forms.ChoiceField(
            label=_("%s: which day") % label, choices=choices(days, _("Choose")), required=False
        ),
        f"{name}_days_before": whole(
            _("%s: days before that") % label, 366, _("Negative for days after."), least=-366
        ),
        f"{name}_lag_months": whole(
            _("%s: months before that") % label, 36, _("A lag. Ninety days is not three months.")
        ),
        f"{name}_clear_months": tick(
            _("%s: these are clear months") % label, _("With three, August then takes April, and not May.")
        ),
        f"{name}_month_day": forms.ChoiceField(
            label=_("%s: then take") % label,
            choices=[
                ("", _("That day itself")),
                ("first", _("The first day of its month")),
                ("last", _("The last day of its month")),
                ("last_ended", _("The last month-end on or before it")),
            ],
            required=False,
        ),
        f"{name}_months": whole(_("%s: number of months") % label, 120),
    }
    if pick:
        form.initial = dict(form.initial) | {
            f"{name}_how": pick.over or pick.take,
            f"{name}_day": pick.day,
            f"{name}_days_before": pick.days_before or None,
            f"{name}_lag_months": pick.lag_months or None,
            f"{name}_clear_months": pick.clear_months,
            f"{name}_month_day": pick.month_day,
            f"{name}_months": pick.months,
        }


def picked(form: forms.Form, name: str) -> dict[str, Any] | None:
    """Controls that the way chosen does not use are ignored, as the page hides them."""
    how, day, days_before, months = (
        form.cleaned_data[f"{name}_{part}"] for part in ("how", "day", "days_before", "months")
    )
    if not how:
        return None
    pick: dict[str, Any] = {"take": how} if how in ("estimate_rate", "on") else {"take": "mean", "over": how}
    if how not in ("estimate_rate", "period"):
        pick |= {"day": day, "days_before": days_before or 0}
        lag, clear, month_day = (
            form.cleaned_data[f"{name}_{part}"] for part in ("lag_months", "clear_months", "month_day")
        )
        pick |= {"lag_months": lag or 0, "clear_months": bool(lag and clear), "month_day": month_day or None}
        if not day:
            form.add_error(f"{name}_day", _("Choose the day."))
    if how == "months_before":
        pick["months"] = months
        if not months:
            form.add_error(f"{name}_months", _("Enter the number of months."))
    return pick
