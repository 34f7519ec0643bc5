from datetime import date

from django.contrib.auth.hashers import make_password

from accounts.audit import save_record
from accounts.models import APPROVING_ROLES, Office, Posting, Role, User
from billing.services.keys import create_key

DIVISION_CODE = "DEMO"
PASSWORD = "demo-password"
PASSPHRASE = "demo-signing-phrase"
Staff = dict[str, User]  # By role, which is also the username.


def make_division() -> tuple[Office, Staff]:
    circle = Office(name="Demo Circle (made up)", code="DEMO-CIRCLE", kind=Office.Kind.CIRCLE)
    save_record(circle, by=None, office=None)
    division = Office(
        name="Demo Works Division (made up)",
        code=DIVISION_CODE,
        parent=circle,
        address="A made-up office, with contracts under the orders of three states",
    )
    save_record(division, by=None, office=None)
    password, staff = make_password(PASSWORD), {}
    for role in Role:
        office = circle if role in (Role.ADMIN, Role.AUDITOR, Role.SE) else division
        staff[role.value] = user = User(username=role.value, name=f"Demo {role.label}", password=password)
        save_record(user, by=None, office=office)
        posting = Posting(user=user, office=office, role=role, start=date(2024, 1, 1))
        save_record(posting, by=None, office=office, part_of=user)
        if role in APPROVING_ROLES:
            create_key(passphrase=PASSPHRASE, by=user)
    return division, staff
