"""The letters in which each order writes its formulae. What follows an underscore is a subscript."""

import re
from typing import NamedTuple

from billing.engine.formulae import Rule


class Symbols(NamedTuple):
    amount: str = "Amount"
    share: str = "P"
    current: str = "current"
    base: str = "base"
    pipe_rate: str = "P1"
    revised_pipe_rate: str = "P2"
    weight: str = "kg a metre"

    def formula(self, rule: Rule) -> str:
        formula, semicolon, limits = rule.in_symbols.partition(";")
        letters = {"P": self.share, "current": self.current, "base": self.base, "kg a metre": self.weight}
        letters |= {"P1": self.pipe_rate, "P2": self.revised_pipe_rate}
        words = re.compile(rf"\b(?:{'|'.join(letters)})\b(?! price)")
        if rule.formula == "pipe" and self.revised_pipe_rate.replace("_", "") != "P2":
            limits += f"; the working writes P2 for {self.revised_pipe_rate}"
        return f"{self.amount} = {words.sub(lambda word: letters[word[0]], formula)}{semicolon}{limits}"


def _share(amount: str, share: str, figure: str, current: str = "1", base: str = "0") -> Symbols:
    return Symbols(f"V_{amount}", f"P_{share}", figure + current, figure + base)


def _pipe(figure: str, rate: str = "P", weight: str = "M") -> Symbols:
    return Symbols("Amount", "", f"{figure}_2", f"{figure}_1", f"{rate}_1", f"{rate}_2", weight)


BY_QUANTITY = Symbols(current="current rate", base="initial rate")
SYMBOLS = {
    "ap-go-62": {
        **dict.fromkeys(("cement", "steel", "bitumen"), BY_QUANTITY),
        "pol": _share("f", "f", "F_", "i", "o"),
        "labour": _share("L", "L", "L_", "i", "o"),
        "di_pipe": _pipe("CPI"),
        "hdpe_pipe": _pipe("A"),
        "pvc_pipe": _pipe("A"),
        "ms_pipe": _pipe("M", "R", "W_m"),
    },
    "odisha-om-15847": {
        "other_materials": _share("M", "m", "M_"),
        "cement": _share("c", "c", "C_"),
        "steel": _share("s", "s", "S_"),
        "bitumen": _share("b", "b", "B_"),
        "pipes": _share("pi", "pi", "P_i"),
        "labour": _share("L", "L", "L_"),
        "pol": _share("f", "f", "F_"),
        "plant": _share("p", "p", "P_"),
    },
    "odisha-gcc-54": {
        "other_materials": _share("m", "m", "M_", "i", "o"),
        "cement": _share("c", "c", "C_", "i", "o"),
        "steel": _share("s", "s", "S_", "i", "o"),
        "bitumen": _share("b", "b", "B_", "i"),
        "pipes": _share("p", "p", "P_", "i", "o"),
        "labour": _share("l", "l", "L_", "i"),
        "pol": _share("f", "f", "F_", "i"),
    },
    "rusdip-circular-40": {
        "labour": _share("L", "L", "I_L"),
        "material": _share("M", "M", "I_M"),
        "steel": _share("s", "s", "L_s"),
        "cement": _share("c", "c", "L_c"),
        "bitumen": _share("b", "b", "B_"),
        "pol": _share("f", "f", "F_"),
    },
}


def symbols_of(clause: str, kind: str) -> Symbols:
    """An office's own clause gets plain words."""
    return SYMBOLS.get(clause, {}).get(kind, Symbols())
