"""Issues kept while they wait for a second person, exactly as they were read."""

import json
import zlib
from base64 import b64decode, b64encode
from dataclasses import fields
from datetime import date
from typing import Any

from indices.issues import Issue, Listed, pack, unpack
from indices.models import Series

DAYS = ("dated", "confirmed_until")


def freeze(issues: list[Issue]) -> bytes:
    return zlib.compress(json.dumps([_frozen(issue) for issue in issues], default=str).encode())


def thaw(content: bytes | memoryview) -> list[Issue]:
    issues = []
    for said in json.loads(zlib.decompress(content)):
        stored = Series.objects.in_bulk([one["id"] for one, _quotes in said["listed"] if one["id"]])
        listed = [
            Listed(stored.get(one["id"]) or Series(**one), unpack(b64decode(quotes)))
            for one, quotes in said["listed"]
        ]
        said |= {name: said[name] and date.fromisoformat(said[name]) for name in DAYS}
        issues.append(Issue(**said | {"listed": {one.series.identity: one for one in listed}}))
    return issues


def _frozen(issue: Issue) -> dict[str, Any]:
    listed = [
        (
            {field.attname: getattr(one.series, field.attname) for field in Series._meta.fields},
            b64encode(pack(one.quotes)).decode(),
        )
        for one in issue.listed.values()
    ]
    return {field.name: getattr(issue, field.name) for field in fields(issue)} | {"listed": listed}
