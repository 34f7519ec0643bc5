"""What a column's heading says that it holds, in English or Hindi."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from django.utils.translation import gettext_lazy as _

from common.sheets import Cell, Column, to_text
from common.sheets.grid import ROW_KINDS, Importer

# For the page that asks which column is which.
COLUMNS = [
    Column("number", _("Item number"), ["s no", "sl no", "sr no", "item no"], required=False),
    Column("description", _("Description"), ["description*", "particulars*"]),
    Column("quantity", _("Quantity"), ["qty*", "quantity*"]),
    Column("unit", _("Unit"), required=False),
    Column("rate", _("Rate"), ["rate*"]),
    Column("amount", _("Amount"), ["amount*"], required=False),
]

# For the preview's marks.
IMPORTER = Importer(
    [
        *COLUMNS,
        *(
            Column(key, label, required=False)
            for key, label in (
                ("part", _("Part")),
                ("rate_unit", _("Unit of the rate")),
                ("agreed_quantity", _("Agreement's quantity")),
                ("agreed_rate", _("Agreement's rate")),
                ("measured_on", _("Date of measurement")),
                ("executed_on", _("Date of execution")),
                ("mb_number", _("MB number")),
                ("mb_page", _("MB page")),
                ("kind", _("Kind of item")),
                ("work_class", _("Class")),
                ("sanction", _("Sanction")),
            )
        ),
    ],
    row_kinds=list(ROW_KINDS),
)

# The first that fits is taken, so the narrower come first.
ROLES = {
    "other": r"in words|शब्दों|remark|टिप्पणी|विशेष|^(length|breadth|width|height|depth"
    r"|[lbhdw])( in)?( m| mtrs?)?$|लम्बाई|लंबाई|चौड़ाई|ऊंचाई|गहराई|^(excess|saving|balance|difference"
    r"|deviation|[cs]?gst|tax)|\b(hsn|sac)\b",
    "executed_on": r"date of execution|execution date|executed on",
    "measured_on": r"date of measure|measurement date|measured on|^(mb )?date$|दिनांक|तिथि",
    "mb_page": r"^(m ?b )?(page|pg)\b|पृष्ठ",
    "mb_number": r"^(ref\w* (to |of )?)?(m ?b\b|measurement book)(?!.*(qty|quantity|amount))|माप पुस्तिका",
    "part": r"^(part|section|sub ?head|chapter|भाग)$",
    "kind": r"^kind$",
    "work_class": r"^(pvc |work |item )?class(ification)?( of (work|item)s?| no| code| for pvc)?$",
    "sanction": r"^sanction s number",
    "number": r"\b(item|boq|agreement|agt) (s |sl |sr )?(no|number|ref)\b|^itemno|मद (सं|क्र)|आइटम (नं|सं)",
    "serial": r"^(s|sl|si|sr|ser|serial) ?(n|no|nos|num|number)?$|^(no|number)$|^क्र|^अनु ?क्र|^अ क्र"
    r"|^स क्र",
    "code": r"\b(code|ref|reference|clause|[bsd]sr|sor|ssr)\b(?!.*\b(rate|amount|qty|quantity)\b)|कोड",
    "unit": r"^(rate )?(per|units?|uom|u o m|u m)$|^units? (of|for) (?!work)|^per unit$|^(इकाई|ईकाई"
    r"|यूनिट|प्रति|एकक)$",
    "amount": r"\b(amount|amt|value)\b|total (price|cost)|राशि|रकम|रक्कम|लागत|कुल मूल्य",
    "rate": r"\b(rates?|price)\b|unit cost|cost per|(^| )(दर|रेट|भाव)( |$)",
    "quantity": r"\b(quantit|qua?n?ty|qnty|qtty|qty|contents)|मात्रा|परिमाण|तादाद",
    "description": r"descri|particular|\bitems?\b|specification|\bdetails?\b|(name|nature) of work"
    r"|^work$|^desc\b|nomenclature|^activity|विवरण|मद|कार्य|तपशील",
    "total": r"\b(total|cost|payment)\b|^(rs|inr)$|योग|मूल्य|कुल",
}
SPANS = {
    "since_previous": r"since|\b(this|current|present) (r a |ra )?(bill|period|month)|^(current"
    r"|present|now)\b|इस (बिल|देयक)|वर्तमान|के बाद|से अब",
    "previous": r"\b(previous|prev|last|earlier|already)\b|पिछले|पूर्व|(^| )गत",
    "up_to_date": r"(up ?to|till|to) ?date|cumul|progressive|अद्यतन|(अब|आज) तक",
    "agreed": r"\b(boq|agreement|agt|agreed|tender|tendered|contract|estimate|estimated|sanctioned"
    r"|order|full)\b|अनुबंध|स्वीकृत",
}
_ROLES = [(role, re.compile(unicodedata.normalize("NFKC", words))) for role, words in ROLES.items()]
_PAISE = re.compile(r"(^| )(p|ps|paise|पैसे|पै)$")
LONGEST = 160


class Heading(NamedTuple):
    text: str = ""
    role: str = ""
    span: str = ""  # Which of a bill's several quantities or amounts.

    @property
    def is_paise(self) -> bool:
        """The second half of a pair of columns headed "Rs." and "P."."""
        words = words_of(self.text)
        return bool(_PAISE.search(words)) and not re.search(r"\brs\b|rupees|रु", words)


@lru_cache(maxsize=4096)
def words_of(text: str) -> str:
    """In small letters, with a space for each run of punctuation."""
    text = unicodedata.normalize("NFKC", text).casefold()
    return " ".join("".join(c if unicodedata.category(c)[0] in "LNM" else " " for c in text).split())


@lru_cache(maxsize=4096)
def heading_of(cell: Cell) -> Heading:
    text = " ".join(to_text(cell).split())
    if not isinstance(cell, str) or len(text) > LONGEST:
        return Heading()
    words = "no" if text == "#" else words_of(text)
    role = next((role for role, pattern in _ROLES if pattern.search(words)), "")
    span = next((span for span, pattern in SPANS.items() if re.search(pattern, words)), "")
    if re.search(r"(up ?to|including) (this|current|present)", words):
        span = "up_to_date"
    return Heading(text, role, span)
