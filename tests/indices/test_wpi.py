from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.core.management import CommandError

from common.exports import table_as_xlsx
from common.sheets import SheetError
from indices.catalogue import series_for
from indices.models import Figure, Publication, Series
from indices.readers import Question
from indices.services.figures import Entry, record_figures, withdraw_publication
from tests.indices.files import FEBRUARY, MARCH, command, counts, exported, figures_in, imported, issues_in
from tests.support import real_file

pytestmark = pytest.mark.django_db
AFTER_MARCH = [
    "2023-12,150.0,final",
    "2024-01,151.0,final",
    "2024-02,152.5,provisional",
    "2024-03,153.0,provisional",
]
NEW_BASE = """Level,Commodity Name,Commodity Code,Commodity Weight,{},{}
Item,Gold Ore,1314020001,0.17,114.8,
Item,Bitumen,1202010007,0.09,102.8,103.9
"""


@pytest.mark.slow
def test_the_real_issues_of_march_and_april_2026():
    march, april = (real_file(f"wpi/2011-12_to_2026-0{month}.xls") for month in (3, 4))
    assert counts(march) == {"series": 869, "new": 145_488, "revised": 0}
    assert exported()[-1] == "2026-03,160.8,provisional"
    assert counts(april, "--base", "2011-12") == {"series": 869, "new": 868, "revised": 831}
    assert exported()[-3:] == [
        "2026-02,158.4,final",
        "2026-03,161.2,provisional",
        "2026-04,167.6,provisional",
    ]
    assert counts(march) == {"series": 869, "new": 0, "revised": 0}


def test_the_real_files_on_other_bases():
    assert counts(real_file("wpi/2004-05_2013_to_2017.xls"))["series"] == 797
    assert not Figure.objects.filter(value__gt=9000).exists()
    assert counts(real_file("wpi/2022-23_to_2026-06_excerpt.csv"))["series"] == 16
    assert exported(base="2022-23")[0] == "2023-04,99.0,final"


def test_the_next_issue_revises_and_confirms():
    assert imported(FEBRUARY).counts == {"series": 3, "new": 8, "revised": 0, "finalised": 0, "overtaken": 0}
    outcome = imported(MARCH)
    assert outcome.counts == {"series": 3, "new": 3, "revised": 2, "finalised": 2, "overtaken": 0}
    assert sorted(outcome.revisions.values()) == [[date(2024, 1, 1)], [date(2024, 2, 1)]]
    assert exported() == AFTER_MARCH


def test_an_older_issue_uploaded_late_rolls_nothing_back_whatever_date_it_is_given(cast):
    march = imported(MARCH).publications[0]
    late = imported(FEBRUARY, dated=date(2025, 1, 1))
    assert (late.counts["new"], late.counts["revised"], late.counts["overtaken"]) == (0, 0, 2)
    assert exported() == AFTER_MARCH
    withdraw_publication(by=cast.admin, publication=march, reason="Made up")
    assert exported() == ["2023-12,150.0,final", "2024-01,151.0,provisional", "2024-02,152.0,provisional"]


def test_withdrawing_an_issue_keeps_what_a_later_one_repeated(cast):
    february = imported(FEBRUARY).publications[0]
    imported(MARCH)
    withdraw_publication(by=cast.admin, publication=february, reason="Made up")
    assert exported() == AFTER_MARCH


def test_a_withdrawn_file_can_be_imported_again(cast):
    withdraw_publication(by=cast.admin, publication=imported(MARCH).publications[0], reason="Made up")
    assert exported() == []
    assert imported(MARCH).counts["new"] == 11


def test_the_same_figures_in_any_format_change_nothing_even_after_a_correction():
    imported(MARCH)
    imported(MARCH.replace("153", "154"))
    headings, *rows = (line.split(",") for line in MARCH.splitlines())
    for again in (
        MARCH,
        MARCH.replace(",", ";").encode("utf-16"),
        table_as_xlsx("WPI", headings, rows[::-1]),
    ):
        assert imported(again).is_repeat
    assert Publication.objects.count() == 2
    assert exported()[-1] == "2024-03,154.0,provisional"


def test_a_typed_provisional_figure_gives_way_to_the_final_one():
    typed = Entry(series_for("wpi:all", "2011-12")[0], date(2024, 1, 1), Decimal(149), provisional=True)
    record_figures(by=None, entries=[typed], reference="Made up", dated=date(2025, 1, 1))
    imported(MARCH)
    assert exported() == AFTER_MARCH


def test_a_closed_series_can_be_imported_as_final():
    imported(MARCH, final=True)
    assert exported()[-1] == "2024-03,153.0,final"


