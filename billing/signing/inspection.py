"""Reading the signatures in a PDF that anyone may have made. Whom to trust is for the caller to say."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from typing import Any

from django.utils.translation import gettext as _
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.diff_analysis import ModificationLevel
from pyhanko.sign.diff_analysis.rules.form_field_rules import is_field_visible
from pyhanko.sign.fields import FieldMDPAction, MDPPerm, enumerate_sig_fields
from pyhanko.sign.validation import (
    SignatureCoverageLevel,
    async_validate_pdf_signature,
    async_validate_pdf_timestamp,
    read_certification_data,
)
from pyhanko.sign.validation.settings import KeyUsageConstraints
from pyhanko_certvalidator import ValidationContext

from billing.signing.certificates import can_sign, common_name, is_seal, read_certificate, valid_at
from billing.signing.pades import SEAL_FIELD, run_apart
from billing.signing.policy import CHANGES_ALLOWED
from billing.signing.signature import BadSignature, Signature, Timestamp

MAX_SIGNATURES = 12  # Each is compared with all that follow it.
# For each signature: its own, validation data, a document timestamp, and that one's validation data.
UPDATES_A_SIGNATURE = 4
_ENDING = re.compile(rb"%%EOF[\r\n ]{0,4}\Z")


def signatures_in(pdf: bytes) -> list[Signature]:
    """The seal and then each signature, if all are sound. Raises BadSignature.

    Nothing else may have been added but validation data and document timestamps, which show nothing.
    """
    with _reading():
        return _checked(pdf)


def require_room_to_sign(before: bytes, pdf: bytes) -> None:
    """What an upload adds must leave every other box free. Bills signed earlier are not held to this."""
    with _reading():
        reader, earlier = PdfFileReader(BytesIO(pdf)), PdfFileReader(BytesIO(before))
        if reader.total_revisions - earlier.total_revisions > UPDATES_A_SIGNATURE:
            raise BadSignature(_("The file was saved too many times. Download it again, and sign it once."))
        boxes = {name: field for name, _value, field in enumerate_sig_fields(earlier, filled_status=False)}
        for embedded in reader.embedded_signatures:
            if embedded.signed_revision >= earlier.total_revisions and _locks(embedded, boxes):
                raise BadSignature(
                    _(
                        "This signature locks the file, so that nobody could sign after you. Download the "
                        "bill again, and sign it without “Lock document after signing”."
                    )
                )
        for name, _value, field in enumerate_sig_fields(reader, filled_status=False):
            if name not in boxes or _flags(field) != _flags(boxes[name]):
                raise BadSignature(_("The file adds a box, or locks another officer's. Sign it again."))


def _locks(embedded: Any, boxes: dict[str, Any]) -> bool:
    lock = embedded.fieldmdp
    others = (name for name in boxes if name != embedded.field_name)
    return embedded.docmdp_level == MDPPerm.NO_CHANGES or bool(
        lock and (lock.action == FieldMDPAction.ALL or any(map(lock.is_locked, others)))
    )


def _flags(field: Any) -> int:
    box = field.get_object()
    return int(box["/Ff"]) if "/Ff" in box else 0


@contextmanager
def _reading() -> Iterator[None]:
    try:
        yield
    except BadSignature:
        raise
    except Exception as fault:  # A damaged file can fail anywhere in the parser.
        raise BadSignature(_("The file is not a PDF whose signatures can be read.")) from fault


def _checked(pdf: bytes) -> list[Signature]:
    reader = PdfFileReader(BytesIO(pdf))
    found, stamps = reader.embedded_regular_signatures, reader.embedded_timestamp_signatures
    if not found:
        raise BadSignature(_("The file has no signature: it is a draft, or a copy that was printed again."))
    updates = reader.total_revisions - found[0].signed_revision
    if len(found) > MAX_SIGNATURES or max(updates, len(stamps)) > MAX_SIGNATURES * UPDATES_A_SIGNATURE:
        raise BadSignature(_("The file has more signatures than a bill can."))
    stamped = [(stamp.signed_revision, _document_timestamp(stamp)) for stamp in stamps]
    signatures = [
        _signature(embedded, next((one for place, one in stamped if place > embedded.signed_revision), None))
        for embedded in found
    ]
    certified, seal, last = read_certification_data(reader), found[0], found[-1]
    if not (
        seal.field_name == SEAL_FIELD
        and is_seal(read_certificate(seal.signer_cert.dump()))
        and certified
        and certified.permission == seal.docmdp_level == MDPPerm.FILL_FORMS
    ):
        raise BadSignature(_("The file does not carry an office's seal."))
    # pyHanko passes over a kind of signature that it does not know, but a reader would show it.
    if len(list(enumerate_sig_fields(reader, filled_status=True))) != len(found) + len(stamps):
        raise BadSignature(_("One of the file's boxes holds something that is not a signature."))
    if last.coverage != SignatureCoverageLevel.ENTIRE_FILE and not (
        last.diff_result.modification_level == ModificationLevel.LTA_UPDATES
        and _ends_in_validation_data(reader, pdf)
    ):
        raise BadSignature(_("Something was added to the file after its last signature."))
    return signatures


def _ends_in_validation_data(reader: Any, pdf: bytes) -> bool:
    last = reader.embedded_signatures[-1]
    if last.coverage == SignatureCoverageLevel.ENTIRE_FILE:  # A document timestamp.
        return True
    added = reader.total_revisions - 1 > last.signed_revision
    return bool(added and "/DSS" in reader.root and _ENDING.search(pdf[-16:]))


def _document_timestamp(embedded: Any) -> Timestamp:
    context = ValidationContext(trust_roots=[embedded.signer_cert], allow_fetching=False)
    # What follows it is compared with the signatures before it.
    status = run_apart(async_validate_pdf_timestamp(embedded, context, skip_diff=True))
    if is_field_visible(embedded.sig_field):
        raise BadSignature(_("A timestamp is in a box that is meant for an officer's signature."))
    timestamp = _timestamp(status)
    if timestamp is None or embedded.coverage < SignatureCoverageLevel.ENTIRE_REVISION:
        raise BadSignature(_("The file was altered: it does not match its timestamp."))
    return timestamp


def _timestamp(status: Any) -> Timestamp | None:
    if not (status and status.intact and status.valid):
        return None
    return Timestamp(status.timestamp, read_certificate(status.signing_cert.dump()))


def _signature(embedded: Any, later_timestamp: Timestamp | None) -> Signature:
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
    # All of `bottom_line` but the timestamp, which is reported and not relied on.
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
        _timestamp(status.timestamp_validity) or later_timestamp,
    )
