"""Who signs a bill, and in what order."""

from collections.abc import Collection
from dataclasses import dataclass

from django.db import models
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from accounts.models import Office, Role


class Post(models.TextChoices):
    """A place for one signature. Its value names the PDF's signature field."""

    JE = "je", Role.JE.label
    AEN = "aen", Role.AEN.label
    DSC = "dsc", gettext_lazy("Consultant (DSC)")
    DSC_ENGINEER = "dsc_engineer", Role.DSC_ENGINEER.label
    DSC_MANAGER = "dsc_manager", Role.DSC_MANAGER.label
    ACCOUNTANT = "accountant", Role.ACCOUNTANT.label
    EE = "ee", Role.EE.label
    SE = "se", Role.SE.label

    @property
    def roles(self) -> list[str]:
        return [Role.DSC_ENGINEER.value, Role.DSC_MANAGER.value] if self == Post.DSC else [self.value]

    def title_in(self, office: Office | None) -> str:
        return office.title_of(self.value) if office and self != Post.DSC else str(self.label)


@dataclass(frozen=True)
class Chain:
    """Turns follow one another; the posts within a turn sign in any order."""

    turns: tuple[tuple[Post, ...], ...]

    @classmethod
    def parse(cls, text: str) -> "Chain":
        return cls(tuple(tuple(map(Post, turn.split("+"))) for turn in text.split()))

    def __str__(self) -> str:
        return " ".join("+".join(turn) for turn in self.turns)

    @property
    def posts(self) -> list[Post]:
        return [post for turn in self.turns for post in turn]

    @property
    def roles(self) -> list[str]:
        return roles_of(self.posts)

    @property
    def in_words(self) -> str:
        return self.as_titled_in(None)

    def as_titled_in(self, office: Office | None) -> str:
        named = [", ".join(post.title_in(office) for post in turn) for turn in self.turns]
        return " → ".join(
            _("%s (in any order)") % names if len(turn) > 1 else names
            for names, turn in zip(named, self.turns, strict=True)
        )

    def dropped_from(self, before: "Chain") -> list[Post]:
        """The posts that had to sign, and now need not."""
        return [
            old for old in before.posts if not any(set(new.roles) <= set(old.roles) for new in self.posts)
        ]

    def due(self, signed: Collection[str]) -> list[Post]:
        """The posts that may sign now; none once the bill is approved."""
        for turn in self.turns:
            if unsigned := [post for post in turn if post not in signed]:
                return unsigned
        return []


def roles_of(posts: list[Post]) -> list[str]:
    return list(dict.fromkeys(role for post in posts for role in post.roles))


USUAL = Chain.parse("aen dsc accountant ee")
JOINT_SCRUTINY = Chain.parse("aen+dsc_engineer+accountant dsc_manager ee")  # Circular 40, paras 14 and 15.
