import json
from dataclasses import replace

import numpy as np
import pytest

from chynet import InputError, Report


def test_version_1_still_loads(stored):
    assert stored.counts["nodes"] == 400
    assert stored.provenance["seed"] == 1
    assert stored.curves.index.name == "p"
    assert stored.component_sizes.index[0] == 1
    assert np.isnan(stored.summary["amplitude"]["measured"])


def test_a_round_trip_is_strict_and_exact(stored, tmp_path):
    stored.summary.loc["joint", ["amplitude", "slope", "giant"]] = [np.inf, -np.inf, 0.1 + 0.2]
    stored.provenance["seed"] = 2**70
    stored.save(tmp_path / "report.json")
    json.loads((tmp_path / "report.json").read_text(), parse_constant=pytest.fail)
    assert Report.load(tmp_path / "report.json") == stored


def test_every_field_counts_for_equality(stored):
    assert stored == replace(stored)
    assert stored != stored.curves.to_dict()
    assert stored != replace(stored, curves=stored.curves * (1 + 1e-15))
    for name in vars(stored):
        assert stored != replace(stored, **{name: None})


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda data: data.update(version=2, curves=0), "version 2.*Upgrade"),
        (lambda data: data.update(format="chynet-measurement"), "format"),
        (lambda data: data.pop("summary"), "summary"),
        (lambda data: data["curves"].pop("measured"), "curves has no 'measured'"),
        (lambda data: data["curves"]["p"].pop(), "rows of curves"),
        (lambda data: data["curves"].update(joint=["x"]), "curves"),
        (lambda data: data["provenance"].update(runs="many"), "runs"),
        (lambda data: data.update(mean_finite_size=None), "together"),
    ],
)
def test_a_damaged_file_is_refused(stored_path, tmp_path, damage, message):
    data = json.loads(stored_path.read_text())
    damage(data)
    (tmp_path / "report.json").write_text(json.dumps(data))
    with pytest.raises(InputError, match=message):
        Report.load(tmp_path / "report.json")


@pytest.mark.parametrize("content", [b"", b"p,measured\n", b"\xff\xfe", b'{"a":' * 10**5], ids=len)
def test_other_files_are_refused(tmp_path, content):
    with pytest.raises(InputError, match="Cannot read"):
        Report.load(tmp_path / "other.json")
    (tmp_path / "other.json").write_bytes(content)
    with pytest.raises(InputError, match=r"other\.json is not a report"):
        Report.load(tmp_path / "other.json")
