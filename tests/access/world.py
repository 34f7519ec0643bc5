"""One record of every kind that has an address. Every name in it is text that must never run."""

from datetime import date
from decimal import Decimal
from types import SimpleNamespace

from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from accounts.directory import proposal_for
from accounts.models import Office, Posting, Role, User
from accounts.services.passwords import issue_password_link
from accounts.services.postings import post_person
from billing.chain import Chain
from billing.models import TrustedAuthority
from billing.services.chains import set_chain
from billing.services.trust import load_trust_file
from common.files import store_file
from common.models import HeldUpload, Job
from contracts.clauses import built_in_clauses
from contracts.clauses.vocabulary import ClassRow
from contracts.models import Amendment, Clearance, Component, Enclosure, Extension, Notice, ShareChange
from contracts.models import RunningBill as RaBill
from contracts.services.clauses import save_clause
from contracts.services.links import adopt_links
from contracts.services.plans import revise_plan
from contracts.services.scans import attach_scan
from contracts.tabulations.subjects import subject_or_404
from indices.catalogue import series_for
from indices.models import Series
from indices.services.figures import Entry, record_figures
from indices.services.means import add_mean
from indices.services.proposals import propose_withdrawal
from oversight.models import Scrutiny
from tests.billing.tokens import Holder
from tests.bills import bill_at, give_key
from tests.case_files import case_data, stored
from tests.contracts.planning import add_items, agreed
from tests.contracts.works import enter, line
from tests.linking.test_links import link_of
from tests.sheets.making import scan
from tests.support import post

SCRIPT = "<script>alert(1)</script>"
NASTY = f"==1+1 {SCRIPT} (made up)"
SHEET = f"No,Description,Quantity,Unit,Rate,Amount\n1,@SUM(A1) {SCRIPT},10,cum,100,1000\n"


def make_world(cast, division, client_of):
    w = SimpleNamespace(**vars(cast), office=division)
    _people(w)
    _rates(w, client_of(w.admin))
    _contract(w)
    _bills(w)
    _proposals(w)
    _uploads(w, client_of(w.clerk), client_of(w.admin))
    return w


def _people(w):
    Office.objects.filter(pk=w.office.pk).update(name=NASTY, address=NASTY)
    w.office.refresh_from_db()
    for role in set(Role) - {Role.CLERK}:  # The outsider holds every role, but in another division.
        Posting.objects.create(
            user=w.outsider, office=w.outsider.postings.first().office, role=role, start=date(2000, 1, 1)
        )
    w.person = post("person", w.office, Role.CLERK)
    w.posting = w.person.postings.get()
    w.link = issue_password_link(person=w.person, by=w.admin).strip("/").rpartition("/")[2]
    User.objects.update(name=NASTY)
    load_trust_file(content=Holder(SCRIPT, authority=True).der, by=w.admin)
    w.authority = TrustedAuthority.objects.get()
    w.key = give_key(User.objects.get(pk=w.aen.pk))


def _proposals(w):
    posting = Posting(user=w.person, office=w.office, role=Role.AEN, start=date(2020, 1, 1), remarks=NASTY)
    w.new_post = proposal_for(post_person(posting=posting, by=w.admin, two_people=True))
    w.shorter = set_chain(office=w.office, chain=Chain.parse("ee"), reason=NASTY, by=w.admin, two_people=True)
    w.withdrawal = propose_withdrawal(by=w.admin, publication=w.publication, reason=NASTY)


def _rates(w, admin):
    w.old, w.new = series_for("wpi:all")[-2:]
    w.price = series_for("sail:steel")[0]
    Series.objects.filter(pk=w.price.pk).update(name=NASTY)
    w.mean = add_mean(
        by=w.admin, name=NASTY, parts={w.price: Decimal(2), series_for("boce:steel")[0]: Decimal(1)}
    )
    months = [Entry(one, date(2025, month, 1), Decimal(150)) for one in (w.old, w.new) for month in (1, 2)]
    published = {"by": w.admin, "reference": NASTY, "dated": date(2025, 4, 14), "publisher": NASTY}
    for entries in (months[:2], months[2:], [Entry(w.price, date(2025, 1, 1), Decimal(60_000))]):
        w.publication = record_figures(
            entries=entries, file=store_file("a.html", SCRIPT.encode()), **published
        )
    typed = {
        "reference": NASTY,
        "dated": "14-04-2025",
        "series_0": w.old.pk,
        "when_0": "Mar 2025",
        "value_0": "1",
    }
    w.typed = _token(admin.post(f"/rates/series/{w.old.pk}/enter/", typed))
    clause = built_in_clauses()["odisha-om-15847"].model_copy(update={"key": "own", "name": NASTY})
    classes = {"class_shares": "agreement", "classes": [ClassRow(key="A", name=NASTY, shares={})]}
    clause = clause.model_copy(update=classes | {"r": clause.r.model_copy(update={"secured_advance": False})})
    w.clause = save_clause(by=w.admin, clause=clause)
    w.clause_draft = _token(admin.post("/clauses/own/revise/"))


