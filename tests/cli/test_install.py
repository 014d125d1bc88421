"""The installed tree, the Debian package and a build from a clone, each used as a user would."""
import json
import os
import platform
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from conftest import BIN, ROOT, SMALL, configured
from synthetic import write_run

TOOLS = ["gen", "dual", "run", "post", "scale"]
SETTINGS = [word for key, value in SMALL.items() for word in ("--set", f"{key}={value}")]


def output(*words, **options):
    return subprocess.run(words, check=True, text=True, stdout=subprocess.PIPE, stdin=subprocess.DEVNULL,
                          **options).stdout


def install(build, folder):
    """Installs into one place and moves the tree to another, which is returned."""
    output("cmake", "--install", build, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved à côté")


def shear(prefix, launcher=(), env=None):
    """Pipes the installed example case, on a small specimen, through all five tools."""
    stream = b""
    for tool, *arguments in [["gen", prefix / "share/mldpm/marcellus.toml", *SETTINGS], ["dual"], ["run"],
                             ["post", "-o", "-"], ["scale", "--json"]]:
        stream = subprocess.run([*launcher, prefix / "bin" / f"mldpm-{tool}", *arguments], input=stream,
                                check=True, stdout=subprocess.PIPE, env=env).stdout
    predicted = json.loads(stream)["fits"][-1]["predicted"]
    assert predicted > 1e-17, "a sheared specimen is a thousand times more permeable than its matrix"


def report(prefix):
    """Draws a synthetic run with the installed mldpm-report, started through a link as from ~/bin."""
    write_run("run.h5")
    output(prefix / "bin/mldpm-post", "run.h5", "-o", "post.h5")
    Path("link").symlink_to(prefix / "bin/mldpm-report")
    assert 'id="direct-shear-stress"' in output("./link", "post.h5")
    assert not list(prefix.rglob("__pycache__"))


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    return install(BIN.parent, tmp_path_factory.mktemp("install"))


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    if not shutil.which("dpkg-shlibdeps") or not configured("TETGEN_LIBRARY").startswith("/usr/lib/"):
        pytest.skip("a Debian package is built only on Debian, with its libraries")
    folder = tmp_path_factory.mktemp("package")
    output("cpack", "--config", BIN.parent / "CPackConfig.cmake", "-B", folder)
    [path] = folder.glob("mldpm_*.deb")
    return path


def needed_libraries(executable):
    return re.findall(r"NEEDED +(\S+)", output("objdump", "--private-headers", executable))


def test_installed_tree_has_the_public_interface_and_no_libraries(prefix):
    assert {path.name for path in prefix.iterdir()} == {"bin", "lib", "share"}
    assert [path.name for path in (prefix / "lib").glob("*/*/*")] == ["mldpm"], "only the Python package"
    assert {path.name for path in (prefix / "bin").iterdir()} >= {f"mldpm-{tool}" for tool in TOOLS}
    assert set(os.listdir(prefix / "share/mldpm")) == {*os.listdir(ROOT / "data"), "workflows"}
    assert (prefix / "share/doc/mldpm/copyright").read_text() == (ROOT / "LICENSE").read_text()


def test_no_installed_file_names_the_checkout_or_the_build(prefix):
    for path in prefix.rglob("*"):
        if path.is_file():
            # The tools need the libraries that they were built with.
            content = path.read_bytes().replace(bytes(ROOT / "build-environment"), b"")
            for place in (ROOT, BIN.parent):
                assert bytes(place) + b"/" not in content, path


def test_installed_example_cases_are_accepted(prefix):
    cases = list((prefix / "share/mldpm").glob("*.toml"))
    assert cases
    for case in cases:
        assert "[specimen]" in output(prefix / "bin/mldpm-gen", case, "--print-case")


def test_report_works_in_the_moved_tree(prefix):
    report(prefix)


def test_python_finds_the_package_under_a_users_prefix(prefix, small_mesh):
    script = f"import mldpm; print(mldpm.read({str(small_mesh)!r}).stage)"
    assert output(sys.executable, "-B", "-c", script, env={"PYTHONUSERBASE": str(prefix)}) == "gen\n"


@pytest.mark.parametrize("tool", [*TOOLS, "report", "fit", "study"])
def test_man_finds_a_page_with_every_option_and_example(prefix, tool):
    if not shutil.which("man"):
        pytest.skip("needs man")
    usage = output(prefix / "bin" / f"mldpm-{tool}", "--help")
    page = output("man", f"mldpm-{tool}",
                  env={"PATH": f"{prefix / 'bin'}:{os.environ['PATH']}", "LC_ALL": "C", "MANWIDTH": "200"})
    for heading in ["NAME", "SYNOPSIS", "OPTIONS", "EXAMPLES", "EXIT STATUS"]:
        assert heading in page.splitlines()
    for option in re.findall(r"--[a-z-]+", usage):
        assert option in page
    assert usage.strip().splitlines()[-1].strip() in [line.strip() for line in page.splitlines()]


@pytest.mark.parametrize("tool", TOOLS)
def test_copyleft_libraries_stay_in_the_tools_that_the_docs_name(prefix, tool):
    needed = " ".join(needed_libraries(prefix / "bin" / f"mldpm-{tool}"))
    has_tetgen = "libtet" in needed or b"tetgenmesh" in (prefix / "bin" / f"mldpm-{tool}").read_bytes()
    assert has_tetgen == (tool == "gen")
    assert ("libcholmod" in needed) == (tool == "run")


def test_package_depends_on_the_owner_of_every_library_that_it_needs(package):
    depends = set(re.findall(r"(?:^|[,|] )([^ ,\n]+)", output("dpkg-deb", "--field", package, "Depends")))
    assert not [name for name in depends if name.endswith("-dev")]
    assert {"python3-h5py", "python3-matplotlib", "python3-scipy"} <= depends
    output("dpkg-deb", "--extract", package, "root")
    for library in {name for tool in TOOLS for name in needed_libraries(f"root/usr/bin/mldpm-{tool}")}:
        owners = set(re.findall(r"(?m)^[^:]+", output("dpkg-query", "--search", f"*/{library}")))
        assert owners & depends, library


def test_pipeline_runs_from_the_unpacked_package(package):
    output("dpkg-deb", "--extract", package, "root")
    assert Path("root/usr/share/man/man1/mldpm-run.1.gz").is_file()
    assert Path("root/usr/lib/python3/dist-packages/mldpm/py.typed").is_file()
    shear(Path("root/usr").resolve(), env={"OMP_NUM_THREADS": "1"})
    report(Path("root/usr").resolve())


@pytest.mark.long
@pytest.mark.skipif(platform.machine() != "x86_64" or not shutil.which("qemu-x86_64"),
                    reason="needs qemu-user on x86-64")
def test_pipeline_runs_on_the_first_x86_64_processors(prefix):
    # The reference BLAS, because OpenBLAS can be told by the environment to use a newer processor's kernels.
    blas = "/usr/lib/x86_64-linux-gnu/blas:/usr/lib/x86_64-linux-gnu/lapack"
    shear(prefix, launcher=["qemu-x86_64", "-cpu", "Opteron_G1", "-E", f"LD_LIBRARY_PATH={blas}"])


@pytest.mark.long
def test_quick_start_in_a_clone_gives_tools_that_outlive_it(tmp_path):
    clone = tmp_path / "a clone"
    output("git", "clone", "--quiet", ROOT.as_uri(), clone)
    text = output(clone / "workflows/quickstart.sh", *SETTINGS)
    assert re.search(r"^ *14\.5 +24 +[0-9.e-]+ +21\.5 +0\.57$", text, re.MULTILINE)
    assert "Laboratory" in (clone / "results/quickstart/report.html").read_text()
    assert not output("git", "-C", clone, "status", "--porcelain")

    moved = install(clone / "build", tmp_path)
    shutil.rmtree(clone)
    shear(moved)
    report(moved)
