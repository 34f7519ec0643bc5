from pathlib import Path
from typing import Any

from cryptography import x509
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import DatabaseError, connection
from django.utils import timezone

from accounts.names import name_key
from billing.checks.copies import Copy, compare_copy
from billing.checks.file import FileReport, check_file
from billing.documents.particulars import Particulars
from billing.models import Authority, Bill, State
from billing.selectors.bills import void_step
from billing.selectors.keys import our_certificates
from billing.signing.certificates import common_name, fingerprint, issued_by, issued_by_any
from billing.signing.trust import path_to_trust, read_certificates
from common.money import rupees
from common.templatetags.show import pay_or_recover

MAX_FILE_MB = 100
NOT_YET_APPROVED = 3


class Command(BaseCommand):
    help = (
        "Check a bill's signatures, and recompute its amount from the case inside it. "
        f"Exits 1 if anything is off, and {NOT_YET_APPROVED} if it is sound but lacks a signature."
    )
    needs_database = False
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE.pdf", type=Path)
        parser.add_argument(
            "--authority", metavar="FILE.cer", type=Path, help="the issuing installation's certificate"
        )
        parser.add_argument(
            "--trust",
            metavar="FILE.cer",
            type=Path,
            action="append",
            default=[],
            help="the certificate of an officer's token, or of an authority above it; may be repeated",
        )
        parser.add_argument("--alone", action="store_true", help="do not ask whether the bill is still valid")

    def handle(self, *args: Any, **options: Any) -> None:
        pdf = _read(options["file"])
        report = check_file(pdf)
        if report.particulars and report.authority and not report.faults:
            self._describe(report, report.particulars, report.authority)
            if options["authority"]:
                self._check_authority(report, options["authority"])
            elif not options["alone"] and _our_authority():
                self._check_in_ledger(report, report.particulars, pdf)
            else:
                self.stdout.write(
                    "Not checked: whether that authority is the office's own, and whether the bill "
                    "is still valid. Compare the fingerprint, pass --authority, or scan the QR code."
                )
            if not report.faults:
                named = _certificates(options["authority"]) if options["authority"] else []
                self._check_signers(
                    report, report.particulars, [report.authority, *named], pdf, options["trust"]
                )
        if report.faults:
            raise CommandError(f"{options['file'].name} is NOT verified. {' '.join(report.faults)}")
        if report.unsigned:
            lacking = ", ".join(signer.title for signer in report.unsigned)
            raise CommandError(
                f"This copy is not approved. It lacks: {lacking}.", returncode=NOT_YET_APPROVED
            )
        self.stdout.write("Verified: every signature is valid, and the amount is as recomputed.")

    def _describe(self, report: FileReport, particulars: Particulars, authority: x509.Certificate) -> None:
        lines = [
            f"Bill {particulars.number}, revision {particulars.revision}, of {particulars.office}",
            f"Up to date, recomputed: {rupees(particulars.up_to_date)}. "
            f"Less previous: {rupees(particulars.previous)}.",
            f"Net amount: {pay_or_recover(particulars.net)}",
            *([f"With GST: {pay_or_recover(particulars.net_with_gst)}"] if particulars.gst else []),
        ]
        titles = {signer.field: signer.title for signer in particulars.signers}
        for signature in report.signatures:
            when, certificate = timezone.localtime(signature.at), signature.certificate
            owner, issuer = common_name(certificate.subject), common_name(certificate.issuer)
            token = "" if issued_by(certificate, authority) else f" (certificate of {owner}, from {issuer})"
            if stamp := signature.timestamp:
                server = common_name(stamp.certificate.subject)
                token += f", timestamp {timezone.localtime(stamp.at):%d-%m-%Y %H:%M} from {server}"
            lines.append(
                f"  {titles.get(signature.field, 'Seal')}: {signature.name}, {when:%d-%m-%Y %H:%M}{token}"
            )
        names = [name_key(signature.name) for signature in report.signatures[1:]]
        if len(set(names)) < len(names):
            lines.append("Warning: two of the signers have the same name. Ask whether they are two people.")
        lines.append(f"Authority: {common_name(authority.subject)}, SHA-256 {fingerprint(authority)}")
        for line in lines:
            self.stdout.write(_printable(line))

    def _check_authority(self, report: FileReport, path: Path) -> None:
        if not issued_by_any(report.signatures[0].certificate, _certificates(path)):
            report.faults.append("Its seal was not issued by that authority.")
        self.stdout.write("Not checked: whether the bill is still valid. Scan its QR code.")

    def _check_signers(
        self,
        report: FileReport,
        particulars: Particulars,
        ours: list[x509.Certificate],
        pdf: bytes,
        trust: list[Path],
    ) -> None:
        """Anyone can fill a sealed bill's boxes with certificates of their own making."""
        trusted = [certificate for path in trust for certificate in _certificates(path)]
        tokens = [one for one in report.signatures[1:] if not issued_by_any(one.certificate, ours)]
        if not tokens or (_our_authority() and _in_ledger(particulars, pdf)):
            return
        if unknown := [
            one for one in tokens if not path_to_trust(one.certificate, trusted, one.others, one.at)
        ]:
            report.faults.append(
                f"Unknown signers are not an approval: {_printable(', '.join(one.name for one in unknown))}. "
                "If they signed with USB tokens, check the file on the bill's QR page, or pass their "
                "certificates with --trust."
            )
        elif any(one.certificate not in trusted for one in tokens):
            self.stdout.write("Not checked: whether the tokens' owners held those posts, and revocation.")

    def _check_in_ledger(self, report: FileReport, particulars: Particulars, pdf: bytes) -> None:
        if not issued_by_any(report.signatures[0].certificate, our_certificates()):
            report.faults.append(
                "It was not sealed by this installation. For another's bill, pass --authority or --alone."
            )
            return
        bill = _in_ledger(particulars, pdf)
        if bill is None:
            report.faults.append("The ledger has no such bill with these signatures.")
        elif voided := void_step(bill):
            said = f"{voided.name} voided it on {timezone.localtime(voided.at):%d-%m-%Y}: {voided.remarks}"
            report.faults.append(f"The bill is void. {_printable(said)}")
        elif not (bill.is_approved or bill.state == State.SUBMITTED):
            report.faults.append(f"The bill is no longer valid. Its state is: {bill.get_state_display()}.")
        else:
            self.stdout.write(f"{compare_copy(bill, pdf).value} Its state is: {bill.get_state_display()}.")


def _in_ledger(particulars: Particulars, pdf: bytes) -> Bill | None:
    same = Bill.objects.filter(number=particulars.number, revision=particulars.revision)
    return next((bill for bill in same if compare_copy(bill, pdf) != Copy.DIFFERENT), None)


def _certificates(path: Path) -> list[x509.Certificate]:
    try:
        return read_certificates(_read(path))
    except ValueError:
        raise CommandError(f"{path} is not a certificate.") from None


def _printable(text: str) -> str:
    """A file's or a person's own words must not drive the terminal."""
    return "".join(c if c.isprintable() else " " for c in text)


def _read(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(MAX_FILE_MB * 2**20 + 1)
    except OSError as fault:
        raise CommandError(f"{path} cannot be read: {fault.strerror}.") from None
    if len(content) > MAX_FILE_MB * 2**20:
        raise CommandError(f"{path} is larger than the limit of {MAX_FILE_MB} MB.")
    return content


def _our_authority() -> Authority | None:
    """None where there is no installation, or it has never sealed a bill. This must not make a database."""
    if connection.vendor == "sqlite" and not Path(connection.settings_dict["NAME"]).exists():
        return None
    try:
        return Authority.objects.first()
    except DatabaseError:
        return None
