"""Starts mldpm-run-mpi on several ranks of this machine."""
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from conftest import BIN, command

needs_mpi = pytest.mark.skipif(not (BIN / "mldpm-run-mpi").exists() or not shutil.which("mpirun"),
                               reason="needs mpirun, and a build with -DMLDPM_MPI=ON")

# For Open MPI: only shared memory and the loopback address, as any user, and beside other tests on few cores.
OPEN_MPI = {"OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "self,vader", "OMPI_MCA_oob_tcp_if_include": "lo",
            "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
            "OMPI_MCA_mpi_yield_when_idle": "1", "OMP_NUM_THREADS": "1"}
MPIRUN = ["mpirun", "--oversubscribe", "--bind-to", "none"]


def start(*words):
    return subprocess.Popen([*MPIRUN, *map(str, words)], env=os.environ | OPEN_MPI, text=True,
                            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE)


def start_ranks(count, *arguments):
    return start("-n", count, *command("run-mpi", *arguments))


def finish(process, status=0, timeout=600):
    """Returns what the ranks printed to standard output and to standard error."""
    try:
        output, errors = process.communicate(timeout=timeout)
    finally:
        process.terminate()
    assert status in (None, process.returncode), f"exit status {process.returncode}: {errors}"
    return output, errors


def run_on(count, *arguments):
    """Returns the summary."""
    return json.loads(finish(start_ranks(count, *arguments, "--json"))[0])


def process_of(mpirun, rank):
    for child in Path(f"/proc/{mpirun.pid}/task/{mpirun.pid}/children").read_text().split():
        environment = Path(f"/proc/{child}/environ").read_bytes().split(b"\0")
        if f"OMPI_COMM_WORLD_RANK={rank}".encode() in environment:
            return int(child)
    raise LookupError(rank)


def own_messages(errors):
    """The first line of each message of the tool, without mpirun's, or the progress of a slow run."""
    return [line for line in errors.splitlines()
            if line.startswith("mldpm-") and not re.match(r"\S+: [a-z-]+: \d+ %(,|$)", line)]
