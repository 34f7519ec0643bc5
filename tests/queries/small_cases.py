"""Small sound cases in round, made-up figures, for a slip to be made in."""

from datetime import date

THROUGH, MARCH = date(2024, 6, 30), date(2024, 3, 1)
TERMS = {"value": "100000000", "start": "2024-01-01", "completion": "2024-12-31"}


def monthly(before, during):
    """One figure through 2023, and another through 2024."""
    years = {2023: before, 2024: during}
    return {"monthly": {f"{year}-{n:02}": str(value) for year, value in years.items() for n in range(1, 13)}}


def ra_bill(number, day, amount="1000000", uses=None, **more):
    bill = {"number": number, "date": day, "work": [{"date": day, "amount": amount}], **more}
    materials = [{"date": day, "component": name, "quantity": used} for name, used in (uses or {}).items()]
    return bill | ({"materials": materials} if uses else {})


def clause_31(**changes):
    """Work earns 8.5%."""
    return {
        "clause": "odisha-om-15847",
        "through": str(THROUGH),
        "contract": TERMS
        | {"bids_due": "2023-11-01", "bids_opened": "2023-11-02", "shares_authority": "Made up"},
        "components": [{"name": "Other", "kind": "other_materials", "series": "wpi", "share": "100"}],
        "ra_bills": [ra_bill(1, "2024-03-20")],
        "series": {"wpi": monthly(100, 110)},
    } | changes


def go_62(cement="120", steel="14.5", **changes):
    """A tonne of cement earns ₹1,000 and of steel ₹500, and labour 2% of R."""
    uses = {"Cement": cement, "Steel": steel}
    return {
        "clause": "ap-go-62",
        "through": str(THROUGH),
        "contract": TERMS | {"tender_invited": "2023-11-01", "estimate_sanctioned": "2023-10-01"},
        "components": [
            {"name": "Cement", "kind": "cement", "series": "cement", "initial_rate": "5000"},
            {"name": "Steel", "kind": "steel", "series": "steel", "initial_rate": "60000"},
            {"name": "Labour", "kind": "labour", "series": "cpi", "share": "20"},
        ],
        "ra_bills": [ra_bill(1, "2024-03-20", "6200000", uses, cpoh="700000")],
        "series": {"cement": monthly(5000, 6250), "steel": monthly(60000, 63500), "cpi": monthly(100, 115)},
    } | changes


def in_kg_and_bags():
    return go_62(cement="2400", steel="14500")


def from_lines(*stated):
    """1,000 cum of concrete at ₹5,000, which use 300 tonnes of cement."""
    line = {"item": "1", "date": "2024-03-20", "quantity": "1000"}
    bill = {"number": 1, "date": "2024-03-20", "basis": "since_previous", "lines": [line]}
    item = {"number": "1", "unit": "cum", "quantity": "20000", "rate": "5000", "uses": {"Cement": "0.3"}}
    data = go_62(boq=[item | {"description": "Concrete"}], ra_bills=[bill | {"stated": list(stated)}])
    data["contract"]["cpoh_percent"] = "25"
    return data
