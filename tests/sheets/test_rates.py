"""Tables of rates that are easily misread: a sample of each kind, and others worded and laid out differently."""
# ruff: noqa: E501  (one sheet a line)

import pytest
from django.core.management import CommandError

from indices.catalogue import series_for
from tests.indices.files import command, exported
from tests.sheets.making import SAMPLES, path_of, rates

pytestmark = pytest.mark.django_db
OLD, NEW = (f"CPI-IW {base}: All India (Labour Bureau)" for base in (2001, 2016))
CPI, INDIA = "CPI-IW All India (Base 2016=100)\n", ["--place", "All India"]
TOWN, VILLE, PORT = "Diesel (HSD), Sampletown", "Diesel (HSD), Otherville", "Bitumen VG-30, Sampleport"
WAGE = "Minimum wage, Odisha, unskilled"


def centre(name):
    return f"CPI-IW 2016: {name} (Labour Bureau)"


# What is given, the options, the figures, and words of a note.
READ = {
    "two bases": ("rates_two_bases.csv", [], {OLD: "2020-07=331 2020-08=333", NEW: "2020-09=116.4 2020-10=117.2"}, ""),
    "two bases, the new one first": ("Consumer price index, all India\nNew series (2016 = 100)\nPeriod|CPI\nSep-20|116\n\nOld series (2001 = 100)\nPeriod|CPI\nAug-20|333", [], {NEW: "2020-09=116", OLD: "2020-08=333"}, ""),
    "a base in two cells": ("CPI-IW All India\nYear|Month|Index\nBase year||2001\n2020|Aug|333\nBase year||2016\n2020|Sep|116\nNote: linking factor for base 2001||2.88", [], {OLD: "2020-08=333", NEW: "2020-09=116"}, "notes"),
    "a column for each base": ("CPI-IW All India\nMonth|Index (2001=100)|Index (2016=100)\nAug 2020|333|\nSep 2020||116", [], {OLD: "2020-08=333", NEW: "2020-09=116"}, ""),
    "a starred date": ("rates_starred_row.csv", [], {TOWN: "2025-04-01=88.1 2025-04-16=89.3 2025-05-01=90", VILLE: "2025-04-01=91.2 2025-04-16=92.4 2025-05-01=93.1"}, ""),
    "other footnote marks": ("HSD\nw.e.f.|Sampletown#\n1.4.25 #|88.1\n16 Apr 2025 (revised)|89.3*\n# after a change in VAT of 2%", [], {TOWN: "2025-04-01=88.1 2025-04-16=89.3"}, ""),
    "a starred depot": ("Bitumen VG-30\nDepot|16-04-2025\n*Sampleport|44000", [], {PORT: "2025-04-16=44000"}, ""),
    "columns that are no places": ("rates_other_columns.csv", [], {TOWN: "2025-04-01=88.1 2025-04-02=88.1"}, "Crude Oil Price"),
    "more that are no places": ("HSD\nDate|Brent ($/bbl)|USD-INR|Sampletown|Change|Dealer commission|VAT %\n16-04-2025|74|85|88.1|0.2|2.6|17", [], {TOWN: "2025-04-16=88.1"}, "USD-INR"),
    "side by side": ("rates_side_by_side.csv", [], {centre("Guntur"): "2025-03=140.1 2025-04=141.3", centre("Nellore"): "2025-03=136.4 2025-04=136.8", centre("Pune"): "2025-03=133.2 2025-04=133.9", centre("Nasik"): "2025-03=135 2025-04=135.7"}, ""),
    "side by side, numbered and uneven": ("CPI-IW 2016=100\nSl No|Centre|May-25||Sl No|Name of centre|May-25\n1|Ajmer|140||3|Kota|133\n2|Alwar|136||||", [], {centre("Ajmer"): "2025-05=140", centre("Alwar"): "2025-05=136", centre("Kota"): "2025-05=133"}, ""),
    "side by side, under their places": ("Diesel\nPrice at Sampletown||Price at Otherville|\nDate|Price|Date|Price\n16-04-2025|88|17-04-2025|91", [], {TOWN: "2025-04-16=88", VILLE: "2025-04-17=91"}, ""),
    "bulk and packed": ("rates_section_headings.csv", [], {PORT: "2025-03-01=44000 2025-03-16=44500", "Bitumen VG-30 packed, Otherport": "2025-03-01=50000 2025-03-16=50500"}, ""),
    "grades and packing as headings": ("Bitumen prices\nSl|Location|16-03-2025\n|A. VG-30 in drums|\n1|Sampleport|50000\nB. VG 30 (Bulk)\n1|Sampleport|44000\nVG-10\n1|Sampleport|43000", [], {"Bitumen VG-30 packed, Sampleport": "2025-03-16=50000", PORT: "2025-03-16=44000", "Bitumen VG-10, Sampleport": "2025-03-16=43000"}, ""),
    "packing in a column": ("Bitumen VG-30\nDate|Depot|Form|Price\n16-03-2025|Sampleport|Bulk|44000\n16-03-2025|Otherport|Packed|50000", [], {PORT: "2025-03-16=44000", "Bitumen VG-30 packed, Otherport": "2025-03-16=50000"}, ""),
    "fuels over their places": ("|Petrol||Diesel|\nDate|Sampletown|Otherville|Sampletown|Otherville\n16-04-2025|100|101|88|91", [], {"Petrol, Sampletown": "2025-04-16=100", "Petrol, Otherville": "2025-04-16=101", TOWN: "2025-04-16=88", VILLE: "2025-04-16=91"}, ""),
    "a financial year": (CPI + "Year|April|December|January|March|Average\n2023-24|133|137|138|139|136.8", [], {NEW: "2023-04=133 2023-12=137 2024-01=138 2024-03=139"}, "Average"),
    "a financial year in a column": (CPI + "Financial year|Month|Index\n2023-24|Dec|137\n|Jan|138", [], {NEW: "2023-12=137 2024-01=138"}, ""),
    "survey headings": ("rates_survey_headings.csv", INDIA, {NEW: "2024-01=137.9 2025-01=141.2 2025-02=141.8"}, ""),
    "reference headings": ("CPI value|Reference month|Reference year|Base\n141.2|1|2025|2016", INDIA, {NEW: "2025-01=141.2"}, ""),
    "base 1993-94": ("rates_wpi_1993.csv", ["--base", "1993-94"], {"WPI 1993-94: All commodities": "2002-01=160.1 2002-02=160.4 2002-03=161.2", "WPI 1993-94: I PRIMARY ARTICLE": "2002-01=166.3 2002-02=167 2002-03=167.5"}, ""),
    "base 1993-94, by its weights": ("COMM_NAME|COMM_CODE|COMM_WT|INDX012008\nII FUEL POWER|1200000000|14.22624|330\nHigh Speed Diesel Oil|1200020005|2.02|450", [], {"WPI 1993-94: II FUEL POWER": "2008-01=330", "WPI 1993-94: High speed diesel": "2008-01=450"}, "base 1993-94"),
    "a history of revisions": ("rates_ppac_history.xlsx", ["--place", "Sampletown"], {"Petrol, Sampletown, retail": "2014-04-01=71.1 2014-05-13=71.1 2015-04-01=60.3 2015-04-16=59.6", f"{TOWN}, retail": "2014-04-01=54.2 2014-05-13=55.6 2015-04-01=48.9 2015-04-16=47.5"}, ""),
    "a history with its place and unit above": ("Prices at Sampletown\nRevised on|HSD**\n|(Rs/KL)\nFY 2016-17\nw.e.f. 16/04/2016|48,010\n1st May 2016|50950", [], {TOWN: "2016-04-16=48010 2016-05-01=50950"}, "Sampletown, comes from"),
    "a sheet of averages": ("rates_summary_sheet_blocks.xlsx", [], {TOWN: "2025-04-01=88.1 2025-04-02=88.3", VILLE: "2025-04-01=91.2 2025-04-02=91.4"}, "“Monthly Avg” was left out"),
    "averages first, with date cells": ({"Summary": "Month|HSD Sampletown\n2025-04-01|88.2", "Prices": "Date|HSD Sampletown\n2025-04-01|88.1"}, [], {TOWN: "2025-04-01=88.1"}, "“Summary” was left out"),
    "a sheet for each year": ({"2024": "Date|HSD Sampletown\n2024-04-16|87", "2025": "Date|HSD Sampletown\n2025-04-16|88"}, [], {TOWN: "2024-04-16=87 2025-04-16=88"}, ""),
    "a date in the title": ("rates_date_in_title.csv", ["--dated", "01-03-2025"], {"Bitumen VG-10, Sampleport": "2025-03-01=43200", PORT: "2025-03-01=44000", "Bitumen VG-30, Otherport": "2025-03-01=44300"}, "01-03-2025, comes from"),
    "two dates in the title": ("Circular dated 14.03.2025\nBitumen prices w.e.f. 16th March, 2025\nS.No|Grade|Sampleport\n1|VG-30|44000", [], {PORT: "2025-03-16=44000"}, ""),
    "a date in a note": ("Diesel\nCity|Price\nSampletown|88\nPrices are effective from 2 Apr 2025", [], {TOWN: "2025-04-02=88"}, ""),
    "a month in the title": ("BoCE rates for the month of March 2025\nMaterial|Rate per MT\nCement|5200", [], {"BoCE cement": "2025-03=5200"}, "Mar 2025"),
    "a list for each date": ("Bitumen VG-30\nw.e.f. 01-03-2025\nDepot|Price\nSampleport|44000\nw.e.f. 16-03-2025\nDepot|Price\nSampleport|44500", [], {PORT: "2025-03-01=44000 2025-03-16=44500"}, ""),
    "averages below": ("rates_averages_between.xlsx", ["--source", "sail"], {"SAIL TMT 10 mm": "2025-01-04=57100 2025-01-20=57300 2025-02-05=56900 2025-02-19=56400"}, "averages"),
    "averages across": ("SAIL\nProduct|14-01-2025|20-01-2025|Jan-25|15-02-2025|Avg Feb\nTMT 8 mm|57100|57300|57200|56900|56900\nMonthly mean|57100|57300|57200|56900|56900", [], {"SAIL TMT 8 mm": "2025-01-14=57100 2025-01-20=57300 2025-02-15=56900"}, "whole month"),
    "a row with no date": ("rates_undated_rows.csv", [], {TOWN: "2025-04-01=88.2 2025-04-02=88.3", VILLE: "2025-04-01=91.3 2025-04-02=91.4"}, "no date"),
    "a blank date": ("HSD\nDate|Place|Price\n16-04-2025|Sampletown|88\n|Otherville|70\n17-04-2025|Sampletown|89", [], {TOWN: "2025-04-16=88 2025-04-17=89"}, "no date"),
    "merged dates": ("HSD\nDate|Place|Price\n16-04-2025|Sampletown|88\n|Otherville|91\n17-04-2025|Sampletown|89\n|Otherville|92", [], {TOWN: "2025-04-16=88 2025-04-17=89", VILLE: "2025-04-16=91 2025-04-17=92"}, ""),
    "groups": ("rates_group_rows.csv", INDIA, {"CPI-IW 2016: All India (RBI)": "2025-01=141.9 2025-02=141.5"}, "not the general index"),
    "groups in words": (CPI + "Series of|Jan 2025|Feb 2025\nFood|146|145\nGeneral Index|141|142", [], {NEW: "2025-01=141 2025-02=142"}, ""),
    "groups across": (CPI + "Month|Food|Housing|General\nJan 2025|146|130|141", [], {NEW: "2025-01=141"}, "Housing"),
    "years across": ("rates_years_across.csv", [], {NEW: "2023-01=131.9 2023-02=131.7 2024-01=137.8 2024-02=138.1"}, ""),
    "financial years across": (CPI + "|2023-24|2022-23\nApr|134|127\nMar|139|133\nAverage|136|130", [], {NEW: "2022-04=127 2023-03=133 2023-04=134 2024-03=139"}, ""),
    "a wage and its allowance": ("rates_wage_without_vda.csv", [], {WAGE: "2025-04-01=452 2025-10-01=459"}, "part of the total"),
    "a notification": ("Government of Odisha\nMinimum wages with effect from 1st April 2025\nClass of employees|Wage payable|Basic|D.A.|Per month\nUnskilled|452|440|12|11752", [], {WAGE: "2025-04-01=452"}, ""),
    "numbered columns": ("Odisha wages, in continuation of No. 77 dated 18.07.2024, with effect from 01.04.2025\nSl|Category of employee|Wage as on 18.07.2024|VDA|Wage with VDA\n(1)|(2)|(3)|(4)|(5)\n1|Unskilled|Rs. 450/-|Rs. 12/-|Rs. 462/-", [], {WAGE: "2025-04-01=462"}, ""),
    "a price before tax": ("Bitumen VG-30\nDate|Depot|Basic price|GST|Total price\n16-03-2025|Sampleport|44000|7920|51920", [], {PORT: "2025-03-16=44000"}, "includes taxes"),
    "prices that look like Excel's days": ("Bitumen\nEffective|01.03.2025\nGrade|Sampleport|Otherport\nVG-30|44000|44100\nVG-40||", [], {PORT: "2025-03-01=44000", "Bitumen VG-30, Otherport": "2025-03-01=44100"}, ""),
    "a depot with no prices": ("Bitumen VG-30\nDepot|16-03-2025|17-03-2025\nOld Depot|NA|NA\nSampleport|44000|44100", [], {PORT: "2025-03-16=44000 2025-03-17=44100"}, ""),
    "two columns of words": ("BoCE\nMonth|Item|Unit|Description|Rate\nMar 2025|Cement|MT|OPC 43|5200", [], {"BoCE cement": "2025-03=5200"}, ""),
    "the first days of January": ("Diesel\nDate|Sampletown\n01-01-2025|88\n02-01-2025|89", [], {TOWN: "2025-01-01=88 2025-01-02=89"}, ""),
}  # fmt: skip


