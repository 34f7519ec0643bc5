"""A made-up contract as a division would keep it in a spreadsheet, and LibreOffice recalculating that."""

import csv
import shutil
import subprocess
from decimal import Decimal
from pathlib import Path

from billing.engine import Statement
from common.exports import Formula, Workbook
from contracts.models import Contract, Measurement

# Recalculate on loading, which LibreOffice does not do for another program's file by default.
PROFILE = """<?xml version="1.0"?><oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Calc/Formula/Load"><prop oor:name="OOXMLRecalcMode"><value>0</value>
</prop></item></oor:items>"""


def has_libreoffice() -> bool:
    return bool(shutil.which("soffice"))


def write_workbook(folder: Path, contract: Contract, statement: Statement) -> None:
    """Each line's figures are typed in, which spares the spreadsheet the look-ups that we do."""
    book = Workbook()
    lines, work = book.add_sheet("Lines"), book.add_sheet("Work")
    rows = Measurement.objects.filter(bill__contract=contract).values_list(
        "measured_on", "quantity", "rate", "item__work_class__name"
    )
    for n, (*row, work_class) in enumerate(rows, 1):
        book.write_row(work, n - 1, [*row, Formula(f"=ROUND(B{n}*C{n},2)", ""), work_class])
    days, amounts, classes = (f"Work!{column}$1:{column}${len(rows)}" for column in "ADE")
    book.write(lines, 0, 0, Formula(f"=SUM(G2:G{len(statement.lines) + 1})", ""))
    summed: dict[object, str] = {}
    for n, line in enumerate(statement.lines, 2):
        assert line.rule and line.base and line.current  # noqa: PT018
        of_class = f',{classes},"{line.work_class}"' if line.work_class else ""
        value = f'=SUMIFS({amounts},{days},">="&A{n},{days},"<="&B{n}{of_class})'
        value = summed.get(line.label, value)
        summed.setdefault(line.label, f"=F{n}")
        amount = f"=ROUND(ROUND({line.rule.coefficient}*C{n}/100*F{n}*(E{n}-D{n})/D{n},7),2)"
        typed = [line.period, line.period_end, line.rule.share, line.base.value, line.current.value]
        book.write_row(lines, n - 1, [*typed, Formula(value, ""), Formula(amount, "")])
    (folder / "contract.xlsx").write_bytes(book.content())
    (folder / "profile" / "user").mkdir(parents=True, exist_ok=True)
    (folder / "profile" / "user" / "registrymodifications.xcu").write_text(PROFILE)


def recalculate(folder: Path) -> Decimal:
    """The workbook's total."""
    profile = f"-env:UserInstallation={(folder / 'profile').resolve().as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "csv", "contract.xlsx"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True, timeout=600)
    with (folder / "contract.csv").open() as file:
        return Decimal(next(csv.reader(file))[0])
