"""Decimal columns that are exact, and sum exactly, on both databases."""

from decimal import Decimal
from typing import Any, TypeVar

from django.db import models
from django.db.backends.base.base import BaseDatabaseWrapper

from common.forms import NumberField
from common.money import plain

_Set = TypeVar("_Set", contravariant=True)
_Get = TypeVar("_Get", covariant=True)


class ExactField(models.DecimalField[_Set, _Get]):
    """A Decimal of up to six places, stored as a whole number of millionths.

    SQLite keeps and sums decimal columns as floats. `Sum` and comparisons work here as usual;
    multiply in Python, not in SQL. A value with more places is refused, never rounded.
    """

    places = 6
    shown_places = 0

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs | {"max_digits": 12 + self.places, "decimal_places": self.places})

    def deconstruct(self) -> Any:
        name, path, args, kwargs = super().deconstruct()
        del kwargs["max_digits"], kwargs["decimal_places"]
        return name, path, args, kwargs

    def get_internal_type(self) -> str:
        return "BigIntegerField"

    def get_db_prep_value(self, value: Any, connection: BaseDatabaseWrapper, prepared: bool = False) -> Any:
        if value is None or hasattr(value, "as_sql"):
            return value
        units = (value if isinstance(value, Decimal) else self.to_python(value)).scaleb(self.places)
        if units != int(units):
            raise ValueError(f"{value} has more than {self.places} decimal places")
        return int(units)

    def from_db_value(self, value: int | Decimal | None, *_: object) -> Decimal | None:
        if value is None:
            return None
        return Decimal(plain(Decimal(value).scaleb(-self.places), self.shown_places))

    def formfield(self, *args: Any, **kwargs: Any) -> Any:
        return super().formfield(**{"form_class": NumberField, **kwargs})


class MoneyField(ExactField[_Set, _Get]):
    """Rupees, stored as whole paise."""

    places = 2
    shown_places = 2
