from datetime import date
from decimal import Decimal
from subprocess import run

import pytest
from django.core.exceptions import ValidationError

from billing.selectors.bases import bases_of
from contracts.clauses import built_in_clauses
from contracts.models import Component, ShareChange
from contracts.selectors.components import components_of
from contracts.selectors.readiness import obstacles
from contracts.services.set_up import set_components
from indices.catalogue import series_for
from indices.models import Series, Unit
from indices.services.figures import Entry, record_figures
from indices.services.series import add_series
from indices.sources import new_series
from tests.case_files import stored
from tests.contracts.set_up_steps import (
    AP,
    GCC,
    OM,
    RUSDIP,
    card,
    filled,
    new_contract,
    refusal,
    road_shares,
    shares_of,
    submit,
    url_of,
)


@pytest.fixture
def clerk(cast, client_of):
    return client_of(cast.clerk)


def publish(series, figures):
    entries = [Entry(series, at, Decimal(value)) for at, value in figures.items()]
    record_figures(by=None, entries=entries, reference="Made-up issue", dated=date(2024, 6, 1))


def gcc_road(contract, other="55"):
    return (
        card(contract, "other_materials", share=other)
        | card(contract, "cement", break_up="10", base_price="7000")
        | card(contract, "steel", break_up="10")
        | card(contract, "bitumen", break_up="15", place="Haldia", variant="VG-30")
        | card(contract, "pipes", use=None)
    )


def test_one_page_finishes_the_components_even_where_a_place_has_no_series_yet(cast, clerk):
    contract = new_contract(cast)
    assert "POL still needs its series." in obstacles(contract)
    submit(clerk, url_of("components", contract), road_shares(contract))
    assert obstacles(contract) == []
    assert "pipes" not in shares_of(contract)
    assert contract.components.get(kind="pol").series.name == "Diesel (HSD), Cuttack, retail"

    second = new_contract(cast)
    submit(clerk, url_of("components", second), road_shares(second) | card(second, "pol", place="CUTTACK"))
    assert second.components.get(kind="pol").series == contract.components.get(kind="pol").series


def test_shares_over_100_are_refused_whatever_the_authority(cast, clerk):
    contract = new_contract(cast)
    values = road_shares(contract, cement="10.5") | {"authority": "Sanction 1"}
    assert "total 100.5%" in refusal(submit(clerk, url_of("components", contract), values))
    assert shares_of(contract)["cement"] is None
    assert not Series.objects.filter(place="Cuttack").exists()


def test_a_departure_is_an_obstacle_until_its_authority_is_recorded(cast, clerk):
    contract = new_contract(cast)
    url = url_of("components", contract)
    submit(clerk, url, road_shares(contract, labour="10", other_materials="45"))
    assert "Labour: the share is 10%" in obstacles(contract)[0]
    submit(clerk, url, {"authority": "Sanction 1"})
    contract.refresh_from_db()
    assert obstacles(contract) == []
    assert "cover this too" in refusal(submit(clerk, url, card(contract, "cement", share="5")))


def test_gcc_54_asks_for_the_break_up_and_refuses_the_whole_column(cast, clerk):
    contract = new_contract(cast, GCC)
    url = url_of("components", contract)
    assert "Enter its part" in refusal(
        submit(clerk, url, gcc_road(contract) | card(contract, "steel", break_up=""))
    )
    assert "paid for twice" in refusal(submit(clerk, url, gcc_road(contract, other="90")))
    nil = {name: "0" for name in gcc_road(contract) if name.endswith("break_up")}
    assert "pay for them twice" in refusal(
        submit(clerk, url, gcc_road(contract, "90") | nil | {"authority": "1"})
    )
    assert "total 95%" in refusal(submit(clerk, url, gcc_road(contract, other="50")))
    submit(clerk, url, gcc_road(contract))
    assert obstacles(contract) == []


def test_shares_change_from_a_period_and_the_change_can_be_taken_back(cast, clerk):
    contract = new_contract(cast, GCC)
    submit(clerk, url_of("components", contract), gcc_road(contract))
    url, field = (
        url_of("change_shares", contract),
        f"share-{contract.components.get(kind='other_materials').pk}",
    )
    assert "valid choice" in refusal(submit(clerk, url, {"first_day": "2024-07-01", field: "60"}))
    assert "From 01-06-2024: The 90%" in refusal(submit(clerk, url, {"first_day": "2024-06-01", field: "90"}))
    submit(clerk, url, {"first_day": "2024-06-01", field: "60"})
    assert ShareChange.objects.values_list("first_day", "share").get() == (date(2024, 6, 1), 60)
    assert "Other materials 60%" in clerk.get(url_of("detail", contract)).text
    submit(clerk, url_of("change_shares", contract, "2024-06-01"), {field: ""})
    assert not ShareChange.objects.exists()
    assert clerk.get(url_of("change_shares", contract, "2024-13-45")).status_code == 404


