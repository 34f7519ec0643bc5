"""Clauses to start from. Each is a TOML file here, beside a made-up case with its right answer."""

import json
import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from contracts.clauses.vocabulary import Clause


@dataclass(frozen=True)
class Starter:
    clause: Clause
    to_check: list[str]  # What we could not source. An admin ticks each before saving.
    asks: str  # The part of the editor that opens first, where something must be filled in.
    path: Path

    def case_file(self) -> str:
        case = json.loads(self.path.with_suffix(".json").read_text("utf-8"))
        definition = self.clause.model_dump(mode="json", exclude_defaults=True)
        case |= {"clause": self.clause.key, "clause_definition": definition}
        return json.dumps(case, ensure_ascii=False, indent=2) + "\n"


@cache
def starters() -> dict[str, Starter]:
    found = {}
    for path in sorted(Path(__file__).parent.glob("*.toml")):
        data = tomllib.loads(path.read_text("utf-8"))
        to_check, asks = data.pop("to_check"), data.pop("asks", "")
        found[data["key"]] = Starter(Clause.model_validate(data), to_check, asks, path)
    return found
