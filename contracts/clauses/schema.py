"""Strict value types for clause and case files, and refusals that name the key."""

import re
from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Annotated, Any

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    StringConstraints,
    ValidationError,
)

from common.money import parse_number
from common.periods import month_key

FIRST_YEAR, LAST_YEAR = 1980, 2100
MAX_PLACES = 12
MAX_SIZE = 10**14
_DAY = re.compile(r"\d{4}-\d\d-\d\d")
_MONTH = re.compile(r"\d{4}-(0[1-9]|1[0-2])")


class Record(BaseModel):
    """An unknown key is refused: ignoring a misspelt one would change the amount unnoticed."""

    model_config = ConfigDict(extra="forbid", frozen=True, validate_by_name=True, serialize_by_alias=True)


def _number(value: Any) -> Decimal:
    if isinstance(value, str):
        value = parse_number(value)
    elif isinstance(value, int) and not isinstance(value, bool):
        value = Decimal(value)
    elif isinstance(value, float):
        value = Decimal(repr(value))
    if not isinstance(value, Decimal) or not value.is_finite():
        raise ValueError('must be a number, such as "1250.50"')
    if not -MAX_SIZE < value < MAX_SIZE:
        raise ValueError("is too large: the limit is 14 digits before the point")
    if int(value.as_tuple().exponent) < -MAX_PLACES:
        raise ValueError(f"has more than {MAX_PLACES} decimal places")
    return value


def _day(value: Any) -> date:
    if isinstance(value, str) and _DAY.fullmatch(value.strip()):
        value = date.fromisoformat(value.strip())
    if not isinstance(value, date) or isinstance(value, datetime):
        raise ValueError(f"“{str(value)[:40]}” is not a date written as 2024-03-31")
    if not FIRST_YEAR <= value.year <= LAST_YEAR:
        raise ValueError(f"the year must be between {FIRST_YEAR} and {LAST_YEAR}")
    return value


def _month(value: Any) -> date:
    if isinstance(value, date):
        return _day(value).replace(day=1)
    if not isinstance(value, str) or not _MONTH.fullmatch(value):
        raise ValueError(f"“{str(value)[:40]}” is not a month written as 2024-03")
    return _day(f"{value}-01")


def _text(value: Any) -> Any:
    if isinstance(value, str) and "\0" in value:
        raise ValueError("contains a null character")
    return str(value) if isinstance(value, int) and not isinstance(value, bool) else value


Number = Annotated[Decimal, BeforeValidator(_number), PlainSerializer(lambda n: f"{n:f}", when_used="json")]
Positive = Annotated[Number, Field(gt=0)]
NotNegative = Annotated[Number, Field(ge=0)]
Percent = Annotated[Number, Field(ge=0, le=100)]
Day = Annotated[date, BeforeValidator(_day)]
Month = Annotated[date, BeforeValidator(_month), PlainSerializer(month_key, when_used="json")]
Name = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200), BeforeValidator(_text)
]
Text = Annotated[str, StringConstraints(strip_whitespace=True, max_length=1000), BeforeValidator(_text)]
Key = Annotated[str, StringConstraints(pattern=r"^[a-z0-9][a-z0-9_-]*$", max_length=50)]
Places = Annotated[int, Field(ge=0, le=6, strict=True)]
Flag = Annotated[bool, Field(strict=True)]

_PLAINER = {
    "missing": "is required",
    "extra_forbidden": "is not a known key",
    "unexpected_keyword_argument": "is not a known key",
    "dataclass_type": "must be an object",
}


def key_path(parts: Sequence[int | str]) -> str:
    """`ra_bills[0].work[2].date`"""
    steps = (f"[{part}]" if isinstance(part, int) else f".{part}" for part in parts if part != "[key]")
    return "".join(steps).lstrip(".")


def faults_of(error: ValidationError) -> list[str]:
    """One sentence for each fault, beginning with the key."""
    faults = []
    for fault in error.errors():
        said = _PLAINER.get(fault["type"]) or re.sub(r"^(Value error,|Input) ", "", fault["msg"])
        faults.append(f"{key_path(fault['loc'])}: {said}" if fault["loc"] else said)
    return faults
