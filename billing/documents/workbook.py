"""A PA bill as a workbook with live formulas, from the published figures and R to the net amount."""

from decimal import Decimal
from typing import Any

from billing.documents.abstract import abstract_of
from billing.documents.particulars import Particulars
from billing.documents.sheets import Sheet, sheets_of
from billing.documents.workbook_inputs import INPUT, MONEY, Inputs, reference
from billing.documents.workbook_memorandum import add_memorandum
from billing.engine import Case, Line, Statement
from billing.engine.formulae import Rule
from billing.engine.statement import MULTIPLIER, Outcome
from common.exports import HEADING, Formula, Styled, Workbook
from common.money import ZERO, plain
from common.periods import show_day

BOLD = {"bold": True}
TOTAL = MONEY | BOLD | {"top": 1}
WRAPPED = {"text_wrap": True, "valign": "top"}
FIRST_LINE = 5  # Rows above it hold a sheet's title and headings.
# Binary arithmetic leaves noise in a difference, which would tip an exact half paisa the wrong way.
NOISE_PLACES = 9


def bill_workbook(particulars: Particulars, case: Case, statement: Statement) -> bytes:
    book = Workbook()
    abstract = book.add_sheet("Abstract", [46, 22, 22, 22])
    inputs = Inputs(book, case, statement)
    sheets = sheets_of(case, statement)
    totals = {
        sheet.name: _component_sheet(book, inputs, sheet)
        for sheet in sheets
        if sheet.component or sheet.name == MULTIPLIER
    }
    net = _abstract(book, abstract, particulars, case, statement, sheets, totals)
    if particulars.memorandum:
        add_memorandum(book, particulars.memorandum, reference(abstract, net))
    queries = [f"Query: {query.text} Answer: {query.answer or 'none yet.'}" for query in particulars.queries]
    warnings = particulars.notes_with(statement.warnings)
    notes = [[Styled(note, WRAPPED)] for note in queries + warnings + statement.notes]
    book.add_table("Notes", ["Warnings and interpretations"], notes).set_column(0, 0, 120)
    return book.content()


def _abstract(
    book: Workbook,
    page: Any,
    particulars: Particulars,
    case: Case,
    statement: Statement,
    sheets: list[Sheet],
    totals: dict[str, str],
) -> str:
    """Gives the cell of the net amount. A bill that was sealed with one column keeps it."""
    by_component = particulars.previous_parts is not None
    columns = ["Up to date (₹)", "Previous (₹)", "This bill (₹)"] if by_component else ["Amount (₹)"]
    title = particulars.title if by_component else "Price-adjustment bill"
    rows: list[list[object]] = [
        [Styled(f"{title} {particulars.number or '(draft)'}", BOLD | {"font_size": 14})],
        [particulars.office],
        [f"Work: {particulars.work}"],
        [f"Contractor: {particulars.contractor}; agreement {particulars.agreement_number}"],
        [f"{case.rules.name}; work up to {show_day(case.through)}"],
        ["Blue cells are inputs; the others are formulas. The signed PDF is the bill."],
        [],
        [Styled("Component", HEADING), *(Styled(name, HEADING | {"align": "right"}) for name in columns)],
    ]

    def add(label: str, formula: str, value: Decimal, style: dict[str, Any] = MONEY) -> str:
        rows.append([Styled(label, BOLD if "bold" in style else {}), Styled(Formula(formula, value), style)])
        return f"B{len(rows)}"

    def beside(previous: object, this_bill: Decimal, style: dict[str, Any] = MONEY) -> None:
        if by_component:
            rows[-1] += [previous, Styled(Formula(f"=B{len(rows)}-C{len(rows)}", this_bill), style)]

    top, abstract = len(rows) + 1, abstract_of(particulars, sheets)
    for row in abstract.components:
        sheet = sheets[row.sheet - 1] if row.sheet else None
        if sheet and sheet.name in totals:
            add(row.name, f"={totals[row.name]}", row.up_to_date)
        elif sheet and sheet.lines:
            so_far, limit = f"SUM(B{top}:B{len(rows)})", plain(sheet.lines[0].basis)
            add(row.name, f"=MEDIAN({so_far},-{limit},{limit})-{so_far}", row.up_to_date)
        elif row.previous:
            rows.append([row.name, Styled(ZERO, MONEY)])
        else:
            continue
        beside(Styled(row.previous, MONEY | INPUT), row.this_bill)
    last = len(rows)
    total = add("Total of the lines", f"=ROUND(SUM(B{top}:B{last}),6)", statement.total or ZERO, TOTAL)
    before = Formula(f"=ROUND(SUM(C{top}:C{last}),6)", abstract.total.previous)
    beside(Styled(before, TOTAL), abstract.total.this_bill, TOTAL)
    up_to_date = add("Up to date, to the rupee", f"=ROUND({total},0)", particulars.up_to_date)
    previous = [(f"Less bill {bill.number}", bill.net) for bill in particulars.earlier]
    if particulars.paid_before or not previous:
        previous.insert(
            0,
            (
                "Less paid before" + " outside Samayojan" * bool(particulars.paid_before),
                particulars.paid_before,
            ),
        )
    start = len(rows) + 1
    rows += [[label, Styled(amount, MONEY | INPUT)] for label, amount in previous]
    net = add("Net amount", f"=ROUND({up_to_date}-SUM(B{start}:B{len(rows)}),2)", particulars.net, TOTAL)
    verdict = "To recover" if particulars.net < 0 else "To pay" if particulars.net else "Nil"
    rows[-1].append(Styled(Formula(f'=IF({net}<0,"To recover",IF({net}>0,"To pay","Nil"))', verdict), BOLD))
    if particulars.gst_percent:
        percent = plain(particulars.gst_percent)
        gst = add(f"GST at {percent}%", f"=ROUND({net}*{percent}/100,0)", particulars.gst)
        add("With GST", f"={net}+{gst}", particulars.net_with_gst, TOTAL)
    for number, cells in enumerate(rows):
        book.write_row(page, number, cells)
    return net


