"""No one admin can change who signs, or take an account from its own office."""

from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.db.models import Value
from django.db.models.functions import Concat

from accounts.models import AuditEntry, Office, Posting, Proposal, Role, User
from accounts.names import name_key
from accounts.selectors import roles_in
from billing.models import DivisionChain
from tests.accounts.steps import CHOSEN, day, link_for, typed
from tests.accounts.test_postings import add, change
from tests.proposals import decide, invent
from tests.support import post


@pytest.fixture
def admin(cast, client_of):
    return client_of(cast.admin)


def shorten(admin, division, **turns):
    own = DivisionChain.objects.filter(office=division).first()
    return admin.post(
        f"/offices/{division.pk}/chain/", {"reason": "Made up", "version": own.version if own else 0} | turns
    )


def test_one_admin_cannot_invent_signers_or_cut_the_chain(
    cast, division, admin, client_of, settings, mailoutbox, django_capture_on_commit_callbacks
):
    settings.EMAIL_HOST = "localhost"  # Django's tests keep mail in memory.
    User.objects.update(email=Concat("username", Value("@example.invalid")), wants_email=False)
    add(admin, cast.admin, division, "clerk")
    double = invent(admin, "double", division, "ee", name=f"Shri {cast.ee.name.upper()}.")
    as_ee = Proposal.objects.get()
    add(admin, double, division, "accountant")
    with django_capture_on_commit_callbacks(execute=True):
        shorten(admin, division)
    assert (roles_in(double, division), DivisionChain.objects.count()) == (set(), 0)
    told = {letter.to[0].partition("@")[0] for letter in mailoutbox}
    assert told == set(Role.values) - {"admin"}
    assert client_of(cast.auditor).get("/").text.count("/changes/") == 3
    for unfit in (cast.admin, cast.accountant, cast.clerk):
        assert decide(unfit).status_code == 403
    assert decide(cast.outsider).status_code == 404
    assert decide(double, proposal=as_ee).status_code == 403
    assert "Another account has the same name" in client_of(cast.ee).get(as_ee.get_absolute_url()).text
    assert admin.get("/people/").text.count("Repeated name") == 2
    assert "Say why" in decide(cast.ee, "decline", proposal=as_ee).text
    decide(cast.ee, "decline", "Not me", as_ee)
    decide(cast.ee, proposal=as_ee)
    assert roles_in(double, division) == set()
    decide(cast.ee)
    assert DivisionChain.objects.get().turns == "ee"
    assert "Confirmed by" in client_of(cast.clerk).get("/").text


@pytest.mark.slow
def test_the_admin_cannot_become_the_second_person(cast, division, admin, client, client_of):
    Office.objects.filter(pk=division.pk).update(parent=None)
    admin.post("/offices/add/", {"name": "New Circle (made up)", "code": "NC", "kind": "circle"})
    circle = Office.objects.get(code="NC")
    above, superintendent = invent(admin, "above", circle, "admin"), invent(admin, "above.se", circle, "se")
    move = {"name": division.name, "code": "TD", "parent": circle.pk, "version": division.version}
    assert "must vouch for them first" in admin.post(f"/offices/{division.pk}/edit/", move).text
    change(admin, superintendent.postings.get(), "end", end=typed())
    superintendent.postings.update(start=day(-2), end=day(-1))
    assert admin.post(f"/offices/{division.pk}/edit/", move).status_code == 302
    shorten(admin, division)
    assert decide(above).status_code == 403
    shorten(client_of(above), division)
    assert decide(cast.admin).status_code == 403

    client.post(link_for(admin, cast.ee), CHOSEN)
    cast.ee.refresh_from_db()
    assert decide(cast.ee).status_code == 403
    for invented in (above, invent(admin, "clerk2", division, "clerk")):
        assert client_of(invented).post(f"/profile/vouch/{cast.ee.pk}/").status_code == 404
    assert not DivisionChain.objects.exists()
    client_of(cast.accountant).post(f"/profile/vouch/{cast.ee.pk}/")
    decide(cast.ee)
    assert DivisionChain.objects.exists()


