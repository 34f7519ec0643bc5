from django.db import models
from django.utils.translation import gettext_lazy as _

from common.fields import ExactField
from common.models import Versioned
from contracts.models.components import Component
from contracts.models.contract import Contract
from contracts.record.priced import Sort


class WorkClass(Versioned):
    """A class of work, which has its own shares: the railways' 9A, or a highway's bituminous work."""

    contract = models.ForeignKey(Contract, models.PROTECT, related_name="classes")
    name = models.CharField(_("name"), max_length=200)

    class Meta:
        ordering = ["id"]
        verbose_name = _("class of work")
        constraints = [models.UniqueConstraint(fields=["contract", "name"], name="one_class_a_name")]

    def __str__(self) -> str:
        return self.name


class ClassShare(models.Model):
    work_class = models.ForeignKey(WorkClass, models.CASCADE, related_name="shares")
    component = models.ForeignKey(Component, models.PROTECT, related_name="class_shares")
    share = ExactField(_("share (%)"))

    class Meta:
        ordering = ["component_id"]
        constraints = [models.UniqueConstraint(fields=["work_class", "component"], name="one_share_a_class")]

    def __str__(self) -> str:
        return f"{self.work_class}: {self.component}"


class Classed(models.Model):
    """A BOQ item, a lump sum, or a row of the opening position."""

    work_class = models.ForeignKey(
        WorkClass,
        models.PROTECT,
        null=True,
        blank=True,
        db_index=False,
        related_name="+",
        verbose_name=_("class of work"),
    )
    base_month = models.DateField(_("its own base month"), null=True, blank=True)  # Of an extra item.

    class Meta:
        abstract = True

    @property
    def sort(self) -> Sort:
        return Sort(self.work_class.name if self.work_class else None, self.base_month)
