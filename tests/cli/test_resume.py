"""A run that is stopped or killed goes on to the same bits."""
import random
import shutil
import signal
import subprocess
import time
from pathlib import Path

import h5py
import numpy as np
import pytest

from conftest import command, datasets, refused, run, summary
from pipeline import make_lattice

CASE = {"solver.steps": 1500, "solver.flow_steps": 30, "output.frames": 5, "test.displacement": "20um",
        "solver.flow_solver": "multigrid"}
SAVING = ["-o", "run.h5", "--checkpoint", "saved", "--quiet"]


@pytest.fixture(scope="module")
def lattice(tmp_path_factory):
    """Large enough that threads share its work."""
    return make_lattice(tmp_path_factory.mktemp("resume"), {"specimen.diameter": "0.25mm"})


@pytest.fixture(scope="module")
def unbroken(lattice):
    run("run", lattice, CASE, "-o", lattice.with_name("unbroken.h5"), "--threads", 1)
    return datasets(lattice.with_name("unbroken.h5"))


def files():
    return sorted(path.name for path in Path().iterdir())


def start(lattice, *arguments):
    return subprocess.Popen(command("run", lattice, CASE, *SAVING, *arguments), stderr=subprocess.PIPE)


def wait_for_a_save(process):
    """Waits until the checkpoint is a new file. False if the run ends first."""
    def stamp():
        try:
            return Path("saved").stat().st_mtime_ns
        except FileNotFoundError:
            return None

    old = stamp()
    while process.poll() is None:
        if stamp() not in (old, None):
            return True
        time.sleep(0.001)
    return False


def test_the_run_that_is_compared_has_contacts(lattice, unbroken):
    assert np.frombuffer(unbroken["history/contacts"][2])[-1] > 0


@pytest.mark.parametrize("threads", [2, 3])
def test_threads_do_not_change_a_bit(lattice, unbroken, threads):
    run("run", lattice, CASE, "-o", "run.h5", "--threads", threads)
    assert datasets("run.h5") == unbroken


@pytest.mark.parametrize("stop", ["SIGTERM", "SIGINT", "SIGHUP", "SIGUSR1", "SIGUSR2", "SIGXCPU"])
def test_a_signal_saves_and_stops(lattice, unbroken, stop):
    process = start(lattice, "--checkpoint-every", "10ms")
    assert wait_for_a_save(process)
    process.send_signal(signal.Signals[stop])
    assert b"same command" in process.communicate()[1]
    assert (process.returncode, files()) == (75, ["saved"])
    assert summary("run", lattice, CASE, *SAVING)["steps"] == 1500
    assert (datasets("run.h5"), files()) == (unbroken, ["run.h5"])


@pytest.mark.parametrize("case", [
    {},
    {"test.drainage": "undrained"},
    {"pores.crack_opening": "facet", "pores.biot_law": "constant"},
    {"test.drainage": "dry", "test.kind": "compression", "test.ends": "platens"},
    {"solver.inertia": "dynamic", "test.velocity": "10m/s", "solver.flow_scheme": "crank-nicolson"},
    {"test.kind": "consolidation", "solver.flow_scheme": "crank-nicolson"},
    {"test.drainage": "dry", "test.kind": "compression", "solid.compressive_yield_strength": "1MPa",
     "solid.transitional_stress": "5MPa"},
    {"test.drainage": "undrained", "solid.youngs_modulus": "30GPa", "solid.poissons_ratio": 0.3,
     "solid.compressive_yield_strength": "1MPa"},
    {"joint.dip": 80, "joint.dilation_angle": 5, "joint.hydraulic_aperture": "1um", "borehole.port": "inlet",
     "borehole.depth": "0.1mm", "borehole.diameter": "10um"},
], ids=["default", "undrained", "paper", "dry", "dynamic", "consolidation", "compaction", "own-constants",
        "joint"])
