"""However mldpm-run-mpi stops, all its ranks end, one of them says why, and nothing is lost."""
import os
import shutil
import signal
import subprocess
import time
from pathlib import Path

import h5py
import pytest

from conftest import ROOT, command, datasets, run, summary
from pipeline import make_lattice, within
from ranks import OPEN_MPI, finish, needs_mpi, own_messages, process_of, run_on, start, start_ranks

pytestmark = needs_mpi
CASE = {"solver.steps": 1200, "output.frames": 3, "solver.flow_solver": "multigrid"}
SAVING = ["-o", "run.h5", "--checkpoint", "saved"]


@pytest.fixture(scope="module")
def lattice(tmp_path_factory):
    return make_lattice(tmp_path_factory.mktemp("stops"), {"specimen.diameter": "0.25mm"})


@pytest.fixture(scope="module")
def unbroken(lattice):
    run_on(2, lattice, CASE, "-o", lattice.with_name("unbroken.h5"))
    return datasets(lattice.with_name("unbroken.h5"))


def files():
    return sorted(path.name for path in Path().iterdir())


def saved_past_the_peak(*arguments):
    """Starts two ranks, and returns once they have saved a run with a frame in it."""
    process = start_ranks(2, *arguments, *SAVING, "--checkpoint-every", "50ms")
    while process.poll() is None:
        if Path("saved").exists():
            with h5py.File("saved") as file:
                if "frames" in file:
                    return process
        time.sleep(0.01)
    raise AssertionError(process.communicate())


@pytest.mark.parametrize("rank", [pytest.param(0, marks=pytest.mark.long), 1])
def test_a_signal_to_any_rank_saves_and_stops_them_all(lattice, unbroken, rank):
    process = saved_past_the_peak(lattice, CASE)
    os.kill(process_of(process, rank), signal.SIGTERM)
    assert sum("stopped at" in line for line in own_messages(finish(process, status=75)[1])) == 1
    assert files() == ["saved"]
    assert "resuming from saved" in finish(start_ranks(2, lattice, CASE, *SAVING))[1]
    assert (datasets("run.h5"), files()) == (unbroken, ["run.h5"])


def test_killed_on_two_ranks_it_resumes_on_the_same_two_to_the_same_bits(lattice, unbroken):
    process = saved_past_the_peak(lattice, CASE)
    os.kill(process_of(process, 1), signal.SIGKILL)
    finish(process, status=None, timeout=60)
    assert process.returncode != 0 and not Path("run.h5").exists()
    assert "resuming from saved" in finish(start_ranks(2, lattice, CASE, *SAVING))[1]
    assert (datasets("run.h5"), files()) == (unbroken, ["run.h5"])


@pytest.mark.long
def test_killed_on_two_ranks_it_resumes_on_three(tmp_path):
    lattice = make_lattice(tmp_path)
    case = {"output.frames": 3}
    run("run", lattice, case, "-o", "serial.h5")
    process = saved_past_the_peak(lattice, case)
    os.kill(process_of(process, 0), signal.SIGKILL)
    finish(process, status=None, timeout=60)
    assert "resuming from saved" in finish(start_ranks(3, lattice, case, *SAVING))[1]
    serial, resumed = summary("post", "serial.h5"), summary("post", "run.h5")
    within("peak", resumed["peak_stress"], serial["peak_stress"], 0.01)
    for ours, expected in zip(resumed["samples"], serial["samples"], strict=True):
        within("permeability", ours["permeability"], expected["permeability"], 0.15)
    with h5py.File("run.h5") as file:
        assert file["summary"].attrs["energy_error"] < 1e-3 and file["summary"].attrs["mass_error"] < 1e-5


@pytest.mark.parametrize("case", [
    [ROOT / "data/injection.toml", {"solver.flow_steps": 100}],
    [ROOT / "data/compaction.toml", {"specimen.diameter": "0.15mm", "solver.facet_law": "plain"}],
    [{"specimen.diameter": "0.15mm", "test.drainage": "undrained"}],
], ids=["bore", "compaction", "undrained"])
def test_a_checkpoint_is_the_same_whatever_number_of_ranks_has_passed_it_on(tmp_path, case):
    """Three ranks take one step, and so does a single one. State that went astray would set them apart."""
    lattice = make_lattice(tmp_path, *case, {"solver.steps": 900, "output.frames": 3})
    process = saved_past_the_peak(lattice)
    os.kill(process_of(process, 0), signal.SIGUSR1)
    finish(process, status=75)
    kinds = {"increments": "f4", "edge_resultant": "f4", "facet_state_3": "f4", "displacement": "f8",
             "pressure": "f8"}
    states = []
    for count in [1, 3]:
        shutil.copy("saved", f"saved{count}")
        finish(start_ranks(count, lattice, "-o", "run.h5", "--checkpoint", f"saved{count}", "--max-time=0s"),
               status=75)
        with h5py.File(f"saved{count}") as file:
            states.append({name: file["state"][name][()].view(kinds[name])
                           for name in kinds if name in file["state"]})
    for name, expected in states[0].items():
        assert abs(states[1][name] - expected).max() <= 1e-3 * abs(expected).max(), name