@pytest.mark.parametrize(
    "months", [("04/01/2023", "05/01/2023"), ("Apr-23", "May-23 (P)"), ("01-04-2023", "2023-05-01 00:00:00")]
)
def test_the_month_headings_of_base_2022_23(months):
    assert figures_in(NEW_BASE.format(*months)) == {
        ("WPI 2022-23: Gold Ore", "Apr 2023"): "114.8 P",
        ("WPI 2022-23: Bitumen", "Apr 2023"): "102.8 P",
        ("WPI 2022-23: Bitumen", "May 2023"): "103.9 P",
    }


def test_base_2004_05_marks_an_absent_figure_with_nines():
    content = "COMM_NAME,COMM_CODE,INDX012013,INDX022013\nGrey Cement,1309030001,9999.9,170\n"
    assert figures_in(content) == {("WPI 2004-05: Grey Cement", "Feb 2013"): "170 P"}


def test_a_reused_code_is_two_series():
    imported(MARCH)
    imported(NEW_BASE.format("Apr-23", "May-23"))
    assert {series.name for series in Series.objects.filter(code="1314020001")} == {"Pig iron", "Gold Ore"}


@pytest.mark.parametrize(
    ("content", "base"),
    [(MARCH, "2022-23"), (MARCH, "2004-05"), (NEW_BASE.format("Apr-23", "May-23"), "2011-12")],
)
def test_a_base_that_the_file_contradicts_is_refused(content, base):
    with pytest.raises(Question, match=f"cannot be on base {base}"):
        issues_in(content, base=base)


def test_names_on_record_contradict_a_base_too():
    imported("Name,Code,Apr-23\nPaddy,1101010101,170\n", base="2011-12")
    with pytest.raises(Question, match="“Paddy” on that base"):
        issues_in("Name,Code,May-23\nWheat,1101010101,104\n", base="2011-12")


def test_an_uncertain_base_is_asked_for():
    content = "Name,Code,Apr-24\nAll commodities,1000000000,101\nOPC,1313050003,99\n"
    with pytest.raises(Question, match="Choose the base"):
        issues_in(content)
    assert issues_in(content, base="2022-23")
    assert "2022-23" in issues_in("WPI (Base: 2022-23 = 100)\n" + content)[0].reference


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        ("131.5", "13l.5", "Row 3, column E: “13l.5” is not a number"),
        ("131.5", "-131.5", "Row 3, column E: A figure must be more than zero"),
        ("INDX022024", "INDX132024", "Row 1, column F: “INDX132024” is not a month"),
        ("INDX022024", "INDX012024", "Jan 2024 heads two columns"),
        ("INDX032024", "INDX032099", "No index can have been published"),
        ("1314020001", "", "Row 4, column B: this cell must be filled in"),
        ("1314020001", "1.31402E+09", "not a WPI code"),
        (
            "Pig Iron,1314020001,0.65,0,140,141,142",
            "Pig Iron,1314020001,1,1\nPig Iron,1314020001,1,2",
            "two figures",
        ),
    ],
)
def test_one_fault_stops_the_whole_file(right, wrong, message):
    with pytest.raises(SheetError, match=message):
        imported(MARCH.replace(right, wrong))
    assert not Publication.objects.exists()


def test_a_refusal_while_storing_leaves_nothing():
    orders = "item,from,to,rate,order\nNew item,1-1-24,1-3-24,5000,A\nNew item,1-2-24,1-4-24,5100,B\n"
    with pytest.raises(ValidationError, match="two fixed rates"):
        imported(orders, source="boce")
    assert not Publication.objects.exists()
    assert not Series.objects.filter(code="newitem").exists()


def test_the_commands(tmp_path):
    (path := tmp_path / "wpi.csv").write_text(MARCH)
    assert counts(path, "--dry-run") == {"series": 3, "new": 11, "revised": 0}
    assert not Publication.objects.exists()
    assert "11 new figures" in command("import_rates", path)
    path.write_text(command("export_rates", "--base", "2011-12", "--code", "1000000000"))
    assert counts(path, "--base", "2011-12", "--code", "1000000000") == {"series": 1, "new": 0, "revised": 0}
    assert exported() == AFTER_MARCH
    for arguments, message in [
        (["import_rates", tmp_path / "absent"], "Cannot read"),
        (["import_rates", path], "--code"),
        (["export_rates", "--code", "1000000000"], "Give the base"),
        (["export_rates", "--code", "7"], "No series"),
    ]:
        with pytest.raises(CommandError, match=message):
            command(*arguments)
