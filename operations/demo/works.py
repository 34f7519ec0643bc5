"""One demo contract: its set-up, BOQ and plan, and an RA bill for each two months of work."""

from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from accounts.models import Office, User
from common.money import ZERO, round_half_up
from common.periods import DAY, add_months
from contracts.clauses import built_in_clauses
from contracts.models import BillLine, BoqItem, Component, Contract, RunningBill
from contracts.selectors.classes import from_the_table, share_columns
from contracts.services.amendments import Edit
from contracts.services.boq import save_item
from contracts.services.classes import set_classes
from contracts.services.clauses import stored_version
from contracts.services.plans import activities_by_part, agree_plan, start_plan
from contracts.services.ra_bills import save_ra_bill
from contracts.services.set_up import create_contract, set_components
from contracts.tax_numbers import check_character
from indices.models import Series

MONTHS_A_BILL = 2
DAYS_TO_PAY = timedelta(days=12)
MADE_UP_PAN = "ZZZCZ0000Z"
MADE_UP_GSTIN = f"97{MADE_UP_PAN}1Z"  # Without its check character.


class DemoWork:
    def __init__(self, spec: dict[str, Any], office: Office, clerk: User, series: dict[str, Series]) -> None:
        self._spec, self._clerk = spec, clerk
        self._months_billed = 0
        amount = sum((Decimal(row[4] * row[5]) for row in spec["items"]), ZERO)
        terms = {
            key: Decimal(value) if isinstance(value, int) else value for key, value in spec["terms"].items()
        }
        contract = Contract(
            office=office,
            clause=stored_version(built_in_clauses()[spec["clause"]]),
            contractor=f"Contractor of agreement {spec['terms']['agreement_number'].split('/')[0]} (made up)",
            contractor_address="Plot 12, Industrial Estate (made up)",
            pan=MADE_UP_PAN,
            gstin=MADE_UP_GSTIN + check_character(MADE_UP_GSTIN),
            head_of_account="Capital outlay, major works (made up)",
            value=round_half_up(amount * (100 + terms.get("tender_percent", ZERO)) / 100),
            **terms,
        )
        self.contract = create_contract(contract=contract, by=clerk, confirmed=True)
        if contract.by_class:
            self._set_classes({row[-1] for row in spec["items"]})
        self._set_components(series)
        self._items = [self._item(*row) for row in spec["items"]]
        if contract.rules.catching_up:
            plan = start_plan(by=clerk, contract=contract, activities=activities_by_part(contract))
            agree_plan(
                by=clerk,
                plan=plan,
                agreed_on=contract.start,
                reference="Minutes of the first meeting (made up)",
            )

    def bill_work_up_to(self, today: date) -> None:
        progress = self._spec["progress"]
        while months := range(self._months_billed, min(self._months_billed + MONTHS_A_BILL, len(progress))):
            dated = add_months(self.contract.start, months.stop) - DAY
            if dated + DAYS_TO_PAY > today:
                return
            number = str(self._months_billed // MONTHS_A_BILL + 1)
            lines = [
                BillLine(
                    item=item,
                    quantity=item.quantity * progress[month] / 100,
                    measured_on=add_months(self.contract.start, month).replace(day=24),
                    mb_number=f"10{number}",
                    mb_page=str(month % MONTHS_A_BILL * 10 + page),
                )
                for month in months
                for page, item in enumerate(self._items, 1)
            ]
            bill = RunningBill(contract=self.contract, number=number, date=dated, paid=dated + DAYS_TO_PAY)
            save_ra_bill(by=self._clerk, bill=bill, lines=lines)
            self._months_billed = months.stop

    def _set_classes(self, names: set[str]) -> None:
        clause = self.contract.rules
        table = (from_the_table(row, share_columns(clause, [])).values() for row in clause.classes)
        classes = [one for sorts in table for one in sorts if one.name in names]
        set_classes(contract=self.contract, by=self._clerk, classes=classes, edit=Edit(confirmed=True))

    def _set_components(self, series: dict[str, Series]) -> None:
        proposed = {component.kind: component for component in self.contract.components.all()}
        components = []
        for values in self._spec["components"]:
            component = proposed.get(values["kind"]) or Component(contract=self.contract)
            for key, value in (values | {"series": series[values["series"]]}).items():
                setattr(component, key, Decimal(value) if isinstance(value, int) else value)
            components.append(component)
        set_components(
            contract=self.contract, by=self._clerk, components=components, edit=Edit(confirmed=True)
        )

    def _item(
        self,
        part: str,
        number: str,
        text: str,
        unit: str,
        quantity: int,
        rate: int,
        uses: dict[str, Decimal] | None = None,
        work_class: str = "",
    ) -> BoqItem:
        item = BoqItem(contract=self.contract, part=part, number=number, description=text, unit=unit)
        item.quantity, item.rate = Decimal(quantity), Decimal(rate)
        item.work_class = self.contract.classes.filter(name=work_class).first()
        coefficients = {
            self.contract.components.get(name=name): Decimal(use) for name, use in (uses or {}).items()
        }
        return save_item(by=self._clerk, item=item, coefficients=coefficients)
