"""What mldpm-run makes of its case: overrides, schedule, frames, warnings and refusals."""
import subprocess
import tomllib
from pathlib import Path

import h5py
import numpy as np
import pytest

from conftest import ROOT, SMALL, command, datasets, refused, run, summary
from pipeline import make_lattice, simulate, within

QUICK = {"solver.steps": 600, "solver.flow_steps": 10}


def resolved(path):
    with h5py.File(path, "r") as file:
        return tomllib.loads(file.attrs["resolved_case"])


def test_the_pipeline_prints_strength_aperture_and_permeability():
    stream = None
    for stage in [command("gen", SMALL, QUICK), command("dual"), command("run"), command("post")]:
        process = subprocess.Popen(stage, stdin=stream, stdout=subprocess.PIPE)
        stream = process.stdout
    table = process.communicate()[0].decode()
    assert all(word in table for word in ["peak stress", "aperture", "permeability"])


def test_set_overrides_the_case_file_which_overrides_the_mesh(tmp_path):
    lattice = make_lattice(tmp_path, {**SMALL, **QUICK, "solid.friction": 0.1, "solid.density": "1kg/m3"})
    Path("case.toml").write_text('[solid]\nfriction = 0.2\nsoftening_exponent = 0.3\n'
                                 '[test]\nkind = "tension"')
    run("run", lattice, "--case", "case.toml", {"solid.softening_exponent": 0.4}, "-o", "run.h5")
    case = resolved("run.h5")
    assert ([case["solid"][key] for key in ["density", "friction", "softening_exponent"]]
            == ["1 kg/m3", 0.2, 0.4])
    assert case["test"]["effective_confinement"].split()[0] == "0"


@pytest.mark.parametrize("kind", ["direct-shear", "tension", "hydrostatic"])
def test_the_resolved_case_repeats_the_run(small_lattice, kind):
    frames = {"output.frames": 100, "test.effective_confinement": "1MPa"} if kind == "hydrostatic" else {}
    run("run", small_lattice, {"test.kind": kind}, frames, "-o", "first.h5")
    with h5py.File("first.h5", "r") as file:
        Path("case.toml").write_text(file.attrs["resolved_case"])
    run("run", small_lattice, "--case", "case.toml", "-o", "second.h5")
    assert datasets("first.h5") == datasets("second.h5")


def test_samples_and_frames_end_a_flow_step(small_lattice):
    result = simulate(small_lattice, QUICK, {"test.sample_at": "[1um,18.7um]", "output.frames": 3})
    assert (result.run["steps"], result.run["flow_steps"]) == (600, 10)
    with h5py.File(result.path, "r") as file:
        frames = [file["frames"][str(k)] for k in range(len(file["frames"]))]
        at = [frame.attrs["displacement"] for frame in frames]
        assert np.allclose(at, [1e-6, 8e-6, 16e-6, 18.7e-6, 24e-6], rtol=1e-12, atol=0)
        assert np.allclose([frame.attrs["time"] for frame in frames], np.array(at) / 1e-8, rtol=1e-12, atol=0)
        assert (frames[0]["crack_opening"].shape == frames[0]["crack_slip"].shape
                == file["mesh/facet_area"].shape)
    assert set(at) <= set(result.history["displacement"])
    assert result.history["time"][0] == 0 and np.all(np.diff(result.history["time"]) > 0)


def test_crowded_samples_do_not_jolt_the_specimen(small_lattice):
    case = {"test.kind": "compression", "test.drainage": "dry", "test.displacement": "0.12um"}
    (alone,) = simulate(small_lattice, case, {"test.sample_at": "[0.1um]"}).post["samples"]
    crowded = simulate(small_lattice, case, {"test.sample_at": "[0.1um,0.10001um,0.1002um]"}).post["samples"]
    assert len(crowded) == 3
    for sample in crowded:
        within("stress", sample["stress"], alone["stress"], 0.003)


@pytest.mark.parametrize("drainage", ["drained", "undrained"])
def test_only_the_effective_confinement_counts(small_lattice, drainage):
    """That holds with a constant Biot coefficient, and for water that has the same density at both levels
    and cavitates at neither."""
    case = {"test.drainage": drainage, "test.displacement": "3um", "fluid.bulk_modulus": "200GPa",
            "pores.biot_law": "constant", "pores.biot_modulus": "61670MPa"}
    low, high = (simulate(small_lattice, case, {"test.inlet_pressure": f"{level + 1}MPa",
                                                "test.outlet_pressure": f"{level}MPa"})
                 for level in [500, 550])
    within("peak", high.post["peak_stress"], low.post["peak_stress"], 0.02)
    within("aperture", high.history["aperture"][-1], low.history["aperture"][-1], 0.1)
    assert high.run["debris_cells"] == 0


@pytest.mark.parametrize("change, words", [
    ({"test.kind": "compression", "test.drainage": "dry", "test.displacement": "20um"}, "broke loose, so"),
    ({"test.displacement": "0.1um"}, "has not failed"),
])
def test_a_doubtful_run_says_so(small_lattice, change, words):
    assert any(words in warning for warning in simulate(small_lattice, change).run["warnings"])


