"""A built-in clause's version never changes, so its interpretations are reworded as they are shown."""

_REWORDED = {
    "Extended work is adjusted: the order's exclusion of extensions governs only the six-month test.": (
        "Work in EOT is adjusted. EOT is only left out of the minimum period of six months."
    ),
    "The order is silent on delay. Late work is treated as the contract's setting says: unless changed, "
    "a fall is recovered and a rise is not paid.": (
        "The order is silent on delay. On delayed work a fall is recovered and a rise is not paid, "
        "unless this contract has its own interpretation."
    ),
    "Anything before the first quarter falls into it. Quantities fall into the period of their use, paid or "
    "not.": (
        "Work before the first quarter counts in the first quarter. A material counts in the period in which "
        "it was used, even if its RA bill is not paid."
    ),
    "Late work earns nothing, but a fall in a principal material is still recovered on it.": (
        "No rise is paid on delayed work. A fall in a principal material is still recovered on it."
    ),
    "A secured advance, or its recovery, falls in the month of its RA bill, with the standing of that "
    "bill's last measurement.": (
        "A secured advance, or its recovery, counts in the month of its RA bill. The date of that bill's "
        "last measurement decides whether it is within time, in EOT or delayed."
    ),
    "Para 10 excludes late work and para 13 pays it. Para 13, the more specific, governs.": (
        "Para 10 excludes delayed work, and para 13 pays it. Para 13 is followed, as it is more specific."
    ),
    "Catching up (para 11) goes by value for the whole contract, on in-time work, oldest shortfall first.": (
        "Catching up (para 11) is worked out on the value of all the work that is done within time. "
        "The oldest shortfall is made good first."
    ),
}


def reworded(interpretation: str) -> str:
    return _REWORDED.get(interpretation, interpretation)
