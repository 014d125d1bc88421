"""Starts the study workflows as a user would, and tells what they wrote."""
import os
import shutil
import subprocess
import time
from pathlib import Path

import h5py
import pytest

from conftest import BIN, ROOT, datasets

WORKFLOWS = ROOT / "workflows"
ONE_RUN = {"sizes": "0.15mm", "seeds": "1", "confinements": "2.8MPa"}
FOLDER = "0.15mm/seed-1/2.8MPa"  # of that run
needs_snakemake = pytest.mark.skipif(not shutil.which("snakemake"), reason="needs Snakemake")
ENGINES = ["make", pytest.param("snakemake", marks=needs_snakemake)]
# The same for slow tests, where Snakemake waits for --long.
ENGINES_WITH_LONG = ["make", pytest.param("snakemake", marks=[needs_snakemake, pytest.mark.long])]


def words(engine, *flags, cores=1, workflows=WORKFLOWS, **settings):
    if engine == "make":
        return ["make", f"-j{cores}", "-f", workflows / "Makefile", *flags, f"CORES={cores}",
                *(f"{name.upper()}={value}" for name, value in settings.items())]
    return ["snakemake", *flags, "-s", workflows / "Snakefile", *([f"-c{cores}"] if cores else []),
            "--config", *(f"{name}={value}" for name, value in {"out": "results", **settings}.items())]


def environment(**changes):
    """With the tools on the PATH. A value of None removes a variable."""
    merged = {**os.environ, "PATH": f"{BIN}:{os.environ['PATH']}", "MAKEFLAGS": None, **changes}
    return {name: value for name, value in merged.items() if value is not None}


def start(command, env=None):
    """The process leads a group of its own, as in a terminal, and writes all it prints to the file `log`."""
    with open("log", "w") as log:
        return subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=log, stderr=log,
                                env=env or environment(), start_new_session=True)


def study(engine, *flags, status=0, env=None, **settings):
    """Runs a workflow to its end, and returns all it printed."""
    result = subprocess.run(words(engine, *flags, **settings), stdin=subprocess.DEVNULL, text=True,
                            stdout=subprocess.PIPE, stderr=subprocess.STDOUT, env=env or environment(),
                            timeout=900)
    assert result.returncode == status, result.stdout
    return result.stdout


def planned(*flags, **settings):
    """Snakemake's dry run, with each job's resources."""
    text = study("snakemake", "-np", *flags, **settings)
    if "=<TBD>" in text and subprocess.check_output(["snakemake", "--version"]).startswith(b"8."):
        pytest.skip("Snakemake 8 shows no resources in a dry run")
    return text


def planned_on_slurm(*flags, **settings):
    return planned("--profile", WORKFLOWS / "slurm", *flags, cores=None, **settings)


def wait_for(condition, process):
    deadline = time.monotonic() + 300
    while not (result := condition()):
        assert process.poll() is None and time.monotonic() < deadline, Path("log").read_text()
        time.sleep(0.01)
    return result


def written(out="results"):
    """When each of a study's files was written, by name. Hidden files are the workflows' own business."""
    paths = [path.relative_to(out) for path in Path(out).rglob("*") if path.is_file()]
    return {str(path): (out / path).stat().st_mtime_ns for path in paths
            if not any(part.startswith(".") for part in path.parts)}


def contents(path):
    """What must not depend on who made a file: all but the commands and the timings."""
    if path.suffix != ".h5":
        return path.read_bytes()
    with h5py.File(path) as file:
        return file.attrs["resolved_case"], datasets(path)