def _component_sheet(book: Workbook, inputs: Inputs, sheet: Sheet) -> str:
    """Gives the address of the sheet's total."""
    first = 40 if any(line.work_class for line in sheet.lines) else 22
    page = book.add_sheet(sheet.name, [first, 10, 18, 12, 12, 12, 12, 14, 16, 16, 70])
    page.set_landscape()
    page.freeze_panes(FIRST_LINE, 1)
    page.repeat_rows(0, FIRST_LINE - 1)
    book.write(page, 0, 0, Styled(f"{sheet.name}: {sheet.series_name}".removesuffix(": "), BOLD))
    rule = sheet.rule
    if rule and sheet.kind:
        book.write(page, 1, 0, f"{sheet.formula.replace('_', '')}. {sheet.kind.paragraph}")
        if rule.formula == "pipe":
            book.write_row(
                page,
                2,
                ["P1 (₹ a metre)", Styled(rule.pipe_rate, INPUT), "kg a metre", Styled(rule.kg_per_m, INPUT)],
            )
    constant = {"share": "P (%)", "price_ratio": "Base price", "pipe": "P2 (₹ a metre)"}.get(
        rule.formula if rule else "", ""
    )
    base, current = (sheet.headings[key].replace("_", "") for key in ("base", "current"))
    headings = ["Period", "Time status", sheet.measure, constant, base, current, "Movement"]
    headings += ["By the formula (₹)", "Payable (₹)", "Held (₹)", "Remarks"]
    book.write_row(page, FIRST_LINE - 1, [Styled(heading, HEADING) for heading in headings])
    for row, line in enumerate(sheet.lines, FIRST_LINE):
        book.write_row(page, row, _line_cells(inputs, line, row + 1))
    last = FIRST_LINE + len(sheet.lines)
    total = Formula(f"=ROUND(SUM(I{FIRST_LINE}:I{last}),6)", sheet.total)
    book.write_row(page, last, [Styled("Total", BOLD), *[None] * 7, Styled(total, TOTAL)])
    return reference(page, f"I{last + 1}")


def _line_cells(inputs: Inputs, line: Line, n: int) -> list[object]:
    rule = line.rule
    if not rule:  # The rounding of a multiplier.
        amount = Styled(line.amount, MONEY | INPUT)
        return [
            line.label,
            line.standing.label,
            Styled(line.basis, MONEY),
            *[None] * 5,
            amount,
            None,
            line.reason,
        ]
    basis = Styled(line.basis, INPUT)
    if rule.formula == "share":
        basis = Styled(Formula(f"={inputs.value_of_work(line)}", line.basis), MONEY)
    cells: list[object] = [line.label, line.standing.label, basis]
    if not (line.base and line.current):
        return [*cells, *[None] * 5, Styled(ZERO, MONEY), None, line.reason]

    current = inputs.figure(line.component, line.current)
    if line.passed_over:
        current = f"MIN({current},{inputs.figure(line.component, line.passed_over)})"
    movement = _movement(rule, f"E{n}", f"F{n}")
    if not any(figure.mean and figure.places is None for figure in line.figures):
        movement = f"ROUND({movement},{NOISE_PLACES})"
    factor = "" if rule.coefficient == 1 else f"{plain(rule.coefficient)}*"
    formula = {
        "share": f"{factor}D{n}/100*C{n}*G{n}/E{n}",
        "difference": f"{factor}C{n}*G{n}",
        "price_ratio": f"{factor}C{n}*D{n}*G{n}/E{n}",
        "pipe": f"C{n}*ROUND(D{n}-$B$3,{NOISE_PLACES})",
    }[rule.formula]
    constant: object = Styled(rule.share if rule.formula == "share" else rule.base_price, INPUT)
    if rule.formula == "pipe":
        revised = f"=IF(G{n}=0,$B$3,ROUND(ROUND($B$3+{factor}G{n}/1000*$D$3,{NOISE_PLACES}),2))"
        constant = Formula(revised, rule.revised_pipe_rate(line.base, line.current))
    moved = rule.movement(line.base, line.current)
    unpaid = line.recover_only or line.outcome in (Outcome.HELD, Outcome.REFUSED)
    return [
        *cells,
        constant,
        Formula(f"={inputs.figure(line.component, line.base)}", line.base.value),
        Formula(f"={current}", line.current.value),
        Formula(f"={movement}", Decimal(moved.numerator) / moved.denominator),
        Styled(Formula(f"=ROUND({formula},{rule.places})", line.computed), MONEY),
        Styled(Formula(f"=MIN(H{n},0)" if unpaid else f"=H{n}", line.amount), MONEY),
        Styled(Formula(f"=MAX(H{n},0)", line.computed), MONEY) if line.outcome == Outcome.HELD else None,
        line.reason,
    ]


def _movement(rule: Rule, base: str, current: str) -> str:
    counted = current
    if rule.cap is not None:
        counted = f"MEDIAN({current},{plain(1 - rule.cap / 100)}*{base},{plain(1 + rule.cap / 100)}*{base})"
    if not rule.band:
        return f"{counted}-{base}"
    if rule.band_pays_whole:
        beyond = f"ROUND(ABS({current}-{base})-{plain(rule.band / 100)}*{base},{NOISE_PLACES})>0"
        return f"IF({beyond},{counted}-{base},0)"
    upper, lower = plain(1 + rule.band / 100), plain(1 - rule.band / 100)
    return f"MAX({counted}-{upper}*{base},0)+MIN({counted}-{lower}*{base},0)"
