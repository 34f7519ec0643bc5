from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from accounts.models import Office
from billing.chain import Chain, Post


class ChainForm(forms.Form):
    """A turn for each post below the EE, who signs after them all."""

    POSTS = [post for post in Post if post not in (Post.EE, Post.SE)]
    TURNS = [
        ("", _("Does not sign")),
        *enumerate([_("First"), _("Second"), _("Third"), _("Fourth"), _("Fifth")], 1),
    ]

    se = forms.BooleanField(
        required=False, help_text=_("They may be posted to the circle above the division.")
    )
    replaces_joint_scrutiny = forms.BooleanField(
        label=_(
            "Use it for circular 40's contracts too, in place of the five signatures that the order asks for"
        ),
        required=False,
    )
    reason = forms.CharField(label=_("Order or reason"), max_length=300)
    version = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, *args: Any, chain: Chain, office: Office | None = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        turn_of = {post: n for n, turn in enumerate(chain.turns, 1) for post in turn}
        for post in self.POSTS:
            self.fields[post.value] = forms.ChoiceField(
                label=post.title_in(office),
                choices=self.TURNS,
                required=False,
                initial=turn_of.get(post),
                help_text=_("Either the Support Engineer or the Construction Manager.")
                if post == Post.DSC
                else "",
            )
        last = {"se": Post.SE.title_in(office), "ee": Post.EE.title_in(office)}
        self.fields["se"].label = _("The %(se)s signs too, after the %(ee)s") % last
        self.fields["se"].initial = Post.SE in chain.posts
        self.order_fields([post.value for post in self.POSTS])

    def chosen(self) -> Chain:
        turns = [
            tuple(p for p in self.POSTS if self.cleaned_data[p.value] == str(n)) for n, _ in self.TURNS[1:]
        ]
        return Chain((*filter(None, turns), (Post.EE,), *[(Post.SE,)] * self.cleaned_data["se"]))
