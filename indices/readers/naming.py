"""Which series a figure belongs to, from its row, its heading, the file's title and a person's answers."""

import re
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from django.utils.translation import gettext as _

from common.sheets import heading_key
from indices import sources
from indices.models import Series, Source, Unit
from indices.readers.clues import (
    CATEGORY,
    FUEL,
    PACKING,
    Section,
    bare,
    bases_named,
    fuels_named,
    grades_named,
    names_a_kept_unit,
    packings_named,
    places_named,
    sources_named,
    spaced,
    titled,
    unit_named,
)
from indices.readers.reading import Question, Reading
from indices.readers.wpi import titled_base, wpi_code
from indices.source_file import SOURCES
from indices.sources import BITUMEN_GRADE, CPI_BASES, LABOUR_BUREAU, RBI, WPI_BASES

ROW_LABELS = ("place", "item", "grade", "state", "code", "base", "unit", "publisher", "packing")
_WAGE_WORDS = re.compile(
    r"(?i)\b(minimum|daily|wages?|labour|workers?|workm[ae]n|total|basic|incl\w*|with|v\.?d\.?a|payable|revised)\b|[+]"
)
_INDEX_WORDS = re.compile(r"(?i)\b(cpi\W?(iw)?|general|index|base( year)?|series|new|old)\b|\d{4}|= ?100")
RETAIL = re.compile(r"(?i)\b(retail|rsp|pump)\b")


class Labels(NamedTuple):
    """All the words that bear on one figure's series."""

    heading: str
    named: bool  # The heading names the series, rather than saying "Price".
    place: str
    item: str
    grade: str
    state: str
    code: str
    base: str
    unit: str
    publisher: str
    packing: str
    section: Section

    @property
    def naming(self) -> tuple[object, ...]:
        return self[:7]


