"""Every address, with who may read it and who may write to it. Paths name records of the world."""

EVERY = frozenset(["admin", "clerk", "aen", "dsc_engineer", "dsc_manager", "accountant", "ee", "auditor"])
EVERY |= {"je", "se"}
OUTSIDER = frozenset(["outsider"])  # Holds every role, in another division.
SIGNED_IN = EVERY | OUTSIDER
PUBLIC = SIGNED_IN | {"nobody"}
NONE = frozenset()
ADMIN, CLERK, AEN, EE, ACCOUNTANT = (
    frozenset([role]) for role in ("admin", "clerk", "aen", "ee", "accountant")
)
APPROVERS = EVERY - {"admin", "clerk", "auditor"}
ANY_ADMIN = ADMIN | OUTSIDER

C, HELD, ROAD = "/contracts/{contract.pk}/", "/contracts/{held.pk}/", "/contracts/{road.pk}/"
ACTIVITY, VERSION = C + "plan/activities/{activity.pk}/", C + "plan/versions/{plan.pk}/"
RA, TABLE = C + "ra-bills/{ra_bill.pk}/", C + "plan/tables/table-4/{contract.pk}/"
DRAFT, PERSON, POSTING = (
    "/clauses/drafts/{clause_draft}/",
    "/people/{person.pk}/",
    "/people/postings/{posting.pk}/",
)


def under(prefix, paths):
    return [prefix + path.removeprefix(".") for path in paths.split()]


