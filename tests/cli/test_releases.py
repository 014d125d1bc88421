"""A program that was written for a release still finds every name, and a case that it printed still opens.

Flags, keys, columns and datasets may be added, but none may go. test_formats.py opens the HDF5 files.
"""
import json
import re
import sys
import tomllib
from pathlib import Path

import pytest

from conftest import BIN, ROOT, SMALL, run

RELEASES = ROOT / "tests" / "releases"
sys.path.append(str(RELEASES))
import record  # noqa: E402

LATEST = RELEASES / "1.1"
TOOLS = record.Tools(BIN)
# These examples run only with --long, since others have the same names.
LONG = {"hollow_cylinder", "tension", "marcellus_calibrated", "stress_cycling"}
# The names depend neither on a specimen's size nor on the pace, so these examples are run small or fast.
QUICKER = {"marcellus": ["specimen.diameter=0.2mm", "specimen.height=0.2mm"],
           "bending": ["solver.steps=6000"], "brazilian": ["solver.steps=2000"],
           "compression": ["solver.steps=2000"], "bedding": ["solver.steps=2000"],
           "injection": ["solver.steps=3000", "solver.flow_steps=300"],
           "consolidation": ["solver.steps=2000", "solver.flow_steps=40"]}
# Whether a curve has levelled off by its end depends on how the specimen happens to break.
BY_CHANCE = ("residual_stress",)


def recorded(name):
    return json.loads((LATEST / f"{name}.json").read_text(encoding="utf-8"))


def assert_same_values(old, new):
    """Every old key has its value. There may be new keys."""
    assert old
    assert {key: new.get(key, "MISSING") for key in old} == old


def assert_same_order(old, new):
    """Every old name is there, in the old order. New ones may come between them."""
    assert old
    assert [name for name in new if name in old] == old


def assert_same_interface(old, new):
    for tool, keys in old["json_keys"].items():
        assert_same_order([key for key in keys if not key.endswith(BY_CHANCE)], new["json_keys"][tool])
    assert new["csv_columns"][:len(old["csv_columns"])] == old["csv_columns"]
    for tool, contents in old["files"].items():
        assert_same_values({name: form for name, form in contents.items() if not name.endswith(BY_CHANCE)},
                           new["files"][tool])


def uncommented(text):
    """A printed case with every default written out."""
    return re.sub(r"^# (?=\w+ = )", "", text, flags=re.MULTILINE)


def values(text):
    return record.flatten(tomllib.loads(uncommented(text)))


def printed_case(*arguments):
    return values(run("gen", "--print-case", *arguments).stdout.decode())


@pytest.mark.parametrize("tool", record.TOOLS)
def test_every_flag_is_offered(tool):
    assert set(recorded("flags")[tool]) <= set(TOOLS.flags(tool))


@pytest.mark.parametrize("path", sorted(RELEASES.glob("*/cases/*.toml")),
                         ids=lambda path: f"{path.parts[-3]}-{path.stem}")
def test_a_printed_case_opens_and_keeps_every_value_that_is_written_out(path):
    run("gen", path, "--print-case")
    text = uncommented(path.read_text(encoding="utf-8"))
    # No release takes measured constants together with those that follow from them.
    if "\nyoungs_modulus" in text:
        text = re.sub("^(normal_modulus|shear_coupling).*", "", text, flags=re.MULTILINE)
        text = re.sub("^(?=biot_modulus)", "# ", text, flags=re.MULTILINE)
    Path("case.toml").write_text(text, encoding="utf-8")
    assert_same_values(values(text), printed_case("case.toml"))


def test_a_printed_case_with_every_default_written_out_runs():
    text = uncommented((LATEST / "cases" / "built_in.toml").read_text(encoding="utf-8"))
    Path("case.toml").write_text(text, encoding="utf-8")
    run("gen", "case.toml", SMALL, "-o", "mesh.h5")
    run("dual", "mesh.h5", "-o", "lattice.h5")
    assert "is not used" not in run("run", "lattice.h5", {"solver.steps": 200}, "-o", "run.h5").stderr


def test_a_study_keeps_its_json_keys_csv_columns_and_files():
    assert_same_interface(recorded("study"), record.observe_study(TOOLS, ROOT / "data", Path()))


@pytest.mark.parametrize("name", [pytest.param(path.stem, marks=[pytest.mark.long] * (path.stem in LONG))
                                  for path in sorted(LATEST.glob("examples/*.json"))])
def test_an_example_keeps_its_json_keys_csv_columns_and_files(name):
    old = recorded(f"examples/{name}")
    new = record.observe_example(TOOLS, ROOT / "data" / f"{name}.toml", Path(), *QUICKER.get(name, []))
    assert_same_interface(old, new)
    assert_same_order(old["history_columns"], new["history_columns"])
    assert new["frames"] == old["frames"]
