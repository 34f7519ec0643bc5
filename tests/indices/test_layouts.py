import io
from datetime import date

import openpyxl
import pytest

from common.sheets import SheetError, TableNotFound
from indices import sources
from indices.blank_workbooks import blank_workbook
from indices.models import Publication, Series, Source
from indices.readers import Question
from indices.selectors.figures import confirmed_days
from indices.selectors.series import everyday_series
from tests.indices.files import counts, figures_in, imported, issues_in
from tests.support import real_file

pytestmark = pytest.mark.django_db
RBI = "DATAFLOW,BASE_PER,CENTER_RN,FREQ,REPYEAREND,TIME_PERIOD,UNIT_MEASURE,OBS_VALUE\n"
PPAC = 'Year,Month,Calendar Day,Products ,Metro Cities,"Retail Selling Price Of Petrol And Diesel (INR/L)"\n'


@pytest.mark.parametrize(
    ("name", "options", "series", "new"),
    [
        ("cpi/labour-bureau_excerpt.csv", [], 3, 9),
        ("cpi/rbi_excerpt.csv", [], 13, 33),
        ("cpi/all-india_2022_to_2025.csv", ["--base", "2016"], 1, 48),
        ("prices/ap-cement-steel_sample.csv", [], 5, 23),
        ("prices/bitumen-vg30_2019.csv", [], 7, 21),
        ("prices/petrol-diesel_metros_2017_to_2025.csv", [], 8, 23_360),
    ],
)
@pytest.mark.slow
def test_real_files_import_as_they_are_and_only_once(name, options, series, new):
    assert counts(real_file(name), *options) == {"series": series, "new": new, "revised": 0}
    publications = Publication.objects.count()
    assert counts(real_file(name), *options) == {"series": series, "new": 0, "revised": 0}
    assert Publication.objects.count() == publications


