from decimal import Decimal

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.models import Office
from common.fields import ExactField, MoneyField
from common.models import Versioned
from common.periods import show_day
from contracts.clauses.vocabulary import Clause
from contracts.models.clause import ClauseVersion


class Contract(Versioned):
    office = models.ForeignKey(Office, models.PROTECT, related_name="contracts", verbose_name=_("division"))
    clause = models.ForeignKey(
        ClauseVersion, models.PROTECT, related_name="contracts", verbose_name=_("clause")
    )
    category = models.CharField(_("category of work"), max_length=50, blank=True)
    has_clause = models.BooleanField(_("the agreement has this clause"), default=True)
    by_class = models.BooleanField(_("each class of work has its own shares"), default=False)

    name = models.CharField(_("name of work"), max_length=500)
    contractor = models.CharField(_("contractor"), max_length=200)
    contractor_address = models.CharField(_("contractor's address"), max_length=300, blank=True, default="")
    pan = models.CharField(_("contractor's PAN"), max_length=10, blank=True, default="")
    gstin = models.CharField(_("contractor's GSTIN"), max_length=15, blank=True, default="")
    head_of_account = models.CharField(_("head of account"), max_length=200, blank=True, default="")
    package_number = models.CharField(_("package number"), max_length=100, blank=True)
    agreement_number = models.CharField(_("agreement number"), max_length=100)
    value = MoneyField(_("contract value (₹)"))
    advertised_value = MoneyField(_("advertised value (₹)"), null=True, blank=True)
    # Over the BOQ's rates; negative for a discount.
    tender_percent = ExactField(_("tender premium or discount (%)"), default=Decimal(0))
    # From these an RA bill's deductions are derived, where the clause starts from the gross amount.
    cpoh_percent = ExactField(_("contractor's profit and overheads in the rates (%)"), default=Decimal(0))
    seigniorage_percent = ExactField(_("seigniorage and other reimbursables (%)"), default=Decimal(0))
    gst_percent = ExactField(_("GST (%)"), default=Decimal(0))
    provision = MoneyField(_("estimate's provision for adjustment (₹)"), null=True, blank=True)

    estimate_sanctioned = models.DateField(_("estimate sanctioned on"), null=True, blank=True)
    tender_invited = models.DateField(_("tenders invited on"), null=True, blank=True)
    bids_due = models.DateField(_("last date for bids"), null=True, blank=True)
    bids_opened = models.DateField(_("technical bids opened on"), null=True, blank=True)
    negotiated = models.DateField(_("offer changed by negotiation on"), null=True, blank=True)
    accepted = models.DateField(_("tender accepted on"), null=True, blank=True)
    base_month = models.DateField(_("base month that the tender states"), null=True, blank=True)
    start = models.DateField(_("start"))
    completion = models.DateField(_("original completion date"))
    completed = models.DateField(_("actually completed on"), null=True, blank=True)
    terminated = models.DateField(_("terminated unfinished on"), null=True, blank=True)
    ending_order = models.CharField(
        _("completion certificate or termination order"), max_length=200, blank=True
    )
    penalty_levied = models.BooleanField(_("penalty levied for delay"), default=False)
    penalty_order = models.CharField(_("order that levied the penalty"), max_length=200, blank=True)

    # Only the keys of contracts.clauses.terms.Settings that this contract changes.
    settings = models.JSONField(_("settings"), default=dict, blank=True)
    settings_reason = models.CharField(_("reason for the interpretations"), max_length=500, blank=True)
    shares_authority = models.CharField(_("authority for the shares"), max_length=500, blank=True)

    # The opening position: negative for a net recovery. Every PA bill subtracts it.
    paid_before = MoneyField(_("adjustment already paid outside Samayojan (₹)"), default=Decimal(0))
    paid_before_reference = models.CharField(_("vouchers for that adjustment"), max_length=500, blank=True)
    paid_before_through = models.DateField(_("that adjustment was paid up to"), null=True, blank=True)
    # Where the clause takes materials out of R. None until a clerk says, and priced as if they were not.
    opening_materials_out = models.BooleanField(
        _("materials are already out of the opening position's values"), null=True, blank=True
    )

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["office", "agreement_number"], name="one_contract_an_agreement")
        ]

    def __str__(self) -> str:
        return f"{self.agreement_number}: {self.name}"

    def get_absolute_url(self) -> str:
        return reverse("contracts:detail", args=[self.pk])

    @property
    def rules(self) -> Clause:
        return self.clause.rules


class ContractState(models.Model):
    """What changes without anyone editing the contract itself. Its row is the contract's lock."""

    contract = models.OneToOneField(Contract, models.CASCADE, primary_key=True, related_name="state")
    inputs = models.PositiveIntegerField(default=0)  # Goes up with each change to what is priced.
    billed = models.BooleanField(default=False)  # A PA bill has been submitted.
    closed = models.BooleanField(default=False)  # The final PA bill is approved.
    # Faults and warnings in the record. A cache, which only `contracts.services.working_out` writes.
    worked = models.JSONField(default=dict, editable=False)

    def __str__(self) -> str:
        return f"State of {self.contract}"


class Extension(Versioned):
    """An extension of time (EOT), which begins where the one before it ends."""

    contract = models.ForeignKey(Contract, models.PROTECT, related_name="extensions")
    until = models.DateField(_("extended until"))
    contractor_at_fault = models.BooleanField(_("contractor at fault"))
    order = models.CharField(_("order's number and date"), max_length=200)

    class Meta:
        ordering = ["until"]
        constraints = [models.UniqueConstraint(fields=["contract", "until"], name="one_extension_a_day")]

    def __str__(self) -> str:
        return f"EOT up to {show_day(self.until)}"
