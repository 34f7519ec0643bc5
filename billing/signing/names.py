"""Lets asn1crypto read x500UniqueIdentifier, which Indian tokens' certificates carry (its issue 268).

As a bit string it cannot be compared, and as text it cannot be parsed. Either way no byte is changed.
"""

from typing import Any

from asn1crypto import core, x509


class _UniqueIdentifier(core.Choice):  # type: ignore[misc]
    _alternatives = [
        ("bits", core.OctetBitString),
        ("octets", core.OctetString),
        *x509.DirectoryString._alternatives,
    ]


def read_unique_identifiers() -> None:
    attribute = x509.NameTypeAndValue
    if attribute._oid_specs["unique_identifier"] is _UniqueIdentifier:
        return
    prepared = attribute._ldap_string_prep

    def comparable(self: Any, value: str | bytes) -> Any:
        return prepared(self, value.hex() if isinstance(value, bytes) else value)

    attribute._oid_specs["unique_identifier"] = _UniqueIdentifier
    attribute._ldap_string_prep = comparable
