"""What worked in release 1.0 still works, and its examples give the same curves.

tests/releases/1.0 holds what that release did, and test_formats.py reads the files that it wrote. Flags,
keys, columns and datasets may be added, but none may go or change. A result may change only because it was
wrong, and is then listed in CORRECTIONS.
"""
import dataclasses
import json
import re
import sys
import tomllib
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from conftest import BIN, ROOT, SMALL, configured, run

sys.path.append(str(ROOT / "tests" / "releases"))
import record  # noqa: E402


@dataclasses.dataclass(frozen=True)
class Correction:
    """Why an example no longer gives release 1.0's curves, and the weaker checks that still hold."""
    what: str                         # what was wrong
    peak: float                       # the relative tolerance on the peak force
    up_to_peak: float | None = None   # that on the curves up to the peak; None leaves them unchecked
    after_peak: float | None = None   # that on the curves after it
    case_keys: tuple[str, ...] = ()   # the keys of the resolved case whose values changed with it
    moved_curves: tuple[str, ...] = ()  # those that it leaves unchecked throughout
    withdrawn: tuple[str, ...] = ()   # results that are no longer given, because they meant nothing


# The exceptions, one for each example.
DEAD_LOAD = "A pressure kept its direction, and cells could pass through each other."
FROZEN_PRESSURE = "The stabiliser mistook noise for swings, and then lost 7 % of the water."
FLOW = ("inflow_m3_s", "outflow_m3_s", "permeability_m2", "mean_pressure_Pa")
CORRECTIONS: dict[str, Correction] = {
    "bedding": Correction(DEAD_LOAD, peak=0.01, up_to_peak=0.01, after_peak=0.05),
    "biot_damage": Correction(FROZEN_PRESSURE, peak=0.001, up_to_peak=0.01, moved_curves=FLOW),
    "compression": Correction(DEAD_LOAD, peak=0.01, up_to_peak=0.01, after_peak=0.05, moved_curves=FLOW),
    "injection": Correction(DEAD_LOAD, peak=0.001, up_to_peak=0.01, after_peak=0.05),
    "marcellus": Correction(DEAD_LOAD, peak=0.01, up_to_peak=0.02),
    "notched_prism": Correction("A notched prism has no elastic constants of its own.", peak=0.001,
                                up_to_peak=0.001, after_peak=0.05,
                                withdrawn=("youngs_modulus", "poissons_ratio")),
}

UNCORRECTED = Correction("", peak=0.001, up_to_peak=0.001, after_peak=0.05)

# A tolerance is relative to the old value, but to no less than this share of the largest magnitude on the
# same side of the peak, because a ratio means nothing near zero.
NEAR_ZERO = 0.1
# Where the rig holds a quantity at zero, its curve is only noise. So no curve is resolved more finely than
# NEAR_ZERO of this share of another with the same unit.
NOISE = 0.01
SAME_UNIT = {"aperture_m": "displacement_m", "axial_strain": "lateral_strain",
             "lateral_strain": "axial_strain"}
# As in mldpm-post, there is a peak only if the force then falls by this share.
PEAK_DROP = 0.02

# These run only with --long. notched_prism has the same loading, and injection has a bore.
LONG = {"hollow_cylinder", "tension"}

RELEASE = ROOT / "tests" / "releases" / "1.0"
EXAMPLES = sorted(path.stem for path in (RELEASE / "examples").glob("*.json"))
HAS_AVX2 = "avx2" in Path("/proc/cpuinfo").read_text().split()
TOOLS = record.Tools(BIN, record.INSTRUCTION_SET if HAS_AVX2 else None)


@dataclasses.dataclass
class Observed:
    """What release 1.0 did, and what today's tools do."""
    old: dict
    new: dict
    correction: Correction = UNCORRECTED


