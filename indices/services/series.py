from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from accounts import audit
from accounts.models import User
from indices.models import Series, Source, Unit
from indices.services.figures import require_keeper
from indices.services.storing import lock_rates
from indices.sources import BASES, CPI_PUBLISHERS, MONTHLY


@transaction.atomic
def add_series(*, by: User | None, series: Series) -> Series:
    """Save a series made by one of the builders in `indices.sources`."""
    require_keeper(by)
    bases = BASES.get(series.source)
    if bases and series.base not in bases:
        raise ValidationError({"base": _("Choose one of the bases %s.") % ", ".join(bases)})
    if bases and (series.unit != Unit.INDEX or series.frequency != MONTHLY):
        raise ValidationError(_("WPI and CPI-IW series are monthly indices."))
    if series.source == Source.CPI_IW and series.publisher not in CPI_PUBLISHERS:
        raise ValidationError({"publisher": _("Choose the Labour Bureau or RBI.")})
    if not 0 < len(series.code) <= 100 or not 0 < len(series.name) <= 300:
        raise ValidationError(_("Give a name with letters or digits in it, and keep it short."))
    lock_rates()
    if twin := Series.objects.filter(source=series.source, base=series.base, code=series.code).first():
        # An installation comes with the four cities' diesel, which a program may still mean to add.
        if (
            twin.source == Source.DIESEL
            and twin.unit == series.unit
            and twin.part_of.exists()
            and not twin.figures.exists()
        ):
            series.pk = twin.pk
            series.refresh_from_db()
            return series
        raise ValidationError(_("This series is already here, as “%s”.") % twin)
    audit.save_record(series, by=by, office=None)
    return series


@transaction.atomic
def rename_series(*, by: User, series: Series, name: str, version: int) -> None:
    """Only the name can change: figures and contracts rest on the unit, the base and the code."""
    require_keeper(by, series)
    lock_rates()
    current = Series.objects.get(pk=series.pk)  # Afresh, so that saving it does not set its stamp back.
    current.name, current.version = name, version
    audit.save_record(current, by=by, office=current.office)
