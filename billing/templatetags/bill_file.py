"""For a bill's documents, and the pages that show parts of them."""

import re

from django import template
from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe

from accounts.models import User
from accounts.selectors import roles_in
from billing.chain import Post
from billing.documents.particulars import Certificate, Particulars
from billing.models import Bill
from billing.selectors.chains import signed_by
from contracts.clauses.terms import Eot, Terms

register = template.Library()


@register.filter
def subscripts(formula: str) -> SafeString:
    return mark_safe(re.sub(r"_(\w+)", r"<sub>\1</sub>", escape(formula)))


@register.filter
def extensions_in(particulars: Particulars, terms: Terms) -> list[tuple[Eot, str]]:
    """Each with its order."""
    eots = sorted(terms.extensions, key=lambda eot: eot.until)
    return [(eot, particulars.extension_orders.get(eot.until, "")) for eot in eots]


@register.simple_tag
def certificates_to_give(bill: Bill, user: User) -> list[Certificate]:
    """Those of each post for which the user may sign now."""
    roles = roles_in(user, bill.office)
    posts: set[Post] = {post for post in bill.chain.due(signed_by(bill)) if roles.intersection(post.roles)}
    return [one for one in bill.seal.particulars.certificates if posts.intersection(one.fields)]
