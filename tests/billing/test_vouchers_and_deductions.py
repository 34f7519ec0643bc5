from io import BytesIO

from django.utils import timezone
from pypdf import PdfReader

from billing.services.settlement import sanction_bill
from tests.bills import PASSPHRASE, bill_at, ledger_is_sound


def test_smoke(road, cast, client):
    bill = bill_at("approved", road, road.through)
    step = sanction_bill(
        bill=bill, reference="SO 7", dated=timezone.localdate(), by=cast.ee, passphrase=PASSPHRASE
    )
    assert "Sanction is given" in PdfReader(BytesIO(step.order.content)).pages[0].extract_text()
    client.force_login(cast.accountant)
    assert "No rate is set" in client.get(f"/bills/{bill.pk}/voucher/").text
    assert (
        client.post(
            f"/bills/{bill.pk}/voucher/",
            {"reference": "V", "dated": f"{timezone.localdate():%d-%m-%Y}", "passphrase": PASSPHRASE},
        ).status_code
        == 302
    )
    assert ledger_is_sound()
