"""The formats of a contractor's PAN and GSTIN. Whether a number was ever issued is not checked."""

import re
import string

from django.utils.translation import gettext as _

PAN = "[A-Z]{3}[ABCEFGHJKLPT][A-Z][0-9]{4}[A-Z]"  # The fourth letter is the kind of holder.
GSTIN = f"(?:0[1-9]|[1-3][0-9]|97|99){PAN}[1-9A-Z]Z[0-9A-Z]"  # It begins with the state's code.
CHARACTERS = string.digits + string.ascii_uppercase


def tidied(number: str) -> str:
    return "".join(number.replace("-", " ").split()).upper()


def check_character(first_fourteen: str) -> str:
    """Luhn's method, in base 36."""
    weighted = (CHARACTERS.index(c) * (1 + place % 2) for place, c in enumerate(first_fourteen))
    return CHARACTERS[-sum(sum(divmod(value, 36)) for value in weighted) % 36]


def tax_number_faults(pan: str, gstin: str) -> dict[str, str]:
    """By the contract's field. Either number may be blank."""
    faults = {}
    if pan and not re.fullmatch(PAN, pan):
        faults["pan"] = _(
            "A PAN has five letters, four digits and a letter. "
            "Its fourth letter is the kind of holder, such as C, F or P."
        )
    if not gstin:
        return faults
    if not re.fullmatch(GSTIN, gstin):
        faults["gstin"] = _(
            "A GSTIN has 15 characters: the state's two digits, the PAN, a digit or letter, Z, and one more."
        )
    elif check_character(gstin[:14]) != gstin[14]:
        faults["gstin"] = _("This GSTIN's last character does not agree with the rest. One is mistyped.")
    elif pan and not faults and gstin[2:12] != pan:
        faults["gstin"] = _("This GSTIN belongs to the PAN %s, which is not the one above.") % gstin[2:12]
    return faults
