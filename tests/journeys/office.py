"""A new office, worked only through its pages, by following links and pressing buttons."""

import re
from io import BytesIO

from playwright.sync_api import expect
from pypdf import PdfReader

from accounts.services.first_admin import first_admin_path
from operations.demo.rates import read_table
from tests.bills import PASSPHRASE
from tests.browsing import follow, press, sign_in, type_in
from tests.support import PASSWORD

STAFF = {
    "clerk": "Clerk",
    "aen": "Assistant Engineer",
    "dsc": "DSC Support Engineer",
    "cm": "DSC Construction Manager",
    "accountant": "Accountant",
    "ee": "Executive Engineer",
}
BOQ = "No\tDescription\tQuantity\tUnit\tRate\tAmount\n1\tConcrete\t1000\tcum\t8000\t80,00,000"


def wpi_issue(name):
    """Two series of the issue for "march" or "april" 2026, in the publisher's layout."""
    published = read_table("published.toml")
    months = published["wpi_final"] | published[f"wpi_{name}_2026_issue"]
    rows = [["COMM_NAME", "COMM_CODE", "COMM_WT", *(f"INDX{month[5:]}{month[:4]}" for month in months)]]
    for n, item in enumerate(
        [["All commodities", 1000000000, 100], ["Ordinary Portland cement", 1313050003, 1]]
    ):
        rows.append([*item, *(figures[n] for figures in months.values())])
    text = "\n".join(",".join(map(str, row)) for row in rows)
    return {"name": f"{name}.csv", "mimeType": "text/csv", "buffer": text.encode()}


