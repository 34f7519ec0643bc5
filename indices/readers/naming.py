"""Which series a figure belongs to, from its row, its heading, the file's title and a person's answers."""

import re
from functools import cached_property
from typing import NamedTuple

from django.utils.translation import gettext as _

from common.sheets import heading_key
from indices import sources
from indices.models import Series, Source, Unit
from indices.readers.clues import bare, sources_named, spaced, unit_named
from indices.readers.reading import Question, Reading
from indices.readers.wpi import titled_base, wpi_code
from indices.sources import BITUMEN_GRADE, CPI_BASES, LABOUR_BUREAU, RBI, WPI_BASES

FUEL = re.compile(r"(?i)\b(high speed diesel|diesel|hsd|petrol)\b")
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


class Namer:
    """For one table. Raises ValueError for a row's fault, and Question for what the whole file lacks."""

    def __init__(self, reading: Reading, source: str, title: str) -> None:
        self.reading, self.answers, self.source, self.title = reading, reading.answers, source, title
        self.context = spaced(f"{title} {reading.name}")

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
            stated = stated or unit_named(f"{labels.heading} {labels.item}") or unit_named(self.title)
        except ValueError as unit:
            raise ValueError(_("rates cannot be kept in the unit “%s”. Convert them first.") % unit) from None
        if stated and self.answers.unit not in ("", stated):
            raise Question("unit", _("The file gives its unit as %s.") % Unit(stated).label)
        return stated or self.answers.unit

    def _wpi(self, labels: Labels) -> Series:
        if not labels.code:
            raise Question("series", _("The file has no WPI codes. Choose the series that it holds."))
        base = self._base(labels, WPI_BASES, titled_base(self.title))
        code = wpi_code(labels.code)
        return sources.new_series(Source.WPI, code, labels.item[:300] or code, base=base)

    def _cpi(self, labels: Labels) -> Series:
        titled = re.search(r"base\D{0,12}(\d{4})|(\d{4}) ?= ?100", spaced(f"{self.title} {labels.heading}"))
        base = self._base(labels, CPI_BASES, titled[1] or titled[2] if titled else "")
        named = labels.publisher or self.answers.publisher
        is_rbi = re.search(r"\brbi\b|reserve bank", spaced(named) or self.context)
        if named and not is_rbi and heading_key(named) != heading_key(LABOUR_BUREAU):
            raise Question("publisher", _("The publisher of CPI-IW is the Labour Bureau or RBI."))
        all_india = sources.ALL_INDIA if "all india" in self.context else ""
        centre = self._place(
            labels.place or self._named(labels), _("Which centre is this index for?"), all_india
        )
        return sources.cpi_series(centre, base, RBI if is_rbi else LABOUR_BUREAU)

    def _bitumen(self, labels: Labels) -> Series:
        heading = re.sub(r"(?i)\bbitumen\b", "", self._named(labels)).strip()
        found = BITUMEN_GRADE.search(heading)
        grade = (
            labels.grade or re.sub(r"(?i)\bbitumen\b", "", labels.item).strip() or (found[0] if found else "")
        )
        grade = grade or self.answers.grade or self._titled_grade()
        words = spaced(f"{grade} {heading} {'' if 'bulk' in self.context else self.context}")
        grade = re.sub(r"(?i)\bpacked\b", "", grade) + (" packed" if "packed" in words else "")
        depot = bare(re.sub(r"(?i)\b(bulk|packed)\b", "", BITUMEN_GRADE.sub("", heading)))
        return sources.bitumen_series(
            self._place(labels.place or depot, _("Which depot is this for?")), grade
        )

    def _titled_grade(self) -> str:
        grades = {f"{kind.upper()}-{number}" for kind, number in BITUMEN_GRADE.findall(self.context)}
        if len(grades) != 1:
            raise Question("grade", _("Which grade of bitumen is this, such as VG-30?"))
        self.reading.note(_("The grade, %s, comes from the file's title or name.") % min(grades))
        return min(grades)

    def _fuel(self, labels: Labels) -> Series:
        if labels.item and not FUEL.search(labels.item):
            raise ValueError(_("“%s” is neither diesel nor petrol.") % labels.item[:40])
        said = (labels.item, labels.heading, self.answers.grade, self.title, self.context)
        fuels = next(
            ({f.lower() == "petrol" for f in FUEL.findall(t)} for t in said if FUEL.search(t)), {False}
        )
        if len(fuels) > 1:
            raise Question("grade", _("The file names both petrol and diesel. Which is this table?"))
        kind = labels.grade or self.answers.grade
        retail = "wholesale" not in kind.lower() and RETAIL.search(f"{kind} {labels.heading} {self.context}")
        heading = bare(RETAIL.sub("", FUEL.sub("", self._named(labels))))
        place = self._place(labels.place or heading, _("Which place is this price for?"))
        return (sources.petrol_series if True in fuels else sources.diesel_series)(place, retail=bool(retail))

    def _wage(self, labels: Labels) -> Series:
        odisha = "Odisha" if re.search("odisha|orissa", self.context) else ""
        state = self._place(labels.state or labels.place, _("Which state's wage is this?"), odisha)
        words = labels.grade or labels.item or self._named(labels)
        category = (
            bare(re.sub(r"(?i)\b(minimum|daily|wages?|labour|workers?)\b", "", words)) or self.answers.grade
        )
        if not category and "unskilled" not in self.context:
            raise Question("grade", _("Which category of labour is this, such as unskilled?"))
        return sources.wage_series(state, category or "unskilled")

    def _item(self, labels: Labels) -> Series:
        words = (bare(labels.item), self._named(labels), labels.grade, labels.place)
        name = " ".join(filter(None, words)) or self.answers.grade
        if not name:
            raise Question("series", _("The file does not name its item. Choose the series that it holds."))
        for series in self.stored.values():
            if series.source == self.source and heading_key(bare(series.name)) == heading_key(name):
                return series
        return sources.named_series(self.source, name)

    def _base(self, labels: Labels, bases: tuple[str, ...], titled: str) -> str:
        if labels.base:
            base = sources.base_named(labels.base)
            if base is None or base not in bases:
                raise ValueError(_("the base “%s” is not one that is kept.") % labels.base[:40])
            return base
        if titled and self.answers.base not in ("", titled):
            raise Question("base", _("The file's title gives base %s.") % titled)
        base = titled or self.answers.base
        if base not in bases:
            raise Question("base", _("The file does not give its base. Choose one of %s.") % ", ".join(bases))
        return base

    def _place(self, stated: str, question: str, titled: str = "") -> str:
        if place := stated or self.answers.place:
            return place
        if not titled:
            raise Question("place", question)
        self.reading.note(_("The place, %s, comes from the file's title or name.") % titled)
        return titled

    def _named(self, labels: Labels) -> str:
        return bare(labels.heading) if labels.named else ""


def settle_source(reading: Reading, title: str, headings: str, columns: set[str]) -> str:
    answers = reading.answers
    if answers.series:
        return answers.series.source
    if source := answers.source or next((name for name in Source.values if f"[{name}]" in title), ""):
        return source  # The title of our own templates gives it in brackets.
    for words in (f"{title} {headings}", reading.name):
        if named := sources_named(words):
            if len(named) == 1:
                return named[0]
            raise Question("source", _("The file names more than one source. Choose which it is."))
    words = spaced(headings)
    if answers.base in WPI_BASES:
        return Source.WPI
    if answers.base in CPI_BASES or ("index" in words and re.search("centre|center", words)):
        return Source.CPI_IW
    if "reference" in columns and re.search(r"cement|\bfe ?\d{3}|pig iron|hdpe", words):
        return Source.BOCE
    raise Question("source", _("The file does not say whose figures these are. Choose the source."))