@pytest.mark.slow
def test_every_way_to_a_signing_post_waits(cast, division, admin):
    past = Posting.objects.create(user=cast.auditor, office=division, role="ee", start=day(-9), end=day(-5))
    change(admin, past, "correct", start=typed(-9), reason="Extended")
    extension = Proposal.objects.get()
    change(admin, cast.clerk.postings.get(), "transfer", office=division.pk, role="aen", joins=typed())
    pasted = "Name,User name,Role\nNew (made up),new,Accountant\nOther (made up),other,Clerk"
    done = admin.post(admin.post("/people/import/", {"pasted": pasted}).url)
    assert done.text.count("Waits for a second person") == 1
    new, other = (User.objects.get(username=name) for name in ("new", "other"))
    people = (cast.auditor, cast.clerk, new, other)
    assert [roles_in(one, division) for one in people] == [{"auditor"}, set(), set(), {"clerk"}]
    assert "not confirmed" in change(admin, new.postings.get(), "correct", start=typed(-1), reason="x").text
    assert "confirmed already" in add(admin, new, division, "accountant").text
    officer = post("circle.ee", division.parent, Role.EE)
    for proposal in Proposal.objects.all():
        decide(officer if proposal == extension else cast.ee, proposal=proposal)
    assert [roles_in(one, division) for one in people[:3]] == [{"auditor", "ee"}, {"aen"}, {"accountant"}]
    assert User.objects.get(introduced_by=cast.admin) == other


def test_a_longer_chain_and_a_new_division_need_no_wait(cast, division, admin):
    shorten(admin, division, je=1, aen=2, dsc_manager=3, accountant=4, se="on")
    assert DivisionChain.objects.get().turns == "je aen dsc_manager accountant ee se"
    shorten(admin, division, je=1, aen=2, dsc_manager=3, accountant=4, se="on", replaces_joint_scrutiny="on")
    assert Proposal.objects.get().details["dropped"] == ["DSC Support Engineer"]
    cast.ee.set_unusable_password()
    cast.ee.save()
    add(admin, cast.clerk, division, "aen")
    assert roles_in(cast.clerk, division) == {"clerk", "aen"}


@pytest.mark.slow
def test_the_way_out_when_the_ee_has_gone_is_recorded(cast, division, admin):
    add(admin, cast.ee, division, "auditor")
    gone = cast.ee.postings.get(role="ee")
    assert "End the posting instead" in change(admin, gone, "withdraw", reason="Mistake").text
    change(admin, gone, "end", end=typed(-1))
    add(admin, cast.aen, division, "ee", acting="on")
    assert [decide(one, reason="Gone").status_code for one in (cast.admin, cast.aen, cast.clerk)] == [403] * 3
    assert "Say why" in decide(cast.accountant).text
    decide(cast.accountant, reason="The EE has retired (made up)")
    assert roles_in(cast.aen, division) == {"aen", "ee"}
    entry = AuditEntry.objects.get(action="confirmed by the way out")
    assert (entry.by, entry.changes) == (cast.accountant, [["reason", "", "The EE has retired (made up)"]])

    shorten(admin, division)
    number, out = Proposal.objects.latest("pk").pk, StringIO()
    call_command("confirm_change", stdout=out)
    assert out.getvalue().startswith(f"{number}: Shorten")
    with pytest.raises(CommandError, match="--reason"):
        call_command("confirm_change", number)
    call_command("confirm_change", number, reason="Nobody is left (made up)", stdout=out)
    assert "a command on the server" in Proposal.objects.get(pk=number, way_out=True).outcome


@pytest.mark.slow
def test_another_office_needs_consent_to_post_our_clerk(cast, admin, client_of):
    other = cast.outsider.postings.get().office
    theirs = post("theirs", other, Role.ADMIN)
    for person in (cast.clerk, cast.auditor):
        add(client_of(theirs), person, other, "clerk")
    assert Posting.objects.filter(office=other).count() == 2
    assert client_of(theirs).get(f"/people/{cast.clerk.pk}/").status_code == 404
    assert decide(theirs).status_code == 403
    assert admin.post(f"/people/{cast.clerk.pk}/close/").status_code == 302
    assert "is closed" in decide(cast.admin, proposal=Proposal.objects.earliest("pk")).text
    assert "/changes/" in client_of(cast.auditor).get("/").text
    decide(cast.auditor)
    assert roles_in(cast.auditor, other) == {"clerk"}

    their_ee = post("their.ee", other, Role.EE)
    add(client_of(theirs), cast.aen, other, "aen")
    decide(cast.admin)
    assert roles_in(cast.aen, other) == set()
    decide(their_ee)
    assert roles_in(cast.aen, other) == {"aen"}


def test_a_name_is_the_same_however_it_is_dressed():
    same = ["A. B. Officer", "Er. AB  OFFICER", "officer a b", "A B Offi\u200bcer", "A B \u041efficer"]
    assert len(set(map(name_key, same))) == 1
    assert len(set(map(name_key, ["A B Officer", "A C Officer", "अभियंता", "अभियंती"]))) == 4
