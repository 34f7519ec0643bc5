from django.urls import path

from billing.views import approval, bill, chain, drafts, files, keys, lists, public, settlement, stopping

app_name = "billing"
urlpatterns = [
    path("bills/", lists.bill_list, name="list"),
    path("contracts/<int:pk>/pa-bills/", lists.contract_bills, name="contract_bills"),
    path("contracts/<int:pk>/pa-bills/prepare/", drafts.prepare, name="prepare"),
    path("bills/<int:pk>/", bill.bill_page, name="bill"),
    path("bills/<int:pk>/submit/", drafts.submit, name="submit"),
    path("bills/<int:pk>/delete/", drafts.delete, name="delete"),
    path("bills/<int:pk>/cancel/", drafts.cancel, name="cancel"),
    path("bills/<int:pk>/sign/", approval.sign, name="sign"),
    path("bills/<int:pk>/sign-with-token/", approval.sign_by_upload, name="sign_with_token"),
    path("bills/<int:pk>/return/", approval.send_back, name="return"),
    path("bills/<int:pk>/recall/", stopping.recall, name="recall"),
    path("bills/<int:pk>/void/", stopping.void, name="void"),
    path("bills/<int:pk>/set-off/", settlement.set_bill_off, name="set_off"),
    path("bills/<int:pk>/sanction/", settlement.sanction, name="sanction"),
    path("bills/<int:pk>/voucher/", settlement.voucher, name="voucher"),
    path("bills/<int:pk>/reverse/<int:position>/", settlement.reverse_step, name="reverse"),
    path("bills/<int:pk>/reopen/", settlement.reopen, name="reopen"),
    path("bills/<int:pk>/pdf/", files.pdf, name="pdf"),
    path("bills/<int:pk>/workbook/", files.workbook, name="workbook"),
    path("bills/<int:pk>/notice/", files.notice, name="notice"),
    path("signature/", keys.signing_key, name="signing_key"),
    path("signature/key/", keys.new_key, name="new_key"),
    path("signature/token/", keys.new_token, name="new_token"),
    path("signature/<int:pk>/retire/", keys.retire, name="retire_key"),
    path("signature/authority/", keys.authority, name="authority"),
    path("offices/<int:pk>/chain/", chain.division_chain, name="chain"),
    path("verify/<uuid:token>/", public.verify, name="verify"),
]
