import json

import pytest

from billing.calculate import main
from tests.case_files import CASES, case_data


@pytest.fixture
def calculate(tmp_path, capfd):
    def run(content, *flags):
        path = tmp_path / "case.json"
        path.write_bytes(content if isinstance(content, bytes) else json.dumps(content).encode())
        return main([*flags, str(path)]), *capfd.readouterr()

    return run


def test_json_is_one_object_a_line_for_each_file(capfd):
    assert main(["--json", *map(str, CASES)]) == 0
    results = [json.loads(line) for line in capfd.readouterr().out.splitlines()]
    for path, result in zip(CASES, results, strict=True):
        expected = json.loads(path.read_text())["expected"]
        assert result["status"] == expected["status"]
        assert result.get("total") == expected.get("total")
        assert isinstance(result["warnings"], list)
        assert result[
            {"ok": "lines", "not_eligible": "reasons", "missing_figures": "missing"}[result["status"]]
        ]


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("ap-order-examples", "1 × (108 − 1.05 × 100) = 3.00"),
        ("ap-water-supply", "to recover: ₹94,41,465.00"),
        ("ap-under-40-lakh", "is under ₹40,00,000.00"),
        ("om-final-only", "wpi-2022-all: May–Jun 2026 (the figure is provisional"),
    ],
)
def test_the_statement_for_people(calculate, name, said):
    status, out, _ = calculate(case_data(name))
    assert status == 0
    assert said in out


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_by_notepad_gives_the_same(calculate, encoding):
    data = case_data("om-road")
    assert calculate(json.dumps(data, indent=1).replace("\n", "\r\n").encode(encoding)) == calculate(data)


@pytest.mark.parametrize(
    ("path", "value", "named"),
    [
        (["components", 0, "share"], "99", "components.share: the shares total"),
        (["components", 0, "share"], "-5", "components[0].share"),
        (["components", 0, "share"], None, "components[0].share: is required"),
        (["components", 0, "kind"], "gold", "components[0].kind"),
        (["components", 0, "series"], "none", "components[0].series"),
        (["clause"], "other", "clause:"),
        (["through"], "04/05/2024", "through:"),
        (["through"], "2024-02-30", "through:"),
        (["contract", "bids_opened"], None, "contract.bids_opened: is required"),
        (["contract", "extentions"], [], "contract.extentions: is not a known key"),
        (["contract", "penalty_levied"], "no", "contract.penalty_levied"),
        (["contract", "terminated"], "no", "contract.terminated"),
        (["contract", "completion"], "2001-01-01", "completion is before start"),
        (["settings"], {"quarter_starts": 4}, "settings.quarter_starts"),
        (["ra_bills", 0, "work", 0, "amount"], "NaN", "ra_bills[0].work[0].amount"),
        (["ra_bills", 0, "work", 0, "amount"], 1e300, "ra_bills[0].work[0].amount"),
        (["ra_bills", 0, "work", 0, "date"], "2001-01-01", "ra_bills[0].work[0].date"),
        (["ra_bills", 0, "work", 0, "executed"], "2099-01-01", "ra_bills[0].work[0].executed"),
        (["ra_bills", 1, "number"], "1", "two bills have the number"),
        (["series", "wpi-all", "monthly", "2023-01"], "0", "series.wpi-all.monthly.2023-01"),
        (
            ["series", "wpi-all", "continued_by"],
            {"series": "wpi-all", "from": "2023-01", "factor": 1},
            "circle",
        ),
    ],
)
def test_an_invalid_case_is_refused_by_its_key(calculate, path, value, named):
    data = holder = case_data("om-road")
    for step in path[:-1]:
        holder = holder[step]
    holder[path[-1]] = value
    status, out, err = calculate(data, "--json")
    assert (status, out) == (1, "")
    assert named in err


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"", "not JSON"),
        (b"[]", "one JSON object"),
        (b'{"a": 1, "a": 2}', "a: is given twice"),
        (b"[" * 10**5, "too deeply"),
    ],
    ids=["empty", "list", "repeated key", "deep"],
)
def test_a_file_that_is_no_case(calculate, content, said):
    status, _, err = calculate(content)
    assert status == 1
    assert said in err