LAYOUTS = {
    "Labour Bureau": (
        "S.No,Base Year,State,Centre,Year,Month,Index\n1,2016,A,Guntur,2023,Jan,140.4\nSource: made up",
        {},
        {("CPI-IW 2016: Guntur (Labour Bureau)", "Jan 2023"): "140.4"},
    ),
    "RBI, on two bases, with a yearly row": (
        RBI + "RBI:CPI_IW_AISC_RN,BY_2001,AL_INDIA,M,2016,2016-01-31,IX,269\n"
        "RBI:CPI_IW_AISC_RN,BY_2016,VISHAKHAPATNAM,M,2021,2020-10-31,IX,128.9\n"
        "RBI:CPI_IW_AISC_RN,BY_2016,VISHAKHAPATNAM,A,2021,2021-03-31,IX,130\n",
        {},
        {
            ("CPI-IW 2001: All India (RBI)", "Jan 2016"): "269",
            ("CPI-IW 2016: Visakhapatnam (RBI)", "Oct 2020"): "128.9",
        },
    ),
    "a year and a month's number": (
        "year,month,index\n2022,1,125.1",
        {"base": "2016", "place": "Jaipur", "publisher": "Reserve Bank of India"},
        {("CPI-IW 2016: Jaipur (RBI)", "Jan 2022"): "125.1"},
    ),
    "a year a row": (
        "All-India CPI-IW (Base 2016=100)\nYear,Jan,Feb,Average\n2023,132.8,-,132.8",
        {},
        {("CPI-IW 2016: All India (Labour Bureau)", "Jan 2023"): "132.8"},
    ),
    "a centre a row": (
        "Sl. No.,Centre,Jan-23,Feb-23\n1,Jaipur,124.5,125 (P)",
        {"base": "2016"},
        {
            ("CPI-IW 2016: Jaipur (Labour Bureau)", "Jan 2023"): "124.5",
            ("CPI-IW 2016: Jaipur (Labour Bureau)", "Feb 2023"): "125 P",
        },
    ),
    "PPAC": (
        PPAC + 'FY,"June, 2025",2025-06-20,Petrol,Delhi,94.77\nFY,"June, 2025",2025-06-20,Diesel,Delhi,87.67',
        {},
        {
            ("Petrol, Delhi, retail", "20-06-2025"): "94.77",
            ("Diesel (HSD), Delhi, retail", "20-06-2025"): "87.67",
        },
    ),
    "a depot a column": (
        "Bitumen VG 30 (Rs/MT)\n"
        'Date:,01-02-2019\napplicable_from,Bombay,Koyali\n16.01.2019,"Rs. 27,450/-",NA',
        {},
        {("Bitumen VG-30, Mumbai", "16-01-2019"): "27450"},
    ),
    "a grade a column": (
        "W.E.F.,Depot,VG-10,Bitumen VG30 (Packed)\n16-01-2019,Haldia,26000,30000",
        {},
        {
            ("Bitumen VG-10, Haldia", "16-01-2019"): "26000",
            ("Bitumen VG-30 packed, Haldia", "16-01-2019"): "30000",
        },
    ),
    "a date a column": (
        "HSD prices\nPlace,01-04-2024,16-04-2024\nGuntur,90,91",
        {},
        {("Diesel (HSD), Guntur", "01-04-2024"): "90", ("Diesel (HSD), Guntur", "16-04-2024"): "91"},
    ),
    "BoCE orders": (
        "month,order,order_date,cement_rs_per_mt,TMT Steel Fe-415,pig_iron_excl_taxes\n"
        "2008-09,A,2008-10-01,4500,45000,",
        {},
        {("BoCE cement", "Sep 2008"): "4500", ("BoCE steel, Fe 415", "Sep 2008"): "45000"},
    ),
    "a fixed rate": (
        "BoCE\nItem,From,To,Rate\nCement,15-04-2020,14-07-2020,4700",
        {},
        {("BoCE cement", "15-04-2020 to 14-07-2020"): "4700"},
    ),
    "wages": (
        "Odisha minimum wages (Rs per day)\nWith effect from,Unskilled,Semi-skilled\n1-4-2023,345,385",
        {},
        {
            ("Minimum wage, Odisha, unskilled", "01-04-2023"): "345",
            ("Minimum wage, Odisha, semi-skilled", "01-04-2023"): "385",
        },
    ),
    "a row of units, a total and a footer": (
        "Diesel\nDate,Guntur\n,Rs\n1-4-23,94.29999999999998\nAverage,94.3\nSource: made up,2023",
        {},
        {("Diesel (HSD), Guntur", "01-04-2023"): "94.3"},
    ),
    "SAIL": ("SAIL\nDate,Steel (Rs/MT)\n1-4-2023,61000", {}, {("SAIL steel", "01-04-2023"): "61000"}),
}


@pytest.mark.parametrize(("content", "answers", "expected"), LAYOUTS.values(), ids=LAYOUTS)
def test_layouts(content, answers, expected):
    assert figures_in(content, **answers) == expected


