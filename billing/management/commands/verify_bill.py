from pathlib import Path
from typing import Any

from cryptography import x509
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import DatabaseError, connection
from django.utils import timezone

from billing.checks.copies import Copy, compare_copy
from billing.checks.file import FileReport, check_file
from billing.documents.paper import Paper
from billing.models import Authority, Bill, State
from billing.selectors.bills import void_step
from billing.signing.certificates import common_name, fingerprint, issued_by, read_certificate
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
        parser.add_argument("--alone", action="store_true", help="do not consult this installation's ledger")

    def handle(self, *args: Any, **options: Any) -> None:
        pdf = _read(options["file"])
        report = check_file(pdf)
        if report.paper and report.authority and not report.faults:
            self._describe(report, report.paper, report.authority)
            if options["authority"]:
                self._check_authority(report, options["authority"])
            elif not options["alone"] and (ours := _our_authority()):
                self._check_in_ledger(report, report.paper, ours, pdf)
            else:
                self.stdout.write(
                    "Not checked: whether that authority is the office's own, and whether the bill still "
                    "stands. Compare the fingerprint, pass --authority, or scan the QR code."
                )
        if report.faults:
            raise CommandError(f"{options['file'].name} is NOT verified. {' '.join(report.faults)}")
        if report.unsigned:
            lacking = ", ".join(signer.title for signer in report.unsigned)
            raise CommandError(
                f"This copy is not approved. It lacks: {lacking}.", returncode=NOT_YET_APPROVED
            )
        self.stdout.write("Verified: every signature is valid, and the amount is as recomputed.")

    def _describe(self, report: FileReport, paper: Paper, authority: x509.Certificate) -> None:
        lines = [
            f"Bill {paper.number}, revision {paper.revision}, of {paper.office}",
            f"Up to date, recomputed: {rupees(paper.up_to_date)}. Less previous: {rupees(paper.previous)}.",
            f"Net amount: {pay_or_recover(paper.net)}",
            *([f"With GST: {pay_or_recover(paper.net_with_gst)}"] if paper.gst else []),
        ]
        titles = {signer.field: signer.title for signer in paper.signers}
        for signature in report.signatures:
            when, certificate = timezone.localtime(signature.at), signature.certificate
            token = (
                ""
                if issued_by(certificate, authority)
                else f" (certificate from {common_name(certificate.issuer)})"
            )
            lines.append(
                f"  {titles.get(signature.field, 'Seal')}: {signature.name}, {when:%d-%m-%Y %H:%M}{token}"
            )
        lines.append(f"Authority: {common_name(authority.subject)}, SHA-256 {fingerprint(authority)}")
        for line in lines:
            self.stdout.write(_printable(line))

    def _check_authority(self, report: FileReport, path: Path) -> None:
        try:
            authority = read_certificate(_read(path))
        except ValueError:
            raise CommandError(f"{path} is not a certificate.") from None
        if not issued_by(report.signatures[0].certificate, authority):
            report.faults.append("Its seal was not issued by that authority.")
        others = [s.name for s in report.signatures[1:] if not issued_by(s.certificate, authority)]
        tokens = f", and whether the certificates of {', '.join(others)} are registered" if others else ""
        self.stdout.write(f"Not checked: whether the bill still stands{tokens}. Scan its QR code.")

    def _check_in_ledger(self, report: FileReport, paper: Paper, ours: Authority, pdf: bytes) -> None:
        if not issued_by(report.signatures[0].certificate, ours.certificate):
            report.faults.append(
                "It was not sealed by this installation. For another's bill, pass --authority or --alone."
            )
            return
        same = Bill.objects.filter(number=paper.number, revision=paper.revision)
        bill = next((bill for bill in same if compare_copy(bill, pdf) != Copy.DIFFERENT), None)
        if bill is None:
            report.faults.append("The ledger has no such bill with these signatures.")
        elif voided := void_step(bill):
            said = f"{voided.name} voided it on {timezone.localtime(voided.at):%d-%m-%Y}: {voided.remarks}"
            report.faults.append(f"The bill is void. {_printable(said)}")
        elif not (bill.is_approved or bill.state == State.SUBMITTED):
            report.faults.append(f"The bill no longer stands. Its state is: {bill.get_state_display()}.")
        else:
            self.stdout.write(f"{compare_copy(bill, pdf).value} Its state is: {bill.get_state_display()}.")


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
