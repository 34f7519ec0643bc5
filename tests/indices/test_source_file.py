"""A source or a base year is data, and nothing else."""

import io
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest
from django.urls import reverse

import indices
from indices import catalogue
from indices.models import Part, Series
from indices.readers.reading import Question
from indices.source_file import read_sources
from indices.sources import named_series
from tests.indices.files import figures_in

PACKAGE = Path(indices.__file__).parent
TEXT = (PACKAGE / "sources.toml").read_text()
ALL_ITEMS = 'on_base.2022-23 = ["1000000000", "All commodities"]\n'
MADE_UP = """
[[wpi.bases]]
name = "2025-26"
first_month = 2025-04-01
in_force_from = 2026-09-01
weights = { primary = "30", fuel = "10", manufactured = "60" }
factors = { all = "1.07" }

[timber]
name = "Timber rates (made up)"
short = "Depot"
publisher = "A made-up forest depot"
unit = "tonne"
frequency = "monthly"
words = 'timber'
series = [
  { key = "logs", code = "teak", name = "Depot teak", written = "teak(logs)?" },
  { key = "logs", code = "sal", name = "Depot sal" },
  { key = "both", code = "both", name = "Depot mean", mean_of = ["teak", "sal"] },
]
"""
TRIAL = """
import json, django
django.setup()
from django.core.management import call_command
from django.test import Client
call_command("makemigrations", "--check", "--dry-run", verbosity=0)
call_command("migrate", verbosity=0)
from accounts.models import Office, Role
from contracts.selectors.fitting_series import superseded_from
from indices.catalogue import official_factor, series_for, successor_of
from tests.conftest import post
from tests.indices.files import exported, imported
imported("COMM_NAME,COMM_CODE,COMM_WT,INDX092026\\nAll commodities,1000000000,100,104\\n"
         "I PRIMARY ARTICLES,1100000000,30,105\\n")
imported("Item,Month,Rate\\nTeak logs,Mar 2024,90000\\nDepot sal,Mar 2024,50001\\n", "timber.csv")
client = Client()
client.force_login(post("admin", Office.objects.create(name="Made up", code="MU"), Role.ADMIN))
old, mean = series_for("wpi:all", "2022-23")[0], series_for("timber:both")[0]
pages = ["/rates/", "/rates/bases/", "/rates/enter/timber/", "/rates/series/add/?source=timber"]
print(json.dumps({
    "figures": exported(base="2025-26"),
    "link": [successor_of(old).series, official_factor(old, "2025-26").factor, superseded_from(old)],
    "pages": [client.get(url, HTTP_HOST="localhost").text for url in (*pages, mean.get_absolute_url())],
}, default=str))
"""


@pytest.mark.slow
def test_a_base_and_a_source_added_to_the_data_alone(tmp_path):
    copy = shutil.copytree(PACKAGE, tmp_path / "indices")
    text = TEXT.replace(ALL_ITEMS, ALL_ITEMS + ALL_ITEMS.replace("2022-23", "2025-26")) + MADE_UP
    (copy / "sources.toml").write_text(text)
    environment = {name: value for name, value in os.environ.items() if name != "DATABASE_URL"} | {
        "PYTHONPATH": f"{tmp_path}{os.pathsep}{PACKAGE.parent}",
        "SAMAYOJAN_DATA": str(tmp_path / "data"),
        "DJANGO_SETTINGS_MODULE": "config.settings",
    }
    done = subprocess.run(
        [sys.executable, "-c", TRIAL], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    found = json.loads(done.stdout.splitlines()[-1])
    assert found["figures"] == ["2026-09,104.0,provisional"]
    assert found["link"] == ["WPI 2025-26: All commodities", "1.07", "2026-09-01"]
    wanted = ["Timber rates (made up)", "1.07", "Depot teak", "Add a series: Timber", "70,000.50"]
    assert [words for words, page in zip(wanted, found["pages"], strict=True) if words not in page] == []


@pytest.mark.parametrize(
    ("right", "wrong", "why"),
    [
        ("in_force_from = 2026-05-01", "in_force_from = 2016-05-01", "base 2022-23 needs a later"),
        ("in_force_from = 2026-05-01", "in_froce_from = 2026-05-01", "in_froce_from"),
        ("first_month = 2022-04-01", "", "needs its first_month"),
        ("on_base.2022-23", "on_base.2022-24", "base 2022-24, which is not among"),
        ('["tmt10", "tmt25"]', '["tmt10", "tmt52"]', "comes before one of its parts"),
        ("[other]", "[other_sources]", "should match pattern"),
        ("[other]", "[other]\nbases = [{ name = '2020' }]", "only wpi and cpi_iw"),
    ],
)
def test_a_slip_in_the_data_is_named(right, wrong, why):
    with pytest.raises(ValueError, match=why):
        read_sources(TEXT.replace(right, wrong, 1))


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("10mm dia TMT, Calcutta", "tmt10-kolkata"),
        ("New Delhi Angles 75X75X6 MM", "angle75-delhi"),
        ("MS Plates 25mm thickness Chennai", "plate25-chennai"),
        ("TMT 12 mm Delhi", "12mmdelhi"),
        ("TMT 10 mm Fe 550 Delhi", "10mmfe550delhi"),
    ],
)
def test_only_the_very_item_is_taken_for_a_listed_one(name, code):
    assert named_series("jpc", name).code == code


@pytest.mark.django_db
@pytest.mark.parametrize(
    "content",
    [
        "Month,Item,City,Rate\nMar 2024,TMT 10 MM,Delhi,61000\nMar 2024,TMT 10 MM,Mumbai,62000\n",
        "Month,Item,Delhi,Mumbai\nMar 2024,TMT 10 MM,61000,62000\n",
        "City,Item,Mar 2024\nDelhi,TMT 10 mm,61000\nMumbai,TMT 10 mm,62000\n",
    ],
)
def test_a_file_of_jpc_prices_feeds_the_listed_series(content):
    assert figures_in(content, "jpc.csv") == {
        ("JPC TMT 10 mm, Delhi", "Mar 2024"): "61000",
        ("JPC TMT 10 mm, Mumbai", "Mar 2024"): "62000",
    }


@pytest.mark.django_db
def test_jpc_prices_without_a_city_get_a_question():
    content = "Month,Item,Rate\nMar 2024,TMT 10 mm,61000\n"
    with pytest.raises(Question, match="Which city"):
        figures_in(content, "jpc.csv")
    assert figures_in(content, "jpc.csv", place="Madras") == {("JPC TMT 10 mm, Chennai", "Mar 2024"): "61000"}


def test_the_jpc_template_reads_back(cast, client_of):
    book = openpyxl.load_workbook(
        io.BytesIO(client_of(cast.admin).get(reverse("indices:template", args=["jpc"])).getvalue())
    )
    for row in book.active.iter_rows(min_row=6):
        row[2].value, row[3].value = "Mar 2024", 60_000
    book.save(filled := io.BytesIO())
    read = {name for name, _month in figures_in(filled.getvalue(), "filled.xlsx")}
    assert read == {series.name for series in catalogue.series_for("jpc:items")}


@pytest.mark.django_db
def test_no_mean_is_seeded_over_a_part_that_is_kept_in_another_unit():
    (mean,) = catalogue.series_for("diesel:four_cities")
    Part.objects.filter(mean=mean).delete()
    mean.delete()
    Series.objects.filter(code="delhi-retail").update(unit="kilolitre")
    catalogue.seed_after_migrating("default")
    assert catalogue.series_for("diesel:four_cities") == []
