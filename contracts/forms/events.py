from datetime import date
from typing import Any

from django import forms
from django.db import models
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.audit import key_of
from common.files import UploadField
from common.forms import model_form_field
from contracts.models import Clearance, Contract, Extension, Notice
from contracts.selectors.components import components_of
from contracts.selectors.events import enclosures_of
from contracts.selectors.terms import periods_of
from contracts.services.events import Papers, Scan


class EventForm(forms.ModelForm[Any]):
    """Carries the version that its editor saw, and takes the papers that support the record."""

    # By the field that each follows on the page, what may be attached.
    scans: dict[str, Any] = {}

    def __init__(self, request: HttpRequest, contract: Contract, record: models.Model) -> None:
        data, files = (request.POST, request.FILES) if request.method == "POST" else (None, None)
        super().__init__(data, files, instance=record)
        self.contract = contract
        self.fields["version"].widget = forms.HiddenInput()
        order = []
        for name in list(self.fields):
            order.append(name)
            if name in self.scans:
                order.append(f"{name}_scan")
                self.fields[order[-1]] = UploadField(label=_("Attach: %s") % self.scans[name], required=False)
        self.order_fields(order)
        if attached := list(enclosures_of(contract).filter(record=key_of(record))):
            self.fields["take_off"] = forms.TypedMultipleChoiceField(
                label=_("Tick any attachment that is to be taken off"),
                choices=[(enclosure.pk, str(enclosure)) for enclosure in attached],
                coerce=int,
                required=False,
                widget=forms.CheckboxSelectMultiple,
            )
        # Seen only if the page comes back, which empties its file boxes.
        for name in self.files.keys() & self.fields.keys():
            self.fields[name].help_text = _("Nothing was saved, so choose the file again.")

    @property
    def papers(self) -> Papers:
        uploads = [(label, self.cleaned_data[f"{name}_scan"]) for name, label in self.scans.items()]
        added = [Scan(str(label), upload.name, upload.read()) for label, upload in uploads if upload]
        return Papers(added, self.cleaned_data.get("take_off", []))


class ExtensionForm(EventForm):
    scans = {"order": _("EOT order")}
    contractor_at_fault = forms.TypedChoiceField(
        label=_("Is the contractor at fault for this delay?"),
        help_text=_("If an order divides the delay, enter one EOT for each part."),
        choices=[
            (False, _("No: work in it counts as “in EOT”")),
            (True, _("Yes: work in it counts as delayed")),
        ],
        coerce=lambda answer: answer == "True",
        widget=forms.RadioSelect,
    )

    class Meta:
        model = Extension
        fields = ["version", "until", "contractor_at_fault", "order"]
        formfield_callback = model_form_field
        help_texts = {
            "until": _(
                "The EOT starts the day after the original completion date, or after the previous EOT."
            )
        }


class EndingForm(EventForm):
    scans = {"ending_order": _("Certificate or order"), "penalty_order": _("Penalty order")}

    class Meta:
        model = Contract
        fields = ["version", "completed", "terminated", "ending_order", "penalty_levied", "penalty_order"]
        formfield_callback = model_form_field


class NoticeForm(EventForm):
    scans = {"reference": _("Contractor's letter")}

    class Meta:
        model = Notice
        fields = ["version", "subject", "aware_on", "given_on", "reference"]
        formfield_callback = model_form_field


class ClearanceForm(EventForm):
    sometimes_needed = ("vouchers", "programme_check", "approval", "reason")  # So not marked "optional".
    scans = {
        "vouchers": _("Vouchers"),
        "programme_check": _("Programme check"),
        "approval": _("Prior approval"),
    }
    outcome = forms.ChoiceField(
        label=_("Decision"),
        choices={
            Clearance.Outcome.CLEARED: _("Clear it for payment"),
            Clearance.Outcome.REFUSED: _("Refuse it"),
        },
        widget=forms.RadioSelect,
    )

    class Meta:
        model = Clearance
        fields = [
            *("version", "component", "period", "outcome", "quantity"),
            *("vouchers", "programme_check", "approval", "reason"),
        ]
        formfield_callback = model_form_field
        labels = {"quantity": _("Only this part")}
        help_texts = {
            "quantity": _(
                "In tonnes; for a share of R, such as pipes, the value of work in ₹. "
                "Leave it blank for all that is now held."
            ),
            "vouchers": _("Needed to clear: the dealers, and the vouchers' numbers."),
            "programme_check": _("Needed to clear: who found the work to be on programme, and when."),
            "approval": _("Needed to clear: the approval's number and date."),
            "reason": _("Needed to refuse."),
        }

    def __init__(self, request: HttpRequest, contract: Contract, record: Clearance) -> None:
        super().__init__(request, contract, record)
        held = [component for component in components_of(contract) if component.rules.held]
        self.fields["component"] = forms.ModelChoiceField(
            contract.components.filter(pk__in=[component.pk for component in held]), label=_("Material")
        )
        grids = {contract.rules.grid_of(component.rules) for component in held}
        if "ra_bill" in grids:
            self.fields["period"].label = _("First day of the period")
        else:
            periods = sorted({period for grid in grids for period in periods_of(contract, grid)})
            begun = [(p.first.isoformat(), p.label) for p in periods if p.first <= timezone.localdate()]
            self.fields["period"] = forms.TypedChoiceField(
                label=_("Period"), choices=[("", ""), *begun], coerce=date.fromisoformat
            )
        if not record.pk:
            self.initial.update({name: request.GET.get(name) for name in ("component", "period")})
