"""The Slurm profile's scripts, against stand-ins for Slurm's commands."""
import os
import shutil
import subprocess
from pathlib import Path

import pytest

from conftest import ROOT

# A running job 7 on the cluster "east", which any filter hides.
SQUEUE = """case "$*" in *--clusters=east*--jobs=7*|*--jobs=7*--clusters=east*) ;;
    *) echo "slurm_load_jobs error: Invalid job id specified" >&2; exit 1 ;; esac
echo "CLUSTER: east"
[ -n "$SQUEUE_ACCOUNT$SQUEUE_QOS" ] || echo "${STATE:-RUNNING}"
"""


def call(script, *arguments, commands, **variables):
    folder = Path("bin").resolve()
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    for name in ["bash", "cat", "find", "grep", "mkdir", "rm", "sleep", "timeout", "touch"]:
        (folder / name).symlink_to(shutil.which(name))
    for name, text in commands.items():
        (folder / name).write_text(f"#!/bin/sh\n{text}\n")
        (folder / name).chmod(0o755)
    return subprocess.run([ROOT / "workflows/study" / f"slurm_{script}.sh", *arguments], text=True,
                          capture_output=True, env={"PATH": str(folder), **variables})


@pytest.mark.parametrize("variables, state", [
    ({}, "running"), ({"SQUEUE_ACCOUNT": "other"}, "running"), ({"SQUEUE_QOS": "other"}, "running"),
    ({"STATE": "COMPLETED"}, "success"), ({"STATE": "TIMEOUT"}, "failed")])
def test_a_job_is_followed_to_its_cluster(variables, state):
    commands = {"sbatch": "cat >/dev/null; echo '7;east'", "squeue": SQUEUE,
                "scancel": 'echo "$SCANCEL_QOS$*"'}
    job = call("submit", "solve", "1", "500", "5", "1", "1", os.devnull, commands=commands).stdout.strip()
    assert call("status", job, commands=commands, **variables).stdout == f"{state}\n"
    assert call("cancel", job, commands=commands, SCANCEL_QOS="other").stdout == "--clusters=east 7\n"


def test_each_cluster_gets_one_call_to_cancel_and_none_waits_for_another():
    """Snakemake allows two seconds for all jobs. This scancel fails unless both calls are under way."""
    scancel = """echo "$*" >>asked
    timeout 5 bash -c 'until [ "$(grep -c . asked)" = 2 ]; do sleep 0.05; done'"""
    result = call("cancel", "1", "7@east", "2", "8@east", "3", commands={"scancel": scancel})
    assert sorted(Path("asked").read_text().splitlines()) == ["--clusters=east 7 8", "1 2 3"]
    assert result.returncode == 0


def test_a_failure_to_cancel_on_one_cluster_is_reported():
    assert call("cancel", "1", "7@east", commands={"scancel": '[ "$1" = 1 ]'}).returncode == 1


def test_without_squeue_nothing_waits():
    for result in [call("status", "7", commands={}),
                   call("submit", "solve", "1", "500", "5", "1", "1", os.devnull,
                        commands={"sbatch": "echo 7"})]:
        assert result.returncode == 1 and "no squeue" in result.stderr and not result.stdout


def test_a_silent_controller_is_waited_for_but_not_for_ever():
    silent = {"squeue": "echo 'Unable to contact slurm controller' >&2; exit 1"}
    assert call("status", "7", commands=silent).stdout == "running\n"
    [mark] = Path("logs").iterdir()
    os.utime(mark, (0, 0))
    result = call("status", "7", commands=silent)
    assert result.returncode == 1 and "Unable to contact" in result.stderr


def test_a_job_on_several_nodes_gets_its_ranks_and_pmix():
    commands = {"sbatch": 'cat >/dev/null; echo "$SLURM_MPI_TYPE $*" >asked; echo 7', "squeue": "",
                "srun": "echo none pmix >&2"}
    call("submit", "solve", "8", "500", "5", "3", "4", os.devnull, commands=commands)
    assert {"pmix", "--nodes=3", "--ntasks=12", "--cpus-per-task=8"} <= set(Path("asked").read_text().split())
