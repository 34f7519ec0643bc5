"""Sound contracts drawn at random, and the slips that are planted in them."""

import copy
from datetime import date
from decimal import Decimal
from functools import cache

from billing.engine import case_from, price
from billing.queries import Subject, run_checks
from tests.case_files import CASES, case_data

# The part of an RA bill's value that each material is, at its base price.
PARTS = {"cement": (0.03, 0.14), "steel": (0.04, 0.16), "bitumen": (0.02, 0.12)}
PIPES = (0.01, 0.08)


class NoPlace(Exception):
    """This contract has nowhere to make this slip."""


def queries(data, **known):
    case = case_from(data)
    statement = price(case)
    assert statement.status == "ok", "a bill without an amount would hide most queries"
    return [check for check in run_checks(Subject(case, statement, **known)) if check.level == "query"]


@cache
def frames():
    """The cases lend their clauses, dates and figures, most of them published ones."""
    found = [case_data(path.stem) for path in CASES]
    found = [d for d in found if d["expected"]["status"] == "ok" and "is made up" in d["source"]]
    return [(data, Subject(case := case_from(data), price(case)).bases) for data in found]


def sound(random):
    """Work of 40% to 115% of the contract, in uneven bills, with materials that fit it."""
    frame, bases = random.choice(frames())
    data = copy.deepcopy(frame)
    bills = data["ra_bills"] = sorted((b for b in data["ra_bills"] if b.get("work")), key=lambda b: b["date"])
    weights = [[random.uniform(0.1, 1) for _ in bill["work"]] for bill in bills]
    scale = float(data["contract"]["value"]) * random.uniform(0.4, 1.15) / sum(map(sum, weights))
    components = {one["name"]: one for one in data["components"]}
    for number, (bill, sizes) in enumerate(zip(bills, weights, strict=True), 1):
        bill["number"] = random.choice(["{}", "RA-{:02}", "RA bill {}"]).format(number)
        for work, size in zip(bill["work"], sizes, strict=True):
            work["amount"] = f"{size * scale:.2f}"
        value = sum(sizes) * scale
        for key in ("gross", "cpoh", "premium", "reimbursables", "advance_granted", "advance_recovered"):
            bill.pop(key, None)
        if data["clause"] == "ap-go-62":
            bill["cpoh"] = f"{value * 0.12:.2f}"
        bill["materials"] = list({use["component"]: use for use in bill.get("materials", [])}.values())
        for use in bill["materials"]:
            one = components[use["component"]]
            rate = one.get("pipe_rate") or one.get("base_price") or bases[one["name"]].value
            use["quantity"] = f"{value * random.uniform(*PARTS.get(one['kind'], PIPES)) / float(rate):.3f}"
    if len(bills) > 1 and random.random() < 0.5:
        bills[0]["advance_granted"] = bills[-1]["advance_recovered"] = f"{sum(weights[-1]) * scale / 2:.2f}"
    return data


def pick(random, choices):
    if not (choices := list(choices)):
        raise NoPlace
    return random.choice(choices)


def times(holder, key, factor):
    holder[key] = f"{Decimal(holder[key]) * Decimal(str(factor)):.3f}"


def billed(data):
    return [bill for bill in data["ra_bills"] if bill["date"] <= data["through"]]


def material_times(kind, factor):
    def plant(data, random):
        names = {one["name"] for one in data["components"] if one["kind"] == kind}
        uses = (use for bill in billed(data) for use in bill["materials"] if use["component"] in names)
        times(pick(random, uses), "quantity", factor)

    return plant


def with_a_boq(data, random, kind):
    """Each RA bill becomes lines of one item, and states a material within 1% of its coefficient's."""
    one = pick(random, (one for one in data["components"] if one["kind"] == kind))
    name, rate = one["name"], Decimal(random.randrange(4000, 9000))
    uses = {name: {"cement": "0.1", "steel": "0.01"}[kind]}
    pick(random, (bill for bill in data["ra_bills"] if bill["materials"]))
    data["boq"] = [{"number": "1", "quantity": "100000", "rate": str(rate), "uses": uses}]
    data["contract"]["cpoh_percent"] = "13.615" if data["clause"] == "ap-go-62" else "0"
    for bill in data["ra_bills"]:
        bill["basis"], bill["lines"] = "since_previous", []
        for work in bill.pop("work"):
            quantity = f"{Decimal(work['amount']) / rate:.2f}"
            bill["lines"].append({"item": "1", "date": work["date"], "quantity": quantity})
        derived = sum(Decimal(line["quantity"]) for line in bill["lines"]) * Decimal(uses[name])
        bill["stated"] = [{"component": name, "value": str(derived)}]
        times(bill["stated"][0], "value", round(random.uniform(0.992, 1.008), 4))
        bill.pop("cpoh", None)
        del bill["materials"]


