import io
import re

import pytest
from axes.models import AccessAttempt
from django.core.exceptions import PermissionDenied
from django.core.management import CommandError, call_command
from django.utils import timezone

from accounts.models import AuditEntry, PasswordLink, Posting, Role
from accounts.selectors import require_vouched
from tests.accounts.steps import CHOSEN, NEW_PASSWORD, can_sign_in, day, is_signed_in, link_for
from tests.support import PASSWORD


def test_a_change_needs_the_present_password_and_ends_other_sessions(cast, client_of):
    here, elsewhere = client_of(cast.ee), client_of(cast.ee)
    assert "not your password" in here.post("/profile/password/", CHOSEN | {"current_password": "guess"}).text
    kept = AccessAttempt.objects.get().post_data
    assert "guess" not in kept
    assert NEW_PASSWORD not in kept
    here.post("/profile/password/", CHOSEN | {"current_password": PASSWORD})
    assert (is_signed_in(here), is_signed_in(elsewhere)) == (True, False)
    assert can_sign_in("ee", NEW_PASSWORD)


def test_an_admins_link_is_shown_once_and_works_once(cast, client, client_of):
    admin = client_of(cast.admin)
    replaced, link = link_for(admin, cast.ee), link_for(admin, cast.ee)
    assert link not in admin.get(f"/people/{cast.ee.pk}/").text
    assert link.split("/")[-2] not in str([*AuditEntry.objects.values(), *PasswordLink.objects.values()])
    assert client.get(replaced).status_code == 404
    assert client.post(link, CHOSEN).status_code == 302
    assert client.post(link, CHOSEN).status_code == 404
    assert (can_sign_in("ee"), can_sign_in("ee", NEW_PASSWORD)) == (False, True)


def test_a_link_expires(cast, client, client_of):
    link = link_for(client_of(cast.admin), cast.ee)
    PasswordLink.objects.update(expires_at=timezone.now())
    assert client.post(link, CHOSEN).status_code == 404


def test_after_a_reset_a_new_signature_waits_for_another_colleague(cast, client, client_of):
    for person in (cast.ee, cast.aen):
        client.post(link_for(client_of(cast.admin), person), CHOSEN)
        person.refresh_from_db()
    for unfit in (cast.admin, cast.ee, cast.aen, cast.outsider):
        assert client_of(unfit).post(f"/profile/vouch/{cast.ee.pk}/").status_code == 404
    with pytest.raises(PermissionDenied):
        require_vouched(cast.ee)
    accountant = client_of(cast.accountant)
    assert f"/profile/vouch/{cast.ee.pk}/" in accountant.get("/profile/").text
    accountant.post(f"/profile/vouch/{cast.ee.pk}/")
    require_vouched(cast.ee)


def test_an_admin_cannot_redirect_an_officers_mail(cast, client_of):
    form = {"name": "Renamed", "email": "admin@example.org", "version": 1}
    client_of(cast.admin).post(f"/people/{cast.ee.pk}/edit/", form)
    cast.ee.refresh_from_db()
    assert (cast.ee.name, cast.ee.email) == ("Renamed", "")


def test_an_admin_cannot_reset_someone_who_reads_more(cast, division, client_of):
    Posting.objects.create(user=cast.ee, office=division.parent, role=Role.AUDITOR, start=day(5))
    assert client_of(cast.admin).post(f"/people/{cast.ee.pk}/link/").status_code == 403


def test_reset_by_mail(cast, client, client_of, settings, mailoutbox, django_capture_on_commit_callbacks):
    client_of(cast.ee).post("/profile/e-mail/", {"email": "ee@example.org", "current_password": PASSWORD})
    assert "name_or_address" not in client.get("/password/").text
    settings.EMAIL_HOST = "localhost"
    with django_capture_on_commit_callbacks(execute=True):
        answers = {
            client.post("/password/", {"name_or_address": n}).url for n in ("EE@example.org", "ee", "no")
        }
    assert (len(answers), len(mailoutbox)) == (1, 1)
    client.post(re.search(r"/password/\w+/", mailoutbox[0].body)[0], CHOSEN)
    assert can_sign_in("ee", NEW_PASSWORD)
    require_vouched(cast.ee)


def test_the_only_admin_gets_back_in_from_the_server(cast, client):
    printed = io.StringIO()
    call_command("password_link", "admin", "--remove-app", stdout=printed)
    client.post(re.search(r"/password/\w+/", printed.getvalue())[0], CHOSEN)
    assert can_sign_in("admin", NEW_PASSWORD)
    with pytest.raises(CommandError, match="No one"):
        call_command("password_link", "nobody")
