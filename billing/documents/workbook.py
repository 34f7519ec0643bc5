"""A PA bill as a workbook with live formulas, from the published figures and R to the net amount."""

from decimal import Decimal
from typing import Any

from billing.documents.paper import Paper
from billing.documents.sheets import Sheet, sheets_of
from billing.documents.workbook_inputs import INPUT, MONEY, Inputs, reference
from billing.engine import Case, Line, Statement
from billing.engine.formulae import Rule
from billing.engine.statement import Outcome
from common.exports import HEADING, Formula, Styled, Workbook
from common.money import ZERO, plain
from common.periods import show_day

BOLD = {"bold": True}
TOTAL = MONEY | BOLD | {"top": 1}
WRAPPED = {"text_wrap": True, "valign": "top"}
FIRST_LINE = 5  # Rows above it hold a sheet's title and headings.
# Binary arithmetic leaves noise in a difference, which would tip an exact half paisa the wrong way.
NOISE_PLACES = 9


def bill_workbook(paper: Paper, case: Case, statement: Statement) -> bytes:
    book = Workbook()
    abstract = book.add_sheet("Abstract", [46, 22, 50])
    inputs = Inputs(book, case, statement)
    sheets = sheets_of(case, statement)
    totals = {sheet.name: _component_sheet(book, inputs, sheet) for sheet in sheets if sheet.component}
    _abstract(book, abstract, paper, case, statement, sheets, totals)
    queries = [f"Query: {query.text} Answer: {query.answer or 'none yet.'}" for query in paper.queries]
    warnings = paper.notes_with(statement.warnings)
    notes = [[Styled(note, WRAPPED)] for note in queries + warnings + statement.notes]
    book.add_table("Notes", ["Warnings and Readings"], notes).set_column(0, 0, 120)
    return book.content()


def _abstract(
    book: Workbook,
    page: Any,
    paper: Paper,
    case: Case,
    statement: Statement,
    sheets: list[Sheet],
    totals: dict[str, str],
) -> None:
    rows: list[list[object]] = [
        [Styled(f"Price-adjustment bill {paper.number or '(draft)'}", BOLD | {"font_size": 14})],
        [paper.office],
        [f"Work: {paper.work}"],
        [f"Contractor: {paper.contractor}; agreement {paper.agreement_number}"],
        [f"{case.rules.name}; work up to {show_day(case.through)}"],
        ["Blue cells are inputs; the others are formulas. The signed PDF is the bill."],
        [],
        [Styled("Component", HEADING), Styled("Amount (₹)", HEADING | {"align": "right"})],
    ]

    def add(label: str, formula: str, value: Decimal, style: dict[str, Any] = MONEY) -> str:
        rows.append([Styled(label, BOLD if "bold" in style else {}), Styled(Formula(formula, value), style)])
        return f"B{len(rows)}"

    first = f"B{len(rows) + 1}"
    for sheet in sheets:
        if sheet.component:
            add(sheet.name, f"={totals[sheet.name]}", sheet.total)
        elif sheet.lines:
            so_far, limit = f"SUM({first}:B{len(rows)})", plain(sheet.lines[0].basis)
            add(sheet.name, f"=MEDIAN({so_far},-{limit},{limit})-{so_far}", sheet.total)
    total = add("Total of the lines", f"=ROUND(SUM({first}:B{len(rows)}),6)", statement.total or ZERO, TOTAL)
    up_to_date = add("Up to date, to the rupee", f"=ROUND({total},0)", paper.up_to_date)
    previous = [(f"Less bill {bill.number}", bill.net) for bill in paper.earlier]
    if paper.paid_before or not previous:
        previous.insert(
            0, ("Less paid before" + " outside Samayojan" * bool(paper.paid_before), paper.paid_before)
        )
    start = len(rows) + 1
    rows += [[label, Styled(amount, MONEY | INPUT)] for label, amount in previous]
    net = add("Net amount", f"=ROUND({up_to_date}-SUM(B{start}:B{len(rows)}),2)", paper.net, TOTAL)
    verdict = "To recover" if paper.net < 0 else "To pay" if paper.net else "Nil"
    rows[-1].append(Styled(Formula(f'=IF({net}<0,"To recover",IF({net}>0,"To pay","Nil"))', verdict), BOLD))
    if paper.gst_percent:
        percent = plain(paper.gst_percent)
        gst = add(f"GST at {percent}%", f"=ROUND({net}*{percent}/100,0)", paper.gst)
        add("With GST", f"={net}+{gst}", paper.net_with_gst, TOTAL)
    for number, row in enumerate(rows):
        book.write_row(page, number, row)


def _component_sheet(book: Workbook, inputs: Inputs, sheet: Sheet) -> str:
    """Gives the address of the sheet's total."""
    page = book.add_sheet(sheet.name, [22, 10, 18, 12, 12, 12, 12, 14, 16, 16, 70])
    page.set_landscape()
    page.freeze_panes(FIRST_LINE, 1)
    book.write(page, 0, 0, Styled(f"{sheet.name}: {sheet.series_name}", BOLD))
    rule = sheet.rule
    if rule and sheet.kind:
        book.write(page, 1, 0, f"Amount = {rule.in_symbols}. {sheet.kind.paragraph}")
        if rule.formula == "pipe":
            book.write_row(
                page,
                2,
                ["P1 (₹ a metre)", Styled(rule.pipe_rate, INPUT), "kg a metre", Styled(rule.kg_per_m, INPUT)],
            )
    constant = {"share": "P (%)", "price_ratio": "Base price", "pipe": "P2 (₹ a metre)"}.get(
        rule.formula if rule else "", ""
    )
    headings = ["Period", "Standing", sheet.measure, constant, "Base", "Current", "Movement"]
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
    assert rule
    basis = Styled(line.basis, INPUT)
    if rule.formula == "share":
        basis = Styled(Formula(f"={inputs.value_of_work(line)}", line.basis), MONEY)
    cells: list[object] = [line.span.label, line.standing.label, basis]
    if not (line.base and line.current):
        return [*cells, *[None] * 5, Styled(ZERO, MONEY), None, line.reason]

    current = inputs.figure(line.component, line.current)
    if line.passed_over:
        current = f"MIN({current},{inputs.figure(line.component, line.passed_over)})"
    movement = _movement(rule, f"E{n}", f"F{n}")
    if not any(figure.mean and figure.places is None for figure in line.figures):
        movement = f"ROUND({movement},{NOISE_PLACES})"
    factor = "" if rule.coefficient == 1 else f"{plain(rule.coefficient)}*"
    amount = {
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
        Styled(Formula(f"=ROUND({amount},{rule.places})", line.computed), MONEY),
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
