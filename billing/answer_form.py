from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from billing.queries import Check
from billing.services.answers import LONGEST_ANSWER


class AnswerForm(forms.Form):
    """A box for each query, named by its facts. One may be left for later."""

    def __init__(self, data: Any = None, *, queries: Sequence[Check]) -> None:
        super().__init__(data)
        self.queries = queries
        for number, query in enumerate(queries, 1):
            self.fields[query.facts] = forms.CharField(
                label=_("Answer to query %s") % number,
                initial=query.answer,
                required=False,
                widget=forms.Textarea(attrs={"rows": 2, "maxlength": LONGEST_ANSWER}),
            )

    def rows(self) -> list[tuple[Check, forms.BoundField]]:
        return [(query, self[query.facts]) for query in self.queries]

    def answers(self) -> dict[str, str]:
        """An answer that was wiped is passed on, to be refused."""
        return {
            query.facts: self.cleaned_data[query.facts]
            for query in self.queries
            if query.facts in self.data and (self.cleaned_data[query.facts] or query.answer)
        }

    def overtaken(self) -> list[str]:
        """What was typed for queries that the bill no longer has."""
        gone = [name for name in self.data if len(name) == 64 and name not in self.fields]
        return [text for name in gone if (text := self.data[name].strip())]