class Namer:
    """For one table. Raises ValueError for a row's fault, and Question for what the whole file lacks."""

    def __init__(self, reading: Reading, source: str, titles: Sequence[str]) -> None:
        self.reading, self.answers, self.source, self.titles = reading, reading.answers, source, titles
        self.title = " ".join(titles)
        self.context = spaced(f"{self.title} {reading.name}")

    @cached_property
    def stored(self) -> dict[tuple[str, str, str], Series]:
        kin = {self.source, Source.OTHER}
        return {series.identity: series for series in Series.objects.filter(source__in=kin, office=None)}

    def series(self, labels: Labels) -> Series:
        if chosen := self.answers.series:
            series = chosen
        else:
            build = {
                Source.WPI: self._wpi,
                Source.CPI_IW: self._cpi,
                Source.BITUMEN: self._bitumen,
                Source.DIESEL: self._fuel,
                Source.WAGE: self._wage,
            }.get(Source(self.source), self._item)
            series = build(labels)
            series = self.stored.get(series.identity, series)
        unit = self._unit(labels) if series.unit != Unit.INDEX or labels.unit else ""
        if unit and unit != series.unit:
            if series.pk or Unit.INDEX in (unit, series.unit):
                raise ValueError(
                    _("“%(series)s” is kept in %(kept)s, but this figure is in %(given)s.")
                    % {"series": series, "kept": series.get_unit_display(), "given": Unit(unit).label}
                )
            series.unit = unit
        return self.stored.setdefault(series.identity, series)

    def _unit(self, labels: Labels) -> str:
        try:
            stated = unit_named(labels.unit)
            if labels.unit and not stated and bare(labels.unit):
                raise ValueError(labels.unit)
            stated = stated or unit_named(f"{labels.heading} {labels.item}")
            stated = stated or unit_named(labels.section.unit) or self._titled_unit()
        except ValueError as unit:
            raise ValueError(_("rates cannot be kept in the unit “%s”. Convert them first.") % unit) from None
        if stated and self.answers.unit not in ("", stated):
            raise Question("unit", _("The file gives its unit as %s.") % Unit(stated).label)
        return stated or self.answers.unit

    def _titled_unit(self) -> str:
        """An order's prose may speak of wages a day and a month, and leave the table to say which it has."""
        try:
            return unit_named(self.title)
        except ValueError:
            if not names_a_kept_unit(self.title):
                raise
        if not self.answers.unit:
            raise Question(
                "unit", _("The text above the table names more than one unit. Which is the table's?")
            )
        return self.answers.unit

    def _wpi(self, labels: Labels) -> Series:
        if not labels.code:
            raise Question("series", _("The file has no WPI codes. Choose the series that it holds."))
        base = self._base(labels, WPI_BASES, titled_base(self.title))
        code = wpi_code(labels.code)
        return sources.new_series(Source.WPI, code, labels.item[:300] or code, base=base)

    def _cpi(self, labels: Labels) -> Series:
        stated = bases_named(labels.heading) or {labels.section.base} - {""}
        labels = labels._replace(base=labels.base or (min(stated) if len(stated) == 1 else ""))
        bases = titled(self.titles, bases_named)
        base = self._base(labels, CPI_BASES, min(bases) if len(bases) == 1 else "")
        named = labels.publisher or self.answers.publisher
        is_rbi = re.search(r"\brbi\b|reserve bank", spaced(named) or self.context)
        if named and not is_rbi and heading_key(named) != heading_key(LABOUR_BUREAU):
            raise Question("publisher", _("The publisher of CPI-IW is the Labour Bureau or RBI."))
        place = labels.place or bare(_INDEX_WORDS.sub("", self._named(labels)))
        centre = self._place(
            labels, place, _("Which centre is this index for?"), {"all india": sources.ALL_INDIA}
        )
        return sources.cpi_series(centre, base, RBI if is_rbi else LABOUR_BUREAU)

    def _bitumen(self, labels: Labels) -> Series:
        heading = re.sub(r"(?i)\bbitumen\b", "", self._named(labels)).strip()
        found = BITUMEN_GRADE.search(heading) or BITUMEN_GRADE.search(labels.heading)
        own = labels.grade or re.sub(r"(?i)\bbitumen\b", "", labels.item)
        grade = bare(PACKING.sub("", own)) or (found[0] if found else "") or labels.section.grade
        grade = grade or self.answers.grade or self._titled_grade()
        said = (f"{labels.packing} {own} {grade} {labels.heading} {labels.place}", labels.section.packing)
        packing = next(filter(None, map(packings_named, said)), None) or titled(self.titles, packings_named)
        is_packed = (packing or packings_named(self.reading.name)) == {"packed"}
        grade = PACKING.sub("", grade) + " packed" * is_packed
        depot = bare(PACKING.sub("", labels.place or BITUMEN_GRADE.sub("", heading)))
        depot = labels.place if labels.place and not PACKING.search(labels.place) else depot
        return sources.bitumen_series(self._place(labels, depot, _("Which depot is this for?")), grade)

    def _titled_grade(self) -> str:
        grades = titled(self.titles, grades_named) or grades_named(self.reading.name)
        if len(grades) != 1:
            choices = {grade: grade for grade in sorted(grades) or ("VG-10", "VG-30", "VG-40")}
            raise Question("grade", _("Which grade of bitumen is this, such as VG-30?"), choices)
        self.reading.note(_("The grade, %s, comes from the file's title or name.") % min(grades))
        return min(grades)

    def _fuel(self, labels: Labels) -> Series:
        if labels.item and not FUEL.search(labels.item):
            raise ValueError(_("“%s” is neither diesel nor petrol.") % labels.item[:40])
        said = [
            fuels_named(text)
            for text in (labels.item, labels.section.fuel, labels.heading, self.answers.grade)
        ]
        said += [titled(self.titles, fuels_named), fuels_named(self.reading.name), {"diesel"}]
        if len(said[2]) == 1:
            said[1] = said[2]
        fuels = said[3] if len(said[2]) > 1 and not any(said[:2]) and said[3] else next(filter(None, said))
        if len(fuels) > 1:
            choices = {fuel: fuel for fuel in sorted(fuels)}
            raise Question("grade", _("The file names both petrol and diesel. Which is this table?"), choices)
        kind = f"{labels.grade or self.answers.grade} {labels.heading}"
        stated = next(
            (t for t in (kind, self.title) if re.search(r"(?i)wholesale", t) or RETAIL.search(t)),
            self.context,
        )
        retail = RETAIL.search(stated) and "wholesale" not in kind.lower()
        heading = bare(
            re.sub(r"(?i)\b(wholesale|selling)\b", "", RETAIL.sub("", FUEL.sub("", self._named(labels))))
        )
        place = self._place(labels, labels.place or heading, _("Which place is this price for?"))
        return (sources.petrol_series if "petrol" in fuels else sources.diesel_series)(
            place, retail=bool(retail)
        )

    def _wage(self, labels: Labels) -> Series:
        question, odisha = _("Which state's wage is this?"), {"odisha": "Odisha", "orissa": "Odisha"}
        state = self._place(
            labels._replace(section=Section()), labels.state or labels.place, question, odisha
        )
        own, heading = (
            bare(_WAGE_WORDS.sub("", words)) for words in (labels.grade or labels.item, self._named(labels))
        )
        category = (
            own
            or (heading if CATEGORY.search(heading) else labels.section.category)
            or heading
            or self.answers.grade
        )
        if not category and "unskilled" not in self.context:
            choices = {name: name for name in ("unskilled", "semi-skilled", "skilled", "highly skilled")}
            raise Question("grade", _("Which category of labour is this, such as unskilled?"), choices)
        zone = (
            heading if heading != category and re.search(r"(?i)\b(zone|area|class|region)\b", heading) else ""
        )
        return sources.wage_series(state, ", ".join(filter(None, [category or "unskilled", zone])))

    def _item(self, labels: Labels) -> Series:
        words = (bare(labels.item), self._named(labels), labels.grade, labels.place)
        name = " ".join(filter(None, words)) or self.answers.grade
        if not name:
            raise Question("series", _("The file does not name its item. Choose the series that it holds."))
        if places := SOURCES[self.source].places:
            try:
                sources.listed_as(self.source, name)
            except ValueError:  # One of the source's items, without its place.
                usual = {place.lower(): place for place in places}
                name += " " + self._place(labels, "", _("Which city are these prices for?"), usual)
        for series in self.stored.values():
            if series.source == self.source and heading_key(bare(series.name)) == heading_key(name):
                return series
        return sources.named_series(self.source, name)

    def _base(self, labels: Labels, bases: tuple[str, ...], in_title: str) -> str:
        if labels.base:
            base = sources.base_named(labels.base)
            if base is None or base not in bases:
                raise ValueError(_("the base “%s” is not one that is kept.") % labels.base[:40])
            return base
        if in_title and self.answers.base not in ("", in_title):
            raise Question("base", _("The file's title gives base %s.") % in_title, {in_title: in_title})
        if in_title:
            self.reading.note(_("The base, %s, comes from the file's title.") % in_title)
        base = in_title or self.answers.base
        if base not in bases:
            message = _("The file does not give its base. Choose one of %s.") % ", ".join(bases)
            raise Question("base", message, {base: base for base in bases})
        return base

    def _place(self, labels: Labels, stated: str, question: str, usual: dict[str, str] | None = None) -> str:
        """`usual` has the words by which a title or a file's name gives a place."""
        if place := stated or self.answers.place:
            return place
        if labels.section.name:
            self.reading.note(
                _("The place, %s, comes from a heading within the table.") % labels.section.name
            )
            return labels.section.name

        def named(text: str) -> set[str]:
            return {name for words, name in (usual or {}).items() if words in spaced(text)} | places_named(
                text
            )

        places = titled(self.titles, named) or {
            name for words, name in (usual or {}).items() if words in self.context
        }
        if len({sources.place_name(place) for place in places}) != 1:
            raise Question("place", question, {place: place for place in sorted(places)})
        self.reading.note(_("The place, %s, comes from the file's title or name.") % min(places))
        return min(places)

    def _named(self, labels: Labels) -> str:
        return bare(labels.heading) if labels.named else ""


def settle_source(reading: Reading, title: str, headings: str, columns: set[str], bases: set[str]) -> str:
    answers = reading.answers
    if answers.series:
        return answers.series.source
    if source := answers.source or next((name for name in Source.values if f"[{name}]" in title), ""):
        return source  # The title of our own templates gives it in brackets.
    for words in (f"{title} {headings}", reading.name):
        if named := sources_named(words):
            if len(named) == 1 and words == reading.name:
                reading.note(_("The source, %s, comes from the file's name.") % named[0].label)
            if len(named) == 1:
                return named[0]
            raise Question(
                "source",
                _("The file names more than one source. Choose which it is."),
                {one.value: one.value for one in named},
            )
    words = spaced(headings)
    if answers.base in WPI_BASES:
        return Source.WPI
    stated = {sources.base_named(base) for base in bases if base} | bases_named(f"{title} {headings}")
    if (
        answers.base in CPI_BASES
        or (stated and stated <= set(CPI_BASES))
        or ("index" in words and re.search("centre|center", words))
    ):
        return Source.CPI_IW
    if "reference" in columns and re.search(r"cement|\bfe ?\d{3}|pig iron|hdpe", words):
        return Source.BOCE
    raise Question("source", _("The file does not say whose figures these are. Choose the source."))