class Office:
    def __init__(self, page):
        self.page, self.with_keys = page, set()

    def open(self, signers):
        page = self.page
        page.goto(first_admin_path())
        typed = {"name": "Admin", "username": "admin", "password": PASSWORD, "password_again": PASSWORD}
        for name, text in (typed | {"office_name": "New Division (made up)", "office_code": "ND"}).items():
            page.fill(f"main [name={name}]", text)
        press(page, "Create the first admin")
        follow(page, "People")
        follow(page, "Import people")
        rows = [f"{STAFF[user]} (made up)\t{user}\t{STAFF[user]}" for user in ["clerk", *signers]]
        type_in(page, {"Or paste": "\n".join(["Name\tUser name\tRole", *rows])})
        press(page, "Check the list")
        press(page, "Import these people")
        for link in page.locator(".secret").all_inner_texts():
            page.context.clear_cookies()
            page.goto(link[link.index("/password/") :])
            for box in page.locator("main [type=password]").all():
                box.fill(PASSWORD)
            with page.expect_navigation():
                page.keyboard.press("Enter")

    def upload_wpi(self, file):
        sign_in(self.page, "admin")
        follow(self.page, "Rates")
        follow(self.page, "Import")
        self.page.set_input_files("[name=file]", file)
        if isinstance(file, dict):  # Two series are too few to show their base.
            self.page.get_by_label("Base").select_option("2011-12")
        press(self.page, "Preview")
        self.preview = self.page.inner_text("main")
        press(self.page, "Import these figures")

    def add_contract(self, clause, dates, category=None, then="Components and shares"):
        page = self.page
        sign_in(page, "clerk")
        follow(page, "Add a contract")
        page.get_by_label(clause).check()
        press(page, "Continue")
        type_in(page, {"Name of work": "Culverts (made up)", "Contractor": "Contractor (made up)"})
        type_in(page, {"Agreement number": "1/2025-26", "Contract value": "80,00,000", "Start": "01-01-2026"})
        type_in(page, {"Original completion": "31-12-2027", **dates})
        if category:
            page.get_by_label("Category of work").select_option(category)
        if "G.O. 62" in clause:
            type_in(page, dict.fromkeys(["profit and overheads", "GST (%)", "Seigniorage"], "0"))
        press(page, "Add the contract")
        follow(page, then)

    def keep_components(self, *names):
        for box in self.page.locator("[name$='-use']").all():
            box.set_checked(box.evaluate("box => box.labels[0].innerText").strip().startswith(names))

    def import_boq(self, boq=BOQ, button="Add 1 item"):
        follow(self.page, "Bill of quantities")
        follow(self.page, "Import a sheet")
        type_in(self.page, {"Or paste": boq})
        press(self.page, "Read the sheet")
        press(self.page, button)

    def enter_ra_bill(self, paid=None, cement=None):
        """₹20 lakh, measured on 20 March 2026."""
        page = self.page
        follow(page, "RA bills")
        follow(page, "Enter an RA bill")
        type_in(page, {"Date of the bill": "25-03-2026", "Date of measurement": "20-03-2026"})
        type_in(page, {"Paid on": paid} if paid else {})
        page.locator("[name^=quantity_]").first.fill("250")
        press(page, "Continue to check the bill")
        if cement:
            page.locator("[name^=material_]").first.fill(cement)
        press(page, "Save the bill")

    def prepare(self):
        sign_in(self.page, "clerk")
        follow(self.page, "Contracts")
        follow(self.page, "Culverts")
        follow(self.page, "Prepare bill")
        type_in(self.page, {"Cut-off": "31-03-2026"})
        press(self.page, "Prepare bill")

    def enter_what_is_due(self, figures):
        """`figures` has, for words in a series' name, what to type in its boxes.

        A dated price is given with the day from which it held, and all its days are confirmed.
        """
        page = self.page
        sign_in(page, "admin")
        follow(page, "Rates due")
        for name, typed in figures.items():
            heading = page.get_by_role("heading", level=3, name=name)
            boxes = page.locator(".due-series", has=heading)
            for folded in boxes.locator("details:not([open]) summary").all():
                folded.click()
            type_in(boxes, typed)
            for tick in boxes.locator("[name^=unchanged_]").all():
                tick.check()
            type_in(page.locator("section", has=heading), {"Reference": "Made up"})
        press(page, "Check the figures")
        press(page, "Save these figures")
        expect(page.locator("main")).to_contain_text("No contract in your offices is waiting")

    def answer(self, queries):
        """`queries` has some words of each that is still open."""
        if queries:
            boxes = self.page.locator("#queries textarea").all()
            assert len([box for box in boxes if not box.input_value()]) == len(queries)
            for words in queries:
                query = self.page.locator("#queries li", has_text=words)
                query.get_by_role("textbox").fill("Checked, and right (made up).")
            press(self.page, "Save the answers")

    def submit_and_pay(self, amount, signers):
        """The approved PDF's first page."""
        page = self.page
        press(page, f"Submit for approval: {amount}")
        for user in signers:
            self._open_bill(user, amount)
            if user not in self.with_keys:
                self.with_keys.add(user)
                follow(page, "Make your signing key")
                type_in(page, {"present password": PASSWORD, "New signing": PASSPHRASE, "again": PASSPHRASE})
                press(page, "Make the key")
            type_in(page, {"Your signing passphrase": PASSPHRASE})
            press(page, "Sign the bill")
        follow(page, "Record the sanction")
        type_in(page, {"Sanction order": "SO 1", "Your signing passphrase": PASSPHRASE})
        press(page, "Record the sanction")
        self._open_bill("accountant", amount)
        follow(page, re.compile("Record (the payment|a recovery)"))
        type_in(page, {"Voucher number": "V 1", "Your signing passphrase": PASSPHRASE})
        press(page, re.compile("Record the (payment|recovery)"))
        expect(page.get_by_role("heading", level=1)).to_contain_text(re.compile("Paid|Recovered"))
        with page.expect_download() as download:
            page.get_by_role("link", name="PDF", exact=True).click()
        pdf = PdfReader(BytesIO(download.value.path().read_bytes()))
        assert sum("/V" in field for field in pdf.get_fields().values()) == 1 + len(signers)
        return pdf.pages[0].extract_text()

    def _open_bill(self, user, amount):
        sign_in(self.page, user)
        follow(self.page, amount)
