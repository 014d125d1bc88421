"""Takes a specimen through the tools, for the tests of the physics."""
import dataclasses
import json
import tempfile
from pathlib import Path

import h5py

from conftest import run, summary

# The built-in shale.
NORMAL_MODULUS = 118600e6
BULK_MODULUS = NORMAL_MODULUS / 3
BIOT_COEFFICIENT = 0.6
BIOT_MODULUS = 61670e6
PERMEABILITY = 1e-20
VISCOSITY = 8.9e-4


@dataclasses.dataclass
class Result:
    path: Path
    run: dict
    post: dict
    history: dict
    messages: str


def sets(**keys):
    """The options that set these keys, with two underscores for each dot."""
    return [f"--set={key.replace('__', '.')}={value}" for key, value in keys.items()]


def make_lattice(folder, *settings):
    """mldpm-dual's file, in a new folder inside `folder`."""
    path = Path(tempfile.mkdtemp(dir=folder)) / "lattice.h5"
    run("gen", *settings, "-o", path.with_name("mesh.h5"))
    run("dual", path.with_name("mesh.h5"), "-o", path)
    return path


def simulate(lattice, *arguments, **options):
    """Runs and post-processes a lattice, with the result beside it."""
    path = Path(tempfile.mkdtemp(dir=Path(lattice).parent)) / "run.h5"
    done = run("run", lattice, *arguments, "-o", path, "--json", **options)
    with h5py.File(path, "r") as file:
        history = {name: column[()] for name, column in file["history"].items()}
    return Result(path, json.loads(done.stdout), summary("post", path), history, done.stderr)


def within(name, value, expected, tolerance, relative=True):
    """Asserts that a value is near the expected one. `pytest -s` shows the error that was measured."""
    error = value / expected - 1 if relative else value - expected
    print(f"\n  {name}: {value:.6g} against {expected:.6g}, error {error:.2g}, tolerance {tolerance:g}",
          end="")
    assert abs(error) <= tolerance, name
