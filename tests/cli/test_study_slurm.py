"""The Slurm profile, on the private Slurm of tests/with_slurm.sh."""
import contextlib
import os
import re
import signal
import subprocess
from pathlib import Path

import pytest

from conftest import ROOT, summary
from pipeline import within
from ranks import OPEN_MPI, needs_mpi
from studies import WORKFLOWS, contents, environment, needs_snakemake, start, study, wait_for, words, written

pytestmark = [pytest.mark.long, needs_snakemake]


@contextlib.contextmanager
def private_slurm(**nodes):
    """The environment of Slurm's clients. The daemons last until the command's input is closed."""
    with subprocess.Popen([ROOT / "tests/with_slurm.sh", "sh", "-c", 'echo "$SLURM_CONF"; cat'], text=True,
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                          env=os.environ | nodes) as script:
        configuration = script.stdout.readline().strip()
        if not configuration:
            reason = script.stderr.read()
            assert script.wait() == 77, reason
            pytest.skip(reason)
        pids = daemons(configuration)
        yield environment(SLURM_CONF=configuration)
    assert not [pid for pid in pids if Path("/proc", pid).exists()]
    assert not Path(configuration).parent.exists()


@pytest.fixture(scope="module")
def slurm():
    with private_slurm() as clients:
        yield clients


def daemons(configuration):
    return [Path(configuration).with_name(f"{name}.pid").read_text().strip()
            for name in ["munged", "slurmctld", "node1"]]


def ask(slurm, *command):
    return subprocess.run(command, env=slurm, check=True, text=True, stdout=subprocess.PIPE).stdout


def test_the_daemons_listen_on_the_loopback_address_only(slurm):
    pids = daemons(slurm["SLURM_CONF"])
    sockets = ask(slurm, "ss", "--no-header", "--listening", "--numeric", "--tcp", "--processes").splitlines()
    addresses = [line.split()[3] for line in sockets if any(f"pid={pid}," in line for pid in pids)]
    assert len(addresses) == 2 and all(address.startswith("127.") for address in addresses)


def test_a_job_that_is_stopped_resumes_and_the_study_equals_a_local_one(slurm):
    # The run must last long enough to be caught.
    Path("my rock.toml").write_text("[solver]\nsteps = 30000\n")
    settings = dict(case="my rock.toml", sizes="0.2mm", seeds="1", confinements="2.8MPa 9.3MPa",
                    checkpoint_every="0.2s")
    out = Path("on slurm")

    process = start(words("snakemake", "--profile", os.path.relpath(WORKFLOWS / "slurm"), cores=None, out=out,
                          **settings), slurm)
    try:
        wait_for((out / "0.2mm/seed-1/2.8MPa/run.checkpoint").exists, process)
        [log] = [path for path in out.glob("logs/solve-*.log") if "2.8MPa/run.h5" in path.read_text()]
        ask(slurm, "scancel", log.stem.removeprefix("solve-"))
        assert process.wait(timeout=900) == 0, Path("log").read_text()
    finally:
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)

    [stopped] = re.findall(r"stopped at (\d+) %", log.read_text())
    logs = "".join(path.read_text() for path in out.glob("logs/solve-*.log"))
    assert re.findall(r"resuming from \S+ at (\d+) %", logs) == [stopped]

    jobs = ask(slurm, "squeue", "--noheader", "--states=all", "--sort=i", "--format=%j %T %c %m %l")
    solves = [line.split()[1:] for line in jobs.splitlines() if line.startswith("mldpm-solve")]
    assert sorted(state for state, *_ in solves) == ["CANCELLED", "COMPLETED", "COMPLETED"]
    declared = re.findall(r"rule solve:\n(?: .*\n)*? +resources: (?=.*mem_mb=(\d+)).*runtime=(\d+)",
                          Path("log").read_text())
    assert [tuple(asked) for _, *asked in solves] == [
        ("1", f"{megabytes}M", f"{minutes}:00") for megabytes, minutes in declared]
    assert int(declared[-1][1]) > int(declared[0][1]), "the second attempt gets more time"

    study("make", cores=2, **settings)
    assert {name for name in written(out) if not name.startswith("logs/")} == set(written())
    for name in set(written()) - {"report.html"}:
        assert contents(out / name) == contents(Path("results", name)), name


def test_status_of_a_failed_job_and_of_one_that_slurm_does_not_know(slurm):
    submitted = subprocess.run(["sbatch", "--parsable", "--wait", "--mem=10M", "--wrap=exit 75"], env=slurm,
                               text=True, stdout=subprocess.PIPE)
    status = WORKFLOWS / "study/slurm_status.sh"
    while (answer := ask(slurm, status, submitted.stdout.strip())) == "running\n":
        pass
    assert answer == "failed\n"
    assert ask(slurm, status, "99999") == "success\n"


@needs_mpi
def test_a_run_that_outgrows_a_node_is_split_over_two_and_resumes_there():
    """The built-in run needs about 60 MB."""
    settings = dict(sizes="0.5mm", seeds="1", confinements="2.8MPa", checkpoint_every="1s")
    out, folder = Path("on slurm"), "0.5mm/seed-1/2.8MPa"
    with private_slurm(NODES="2", NODE_MEGABYTES="60") as slurm:
        slurm |= OPEN_MPI | {"OMPI_MCA_btl": "self,tcp", "OMPI_MCA_btl_tcp_if_include": "lo",
                             "SLURM_PMIX_DIRECT_CONN": "false"}
        command = words("snakemake", "--profile", WORKFLOWS / "slurm", cores=None, out=out, **settings)
        process = start(command, slurm)
        try:
            wait_for((out / folder / "run.checkpoint").exists, process)
            [log] = out.glob("logs/solve-*.log")
            # As Slurm does shortly before the time limit.
            ask(slurm, "scancel", "--signal=USR1", log.stem.removeprefix("solve-"))
            assert process.wait(timeout=900) == 0, Path("log").read_text()
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
        jobs = ask(slurm, "squeue", "-h", "--states=all", "--sort=i", "--format=%j %D %T").splitlines()
    assert [job for job in jobs if "solve" in job] == ["mldpm-solve 2 FAILED", "mldpm-solve 2 COMPLETED"]
    [stopped] = re.findall(r"mldpm-run-mpi: stopped at (\d+) %", log.read_text())
    logs = "".join(path.read_text() for path in out.glob("logs/solve-*.log"))
    assert re.findall(r"resuming from \S+ at (\d+) %", logs) == [stopped]

    study("make", cores=2, **settings)
    split, whole = (summary("post", Path(results, folder, "run.h5")) for results in [out, "results"])
    within("peak", split["peak_stress"], whole["peak_stress"], 0.01)
