"""Reading and writing any model's rows exactly, on either database, a few at a time."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

from django.db import connection, models, transaction

Column = models.Field[Any, Any]


@contextmanager
def snapshot() -> Iterator[None]:
    """See the database as it stood at one instant, without holding up those who write to it."""
    first = not connection.in_atomic_block
    with connection.execute_wrapper(_without_the_write_lock), transaction.atomic():
        if first and connection.vendor == "postgresql":
            connection.cursor().execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        yield


def _without_the_write_lock(execute: Any, sql: str, *rest: Any) -> Any:
    return execute("BEGIN DEFERRED" if sql == "BEGIN IMMEDIATE" else sql, *rest)


def columns_of(model: type[models.Model]) -> dict[str, Column]:
    fields = model._meta.local_fields
    return {f.column: f for f in fields if f.column and not isinstance(f, models.GeneratedField)}


def read(model: type[models.Model]) -> Iterator[tuple[Any, ...]]:
    rows = model._base_manager.order_by("pk").values_list(*(f.attname for f in columns_of(model).values()))
    return rows.iterator(chunk_size=_batch(model))


def write(model: type[models.Model], columns: list[str], rows: Iterable[list[Any]]) -> int:
    """In plain SQL, since saving a model would stamp `auto_now` fields afresh."""
    quote, known = connection.ops.quote_name, columns_of(model)
    table, fields = quote(model._meta.db_table), [known[column] for column in columns]
    insert = (
        f"INSERT INTO {table} ({', '.join(map(quote, columns))}) VALUES ({', '.join(['%s'] * len(fields))})"
    )
    stored = ([_stored(field, value) for field, value in zip(fields, row, strict=True)] for row in rows)
    with connection.cursor() as cursor:
        while batch := list(islice(stored, _batch(model))):
            cursor.executemany(insert, batch)
    return model._base_manager.count()


def clear(model: type[models.Model]) -> None:
    with connection.cursor() as cursor:
        cursor.execute(f"DELETE FROM {connection.ops.quote_name(model._meta.db_table)}")


def last_id(model: type[models.Model]) -> int | None:
    if not (field := model._meta.auto_field):
        return None
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("SELECT MAX(seq) FROM sqlite_sequence WHERE name = %s", [model._meta.db_table])
        else:
            sequence = "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s)::regclass)"
            cursor.execute(sequence, [model._meta.db_table, field.column])
        given = cursor.fetchone()[0]
    return max(given or 0, model._base_manager.aggregate(last=models.Max("pk"))["last"] or 0)


def continue_ids_after(model: type[models.Model], last: int) -> None:
    table = model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
            cursor.execute("INSERT INTO sqlite_sequence (name, seq) VALUES (%s, %s)", [table, last])
        else:
            column = model._meta.pk.column
            cursor.execute("SELECT setval(pg_get_serial_sequence(%s, %s), %s)", [table, column, last])


def _stored(field: Column, value: Any) -> Any:
    if value is None and field.null:
        return None
    return field.get_db_prep_value(field.to_python(value), connection)


def _batch(model: type[models.Model]) -> int:
    bulky = any(isinstance(field, models.BinaryField) for field in model._meta.local_fields)
    return 8 if bulky else 200
