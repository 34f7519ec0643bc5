"""Writing records together with their audit entries.

Services call these by name. Signals would miss bulk writes, and do not know who acted or why.
"""

import json
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.utils.translation import gettext as _

from accounts.models import AuditEntry, Office, User
from common.models import Versioned
from common.money import plain
from common.periods import show_day

UNAUDITED = {"id", "version", "password", "last_login", "date_joined", "is_staff", "is_superuser", "worked"}
Change = Sequence[object]  # (field, before, after)


class StaleEdit(ValidationError):
    def __init__(self) -> None:
        super().__init__(
            _(
                "Someone else changed this record while you were editing it, so nothing was saved. "
                "Open it again in another tab to see their change, then enter yours there."
            ),
            code="stale",
        )


def key_of(record: models.Model) -> str:
    return f"{record._meta.label_lower}:{record.pk}"


def log(
    record: models.Model,
    action: str,
    *,
    by: User | None,
    office: Office | None,
    part_of: models.Model | None = None,
    changes: Iterable[Change] = (),
) -> AuditEntry:
    return AuditEntry.objects.create(
        by=by,
        office=office,
        action=action[:100],
        record=key_of(record),
        part_of=key_of(part_of) if part_of else "",
        title=str(record)[:300],
        changes=[[_shown(part) for part in change] for change in changes],
    )


@transaction.atomic
def save_record(
    record: models.Model,
    *,
    by: User | None,
    office: Office | None,
    part_of: models.Model | None = None,
    action: str = "",
) -> None:
    """Save, and log what changed. A Versioned record must carry the version that its editor saw."""
    stored = None if record._state.adding else _locked(record)
    before, after = _values(stored) if stored else {}, _values(record)
    changes = [
        (name, before.get(name, ""), now) for name, now in after.items() if before.get(name, "") != now
    ]
    if stored and isinstance(record, Versioned):
        record.version += 1
    record.save()
    if changes or action:
        action = action or ("changed" if stored else "created")
        log(record, action, by=by, office=office, part_of=part_of, changes=changes)


@transaction.atomic
def delete_record(
    record: models.Model, *, by: User | None, office: Office | None, part_of: models.Model | None = None
) -> None:
    """Delete, keeping all that the record held in the audit trail."""
    changes = [(name, was, "") for name, was in _values(_locked(record)).items() if was]
    log(record, "deleted", by=by, office=office, part_of=part_of, changes=changes)
    record.delete()


def _locked(record: models.Model) -> models.Model:
    stored = type(record)._base_manager.select_for_update().filter(pk=record.pk).first()
    if stored is None or getattr(stored, "version", None) != getattr(record, "version", None):
        raise StaleEdit
    return stored


def _values(record: models.Model) -> dict[str, str]:
    return {
        str(field.verbose_name): _field_value(record, field)
        for field in record._meta.fields
        if field.name not in UNAUDITED and not isinstance(field, models.BinaryField)
    }


def _field_value(record: models.Model, field: "models.Field[Any, Any]") -> str:
    if field.choices:
        return _shown(getattr(record, f"get_{field.name}_display")())
    value = getattr(record, field.name)
    return f"{value} (#{value.pk})" if isinstance(value, models.Model) else _shown(value)


def _shown(value: object) -> str:
    if value is None or value in ({}, []):
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Decimal):
        return plain(value)
    if isinstance(value, date) and not isinstance(value, datetime):
        return show_day(value)
    if isinstance(value, dict | list):
        return json.dumps(value, ensure_ascii=False, sort_keys=True, default=str)
    return str(value)