@pytest.mark.parametrize("arguments, words", [
    (["--set", "solid.friction=-1", "-o", "run.h5"], "solid.friction"),
    (["--no-such-flag"], "--help"),
    (["-o", "missing/run.h5"], "does not exist"),
    ([], "-o"),
])
def test_bad_input_gets_one_message(small_lattice, arguments, words):
    errors = finish(start_ranks(2, small_lattice, *arguments), status=2, timeout=60)[1]
    assert len(own_messages(errors)) == 1 and words in errors and not files()


def test_a_flaw_in_the_rows_of_one_rank_gets_the_serial_message(small_lattice):
    shutil.copy(small_lattice, "lattice.h5")
    with h5py.File("lattice.h5", "r+") as file:
        file["mesh/tets"][-1, 0] = file["mesh/tets"][-1, 1]
    expected = run("run", "lattice.h5", "-o", "run.h5", status=2).stderr
    errors = finish(start_ranks(2, "lattice.h5", "-o", "run.h5"), status=2, timeout=60)[1]
    assert own_messages(errors) == [expected.strip().replace("mldpm-run:", "mldpm-run-mpi:")]


def test_an_error_on_one_rank_alone_ends_them_all(small_lattice):
    good = command("run-mpi", small_lattice, "-o", "run.h5")
    process = start("-n", 1, *good, ":", "-n", 2, "env", "MLDPM_SIMD=none", *good)
    [message] = own_messages(finish(process, status=2, timeout=60)[1])
    assert "MLDPM_SIMD" in message and not files()


def test_a_full_disk_ends_them_all(small_lattice):
    """The limit lets the mesh into the file, but not all the frames."""
    blocks = (small_lattice.stat().st_size + 300000) // 512
    words = command("run-mpi", small_lattice, {"solver.steps": 500, "output.frames": 20}, "-o", "run.h5")
    process = start("--mca", "btl", "self,tcp", "--mca", "btl_tcp_if_include", "lo", "-n", 2,
                    "sh", "-c", f'ulimit -f {blocks}; exec "$@"', "sh", *words)
    [message] = own_messages(finish(process, status=1, timeout=60)[1])
    assert "cannot write run.h5" in message and not files()


def test_a_long_path_and_the_locks_that_open_mpi_takes_on_nfs(small_lattice):
    output = Path(*4 * [100 * "x"], "run.h5")
    output.parent.mkdir(parents=True)
    words = command("run-mpi", small_lattice, {"solver.steps": 200}, "-o", output)
    finish(start("--mca", "fs_ufs_lock_algorithm", 2, "-n", 2, *words), timeout=120)
    assert list(output.parent.iterdir()) == [output] and len(summary("post", output)["samples"]) == 2


def test_the_serial_program_says_when_mpirun_has_started_it(small_lattice):
    words = command("run", small_lattice, {"solver.steps": 100}, "-o", "run.h5")
    assert finish(start("-n", 2, *words))[1].count("use mldpm-run-mpi") == 1


PTY_SHELL = "SLURM_STEP_NUM_TASKS=4 SLURM_PTY_PORT=40000 SLURM_TASK_PID=1 SLURM_PROCID=0"


@pytest.mark.parametrize("variables, refusal", [
    ("PMI_SIZE=3 PMI_RANK=0", "mpirun has started 3"),
    ("OMPI_COMM_WORLD_SIZE=3", "mpirun has started 3"),
    ("SLURM_STEP_NUM_TASKS=4 PMI_SIZE=4", "srun has started 4"),
    ("SLURM_STEP_NUM_TASKS=1 PMI_SIZE=1", ""),
    (PTY_SHELL, ""),
    (f"{PTY_SHELL} PMI_SIZE=4 PMI_RANK=0", ""),
    # These are started from that shell: by srun, by srun through a script, and by another MPI's mpirun.
    (f"{PTY_SHELL} SLURM_TASK_PID=$$", "srun has started 4"),
    (f"{PTY_SHELL} SLURM_PROCID=1", "srun has started 4"),
    (f"{PTY_SHELL} PMI_SIZE=8 PMI_RANK=1", "mpirun has started 8")])
def test_a_process_that_is_alone_runs_only_if_it_was_started_alone(small_lattice, variables, refusal):
    words = command("run-mpi", small_lattice, {"solver.steps": 100}, "-o", "run.h5")
    done = subprocess.run(["sh", "-c", f'exec env {variables} "$@"', "sh", *words], env=os.environ | OPEN_MPI,
                          stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=120)
    assert refusal in done.stderr
    assert (done.returncode, files()) == ((2, []) if refusal else (0, ["run.h5"])), done.stderr