@pytest.mark.parametrize(("given", "options", "expected", "note"), READ.values(), ids=READ)
def test_read_without_a_question(given, options, expected, note, tmp_path):
    found = rates(path_of(given, tmp_path), *options)
    assert found.get("question", found["read"]) == expected
    assert note in found["said"]


# What is given, the options, the option and the choice that answer, and the figures then.
ASKED = {
    "month first": ("rates_month_first.csv", ["--source", "bitumen"], "--answer=month-first", {PORT: "2025-04-01=44000 2025-05-01=45200 2025-06-01=46100 2025-07-01=45800"}),
    "month first, across": ("Diesel\nCity|10-01-2024|11-01-2024\nSampletown|88|89", [], "--answer=month-first", {TOWN: "2024-10-01=88 2024-11-01=89"}),
    "month first, not all on the first": ("Date|Item|Price\n4/1/2025|TMT|50000\n5/1/2025|TMT|51000\n6/2/2025|TMT|52000", ["--source", "sail"], "--answer=month-first", {"SAIL TMT": "2025-04-01=50000 2025-05-01=51000 2025-06-02=52000"}),
    "days of January": ({"A": "Diesel\nDate|Sampletown\n2025-01-04|88\n2025-01-05|89"}, [], "--answer=day-first", {TOWN: "2025-01-04=88 2025-01-05=89"}),
    "a year from April": ("rates_financial_year.csv", [], "--answer=year-begins", {NEW: "2023-04=133.1 2023-05=133.5 2023-06=135.2 2023-07=138 2023-08=138.1 2023-09=136.9 2023-10=137.3 2023-11=138.2 2023-12=137.9 2024-01=138.3 2024-02=138.6 2024-03=138.4"}),
    "a year that runs on, down": (CPI + "Month|2024\nNov|137\nDec|138\nJan|139", [], "--answer=year-ends", {NEW: "2023-11=137 2023-12=138 2024-01=139"}),
    "a stranger among places": ("Diesel\nDate|Sampletown|Landing cost|Tankers\n16-04-2025|88|61|14", [], "--answer=not-places", {TOWN: "2025-04-16=88"}),
    "two prices": ("Diesel\nDate|Place|Basic price|Selling price\n16-04-2025|Sampletown|60|88", [], "--answer=Selling price", {TOWN: "2025-04-16=88"}),
    "an allowance and no total": ("Odisha wages\nFrom|Category|Basic wage|VDA\n01-04-2025|Unskilled|440|12", [], "--answer=Basic wage + VDA", {WAGE: "2025-04-01=452"}),
    "two wages": ("Odisha wages\nDate|Category|Rate|Payable per day\n01-04-2025|Unskilled|440|452", [], "--answer=Payable per day", {WAGE: "2025-04-01=452"}),
    "a new base that nothing announces": ("CPI-IW All India, base 2001\nMonth|Index\nAug 2020|333\nSep 2020|116", [], "--answer=new-base", {OLD: "2020-08=333", NEW: "2020-09=116"}),
    "two units in the prose": ("Odisha: wages per day, or per month of 26 days\nDate|Unskilled\n15-04-2025|452", [], "--unit=day", {WAGE: "2025-04-15=452"}),
    "groups, none called general": (CPI + "Group|Month|Index\nG1|Jan 2025|146\nG7|Jan 2025|141", [], "--answer=G7", {NEW: "2025-01=141"}),
    "sheets that disagree": ({"A": "Date|HSD Sampletown\n2025-04-16|88", "B": "Date|HSD Sampletown\n2025-04-16|89"}, [], "--sheet=B", {TOWN: "2025-04-16=89"}),
    "only the date of a letter": ("Bitumen VG-30\nDated 14.03.2025\nDepot|Price\nSampleport|44000", [], "--effective=14-03-2025", {PORT: "2025-03-14=44000"}),
    "two grades in the title": ("Bitumen VG-10 and VG-30, as they are sold at our depots\nDate|Sampleport\n16-03-2025|44000", [], "--grade=VG-30", {PORT: "2025-03-16=44000"}),
    "a mistyped figure": ("Diesel\nDate|Sampletown|Otherville\n16-04-2025|8B.1|91\n31-04-2025|88|92", [], "--answer=leave-out", {VILLE: "2025-04-16=91"}),
    "two figures for a day": ("Diesel\nDate|Sampletown\n16-04-2025|88\n16-04-2025|89\n17-04-2025|90", [], "--answer=leave-out", {TOWN: "2025-04-17=90"}),
    "a mistyped WPI figure": ("COMM_NAME|COMM_CODE|INDX012013|INDX022013\nGrey Cement|1309030001|l69|170", [], "--answer=leave-out", {"WPI 2004-05: Grey cement": "2013-02=170"}),
}  # fmt: skip


