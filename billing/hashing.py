"""The ledger's hashes. They are of values, not of how a database stores them, so they survive a move."""

import hashlib
import json
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any

from django.db import models
from django.utils.crypto import salted_hmac

from billing.models import Bill, NumberSeries, Seal, Step
from common.money import plain

# Stored hashes depend on these lists: they may never change.
BILL_FIELDS = (
    *("contract_id", "office_id", "token", "number", "year", "serial", "revision", "dated", "turns"),
    *("through", "final", "gst_percent", "claimed", "remarks", "up_to_date", "net", "gst"),
)
STEP_FIELDS = (
    *("position", "kind", "at", "by_id", "name", "designation", "remarks", "post", "key_id", "pdf_sha256"),
    *("reference", "dated", "amount", "reverses", "state", "waiting", "outstanding"),
)
# Hashed, with their names, only where a step has them: so a step without them keeps its hash.
OPTIONAL_STEP_FIELDS = ("memorandum_json", "order_sha256")
# A Bill's field, and the field of its last Step that it copies.
FOLLOWS_STEP = {
    "state": "state",
    "since": "at",
    "waiting": "waiting",
    "outstanding": "outstanding",
    "head": "hash",
}


def sha256(content: bytes | str) -> str:
    return hashlib.sha256(content.encode() if isinstance(content, str) else content).hexdigest()


def sealed_fields() -> "list[models.Field[Any, Any]]":
    return [field for field in Bill._meta.fields if field.attname in BILL_FIELDS]


def first_hash(bill: Bill, seal: Seal | None) -> str:
    """What the first step follows. A draft that was cancelled has no seal."""
    texts = [seal.paper_json, seal.case_json, seal.statement_json] if seal else []
    return _hash([*(getattr(bill, name) for name in BILL_FIELDS), *map(sha256, texts)])


def step_hash(previous: str, step: Step) -> str:
    optional = [[name, value] for name in OPTIONAL_STEP_FIELDS if (value := getattr(step, name))]
    return _hash([previous, *(getattr(step, name) for name in STEP_FIELDS), *optional])


def bill_mark(bill: Bill) -> str:
    """Keyed with the installation's secret, so that whoever has only the database cannot redo a chain."""
    return _keyed(f"bill {bill.head}")


def series_mark(series: NumberSeries) -> str:
    return _keyed(f"series {series.office_id} {series.year} {series.last}")


def _keyed(text: str) -> str:
    return salted_hmac("billing.ledger", text, algorithm="sha256").hexdigest()


def _hash(values: list[object]) -> str:
    return sha256(json.dumps(values, default=_text))


def _text(value: object) -> str:
    if isinstance(value, datetime):
        return value.astimezone(UTC).isoformat()
    return plain(value) if isinstance(value, Decimal) else str(value)