def recorded(name):
    return json.loads((RELEASE / f"{name}.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module",
                params=[pytest.param(name, marks=[pytest.mark.long] * (name in LONG)) for name in EXAMPLES])
def example(request, tmp_path_factory):
    name = request.param
    new = record.observe_example(TOOLS, ROOT / "data" / f"{name}.toml", tmp_path_factory.mktemp(name))
    return Observed(recorded(f"examples/{name}"), new, CORRECTIONS.get(name, UNCORRECTED))


@pytest.fixture
def same_mesh(example):
    """For the checks that need the very mesh of the record."""
    is_remeshed = example.old["resolved_case"]["specimen.shape"] == "surface"
    if is_remeshed and not configured("MLDPM_CGAL_VERSION").startswith("5."):
        pytest.skip("it was recorded with CGAL 5, and later ones mesh its surface otherwise")


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    new = record.observe_study(TOOLS, ROOT / "data", tmp_path_factory.mktemp("study"))
    return Observed(recorded("study"), new)


def assert_same_values(old, new):
    """Every old key has its value. There may be new keys."""
    assert old
    assert {key: new.get(key, "MISSING") for key in old} == old


def assert_same_order(old, new):
    """Every old name is there, in the old order. New ones may come between them."""
    assert old
    assert [name for name in new if name in old] == old


def assert_same_interface(observed):
    old, new = observed.old, observed.new
    withdrawn = observed.correction.withdrawn
    for tool, keys in old["json_keys"].items():
        assert_same_order([key for key in keys if key not in withdrawn], new["json_keys"][tool])
    assert new["csv_columns"][:len(old["csv_columns"])] == old["csv_columns"]
    for tool, contents in old["files"].items():
        assert_same_values({name: form for name, form in contents.items() if not name.endswith(withdrawn)},
                           new["files"][tool])


def uncommented(text):
    """A printed case with every default written out."""
    return re.sub(r"^# (?=\w+ = )", "", text, flags=re.MULTILINE)


def values(text):
    return record.flatten(tomllib.loads(uncommented(text)))


def printed_case(*arguments):
    return values(run("gen", "--print-case", *arguments).stdout.decode())


def differences(old, new, rows, tolerance):
    """One line for each curve that strays from the old one at these of its rows."""
    times = np.array(old["time_s"])[rows]
    lines = []
    for name in old:
        expected = np.array(old[name])[rows]
        found = np.interp(times, new["time_s"], new[name])
        noise = NOISE * np.abs(np.array(old[SAME_UNIT[name]])[rows]).max() if name in SAME_UNIT else 0
        scale = np.maximum(np.abs(expected), NEAR_ZERO * max(np.abs(expected).max(), noise))
        excess = np.abs(found - expected) - tolerance * scale
        if not np.all(excess <= 0):
            worst = np.argmax(excess)
            lines.append(f"{name} at {times[worst]:.6g} s is {found[worst]:.6g}, not {expected[worst]:.6g} "
                         f"to {tolerance:.1%}")
    return lines


def test_each_correction_names_an_example_and_its_reason():
    assert EXAMPLES
    assert CORRECTIONS.keys() | LONG <= set(EXAMPLES)
    assert all(correction.what for correction in CORRECTIONS.values())


@pytest.mark.parametrize("tool", record.TOOLS)
def test_every_flag_is_offered(tool):
    assert set(recorded("flags")[tool]) <= set(TOOLS.flags(tool))


@pytest.mark.parametrize("name", record.PRINTED_CASES)
def test_a_printed_case_has_the_same_defaults_and_is_accepted(name):
    path = RELEASE / "cases" / f"{name}.toml"
    old = values(path.read_text(encoding="utf-8"))
    assert_same_values(old, printed_case(*record.set_flags(record.PRINTED_CASES[name])))
    assert_same_values(old, printed_case(path))


def test_a_printed_case_with_every_default_written_out_makes_a_mesh():
    text = uncommented((RELEASE / "cases" / "built_in.toml").read_text(encoding="utf-8"))
    Path("case.toml").write_text(text, encoding="utf-8")
    assert_same_values(values(text), printed_case("case.toml"))
    run("gen", "case.toml", SMALL, "-o", "mesh.h5")


def test_a_study_keeps_its_json_keys_csv_columns_and_files(study):
    assert_same_interface(study)


def test_an_example_keeps_its_json_keys_csv_columns_and_files(example):
    assert_same_interface(example)
    assert_same_order(example.old["history_columns"], example.new["history_columns"])
    assert example.new["frames"] == example.old["frames"]


def test_an_example_resolves_to_the_same_case(example, same_mesh):
    old, new = example.old["resolved_case"], example.new["resolved_case"]
    assert old.keys() <= new.keys()
    assert_same_values({key: old[key] for key in old if key not in example.correction.case_keys}, new)


@pytest.mark.skipif(not HAS_AVX2, reason="the curves were recorded with AVX2, which this processor lacks")
def test_an_example_gives_the_same_curves(example, same_mesh):
    old, new, correction = example.old["curves"], example.new["curves"], example.correction
    old = {name: curve for name, curve in old.items() if name not in correction.moved_curves}
    force = np.array(old["force_N"])
    assert max(new["force_N"]) == approx(force.max(), rel=correction.peak, abs=0), "the peak force"

    peak = np.argmax(force)
    if force[peak:].min() > (1 - PEAK_DROP) * force[peak]:
        peak = len(force) - 1
    lines = []
    if correction.up_to_peak is not None:
        lines += differences(old, new, slice(peak + 1), correction.up_to_peak)
    if correction.after_peak is not None and peak + 1 < len(force):
        lines += differences(old, new, slice(peak + 1, None), correction.after_peak)
        assert new["time_s"][-1] == approx(old["time_s"][-1], rel=correction.after_peak), "the last time"
    assert not lines, "\n".join(lines)