@pytest.mark.parametrize(("given", "options", "answer", "expected"), ASKED.values(), ids=ASKED)
def test_where_readings_differ_it_asks_and_an_option_answers(given, options, answer, expected, tmp_path):
    path, (option, choice) = path_of(given, tmp_path), answer.split("=")
    asked = rates(path, *options)
    assert (choice in asked["choices"], option in asked["question"]) == (True, True)
    assert rates(path, *options, answer)["read"] == expected


def test_a_files_name_never_overrules_its_title(tmp_path):
    (path := tmp_path / "packed vg-40.csv").write_text(
        "Bulk bitumen VG-30\nDate,Sampleport\n16-03-2025,44000"
    )
    assert list(rates(path)["read"]) == [PORT]


def test_columns_can_be_marked_by_options(tmp_path):
    path = path_of("When|How much|Then\n16-4-24|90|70", tmp_path)
    assert "A=day" in rates(path)["choices"]
    options = ["--column", "A=day", "--column", "B=value", "--column", "C=left-out", "--source", "diesel"]
    assert rates(path, *options, "--place", "Sampletown")["read"] == {TOWN: "2024-04-16=90"}


def test_base_1993_94_feeds_the_series_that_contracts_follow():
    command("import_rates", SAMPLES / "rates_wpi_1993.csv", "--final")
    assert series_for("wpi:all", "1993-94")[0].figures.count() == 3
    assert exported(base="1993-94")[0] == "2002-01,160.1,final"


def test_a_list_with_a_price_left_out_confirms_no_stretch_of_days(tmp_path):
    path = path_of("Diesel\nDate|Sampletown\n16-04-2025|88\n20-04-2025|8B", tmp_path)
    with pytest.raises(CommandError, match="cannot confirm"):
        rates(path, "--answer=leave-out", "--confirmed-until=30-04-2025")