def stated_times(kind, factor):
    def plant(data, random):
        with_a_boq(data, random, kind)
        times(pick(random, billed(data))["stated"][0], "value", factor)

    return plant


def coefficient_in_kg(data, random):
    with_a_boq(data, random, "steel")
    for bill in data["ra_bills"]:
        del bill["stated"]
    uses = data["boq"][0]["uses"]
    times(uses, next(iter(uses)), 1000)


def extra_zero(data, random):
    for work in pick(random, billed(data))["work"]:
        times(work, "amount", 10)


def bill_left_out(data, random):
    data["ra_bills"].remove(pick(random, billed(data)[:-1]))


def cpoh_left_at_nil(data, random):
    pick(random, [bill for bill in data["ra_bills"] if "cpoh" in bill])
    for bill in data["ra_bills"]:
        del bill["cpoh"]


def advance_not_recovered(data, random):
    data["final"], data["contract"]["terminated"] = True, "completed" not in data["contract"]
    del pick(random, (bill for bill in data["ra_bills"] if "advance_recovered" in bill))["advance_recovered"]


def rate_by_the_bag(data, random):
    used = {line.component for line in price(case_from(data)).lines if line.current}
    cements = (one for one in data["components"] if one["kind"] == "cement" and one["name"] in used)
    times(pick(random, (one for one in cements if "initial_rate" in one)), "initial_rate", 0.05)


def groups_factor(data, random):
    """The factor of all manufactured products, for an item that has its own."""
    links = (one["continued_by"] for one in data["series"].values() if "continued_by" in one)
    pick(random, (link for link in links if link["factor"] != "1.53"))["factor"] = "1.44"


def figure_in_use(data, random):
    quote = pick(random, (quote for quote in price(case_from(data)).quotes() if not quote.until))
    series = data["series"][quote.series]
    return (series["monthly"], f"{quote.at:%Y-%m}") if quote.monthly else (series["dated"], str(quote.at))


def point_misplaced(data, random):
    times(*figure_in_use(data, random), random.choice([10, 0.1]))


def digits_swapped(data, random):
    figures, at = figure_in_use(data, random)
    text = figures[at]
    n = pick(
        random, (n for n in range(len(text) - 1) if text[n : n + 2].isdigit() and text[n] != text[n + 1])
    )
    figures[at] = text[:n] + text[n + 1] + text[n] + text[n + 2 :]


def prices_not_entered(data, random):
    """Bitumen's, for the eight months up to one that is used."""
    keys = {one["series"] for one in data["components"] if one["kind"] == "bitumen"}
    quotes = [q for q in price(case_from(data)).quotes() if q.series in keys and not q.monthly]
    last = pick(random, quotes)
    series = data["series"][last.series]
    first = min(series["dated"])
    if (last.at - date.fromisoformat(first)).days < 240:
        raise NoPlace
    series["dated"] = {
        day: value
        for day, value in series["dated"].items()
        if day == first or not 0 <= (last.at - date.fromisoformat(day)).days < 240
    }


def other_diesel(data, random):
    wrong = {"ap-go-62": "retail", "odisha-om-15847": "wholesale"}.get(data["clause"])
    pol = pick(random, (one for one in data["components"] if one["kind"] == "pol" and wrong))
    data["series"][pol["series"]]["name"] = f"Diesel, {wrong}"


SLIPS = {
    "Steel in kg": material_times("steel", 1000),
    "Cement in kg": material_times("cement", 1000),
    "Cement in bags, with no BOQ": material_times("cement", 20),
    "Cement in bags, with a BOQ": stated_times("cement", 20),
    "A tenth of the steel, with a BOQ": stated_times("steel", 0.1),
    "A coefficient in kg": coefficient_in_kg,
    "A final bill with an advance outstanding": advance_not_recovered,
    "An RA bill left out": bill_left_out,
    "An RA bill's work ten times too large": extra_zero,
    "CPOH left at nil": cpoh_left_at_nil,
    "The estimate's rate by the bag": rate_by_the_bag,
    "A group's linking factor for an item": groups_factor,
    "A figure's decimal point misplaced": point_misplaced,
    "Two digits of a figure swapped": digits_swapped,
    "Eight months of bitumen prices not entered": prices_not_entered,
    "Retail diesel for wholesale, or the reverse": other_diesel,
}
