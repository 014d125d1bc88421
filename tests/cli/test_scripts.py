"""The set-up script, against stand-ins for the package tools, and the count that ends tests/run.sh."""
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from conftest import ROOT


def set_up(*words, **programs):
    """Runs a copy of workflows/setup.sh with only basic tools and these one-line scripts on the PATH."""
    for name in ["bin", "workflows"]:
        Path(name).mkdir(exist_ok=True)
    for name in ["workflows/setup.sh", "environment.yml"]:
        shutil.copy(ROOT / name, name)
    for name in ["env", "cmp", "cp", "dirname", "mkdir", "mktemp", "rm", "sed", "true"]:
        programs[name] = f'exec {shutil.which(name)} "$@"'
    for name, line in programs.items():
        path = Path("bin", name.replace("_", "-"))
        path.write_text(f"#!/bin/sh\n{line}\n")
        path.chmod(0o755)
    return subprocess.run([shutil.which("bash"), "workflows/setup.sh", *words], text=True,
                          capture_output=True, env={"PATH": str(Path("bin").resolve())})


DEBIAN = {"dpkg_query": 'case $4 in libhwy-dev | catch2) exit 1 ;; *) echo installed ;; esac',
          "apt_get": 'echo "$@" >>calls', "sudo": '[ "$1" = -n ] || "$@"'}
CONDA = 'echo "$@" >>calls; mkdir "$4"'
SATISFIED_CMAKE = f'echo MLDPM_PYTHON:FILEPATH={sys.executable} >"$4/CMakeCache.txt"'
MISSING_CGAL = "echo Could not find CGAL >&2; exit 1"


@pytest.mark.parametrize("words, status", [(["build"], 0), (["build", "--required"], 1)])
def test_without_apt_or_conda_it_says_what_to_install(words, status):
    result = set_up(*words, cmake=MISSING_CGAL)
    assert result.returncode == status
    for advice in ["Could not find CGAL", "micromamba", "libhdf5-dev"]:
        assert advice in result.stderr
    assert "catch2" not in result.stderr


def test_libraries_that_are_there_are_used():
    result = set_up("test", "--required", cmake=SATISFIED_CMAKE, conda=CONDA)
    assert (result.returncode, result.stderr, Path("calls").exists()) == (0, "", False)


@pytest.mark.parametrize("program", ["conda", "mamba", "micromamba"])
def test_the_environment_is_made_once(program):
    for _ in range(2):
        assert set_up("build", "--required", cmake=MISSING_CGAL, **{program: CONDA}).returncode == 0
    [call] = Path("calls").read_text().splitlines()
    assert call.endswith("/build-environment --file environment.yml")


def test_no_environment_is_made_in_a_path_with_a_space(monkeypatch):
    Path("my checkout").mkdir()
    monkeypatch.chdir("my checkout")
    result = set_up("build", conda=CONDA)
    assert (result.returncode, Path("calls").exists()) == (1, False)
    assert "Move the checkout" in result.stderr


def test_a_half_made_environment_is_made_again():
    failed = set_up("build", conda=f"{CONDA}; exit 1")
    assert failed.returncode == 1 and "conda could not make the environment" in failed.stderr
    assert set_up("build", "--required", conda=CONDA).returncode == 0
    assert len(Path("calls").read_text().splitlines()) == 2


def test_only_what_is_missing_is_installed():
    assert set_up("test", **DEBIAN).returncode == 0
    update, install = Path("calls").read_text().splitlines()
    assert update.endswith(" update")
    assert install.endswith("--no-install-recommends libhwy-dev catch2")


def test_apt_is_left_alone_when_nothing_is_missing():
    assert set_up("ci", **{**DEBIAN, "dpkg_query": "echo installed"}).returncode == 0
    assert not Path("calls").exists()


def test_a_failed_installation_says_what_to_run():
    result = set_up("build", **{**DEBIAN, "apt_get": "exit 100"})
    assert result.returncode == 1
    assert result.stderr.endswith("apt-get install libhwy-dev\n")


def test_tally_counts_errors_and_a_missing_report_as_failures():
    Path("report.xml").write_text(
        "<testsuite><testcase/><testcase><system-out/></testcase><testcase><failure/></testcase>"
        "<testcase><error/></testcase><testcase><skipped/></testcase></testsuite>")
    result = subprocess.run([sys.executable, ROOT / "tests/tally.py", "report.xml", "absent.xml"], text=True,
                            capture_output=True)
    assert (result.returncode, result.stdout) == (1, "2 passed, 3 failed, 1 skipped\n")
