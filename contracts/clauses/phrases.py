"""Each word of the vocabulary as people say it. The editor's choices and the description share these."""

from contracts.clauses.vocabulary import DATE_NAMES, Pick

PERIODS = {
    "month": "each calendar month",
    "fortnight": "each fortnight (the 1st to the 15th, and the 16th to the month's end)",
    "quarter": "each quarter (from January, unless a contract sets another month)",
    "contract_quarter": "each quarter, counted from the month after the tender's acceptance",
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
}
WORK_DAYS = {
    "measurement": "the date of measurement or use",
    "period_start": "the period's first day",
    "period_end": "the period's last day",
    "fifteenth": "the 15th of the month in which the period begins",
    "last_day_allowed": "the last day allowed for the work, with its justified extensions",
}
LATE_RULES = {
    "none": "is not adjusted",
    "recover_only": "has a fall recovered, but no rise paid",
    "full": "is adjusted in full",
    "lower": "takes the lower of two figures",
}
OCCASIONS = {
    "always": "on every bill",
    "r": "when a share of R is adjusted",
    "extra": "when extra items are left out",
    "advance": "when there is a secured advance",
    "extended": "when there is extended work",
    "late": "when there is late work",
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
    day = (CONTRACT_DAYS | WORK_DAYS)[pick.day]
    if pick.days_before:
        side = "before" if pick.days_before > 0 else "after"
        day = f"the day {counted(abs(pick.days_before), 'day')} {side} {day}"
    if pick.over is None:
        return f"the figure on {day}"
    if pick.months:
        return f"the mean of the {counted(pick.months, 'month')} before the month of {day}"
    return f"the mean of the {pick.over.replace('_', ' ')} that holds {day}"