# (readers, writers, paths). Where only POST is answered, the readers are those told so with a 405.
RULES = [
    (PUBLIC, PUBLIC, under("/", "sign-in/ sign-in/code/ sign-out/ password/ password/{link}/")),
    (PUBLIC, NONE, ["/health/", "/verify/{paid.token}/"]),
    (PUBLIC, NONE, under("/help/", ". glossary/ files/examples/fidic-case.json")),
    # Each shows only what its user may see.
    (SIGNED_IN, NONE, [
        *under("/", ". audit/ contracts/ bills/ bills/register/ search/?q=made desk/ desk/lists/stuck/"),
        *under("/", "profile/ signature/authority/ clauses/ clauses/own/1/ clause-starters/ieema/"),
        *under("/rates/", ". bases/ series/{price.pk}/ template/wpi/ publications/"),
        *under("/rates/publications/{publication.pk}/", ". file/"),
        "/rates/series/{mean.pk}/",
    ]),
    (SIGNED_IN, SIGNED_IN, [
        *under("/profile/", "password/ e-mail/ two-step/ two-step/codes/ two-step/off/"),
        *under("/desk/", "refresh/ forecast/"),
        "/activity/",
    ]),
    (NONE, NONE, under("/system/", "address/ backup/")),  # No one here is an admin of every division.
    (NONE, NONE, ["/profile/vouch/{person.pk}/", "/set-up/used/"]),  # No reset, and an admin exists.
    (APPROVERS | OUTSIDER, APPROVERS | OUTSIDER, under("/signature/", ". key/ token/")),
    (AEN, AEN, ["/signature/{key.pk}/retire/"]),
    (NONE, CLERK | EE | OUTSIDER, ["/desk/draft/"]),
    (CLERK | OUTSIDER, CLERK | OUTSIDER, under("/contracts/add/", ". terms/")),
    # Rates and clauses are shared by every office.
    (SIGNED_IN, ANY_ADMIN, ["/rates/due/"]),
    (ANY_ADMIN, ANY_ADMIN, [
        "/rates/due/check/",
        *under("/system/", ". clock/"),
        *under("/", "people/ people/add/ people/post/ people/import/ offices/ offices/add/"),
        *under("/signature/trust/", ". timestamps/ {authority.pk}/remove/"),
        *under("/rates/", "series/add/ series/add/mean/ series/{mean.pk}/parts/"),
        *under("/rates/", "enter/boce/ import/ publications/{publication.pk}/withdraw/"),
        *under("/rates/series/{price.pk}/", "rename/ confirm/ unconfirm/ enter/"),
        *under("/clauses/", "new/ import/ own/1/copy/"),
        "/clause-starters/ieema/start/",
    ]),
    (ADMIN, ADMIN, [
        *under(PERSON, ". edit/ post/ link/ unlock/ remove-app/ close/ reopen/"),
        *under(POSTING, "end/ transfer/ correct/ withdraw/"),
        *under("/offices/{office.pk}/", ". edit/ emblem/ emblem/remove/ chain/ titles/"),
        *under("/people/import/{people_upload}/", ". columns/"),
        *under("/rates/", "check/{typed}/ import/{rates_upload}/ import/{rates_upload}/columns/"),
        "/rates/import/{rates_upload}/confirm/",
        *under("/clauses/own/", "revise/ retire/ offer/"),
        *under(DRAFT, ". save/ discard/ kinds/ kinds/labour/ shares/ shares/road/ class/ class/1/ general/"),
    ]),
    (EVERY, NONE, [
        *under(C, ". time/ opening/ clause/ boq/ boq/{item.pk}/ ra-bills/ ra-bills/table-4/"),
        *under(C, "time/attachments/{enclosure.pk}/ plan/ plan/progress/ plan/scans/{scan.pk}/ claims/"),
        *under(C, "pa-bills/ outlook/ claims/sheet/ ra-bills/next.xlsx case.json"),
        *under(C + "claims/{scrutiny.pk}/", ". pdf/ file/"),
        *under(RA, ". file/ table-3/"),
        *under(TABLE, "excel/ pdf/"),
        *under("/bills/{submitted.pk}/", ". pdf/ workbook/ full-statement/"),
        ACTIVITY, VERSION, HELD + "links/", ROAD + "schedule.pdf", "/bills/{recovery.pk}/notice/",
        "/bills/{draft.pk}/", "/bills/{paid.pk}/", HELD + "time/", ROAD + "time/",
    ]),
    (CLERK, CLERK, [
        *under(C, "delete/ terms/ components/ shares/ readings/ opening/edit/ pa-bills/prepare/"),
        *under(C, "opening/items/ opening/import/ ra-bills/stale/ ra-bills/totals/ copy/"),
        *under(C + "opening/import/{opening_upload}/", ". columns/"),
        *under(C + "time/", "ending/ extensions/add/ extensions/{extension.pk}/"),
        *under(C + "boq/", "add/ delete/ {item.pk}/edit/ {item.pk}/delete/ import/"),
        *under(C + "boq/import/{boq_upload}/", ". columns/"),
        *under(C + "ra-bills/", "new/ entry/{ra_bill_entry}/ entry/{ra_bill_entry}/check/ import/"),
        *under(C + "ra-bills/import/{bill_upload}/", ". columns/"),
        *under(C + "plan/", "start/ revise/ upload/ upload/{plan_upload}/ upload/{plan_upload}/columns/"),
        *under(RA, "edit/ delete/"),
        *under(VERSION, "discard/ activities/new/"),
        *under(ACTIVITY, "edit/ grid/ remove/ upload/ sheet/"),
        *under(ROAD + "time/notices/", "add/ {notice.pk}/ {notice.pk}/remove/"),
        *under("/bills/{draft.pk}/", "queries/ submit/ delete/ cancel/"),
        *under("/jobs/{job.pk}/", ". file/"), C + "boq/import/{scan_upload}/", "/scans/{scan_upload}/1/",
        HELD + "shares/{change.first_day}/", C + "claims/upload/{claim_upload}/", "/desk/draft/{drafting}/",
        C + "plan/sheet/", *under("/contracts/{classed.pk}/", "classes/ boq/classes/"),
    ]),
    (EVERY, ADMIN | ACCOUNTANT | EE, [C + "deductions/", "/offices/{office.pk}/deductions/"]),
    (ADMIN | ACCOUNTANT | EE, ADMIN | ACCOUNTANT | EE, ["/offices/{office.pk}/certificates/"]),
    (EVERY, NONE, under("/bills/{paid.pk}/", "office-note/ sanction-order/ file/")),
    (CLERK, CLERK, ["/bills/{draft.pk}/annex/"]),
    (CLERK | ACCOUNTANT, CLERK | ACCOUNTANT, [RA + "paid/"]),
    (CLERK | EE, CLERK | EE, [VERSION + "agree/", *under(HELD + "time/clearances/", "add/ {clearance.pk}/")]),
    (CLERK | AEN | EE, CLERK | AEN | EE, [TABLE + "scan/"]),
    (EVERY, EVERY - {"auditor"}, [HELD + "links/{old.pk}/"]),
    (EE, EE, under(HELD + "links/{old.pk}/", "withdraw/ decline/")),
    (CLERK | EE, CLERK | EE, [C + "clause/change/"]),
    (EVERY, EE, [C + "amendments/{amendment.pk}/"]),
    (CLERK | APPROVERS, CLERK | APPROVERS, under(C + "claims/", "type/ upload/")),
    (AEN, AEN, under("/bills/{submitted.pk}/", "sign/ sign-with-token/")),  # It is the AEn's turn.
    (APPROVERS - {"je", "se"}, APPROVERS - {"je", "se"}, ["/bills/{submitted.pk}/return/"]),  # Its chain.
    # Those who may confirm a change, and its proposer, who may take it back.
    (EVERY, ADMIN | EE, ["/changes/{new_post.pk}/", "/changes/{shorter.pk}/"]),
    (SIGNED_IN, ANY_ADMIN | ACCOUNTANT | EE, ["/changes/{withdrawal.pk}/"]),
    (SIGNED_IN, NONE, ["/changes/{withdrawal.pk}/file/"]),
    (EE, EE, under("/bills/{recovery.pk}/", "sanction/ reverse/6/ reopen/ void/")),
    (ACCOUNTANT, ACCOUNTANT, ["/bills/{recovery.pk}/voucher/", "/bills/{paid.pk}/reverse/7/"]),
    (ACCOUNTANT, ACCOUNTANT, ["/bills/{recovery.pk}/set-off/"]),
    (CLERK, CLERK, ["/bills/{submitted.pk}/recall/"]),
]  # fmt: skip

ROUTES = [(path, readers, writers) for readers, writers, paths in RULES for path in paths]
