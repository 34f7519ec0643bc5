"""A clerk at the pages, on the made-up contracts of tests/cases/records.

Concrete is ₹5,000 a cum and uses 0.3 t of cement. Under G.O. 62 cement earns ₹1,000 a tonne, and labour 2%
of R. Under clause 31 work earns 8.5% of R.
"""

import re

from django.urls import reverse

from billing.engine import price
from billing.selectors.cases import build_case
from contracts.services.working_out import out_of_step
from operations.scratch.visitor import Boxes
from tests.case_files import case_data, stored

GO_62, CLAUSE_31, GCC = "opening-materials", "part-rate", "correction-held-rise"
MARCH, JUNE = "20-03-2024", "20-06-2024"
SINCE = "since_previous"


def empty_case(name, **terms):
    data = case_data(f"records/{name}") | {"ra_bills": []}
    data.pop("opening", None)
    data["contract"] |= terms
    return data


class Clerk:
    def __init__(self, client, office, data):
        self.client = client
        self.contract, self.through = stored(data, office)
        self.item = self.contract.items.first()

    def open(self, name, *args):
        app = "" if ":" in name else "contracts:"
        return self.client.get(reverse(app + name, args=[self.contract.pk, *args]))

    def send(self, page, **typed):
        boxes = Boxes(page.text)
        return self.client.post(boxes.action or page.request["PATH_INFO"], boxes.values | typed, follow=True)

    def save(self, page, **typed):
        """Press the button, and again if the page comes back only to show the effect."""
        page = self.send(page, **typed)
        if not page.redirect_chain and not page.context["form"].errors:
            page = self.send(page, **typed)
        assert page.redirect_chain, page.context["form"].errors
        return page

    def confirm(self, page, **typed):
        """Answer a page's questions with "it is right", and save."""
        answer = re.search(r'name="answered" value="(\w+)"', page.text)
        return self.save(page, **typed, **{"answered": answer[1]} if answer else {"checked": "on"})

    def check(self, number, day, *lines, basis="up_to_date", page=None, **heading):
        """Each line is a quantity of the first item, or its cells."""
        cells = {"number": number, "date": day, "measured_on": day, "basis": basis}
        for n, line in enumerate(lines):
            line = dict(line) if isinstance(line, dict) else {"quantity": line}
            item = line.pop("item", self.item)
            cells |= {f"{name}_{item.pk if item else 0}_{n}": text for name, text in line.items()}
        return self.send(page or self.open("ra_bill_new"), **cells | heading)

    def bill(self, *args, typed=None, **kwargs):
        return self.save(self.check(*args, **kwargs), **typed or {})

    def ra(self, number):
        return self.contract.running_bills.get(number=str(number))

    def edit(self, number):
        return self.open("ra_bill_edit", self.ra(number).pk)

    def opening(self, *rows, **more):
        cells = {f"r{n}-{column}": text for n, row in enumerate(rows) for column, text in row.items()}
        return self.save(self.open("edit_opening"), **cells, **more)

    def change_item(self, **cells):
        return self.save(self.open("boq_edit", self.item.pk), **{"description": "Concrete"} | cells)

    def id_of(self, name):
        return self.contract.components.get(name=name).pk

    @property
    def total(self):
        assert not list(out_of_step(self.contract))
        return price(build_case(self.contract, self.through)).total


def lump_sum(amount, day):
    return {"item": None, "amount": amount, "measured_on": day}
