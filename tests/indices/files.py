"""Small made-up files in each publisher's layout, and ways to import them."""

import io
import json

from django.core.management import call_command

from common.money import plain
from common.sheets import read_sheets
from indices.readers import Answers, read_rates
from indices.services.imports import import_issues

FEBRUARY = """COMM_NAME,COMM_CODE,COMM_WT,INDX122023,INDX012024,INDX022024
All commodities,1000000000,100,150,151,152
Ordinary Portland cement,1313050003,0.85,130,131,132
Pig Iron,1314020001,0.65,0,140,141
"""
MARCH = """COMM_NAME,COMM_CODE,COMM_WT,INDX122023,INDX012024,INDX022024,INDX032024
All commodities,1000000000,100,150,151,152.5,153
Ordinary Portland cement,1313050003,0.85,130,131.5,132,133
Pig Iron,1314020001,0.65,0,140,141,142
"""


def as_bytes(content):
    return content.encode() if isinstance(content, str) else content


def issues_in(content, name="rates.csv", **answers):
    return read_rates(read_sheets(as_bytes(content)), name, Answers(**answers)).issues


def figures_in(content, name="rates.csv", **answers):
    """{(series, when): value}, in words."""
    return {
        (str(one.series), str(one.series.show_when(*when))): f"{plain(quote.value)}{' P' * quote.provisional}"
        for issue in issues_in(content, name, **answers)
        for one in issue.listed.values()
        for when, quote in one.quotes.items()
    }


def imported(content, name="rates.csv", **answers):
    issues = issues_in(content, name, **answers)
    return import_issues(by=None, issues=issues, name=name, content=as_bytes(content))


def command(*arguments):
    call_command(*map(str, arguments), stdout=(out := io.StringIO()), stderr=io.StringIO())
    return out.getvalue()


def counts(path, *options):
    return json.loads(command("import_rates", path, "--json", *options))


def exported(code="1000000000", base="2011-12"):
    return command("export_rates", "--base", base, "--code", code).splitlines()[1:]
