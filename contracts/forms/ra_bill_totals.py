"""The materials of an RA bill that is entered by its totals."""

from collections.abc import Mapping

from django import forms

from contracts.forms.ra_bill_check import as_stated, material_labels
from contracts.forms.ra_bill_grid import typed
from contracts.forms.ra_bills import quantity_field
from contracts.models import Contract
from contracts.works.drafts import Draft


class MaterialsForm(forms.Form):
    """These are the check step's own boxes, asked for a page earlier."""

    def __init__(self, contract: Contract, draft: Draft, sent: Mapping[str, object]) -> None:
        labels = {f"material_{pk}": label for pk, label in material_labels(contract).items()}
        stated = draft.checked or as_stated(draft.bill(contract))
        given = {name: typed(sent[name]) for name in labels if name in sent}
        if given:
            draft.checked = stated | given
        super().__init__(stated | given)
        self.fields = {name: quantity_field(label) for name, label in labels.items()}
