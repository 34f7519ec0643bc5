"""Reading the signatures in a PDF that anyone may have made. Whom to trust is for the caller to say."""

from collections.abc import Iterator
from io import BytesIO
from typing import Any

from django.utils.translation import gettext as _
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign import diff_analysis
from pyhanko.sign.diff_analysis.constants import VALUE_UPDATE_KEYS
from pyhanko.sign.fields import MDPPerm
from pyhanko.sign.validation import (
    SignatureCoverageLevel,
    async_validate_pdf_signature,
    read_certification_data,
)
from pyhanko.sign.validation.settings import KeyUsageConstraints
from pyhanko_certvalidator import ValidationContext

from billing.signing.certificates import can_sign, common_name, is_seal, read_certificate, valid_at
from billing.signing.pades import SEAL_FIELD, run_apart
from billing.signing.signature import BadSignature, Signature

MAX_SIGNATURES = 12  # Each is compared with all that follow it.
# pyHanko's own policy, except that a signer may date the field that it fills (/M), as poppler does.
_FILLING = VALUE_UPDATE_KEYS | {"/M"}
CHANGES_ALLOWED = diff_analysis.StandardDiffPolicy(
    global_rules=diff_analysis.DEFAULT_DIFF_POLICY.global_rules,
    form_rule=diff_analysis.FormUpdatingRule(
        field_rules=[
            diff_analysis.SigFieldCreationRule(),
            diff_analysis.SigFieldModificationRule(value_update_keys=_FILLING),
        ]
    ),
)


def signatures_in(pdf: bytes) -> list[Signature]:
    """The seal and then each signature, if all are sound and nothing else was added. Raises BadSignature."""
    try:
        return list(_checked(pdf))
    except BadSignature:
        raise
    except Exception as fault:  # A damaged file can fail anywhere in the parser.
        raise BadSignature(_("The file is not a PDF whose signatures can be read.")) from fault


def _checked(pdf: bytes) -> Iterator[Signature]:
    reader = PdfFileReader(BytesIO(pdf))
    found = reader.embedded_signatures
    if not found:
        raise BadSignature(_("The file has no signature: it is a draft, or a copy that was printed again."))
    if len(found) > MAX_SIGNATURES:
        raise BadSignature(_("The file has more signatures than a bill can."))
    for embedded in found:
        yield _signature(embedded)
    certified, seal = read_certification_data(reader), found[0]
    if not (
        seal.field_name == SEAL_FIELD
        and is_seal(read_certificate(seal.signer_cert.dump()))
        and certified
        and certified.permission == seal.docmdp_level == MDPPerm.FILL_FORMS
    ):
        raise BadSignature(_("The file does not carry an office's seal."))
    if found[-1].coverage != SignatureCoverageLevel.ENTIRE_FILE:
        raise BadSignature(_("Something was added to the file after its last signature."))


def _signature(embedded: Any) -> Signature:
    certificate, at = read_certificate(embedded.signer_cert.dump()), embedded.self_reported_timestamp
    name = str(embedded.sig_object.get("/Name") or common_name(certificate.subject))
    if not (at and at.tzinfo and valid_at(certificate, at) and can_sign(certificate)):
        raise BadSignature(_("The certificate of %s was not valid for signing at the time.") % name)
    # Judged at the time of signing, against its own certificate, and without the network.
    context = ValidationContext(trust_roots=[embedded.signer_cert], moment=at, allow_fetching=False)
    any_usage = KeyUsageConstraints(key_usage=set())
    status = run_apart(
        async_validate_pdf_signature(
            embedded, context, key_usage_settings=any_usage, diff_policy=CHANGES_ALLOWED
        )
    )
    if not (status.intact and status.valid):
        raise BadSignature(_("The file was altered: it does not match the signature of %s.") % name)
    # All of `bottom_line` but a token's time stamp, which comes from a service that we do not rely on.
    if not (status.trusted and status.seed_value_ok and status.docmdp_ok):
        raise BadSignature(_("The file was changed after %s signed it, by more than a signature.") % name)
    others = [read_certificate(other.dump()) for other in embedded.other_embedded_certs]
    return Signature(
        embedded.field_name,
        name,
        at,
        certificate,
        others,
        int(embedded.byte_range[2] + embedded.byte_range[3]),
    )
