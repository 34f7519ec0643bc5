"""Numbers without gaps, for each division and financial year.

The PDF prints the number and is slow to render, so a draft takes its number in a short transaction of its
own. If the submission then fails, the number goes back; if a later one has been given out by then, the draft
keeps it, and can only be submitted or cancelled. Call these under the contract's lock.
"""

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from billing.hashing import series_mark
from billing.models import Bill, NumberSeries
from common.clock import require_right_clock
from common.periods import financial_year


def take_number(bill: Bill) -> None:
    if bill.number:
        return
    require_right_clock()
    series = _locked_series(bill, financial_year(timezone.localdate()))
    _move(series, +1)
    bill.year, bill.serial = series.year, series.last
    bill.number = series.number(series.last)
    bill.save()


def give_back_number(bill: Bill) -> None:
    """If no other has been given out since. A revision's number belongs to the bill that was returned."""
    if bill.is_draft and bill.number and bill.revision == 1:
        series = _locked_series(bill, bill.year)
        if series.last == bill.serial:
            _move(series, -1)
            bill.number, bill.year, bill.serial = "", "", None
            bill.save()


def _locked_series(bill: Bill, year: str) -> NumberSeries:
    unused = {"mark": series_mark(NumberSeries(office=bill.office, year=year))}
    series, _new = NumberSeries.objects.select_for_update().get_or_create(
        unused, office=bill.office, year=year
    )
    if series.mark != series_mark(series):
        raise ValidationError(_("The series of bill numbers is damaged. Ask the admin to run check_ledger."))
    return series


def _move(series: NumberSeries, by: int) -> None:
    series.last += by
    series.mark = series_mark(series)
    series.save()
