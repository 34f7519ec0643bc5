"""What a price-adjustment clause can say, and the orders written in that vocabulary. No Django."""

import tomllib
from functools import cache
from pathlib import Path

from contracts.clauses.vocabulary import Clause


@cache
def built_in_clauses() -> dict[str, Clause]:
    """The orders that ship with the product, by key: one TOML file each, in this folder."""
    files = sorted(Path(__file__).parent.glob("*.toml"))
    clauses = [Clause.model_validate(tomllib.loads(file.read_text("utf-8"))) for file in files]
    return {clause.key: clause for clause in clauses}
