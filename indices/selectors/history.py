"""A series' figures with all that was ever said of them."""

from dataclasses import dataclass, field
from datetime import date

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from common.charts import Line, Marks, line_chart
from indices.models import Figure, Publication, Series


@dataclass
class History:
    """One month's, day's or fixed period's figures."""

    at: date
    until: date | None
    when: str
    in_force: Figure | None = None  # None if every publication that gave one is withdrawn.
    earlier: list[Figure] = field(default_factory=list)  # Replaced or withdrawn, newest first.

    @property
    def standing(self) -> Figure | None:  # As release 0.1.0 named it.
        return self.in_force


def history_of(series: Series) -> list[History]:
    """Newest first, in two queries."""
    figures = list(series.figures.order_by("-at", "until", "-publication__issued_on", "-publication_id"))
    publications = Publication.objects.select_related("withdrawal").in_bulk(
        {f.publication_id for f in figures}
    )
    found: dict[tuple[date, date | None], History] = {}
    for figure in figures:
        figure.publication = publications[figure.publication_id]
        when = figure.at, figure.until
        history = found.setdefault(when, History(*when, series.show_when(*when)))
        if history.in_force is None and not figure.publication.is_withdrawn:
            history.in_force = figure
        else:
            history.earlier.append(figure)
    return list(found.values())


def chart_of(series: Series, histories: list[History], confirmed_until: date | None) -> SafeString:
    in_force = [history.in_force for history in reversed(histories) if history.in_force]
    points = [(figure.at, figure.value) for figure in in_force if not figure.until]
    if series.is_dated and points:
        last = max(points[-1][0], confirmed_until or date.min), points[-1][1]
        points = [point for n, point in enumerate(points) if n == 0 or point[1] != points[n - 1][1]] + [last]
    return line_chart(
        f"{series} ({series.get_unit_display()})",
        [Line(_("Figures in force"), points, steps=series.is_dated)],
        marks=[
            Marks(_("Provisional"), [(figure.at, figure.value) for figure in in_force if figure.provisional]),
            Marks(
                _("Fixed for a period"), [(figure.at, figure.value) for figure in in_force if figure.until]
            ),
        ],
    )


def days_resting_on(publication: Publication) -> dict[int, list[date]]:
    """For each series, the months or days for which the publication gave or changed a figure."""
    found: dict[int, list[date]] = {}
    for series, at in publication.figures.values_list("series", "at").iterator():
        found.setdefault(series, []).append(at)
    return found
