"""For a bill's documents, and the pages that show parts of them."""

import re

from django import template
from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe

from accounts.models import User
from accounts.selectors import roles_in
from billing.chain import Post
from billing.documents.paper import Certificate, Paper
from billing.models import Bill
from billing.selectors.chains import signed_by
from contracts.clauses.terms import Spell, Terms

register = template.Library()


@register.filter
def subscripts(formula: str) -> SafeString:
    return mark_safe(re.sub(r"_(\w+)", r"<sub>\1</sub>", escape(formula)))


@register.filter
def extensions_in(paper: Paper, terms: Terms) -> list[tuple[Spell, str]]:
    """Each with its order."""
    spells = sorted(terms.extensions, key=lambda spell: spell.until)
    return [(spell, paper.extension_orders.get(spell.until, "")) for spell in spells]


@register.simple_tag
def certificates_to_give(bill: Bill, user: User) -> list[Certificate]:
    """Those of each post for which the user may sign now."""
    roles = roles_in(user, bill.office)
    posts: set[Post] = {post for post in bill.chain.due(signed_by(bill)) if roles.intersection(post.roles)}
    return [one for one in bill.seal.paper.certificates if posts.intersection(one.fields)]
