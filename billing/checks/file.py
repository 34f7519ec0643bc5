"""What a bill's PDF can prove by itself, with no database."""

from dataclasses import dataclass, field
from io import BytesIO

from cryptography import x509
from django.utils.translation import gettext as _

from billing.documents.particulars import Particulars, Signer
from billing.engine import price, read_case
from billing.signing.certificates import is_seal, issued_by
from billing.signing.signature import BadSignature, Signature
from common.money import rupees


@dataclass
class FileReport:
    faults: list[str] = field(default_factory=list)
    signatures: list[Signature] = field(default_factory=list)  # The seal first.
    particulars: Particulars | None = None
    case_json: str = ""
    paper_json: str = ""

    @property
    def unsigned(self) -> list[Signer]:
        signed = {signature.field for signature in self.signatures}
        return (
            [signer for signer in self.particulars.signers if signer.field not in signed]
            if self.particulars
            else []
        )

    @property
    def authority(self) -> x509.Certificate | None:
        """The one that the file says issued its seal."""
        seal = self.signatures[0]
        return next((other for other in seal.others if issued_by(seal.certificate, other)), None)


def check_file(pdf: bytes) -> FileReport:
    from billing.signing.inspection import signatures_in

    try:
        report = FileReport(signatures=signatures_in(pdf))
    except BadSignature as fault:
        return FileReport([str(fault)])
    try:
        # From the bytes that were sealed, whatever a later part of the file may point to.
        report.case_json, report.paper_json = _attachments(pdf[: report.signatures[0].length])
        particulars = report.particulars = Particulars.model_validate_json(report.paper_json)
        statement = price(read_case(report.case_json))
    except Exception:  # Anyone can seal anything with a key of their own.
        report.faults.append(_("The file does not carry a bill's case that can be read."))
        return report
    if statement.total is None:
        report.faults.append(_("The attached case gives no amount."))
    elif statement.up_to_date != particulars.up_to_date:
        report.faults.append(
            _("The attached case comes to %(computed)s up to date, but the bill says %(stated)s.")
            % {"computed": rupees(statement.up_to_date), "stated": rupees(particulars.up_to_date)}
        )
    report.faults += _signer_faults(report, particulars)
    return report


def _attachments(pdf: bytes) -> tuple[str, str]:
    from pypdf import PdfReader

    found = PdfReader(BytesIO(pdf)).attachments
    (case,), (particulars,) = found["case.json"], found["bill.json"]
    return case.decode(), particulars.decode()


def _signer_faults(report: FileReport, particulars: Particulars) -> list[str]:
    officers, places = report.signatures[1:], {signer.field for signer in particulars.signers}
    faults = [
        _("The signature of %s is not an officer's, in one of the bill's boxes.") % signature.name
        for signature in officers
        if signature.field not in places or is_seal(signature.certificate)
    ]
    if len({signature.certificate for signature in officers}) < len(officers):
        faults.append(_("One certificate has signed twice."))
    if report.authority is None:
        faults.append(_("The file does not carry the authority that issued its seal."))
    return faults
