"""Helpers for the tests that drive the executables: `from conftest import run, summary, refused`.

MLDPM_BIN is the folder of the executables (default build/bin), and MLDPM_REFERENCE that of the reference
data. Every test runs in an empty folder of its own. Tests marked `long` need --long.
"""
import compileall
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import h5py
import pytest

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(os.environ.get("MLDPM_BIN", ROOT / "build" / "bin")).resolve()
REFERENCE = Path(os.environ["MLDPM_REFERENCE"]).resolve() if os.environ.get("MLDPM_REFERENCE") else None
PACKAGE = BIN.parent / "share/mldpm-python"
sys.path.insert(0, str(PACKAGE))

# A specimen of a few hundred grains, for tests that are not about the physics.
SMALL = {"specimen.diameter": "0.2mm"}


def configured(name):
    """The value that CMake gave this variable for the build."""
    return re.search(rf"(?m)^{name}:\w+=(.*)", (BIN.parent / "CMakeCache.txt").read_text())[1]


def pytest_addoption(parser):
    parser.addoption("--long", action="store_true", help="also run the tests marked long")


def pytest_configure(config):
    # The tools write no bytecode themselves, and the tests start them a thousand times.
    compileall.compile_dir(PACKAGE, quiet=1)
    config.addinivalue_line("markers", "long: takes minutes, and runs only with --long")


def pytest_collection_modifyitems(config, items):
    for item in items:
        if item.get_closest_marker("long") and not config.getoption("--long"):
            item.add_marker(pytest.mark.skip(reason="needs --long"))


def command(tool, *arguments):
    """The words that start mldpm-TOOL. A dict among the arguments becomes --set KEY=VALUE for each item."""
    words = [str(BIN / f"mldpm-{tool}")]
    for argument in arguments:
        if isinstance(argument, dict):
            for key, value in argument.items():
                words += ["--set", f"{key}={value}"]
        else:
            words.append(str(argument))
    return words


def run(tool, *arguments, status=0, env=None, timeout=900, **options):
    """Runs a tool and asserts its exit status, unless that is None.

    The result's stdout is bytes and its stderr is text. `env` adds to the environment; other options, such
    as input=bytes, go to subprocess.run.
    """
    if "input" not in options:
        options.setdefault("stdin", subprocess.DEVNULL)
    options.setdefault("stdout", subprocess.PIPE)
    result = subprocess.run(command(tool, *arguments), stderr=subprocess.PIPE, timeout=timeout,
                            env={**os.environ, **(env or {})}, **options)
    result.stderr = result.stderr.decode(errors="replace")
    assert status in (None, result.returncode), f"exit status {result.returncode}: {result.stderr}"
    return result


def summary(tool, *arguments, **options):
    """Runs a tool with --json and returns the object."""
    return json.loads(run(tool, *arguments, "--json", **options).stdout)


def refused(tool, *arguments, status=2, **options):
    """Asserts that a tool fails, prints nothing and leaves no file in the working folder. Returns stderr."""
    before = set(Path().rglob("*"))
    result = run(tool, *arguments, status=status, **options)
    assert not result.stdout
    assert set(Path().rglob("*")) == before
    assert result.stderr.startswith(f"mldpm-{tool}: ")
    return result.stderr


def datasets(path):
    """Every dataset of a file as (type, shape, bytes) by name, so that == compares bit by bit."""
    found = {}

    def visit(name, item):
        if isinstance(item, h5py.Dataset):
            found[name] = (item.dtype.str, item.shape, item[()].tobytes())

    with h5py.File(path, "r") as file:
        file.visititems(visit)
    return found


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def reference():
    """The folder of the reference data."""
    if REFERENCE is None:
        pytest.skip("MLDPM_REFERENCE is not set")
    assert REFERENCE.is_dir(), f"MLDPM_REFERENCE names {REFERENCE}, which is not a folder"
    return REFERENCE


@pytest.fixture(scope="session")
def german(tmp_path_factory):
    """The environment variables of a locale with a decimal comma."""
    if not Path("/usr/share/i18n/locales/de_DE").exists():
        pytest.skip("the locales package is not installed")
    folder = tmp_path_factory.mktemp("locale")
    subprocess.run(["localedef", "-i", "de_DE", "-f", "ISO-8859-1", folder / "de_DE"], check=True)
    variables = {"LOCPATH": str(folder), "LC_ALL": "de_DE"}
    assert subprocess.check_output(["locale", "decimal_point"], env=os.environ | variables) == b",\n"
    return variables


@pytest.fixture(scope="session")
def small_mesh(tmp_path_factory):
    """mldpm-gen's file for SMALL. All tests share it, so change only a copy."""
    path = tmp_path_factory.mktemp("small") / "mesh.h5"
    run("gen", SMALL, "-o", path)
    return path


@pytest.fixture(scope="session")
def small_lattice(small_mesh):
    """mldpm-dual's file for SMALL. All tests share it, so change only a copy."""
    path = small_mesh.with_name("lattice.h5")
    run("dual", small_mesh, "-o", path)
    return path
