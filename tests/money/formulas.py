"""Works out the few functions that a bill's workbook uses, exactly. LibreOffice is too slow for this."""

import io
import re
from fractions import Fraction
from statistics import median

import openpyxl

from common.money import round_half_up

FUNCTIONS = {
    "ABS": abs,
    "IF": lambda test, yes, no: yes if test else no,
    "MAX": max,
    "MEDIAN": lambda *values: median(values),
    "MIN": min,
    "ROUND": lambda value, places: Fraction(round_half_up(Fraction(value), int(places))),
    "SUM": lambda values: sum(value for value in values if not isinstance(value, str)),
}
TOKEN = re.compile(
    r"""(?P<text>"[^"]*") | (?:'(?P<sheet>[^']+)'!)? (?P<cells>\$?[A-Z]\$?\d+(?::[A-Z]\d+)?)
    | (?P<number>\d+(?:\.\d+)?) | (?P<equals>=)""",
    re.VERBOSE,
)


class Recalculated:
    def __init__(self, content):
        self.formulas = openpyxl.load_workbook(io.BytesIO(content))
        self.saved = openpyxl.load_workbook(io.BytesIO(content), data_only=True)
        self._known = {}

    def value(self, sheet, address):
        if ":" in address:
            return [self.value(sheet, cell.coordinate) for (cell,) in self.formulas[sheet][address]]
        if (sheet, address) not in self._known:
            self._known[sheet, address] = self._work_out(self.formulas[sheet][address])
        return self._known[sheet, address]

    def beside(self, label, column="B"):
        page = self.formulas.worksheets[0]
        (row,) = (cell.row for cell in page["A"] if cell.value == label)
        return self.value(page.title, f"{column}{row}")

    def _work_out(self, cell):
        if cell.data_type != "f":
            return cell.value if isinstance(cell.value, str) else Fraction(str(cell.value or 0))

        def in_python(token):
            if token["cells"]:
                return f"value({token['sheet'] or cell.parent.title!r}, {token['cells'].replace('$', '')!r})"
            return token["text"] or ("==" if token["equals"] else f"Fraction('{token['number']}')")

        return eval(
            TOKEN.sub(in_python, cell.value[1:]), FUNCTIONS | {"value": self.value, "Fraction": Fraction}
        )