def _stored(w, name):
    data = case_data(name) | {"plan": None}
    data["contract"]["shares_authority"] = NASTY
    contract, contract.through = stored(data | {"title": NASTY}, w.office)
    contract.name = contract.contractor = contract.package_number = NASTY
    contract.agreement_number = f"@SUM(A{contract.pk}) {SCRIPT}"
    contract.save()
    return contract


def _contract(w):
    w.held = _stored(w, "gcc-extended-past-18-months")
    w.road = _stored(w, "om-road")
    w.classed = _stored(w, "classes/real-railway-183-1")
    w.contract = c = _stored(w, "rusdip-sewerage")
    (w.item,) = add_items(c, [(NASTY, "@1", NASTY, "=cum", "100", "1000")])
    w.agreed = agreed(c, w)
    w.plan = revise_plan(by=w.clerk, contract=c, reason=NASTY)
    w.activity = w.plan.activities.get()
    w.ra_bill = enter(w.clerk, c, f"+9 {SCRIPT}", c.completion, line(w.item, 1, mb_number=NASTY[:50]))
    file = store_file("page.html", SCRIPT.encode())
    RaBill.objects.filter(pk=w.ra_bill.pk).update(file=file)
    w.scan = attach_scan(
        by=w.clerk, subject=subject_or_404(c, "table-4", c.pk), name="a.svg", content=b"<svg/>"
    )
    w.enclosure = Enclosure.objects.create(contract=c, record="none", label=NASTY, file=file)
    w.extension = Extension.objects.create(
        contract=c, until=date(2030, 1, 1), contractor_at_fault=True, order=NASTY
    )
    w.notice = Notice.objects.create(contract=w.road, subject=NASTY, aware_on=c.start, given_on=c.start)
    w.amendment = Amendment.objects.create(
        contract=c, number=1, section="terms", reason=NASTY, before={}, after={}, proposed_by=w.clerk
    )
    Component.objects.filter(contract=c, kind="labour").update(name=NASTY)
    w.change = ShareChange.objects.create(
        component=w.held.components.exclude(share=None).first(), first_day=w.held.start, share=1
    )
    w.clearance = Clearance.objects.filter(component__contract=w.held).first()
    w.held.components.filter(kind="other_materials").update(series=w.old)
    adopt_links(links=[link_of(w.held, w.old, w.new, authority=NASTY)], by=w.ee)


def _bills(w):
    w.paid = bill_at("paid", w.road, date(2022, 10, 31), remarks=NASTY)
    w.recovery = bill_at("sanctioned", w.road, date(2022, 12, 31))
    w.submitted = bill_at("submitted", w.road, w.road.through, remarks=NASTY)
    w.draft = bill_at("draft", w.contract, w.contract.through, remarks=NASTY)


def _uploads(w, clerk, admin):
    base = f"/contracts/{w.contract.pk}"
    w.boq_upload = _token(clerk.post(f"{base}/boq/import/", {"pasted": SHEET}))
    picture = SimpleUploadedFile("scan.png", scan("PNG"))
    w.scan_upload = _token(clerk.post(f"{base}/boq/import/", {"file": picture}))
    w.bill_upload = _token(clerk.post(f"{base}/ra-bills/import/", {"pasted": SHEET}))
    w.opening_upload = _token(clerk.post(f"{base}/opening/import/", {"pasted": SHEET}))
    w.plan_upload = _token(clerk.post(f"{base}/plan/upload/", {"pasted": SHEET}))
    w.rates_upload = _token(admin.post("/rates/import/", {"pasted": SHEET}))
    w.people_upload = _token(admin.post("/people/import/", {"pasted": SHEET}))
    claim = {"kind": "claim", "reference": NASTY}
    w.claim_upload = _token(clerk.post(f"{base}/claims/upload/", claim | {"pasted": SHEET}))
    sheet = SimpleUploadedFile("claim.csv", f"Period,{NASTY}\nJul-Sep 2022,-5\n".encode())
    clerk.post(f"{base}/claims/upload/", claim | {"file": sheet})
    w.scrutiny = Scrutiny.objects.get()
    clerk.post(f"{base}/ra-bills/new/", {"number": NASTY})
    w.ra_bill_entry = HeldUpload.objects.latest("held_at").pk
    w.drafting = _token(clerk.post("/desk/draft/"))
    w.job = Job.objects.create(
        user=w.clerk,
        title=NASTY,
        status="done",
        finished_at=timezone.now(),
        file_name="a.html",
        file=b"<b>",
        back_url="/",
    )


def _token(response):
    assert response.status_code == 302, response.context["form"].errors
    return next(part for part in response.url.split("/") if len(part) == 36)
