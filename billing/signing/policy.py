"""What may be added to a sealed bill: pyHanko's own policy, with what desktop programs are known to write."""

from collections.abc import Iterable
from types import SimpleNamespace
from typing import Any, cast

from pyhanko.pdf_utils.generic import DictionaryObject, IndirectObject, StreamObject
from pyhanko.sign import diff_analysis
from pyhanko.sign.diff_analysis.constants import VALUE_UPDATE_KEYS


class _Filling(diff_analysis.SigFieldModificationRule):
    """Acrobat gives a field an empty /MK. One with entries would paint the box, and is refused."""

    def compare_fields(self, spec: Any) -> bool:
        old, new = _without_empty_look(spec.old_field), _without_empty_look(spec.new_field)
        return super().compare_fields(cast(Any, SimpleNamespace(old_field=old, new_field=new)))

    def check_form_field(self, fq_name: str, spec: Any, context: Any) -> Iterable[Any]:
        yield from super().check_form_field(fq_name, spec, context)
        if spec.new_field_ref and _has_empty_look(spec.new_field):
            look = spec.new_field.raw_get("/MK")
            if isinstance(look, IndirectObject) and context.old.is_ref_unassignable(look.reference):
                update = diff_analysis.FormUpdate(updated_ref=look.reference, field_name=fq_name)
                yield diff_analysis.ModificationLevel.LTA_UPDATES, update


def _has_empty_look(field: Any) -> bool:
    look = field["/MK"] if "/MK" in field else None  # noqa: SIM401  `get` would not follow a reference.
    return isinstance(look, DictionaryObject) and not isinstance(look, StreamObject) and not look


def _without_empty_look(field: Any) -> Any:
    if isinstance(field, StreamObject) or not _has_empty_look(field):
        return field
    return DictionaryObject({key: field.raw_get(key) for key in field if key != "/MK"})


CHANGES_ALLOWED = diff_analysis.StandardDiffPolicy(
    global_rules=diff_analysis.DEFAULT_DIFF_POLICY.global_rules,
    form_rule=diff_analysis.FormUpdatingRule(
        field_rules=[
            diff_analysis.SigFieldCreationRule(),
            _Filling(value_update_keys=VALUE_UPDATE_KEYS | {"/M"}),  # Poppler dates the field that it fills.
        ]
    ),
)