def test_a_series_of_another_source_or_unit_is_neither_offered_nor_taken(cast, clerk):
    contract = new_contract(cast, AP)
    bags = add_series(by=None, series=new_series("boce", "bag", "Cement by the bag", unit=Unit.BAG))
    (field,) = card(contract, "cement", series="")
    offered = clerk.get(url_of("components", contract)).context["form"].fields[field].choices
    assert [label for pk, label in offered if pk] == ["BoCE cement (₹ a tonne)"]
    for series, said in [(bags, "needs a price in ₹ a tonne"), (series_for("sail:steel")[0], "BoCE rates")]:
        cement = Component(contract=contract, kind="cement", name="OPC", series=series)
        with pytest.raises(ValidationError, match=said):
            set_components(contract=contract, by=cast.clerk, components=[cement])


@pytest.mark.parametrize(
    ("published", "said"), [(None, "not a usual price"), (6800, "far from the series' 6,800")]
)
def test_an_estimates_rate_by_the_bag_is_not_saved_unnoticed(cast, clerk, published, said):
    contract = new_contract(cast, AP)
    if published:
        publish(series_for("boce:cement")[0], {date(2023, 11, 1): published})
    url = url_of("components", contract)
    asked = submit(clerk, url, card(contract, "cement", initial_rate="340"))
    assert said in refusal(asked)
    assert contract.components.get(kind="cement").initial_rate is None
    submit(clerk, url, {"checked": "on"}, asked)
    assert said.replace("'", "&#x27;") in clerk.get(url_of("detail", contract)).text


def test_each_size_of_pipe_is_a_component_with_its_own_name_and_weight(cast, clerk):
    contract = new_contract(cast, AP)
    url = url_of("components", contract)
    pipe = {"use": "on", "initial_rate": "42000", "pipe_rate": "1900", "kg_per_m": "27.3"}
    first = card(contract, "di_pipe", name="DI 150 mm", weight_source="IS 8329", **pipe)
    longer = submit(clerk, url, first | {"add": "", "kind": "di_pipe"})
    assert not longer.context["form"].errors
    assert filled(longer)["added0-series"] == str(series_for("boce:pig_iron")[0].pk)
    second = {f"added0-{part}": value for part, value in (pipe | {"name": "di 150 MM"}).items()}
    said = refusal(submit(clerk, url, second, longer))
    assert "a different name" in said
    assert "Name the standard" in said
    submit(clerk, url, second | {"added0-name": "DI 200 mm", "added0-weight_source": "IS 8329"}, longer)
    assert [c.name for c in contract.components.filter(kind="di_pipe")] == ["DI 150 mm", "DI 200 mm"]


def test_a_material_with_quantities_cannot_be_left_out(clerk, division):
    contract, _ = stored("ap-order-examples", division)
    spare = card(contract, "labour", use="on")
    response = submit(clerk, url_of("components", contract), card(contract, "cement", use=None) | spare)
    assert "cannot be left out" in refusal(response)


def test_a_component_added_meanwhile_is_not_removed_by_an_older_page(cast, clerk):
    contract = new_contract(cast, AP)
    url = url_of("components", contract)
    opened = clerk.get(url)
    submit(clerk, url, card(contract, "ms_pipe", use="on"))
    assert "Someone else changed" in refusal(submit(clerk, url, {}, opened))


def test_base_figures_show_for_a_contract_that_is_half_set_up(cast, clerk):
    contract = new_contract(cast, RUSDIP)
    months = [date(2024, month, 1) for month in (1, 2, 3)]
    publish(series_for("wpi:all", "2011-12")[0], dict(zip(months, ["151.2", "151.2", "151.4"], strict=True)))
    bases = {base.component.kind: base for base in bases_of(contract, components_of(contract))}
    assert (bases["material"].span.label, bases["material"].figure.value) == (
        "Jan–Mar 2024",
        Decimal("151.27"),
    )
    assert (bases["pol"].is_missing, bases["labour"].is_missing) == (True, False)
    assert "Made-up issue" in clerk.get(url_of("detail", contract)).text


def test_an_offices_own_clause_is_set_up_from_its_data(cast, clerk):
    rules = built_in_clauses()[OM]
    kind = rules.kinds[0].model_copy(
        update={"key": "all", "source": None, "series": "", "share": Decimal(85)}
    )
    own = rules.model_copy(
        update={"key": "own", "kinds": [kind], "categories": [], "shares_total": Decimal(85)}
    )
    contract = new_contract(cast, own)
    submit(clerk, url_of("components", contract), card(contract, "all", place="1313050003"))
    assert str(contract.components.get().series) == "WPI 2011-12: Ordinary Portland cement"
    assert obstacles(contract) == []


@pytest.mark.slow
def test_the_schedule_of_adjustment_data_has_every_row_of_the_order(cast, clerk):
    contract = new_contract(cast)
    submit(clerk, url_of("components", contract), road_shares(contract))
    publish(series_for("wpi:cement", "2011-12")[0], {date(2023, 12, 1): "135.9"})
    pdf = clerk.get(url_of("schedule", contract)).content
    text = run(["pdftotext", "-layout", "-", "-"], input=pdf, capture_output=True, check=True).stdout.decode()
    (cement,) = [line for line in text.splitlines() if line.strip().startswith("31(a)(ii) ")]
    assert cement.split()[-3:] == ["135.9", "15-12-2023", "10%"]
    assert "Not used in this work" in text
    assert clerk.get(url_of("schedule", new_contract(cast, GCC))).status_code == 404