def test_a_stop_after_any_step_changes_nothing(small_lattice, case):
    """--max-time 0s takes one step at a time, so every kind of boundary between steps is crossed."""
    short = {"test.displacement": "0.05um", "solver.flow_steps": 3, "solver.flow_solver": "multigrid", **case}
    if case.get("test.kind") == "consolidation":
        del short["test.displacement"]
    if "solver.inertia" in case:
        short.update({"test.effective_confinement": "0Pa", "test.kind": "tension", "test.velocity": "20m/s",
                      "test.inlet_pressure": "0Pa"})
    else:
        short["solver.steps"] = 12
    steps = summary("run", small_lattice, short, "-o", "unbroken.h5")["steps"]
    for stops in range(25):
        if run("run", small_lattice, short, *SAVING, "--max-time", "0s", status=None).returncode != 75:
            break
    else:
        run("run", small_lattice, short, *SAVING)
    assert stops == min(steps - 1, 24)
    assert datasets("run.h5") == datasets("unbroken.h5")


@pytest.mark.parametrize("kills", [10, pytest.param(50, marks=pytest.mark.long)])
def test_kills_at_random_moments(lattice, unbroken, kills):
    chance = random.Random(kills)
    killed = 0
    while killed < kills:
        # Saving after every step makes most kills land in a save; saving less often lets the run get on.
        process = start(lattice, "--threads", chance.randint(1, 3), "--checkpoint-every",
                        chance.choice(["0s", "30ms", "100ms"]))
        if chance.random() < 0.8:
            wait_for_a_save(process)
        time.sleep(chance.uniform(0, 0.15))
        process.kill()
        assert b"checkpoint" not in process.communicate()[1]
        if process.returncode == 0:
            assert datasets("run.h5") == unbroken
        else:
            assert process.returncode == -signal.SIGKILL
            killed += 1
    run("run", lattice, CASE, *SAVING)
    assert (datasets("run.h5"), files()) == (unbroken, ["run.h5"])


def test_another_instruction_set_resumes_to_rounding(small_lattice):
    case = {"test.displacement": "0.2um", "solver.steps": 400}
    run("run", small_lattice, case, "-o", "unbroken.h5")
    for _ in range(3):
        run("run", small_lattice, case, *SAVING, "--max-time", "0s", status=75)
    plainest = refused("run", small_lattice, *SAVING, env={"MLDPM_SIMD": "?"}).split()[-1].rstrip(".")
    assert "resuming" in run("run", small_lattice, case, *SAVING[:-1], env={"MLDPM_SIMD": plainest}).stderr
    with h5py.File("run.h5", "r") as resumed, h5py.File("unbroken.h5", "r") as whole:
        force = whole["history/force"][()]
        assert np.allclose(resumed["history/force"], force, rtol=0, atol=0.01 * force.max())


def change_case(lattice):
    return lattice, {**CASE, "solid.friction": 0.2}


def change_mesh(lattice):
    return make_lattice(lattice.parent, {"specimen.diameter": "0.25mm", "specimen.seed": 2}), CASE


def flip_a_byte(lattice):
    data = bytearray(Path("saved").read_bytes())
    data[len(data) // 2] ^= 1
    Path("saved").write_bytes(data)
    return lattice, CASE


def truncate(lattice):
    Path("saved").write_bytes(Path("saved").read_bytes()[:100000])
    return lattice, CASE


def test_another_builds_checkpoint_is_set_aside(lattice):
    other = Path(shutil.copy(command("run")[0], "other"))
    other.write_bytes(other.read_bytes() + b"\0")
    words = command("run", lattice, CASE, *SAVING, "--max-time", "0s")
    assert subprocess.run(["./other", *words[1:]]).returncode == 75
    assert "build of mldpm" in run("run", lattice, CASE, *SAVING, "--max-time", "0s", status=75).stderr
    assert Path("saved.unused").exists()


@pytest.mark.parametrize("change", [change_case, change_mesh, flip_a_byte, truncate])
def test_a_checkpoint_that_does_not_fit_is_set_aside(lattice, change):
    run("run", lattice, CASE, *SAVING, "--max-time", "0s", status=75)
    lattice, case = change(lattice)
    kept = Path("saved").read_bytes()
    assert "warning" in run("run", lattice, case, *SAVING, "--max-time", "0s", status=75).stderr
    (aside,) = set(files()) - {"saved"}
    assert Path(aside).read_bytes() == kept


@pytest.mark.parametrize("option", ["--max-time", "--checkpoint-every"])
def test_saving_options_need_a_checkpoint_and_a_unit(small_lattice, option):
    assert "--checkpoint FILE" in refused("run", small_lattice, "-o", "run.h5", option, "1h")
    assert option in refused("run", small_lattice, *SAVING, option, "5")
