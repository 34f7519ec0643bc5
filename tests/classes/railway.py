"""A made-up railway contract whose amounts can be done in the head.

The base month is January 2024, at 100. Labour stands at 110 in February to April, and at 120 from May. Steel
stands at 90 from February. Nothing else moves. So 9A earns 2% and then 4%, and 9B bars loses 8.5%.
"""

MONTHS = [f"2024-{month:02}" for month in range(1, 13)]
IN_FIRST, IN_SECOND = "20-03-2024", "20-06-2024"


def series(*figures):
    return {"monthly": dict(zip(MONTHS, [*figures, *[figures[-1]] * 12], strict=False))}


def railway(*bills, **more):
    names = {"labour": "Labour", "plant": "Plant", "fuel": "Fuel", "other_materials": "Other"}
    components = [{"name": name, "kind": kind, "series": "flat"} for kind, name in names.items()]
    components[0]["series"] = "labour"
    return {
        "clause": "railways-46a",
        "through": "2024-10-31",
        "contract": {
            "value": "30000000",
            "advertised_value": "30000000",
            "bids_due": "2024-02-10",
            "start": "2024-03-01",
            "completion": "2025-02-28",
        },
        "components": [*components, {"name": "Steel: bars", "kind": "steel", "series": "steel"}],
        "classes": {
            "9A": {"Labour": 20, "Plant": 30, "Fuel": 15, "Other": 20},
            "9B bars": {"Steel: bars": 85},
        },
        "ra_bills": [{"number": n} | bill for n, bill in enumerate(bills, 1)],
        "series": {"flat": series(100), "labour": series(100, 110, 110, 110, 120), "steel": series(100, 90)},
    } | more


def work(day, amount, work_class="9A", **more):
    return {"date": day, "amount": amount, "class": work_class} | more


def bill(*works):
    return {"date": max(one["date"] for one in works), "work": list(works)}


BOQ = [
    {"number": "1", "description": "Concrete", "quantity": 1000, "rate": 5000, "class": "9A"},
    {"number": "2", "description": "Supply of bars", "quantity": 100, "rate": 60000, "class": "9B bars"},
]
