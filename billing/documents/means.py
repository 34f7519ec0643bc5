"""How each mean in a statement was taken, in the order in which someone would check them."""

from collections import defaultdict
from decimal import Decimal
from typing import NamedTuple

from billing.documents.sheets import series_name
from billing.engine import Case, Statement
from billing.engine.figures import Figure


class Means(NamedTuple):
    heading: str
    parts: list[tuple[str, Decimal]]  # With their weights, for a series that is made of others.
    figures: list[Figure]

    @property
    def weighted(self) -> bool:
        return any(weight != 1 for _name, weight in self.parts)


def means_taken(case: Case, statement: Statement) -> list[Means]:
    """By component. A series that is made of others comes once, under its own name, after its parts."""
    followed = {component.name: component.series for component in case.components}
    found: dict[tuple[str, str], dict[object, Figure]] = defaultdict(dict)
    for line in statement.lines:
        for figure in sorted(line.figures, key=lambda figure: figure is not line.base):
            own = followed[line.component]
            for key, mean in figure.means(own):
                heading = series_name(case, key) if case.series[own].parts else line.component
                found[heading, key].setdefault((mean.label, mean.places, mean.working), mean)
    return [
        Means(
            heading,
            [(case.series[part].name or part, weight) for part, weight in case.series[key].parts.items()],
            sorted(means.values(), key=lambda mean: (_is_of_months(mean), mean.quotes[0].at)),
        )
        for (heading, key), means in found.items()
    ]


def _is_of_months(mean: Figure) -> bool:
    return bool(mean.terms and not mean.terms[0].series)