@pytest.mark.parametrize(
    ("content", "answers", "asked"),
    [
        ("year,month,index\n2022,1,125.1", {}, "source"),
        ("year,month,index\n2022,1,125.1", {"source": "cpi_iw"}, "base"),
        ("year,month,index\n2022,1,125.1", {"base": "2016"}, "place"),
        ("base,centre,month,index\n2016,Jaipur,Jan-22,125.1", {"base": "2001"}, "base"),
        ("date,Mumbai\n1-1-19,27450", {"source": "bitumen"}, "grade"),
        ("Petrol and diesel\ndate,Mumbai\n1-1-19,70", {}, "grade"),
        ("month,rate\nJan-22,5000", {"source": "boce"}, "series"),
        ("Diesel Rs/KL\ndate,Mumbai\n1-1-19,70000", {"unit": "litre"}, "unit"),
    ],
)
def test_what_a_file_does_not_say_is_asked(content, answers, asked):
    with pytest.raises(Question) as question:
        issues_in(content, **answers)
    assert question.value.answer == asked


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            "BoCE\nmonth,Cement (Rs per bag)\nJan-22,350",
            "kept in ₹ a tonne, but this figure is in ₹ a 50 kg bag",
        ),
        ("BoCE\nmonth,Cement\nJan-22,4.500", "4.5 cannot be “BoCE cement” in ₹ a tonne"),
        ("BoCE\nmonth,Cement (Rs/quintal)\nJan-22,700", "unit “quintal”"),
        ("BoCE\ndate,Cement\n15-01-22,7000", "Row 3, column A: this series has one rate a month"),
        ("Diesel\nmonth,Guntur\nJan-22,90", "Row 3, column A: “Jan-22” is not a date"),
        ("Diesel\ndate,Guntur\n1-1-22,90\n1-1-22,91", "Row 4, column B: the file gives"),
        ("Diesel\ndate,Guntur\n1-1-22,90\n,91", "Row 4, column A: this cell must be filled in"),
        ("Diesel\ndate,place,price\n1-1-22,Guntur,90\n2-1-22,,91", "Row 4, column B"),
        ("base,centre,year,month,index\n2016,Jaipur,2022-23,Jan,125", "Row 2, column C"),
        ("base,centre,month,index\n2016,Jaipur,Jan-19,300", "Base 2016 has no figure for Jan 2019"),
        (RBI + "RBI:CPI_AL_RN,BY_2016,JAIPUR,M,2021,2020-10-31,IX,128.9", "not RBI's table of CPI-IW"),
    ],
)
def test_faults_are_named_with_their_place(content, message):
    with pytest.raises(SheetError, match=message):
        issues_in(content)


def test_two_columns_of_prices_are_for_a_person_to_choose_between():
    with pytest.raises(TableNotFound):
        issues_in("Diesel\ndate,price before tax,price after tax\n1-1-22,80,90")


def test_each_order_in_a_table_is_a_publication_and_the_later_one_stands():
    outcome = imported("month,order,order_date,cement\nJan-22,B,5-3-22,5100\nJan-22,A,5-2-22,5000")
    assert [(p.reference, p.dated) for p in outcome.publications] == [
        ("A", date(2022, 2, 5)),
        ("B", date(2022, 3, 5)),
    ]
    assert (outcome.counts["new"], outcome.counts["revised"]) == (1, 1)


def test_an_older_price_list_uploaded_late_rolls_nothing_back():
    imported("Diesel\ndate,Guntur\n1-1-22,90.5\n1-2-22,91")
    late = imported("Diesel\ndate,Guntur\n1-1-22,90")
    assert (late.counts["revised"], late.counts["overtaken"]) == (0, 1)
    assert (
        imported("Correction: diesel\ndate,Guntur\n1-1-22,90", dated=date(2022, 3, 1)).counts["revised"] == 1
    )
    series = Series.objects.get(source="diesel", stamp__gt=0)
    assert confirmed_days([series.pk]) == {series.pk: date(2022, 2, 1)}


@pytest.mark.parametrize("source", Source)
@pytest.mark.slow
def test_a_filled_template_imports_with_no_question(source):
    made_up = [
        sources.bitumen_series("Haldia", "VG-30 packed"),
        sources.diesel_series("Guntur", retail=True, unit="kilolitre"),
        sources.named_series("other", "Sand, per load", "bag"),
    ]
    Series.objects.bulk_create(made_up)
    series = list(everyday_series(source))
    book = openpyxl.load_workbook(io.BytesIO(blank_workbook(source, series)))
    sheet = book.active
    headings = [cell.value for cell in sheet[5]]
    when = headings.index("Month" if "Month" in headings else "With effect from") + 1
    for row, one in enumerate(series, 6):
        sheet.cell(
            row, when, date(int(one.base[:4] or 2020) + 4, 12, 1) if one.base < "2022" else date(2024, 1, 1)
        )
        sheet.cell(row, when + 1, sources.USUAL_VALUES[one.unit][0])
    book.save(out := io.BytesIO())
    known = Series.objects.count()
    assert imported(out.getvalue()).counts["new"] == len(series)
    assert Series.objects.count() == known
    assert not any(figure.provisional for one in series for figure in one.figures.all())
