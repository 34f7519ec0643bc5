"""Checking and saving rows through django-import-export, once a reader or a form has found their values."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any, TypeVar

import tablib
from django.db.models import Model
from import_export import fields, resources, widgets

from common.fields import ExactField
from common.money import round_half_up
from common.sheets.errors import MAX_PROBLEMS, SheetError

M = TypeVar("M", bound=Model)


class ExactWidget(widgets.Widget):
    """The library's own decimal widget takes NaN. Nothing is rounded here."""

    def __init__(self, places: int) -> None:
        super().__init__()
        self.places = places

    def clean(self, value: Any, row: Any = None, **kwargs: Any) -> Decimal | None:
        if value is not None and not (isinstance(value, Decimal | int) and Decimal(value).is_finite()):
            raise ValueError(f"{value} is not a number")
        if value is not None and value != round_half_up(value, self.places):
            raise ValueError(f"{value} has more than {self.places} decimal places")
        return None if value is None else round_half_up(value, self.places)


class RecordResource(resources.ModelResource):
    """Takes unsaved records. Each of `Meta.fields` passes its widget and the model's own checks."""

    class Meta:
        import_id_fields = ()
        skip_diff = True
        use_bulk = True
        batch_size = None  # Nothing is written until every row has passed.
        use_transactions = False  # The service that calls it has one.

    @classmethod
    def field_from_django_field(cls, field_name: str, django_field: Any, readonly: bool) -> Any:
        widget = (
            ExactWidget(django_field.places) if isinstance(django_field, ExactField) else widgets.Widget()
        )
        return fields.Field(field_name, field_name, widget)

    def check(self, records: Sequence[M], place_of: Callable[[int], str]) -> list[M]:
        """Raises SheetError, with the place of each record at fault. `place_of` counts from 0."""
        return self._run(records, place_of, save=False)

    def save_all(self, records: Sequence[M], place_of: Callable[[int], str]) -> list[M]:
        """All or none. The records get their primary keys."""
        return self._run(records, place_of, save=True)

    def _run(self, records: Sequence[M], place_of: Callable[[int], str], *, save: bool) -> list[M]:
        names = list(self._meta.fields)
        self._waiting, self._saves = iter(records), save
        self._unchecked = [field.name for field in self._meta.model._meta.fields if field.name not in names]
        dataset = tablib.Dataset(
            *([getattr(record, name) for name in names] for record in records), headers=names
        )
        result = self.import_data(dataset)
        raise_failures(result)
        faults = [
            f"{place_of(row.number - 1)}, {name}: {' '.join(messages)}"
            for row in result.invalid_rows[:MAX_PROBLEMS]
            for name, messages in row.error_dict.items()
        ]
        if faults:
            raise SheetError(faults)
        return list(records)

    def get_or_init_instance(self, instance_loader: Any, row: Any) -> tuple[Model, bool]:
        return next(self._waiting), True

    def validate_instance(self, instance: Model, *args: Any, **kwargs: Any) -> None:
        super().validate_instance(instance, *args, **kwargs)
        instance.clean_fields(exclude=self._unchecked)

    def bulk_create(self, using_transactions: bool, dry_run: bool, raise_errors: bool, **kwargs: Any) -> None:
        result = kwargs["result"]
        if self._saves and not (result.has_errors() or result.has_validation_errors()):
            super().bulk_create(using_transactions, dry_run, True, batch_size=500, result=result)


def raise_failures(result: Any) -> None:
    """The library keeps every exception to itself, a full disk included."""
    for failure in [*result.base_errors, *(error for row in result.error_rows for error in row.errors)]:
        raise failure.error
