"""Confirming a change as a second person, and an admin's way of making one up."""

from django.test import Client

from accounts.models import Proposal, User
from tests.accounts.steps import CHOSEN, typed


def decide(user, button="confirm", reason="", proposal=None):
    """On the page of the latest proposal, unless another is given."""
    client, url = Client(), (proposal or Proposal.objects.latest("pk")).get_absolute_url()
    client.force_login(user)
    page = client.get(url)
    seen = page.context["seen"] if page.status_code == 200 else ""
    return client.post(url, {button: "", "reason": reason, "seen": seen})


def invent(admin, username, office, role, name="Invented (made up)"):
    """An account whose first link the admin uses."""
    form = {"name": name, "username": username, "office": office.pk, "role": role, "start": typed()}
    Client().post(admin.post("/people/add/", form, follow=True).context["link"], CHOSEN)
    return User.objects.get(username=username)
