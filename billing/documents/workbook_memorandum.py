"""The memorandum of payment, as a sheet that follows the workbook's net amount."""

from billing.documents.memorandum import Memorandum
from billing.documents.workbook_inputs import INPUT, MONEY
from common.exports import HEADING, Formula, Styled, Workbook
from common.money import in_words
from common.periods import show_day

BOLD = {"bold": True}
TOTAL = MONEY | BOLD | {"top": 1}


def add_memorandum(book: Workbook, memorandum: Memorandum, net_cell: str) -> None:
    percent, gross = memorandum.gst_percent or 0, memorandum.gross
    rows: list[list[object]] = [
        [Styled("Memorandum of payment", BOLD | {"font_size": 14})],
        [f"As sealed with the bill, at the rates in force on {show_day(memorandum.as_on)}."],
        [Styled(name, HEADING) for name in ("Item", "Rate (%)", "Base (₹)", "Amount (₹)", "Order or rule")],
        ["Price adjustment", None, None, Styled(Formula(f"={net_cell}", memorandum.adjustment), MONEY)],
        [
            "GST",
            Styled(percent, INPUT),
            Styled(Formula("=D4", memorandum.adjustment), MONEY),
            Styled(Formula("=ROUND(ROUND(B5*C5/100,9),0)", memorandum.gst), MONEY),
        ],
        [Styled("Gross amount", BOLD), None, None, Styled(Formula("=D4+D5", gross), TOTAL)],
    ]
    for n, one in enumerate(memorandum.deductions, len(rows) + 1):
        if one.base is None or one.amount is None:
            rows.append([f"Less {one.name}", None, None, "No rate is set"])
            continue
        base = Styled(Formula("=D6" if one.with_gst else "=D4", one.base), MONEY)
        amount = Styled(Formula(f"=MAX(ROUND(ROUND(B{n}*C{n}/100,9),0),0)", one.amount), MONEY)
        rows.append([f"Less {one.name}", Styled(one.percent, INPUT), base, amount, one.authority])
    label, net = Styled("Net to recover" if gross < 0 else "Net to pay", BOLD), memorandum.net
    if net is None:
        rows.append([label, None, None, "Not known"])
    else:
        formula = f"=D6-SUM(D7:D{len(rows)})" if memorandum.deductions else "=D6"
        rows.append([label, None, None, Styled(Formula(formula, net), TOTAL)])
        rows.append([f"As sealed: {in_words(net)}"])
    page = book.add_sheet("Memorandum", [34, 10, 18, 18, 50])
    for number, row in enumerate(rows):
        book.write_row(page, number, row)