def test_water_in_an_open_crack_pushes_with_its_whole_pressure(small_lattice):
    """The cell pressure is 10 + 0.6 * 10 MPa, so the grips must pull with 16 - 10 MPa on the broken core."""
    pulled = {"test.kind": "tension", "test.ends": "fixed", "test.inlet_pressure": "10MPa",
              "test.outlet_pressure": "10MPa", "test.displacement": "3um"}
    result = simulate(small_lattice, pulled, {"test.effective_confinement": "10MPa"})
    within("pull", result.post["last"]["stress"], 6e6, 0.03)
    assert not result.run["warnings"] and not result.post["last"]["doubts"]
    assert "exceeds the confining pressure by 4 MPa" in simulate(small_lattice, pulled).messages


def test_a_dry_test_reports_no_water(small_lattice):
    result = simulate(small_lattice, QUICK, {"test.drainage": "dry"})
    assert result.run["flow_steps"] == 0 and "mass_error" not in result.run
    assert "apparent_permeability" not in result.post["samples"][0] and not result.history["outflow"].any()


@pytest.mark.parametrize("scheme", ["backward-euler", "crank-nicolson", "steady"])
@pytest.mark.parametrize("permeability", ["1e-20m2", "0m2"])
def test_every_scheme_finds_the_cracks_permeability(small_lattice, scheme, permeability):
    """With b = 0 the cracks are the same in all, and the test is slow enough for the flow to be steady."""
    case = {**QUICK, "pores.biot_coefficient": 0, "pores.biot_law": "constant", "solver.flow_steps": 40,
            "test.velocity": "1e-4um/s"}
    steady = simulate(small_lattice, case, {"solver.flow_scheme": "steady", "solver.flow_solver": "direct"})
    result = simulate(small_lattice, case, {"solver.flow_scheme": scheme, "pores.permeability": permeability,
                                            "solver.flow_solver": "multigrid"})
    for name in ["permeability", "apparent_permeability"]:
        within(name, result.post["samples"][-1][name], steady.post["samples"][-1]["apparent_permeability"],
               1e-6 if scheme == "steady" else 0.01)
    assert (result.post["intact_permeability"] == 0) == (permeability == "0m2")


def test_isolated_cracks_in_an_impermeable_matrix_cavitate(small_lattice):
    result = simulate(small_lattice, {"pores.permeability": "0m2"})
    with h5py.File(result.path) as file:
        assert file["frames/0/pressure"][()].min() == 3200 - 101325
    assert result.run["energy_error"] < 0.03 and result.run["mass_error"] < 1e-5


def test_a_hasty_run_warns_and_its_cure_works(small_lattice):
    case = {"test.kind": "compression", "test.drainage": "dry", "test.displacement": "0.05um"}
    hasty = simulate(small_lattice, case, {"solver.steps": 100})
    assert hasty.run["kinetic_energy_ratio"] > 0.01
    steps = hasty.messages.split("Raise solver.steps from 100 to ")[1].split()[0]
    assert "warning" not in simulate(small_lattice, case, {"solver.steps": steps}).messages


def test_a_state_that_is_not_finite_stops_the_run(small_lattice):
    message = refused("run", small_lattice, {"test.kind": "hydrostatic", "test.load": "1e29Pa"},
                      "-o", "run.h5", status=1)
    assert all(word in message for word in ["no longer finite", "step", "time", "node", "mm"])


@pytest.mark.parametrize("change, words", [
    ({"specimen.diameter": "0.3mm"}, ["specimen.diameter"]),
    ({"grains.volume_fraction": 0.5}, ["grains.volume_fraction"]),
    ({"solid.characteristic_length": "20um"}, ["longest edge", "0.02 mm"]),
    ({"solver.inertia": "dynamic"}, ["steps", "test.velocity"]),
    ({"solver.inertia": "dynamic", "test.velocity": "1m/s", "solver.steps": 100}, ["stable", "at least"]),
    ({"solver.kinetic_energy_tolerance": 1e-20}, ["steps", "tolerance"]),
    ({"test.displacement": "24mm"}, ["test.displacement", "height"]),
    ({"solver.steps": 50, "solver.flow_steps": 100}, ["solver.flow_steps"]),
    ({"solver.steps": 50, "output.frames": 100}, ["frames", "solver.steps"]),
    ({"solver.steps": 1}, ["solver.steps"]),
    ({"test.kind": "consolidation", "pores.permeability": "0m2"}, ["never consolidates"]),
])
def test_a_case_that_cannot_run_is_refused(small_lattice, change, words):
    message = refused("run", small_lattice, change, "-o", "run.h5")
    assert all(word in message for word in words), message


def example(case):
    """test_releases.py already runs those that the last release had, and test_block.py a smaller block."""
    is_old = (ROOT / "tests/releases/1.1/examples" / f"{case.stem}.json").exists()
    return pytest.param(case, id=case.stem, marks=[pytest.mark.long]
                        if is_old or case.stem == "block" else [])


@pytest.mark.parametrize("case", [example(case) for case in sorted((ROOT / "data").glob("*.toml"))])
def test_the_examples_run(case):
    # Only a plain cylinder without holes shrinks by its diameter. The others are small as they are.
    keys = tomllib.loads(case.read_text(encoding="utf-8"))
    is_plain = keys.get("specimen", {}).get("shape", "cylinder") == "cylinder"
    run("gen", case, SMALL if is_plain and "borehole" not in keys else {}, "-o",
        "mesh.h5")
    run("dual", "mesh.h5", "-o", "lattice.h5")
    assert summary("run", "lattice.h5", "-o", "run.h5")["energy_error"] < 0.01
    assert summary("post", "run.h5")["peak_stress"] > 0
