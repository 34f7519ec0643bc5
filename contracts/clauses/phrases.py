"""Each word of the vocabulary as people say it. The editor's choices and the description share these."""

import calendar

from contracts.clauses.vocabulary import DATE_NAMES, Pick

AUGUST = 8

PERIODS = {
    "month": "each calendar month",
    "fortnight": "each fortnight (the 1st to the 15th, and the 16th to the month's end)",
    "quarter": "each quarter (from January, unless a contract sets another month)",
    "contract_quarter": "each quarter, counted from the month after the tender's acceptance",
    "base_quarter": "each quarter, counted from the month after the base month",
    "start_quarter": "each quarter, counted from the month after the start (earlier work goes in the first)",
    "ra_bill": "the span of each RA bill",
}
FORMULAE = {
    "share": "a share of the value of work × the change in an index",
    "difference": "quantity × the difference in price",
    "price_ratio": "quantity × a stated price × the change in an index",
    "pipe": "metres of pipe × the change in its rate, from its raw material's price",
}
CONTRACT_DAYS = {name: said for name, said in DATE_NAMES.items() if name != "negotiated"} | {
    "offer": "the opening of the technical bids (the negotiation, if the offer changed)",
    "start": "the start of the work",
    "completion": "the original completion date",
    "completion_period_start": "the first day of the period that holds the original completion date",
    "completion_with_extra_work": "the completion date, as moved in proportion to extra work",
    "base_month": "the base month",
}
MONTH_DAYS = {
    "first": "the first day of the month of",
    "last": "the last day of the month of",
    "last_ended": "the last month-end on or before",
}
DATED_BY = {
    "measurement": "The date of measurement",
    "bill": "The RA bill's own date",
    "payment": "The date on which the RA bill is paid",
}
WORK_DAYS = {
    "measurement": "the date of measurement or use",
    "period_start": "the period's first day",
    "period_end": "the period's last day",
    "fifteenth": "the 15th of the month in which the period begins",
    "last_day_allowed": (
        "the last day allowed for the work, with each EOT for which the contractor is not at fault"
    ),
}
LATE_RULES = {
    "none": "is not adjusted",
    "recover_only": "is adjusted only for a fall: a fall is recovered, and a rise is not paid",
    "full": "is adjusted in full",
    "lower": "takes the lower of two figures",
}
OCCASIONS = {
    "always": "on every bill",
    "r": "when a share of R is adjusted",
    "extra": "when extra items are left out",
    "advance": "when there is a secured advance",
    "extended": "when there is work in EOT",
    "late": "when there is delayed work",
    "catching_up": "when work catches up",
    "after_completion": "when something is paid or used after completion",
    "threshold": "when a contract's length is exactly the threshold",
}


def counted(number: int, unit: str) -> str:
    return f"{number} {unit}{'s' * (number != 1)}"


def rounding(places: int | None) -> str:
    if places is None:
        return "not rounded"
    return f"rounded to {counted(places, 'place')}" if places else "rounded to a whole number"


def pick_in_words(pick: Pick) -> str:
    """As "the mean of the 3 months before the month of the last date for bids"."""
    if pick.day is None:
        return "the mean over the period" if pick.over else "the rate in the estimate"
    if pick.day == "base_month" and pick == Pick(take="mean", over="month", day="base_month"):
        return "the base month's figure"
    day = _day_in_words(pick, (CONTRACT_DAYS | WORK_DAYS)[pick.day])
    if pick.over is None:
        return f"the figure on {day}"
    if pick.months:
        return f"the mean of the {counted(pick.months, 'month')} before the month of {day}"
    return f"the mean of the {pick.over.replace('_', ' ')} that holds {day}"


def _day_in_words(pick: Pick, day: str) -> str:
    if pick.day == "base_month":
        day = f"the first day of {day}"
    if pick.days_before:
        side = "before" if pick.days_before > 0 else "after"
        day = f"the day {counted(abs(pick.days_before), 'day')} {side} {day}"
    if not pick.lag_months:
        return f"{MONTH_DAYS[pick.month_day]} {day}" if pick.month_day else day
    lag = f"{counted(pick.lag_months, 'clear month' if pick.clear_months else 'month')} before"
    taken = calendar.month_name[(AUGUST - pick.lag_months - pick.clear_months) % 12 or 12]
    example = f" (so that August takes {taken})"
    if pick.month_day in ("first", "last"):
        return f"the {pick.month_day} day of the month {lag} the month of {day}{example}"
    day = f"the day {lag} {day}{example}"
    return f"{MONTH_DAYS[pick.month_day]} {day}" if pick.month_day else day
