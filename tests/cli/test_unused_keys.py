"""A key that a run would not use is refused, unless ignoring it cannot mislead."""
import subprocess
import tomllib

import h5py
import pytest

from conftest import BIN, ROOT, SMALL, refused, run
from pipeline import make_lattice, simulate

QUICK = {"solver.steps": 100, "test.drainage": "dry"}


@pytest.mark.parametrize("kind, keys", [
    ("brazilian", {"test.effective_confinement": "20MPa", "test.inlet_pressure": "5MPa",
                   "test.outlet_pressure": "4MPa"}),
    ("consolidation", {"test.effective_confinement": "20MPa", "test.outlet_pressure": "5MPa"}),
    ("compression", {"test.load": "1MPa", "test.duration": "1s", "test.flow_rate": "1uL/min",
                     "test.span": "1mm", "test.pump_volume": "1uL"}),
    ("direct-shear", {"test.ends": "sliding", "test.wall": "rigid"}),
    ("injection", {"test.inlet_pressure": "1MPa", "test.velocity": "1um/s", "test.displacement": "1um"}),
    ("tension", {"test.static_friction": 0.5})])
def test_each_is_refused_by_name_wherever_this_test_was_given_it(tmp_path, small_lattice, kind, keys):
    keys = keys | {"test.kind": kind}
    for arguments in [(small_lattice, keys), (make_lattice(tmp_path, SMALL, keys),)]:
        message = refused("run", *arguments, "-o", "run.h5")
        assert all(f"{key} = " in message for key in keys if key != "test.kind")


def test_a_mesh_for_another_kind_of_test_serves_and_its_keys_are_named(tmp_path):
    lattice = make_lattice(tmp_path, ROOT / "data" / "compression.toml", SMALL)
    result = simulate(lattice, QUICK, {"test.kind": "brazilian"})
    for key in ["test.effective_confinement", "test.inlet_pressure", "test.ends"]:
        assert key in result.messages and key in "".join(result.run["warnings"])
    given_again = {"test.kind": "brazilian", "test.ends": "fixed"}
    assert "test.ends" in refused("run", lattice, given_again, "-o", "run.h5")


@pytest.mark.parametrize("meshed_for, run_as", [({}, {"test.kind": "compression"}),
                                                ({"test.kind": "compression", "test.ends": "fixed"},
                                                 {"test.kind": "hydrostatic"})])
def test_a_runs_own_case_makes_it_again(tmp_path, meshed_for, run_as):
    first = simulate(make_lattice(tmp_path, SMALL, meshed_for), QUICK, run_as)
    with h5py.File(first.path) as file:
        (tmp_path / "again.toml").write_text(file.attrs["case"])
        assert tomllib.loads(file.attrs["resolved_case"])["specimen"]["height"] == (
            "0.4 mm" if meshed_for else "0.2 mm")
    assert simulate(make_lattice(tmp_path, "again.toml")).post == first.post


def test_a_study_refuses_before_it_starts(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(BIN), prepend=":")
    (tmp_path / "disc.toml").write_text('[test]\nkind = "brazilian"\neffective_confinement = "5 MPa"\n')
    done = subprocess.run(["make", "-f", ROOT / "workflows" / "Makefile", "CASE=disc.toml"],
                          capture_output=True, text=True)
    assert done.returncode != 0 and "disc.toml: test.effective_confinement" in done.stderr
    assert not (tmp_path / "results").exists()


def test_a_key_that_asks_for_nothing_passes_in_silence(small_lattice):
    done = run("run", small_lattice, "--case", ROOT / "data" / "marcellus.toml", SMALL, QUICK,
               {"test.kind": "brazilian", "test.effective_confinement": "0MPa"}, "-o", "run.h5")
    assert "effective_confinement" not in done.stderr


@pytest.mark.parametrize("key, keys", [
    ("test.displacement", {"test.displacement": "1um", "stage": "[{displacement=0.1um}]"}),
    ("pores.porosity", {"pores.porosity": 0.1, "pores.biot_modulus": "10GPa"})])
def test_a_key_that_another_replaces_is_named(small_lattice, key, keys):
    assert f"{key} = " in run("run", small_lattice, QUICK, keys, "-o", "run.h5").stderr
