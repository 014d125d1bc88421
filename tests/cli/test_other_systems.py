"""The quick start and the package on a bare Debian 12 and 13, with their libraries and with conda-forge's."""
import os
import re
import shutil
import ssl
import subprocess

import pytest

from conftest import ROOT

pytestmark = [pytest.mark.long, pytest.mark.skipif(os.geteuid() != 0 or not shutil.which("debootstrap"),
                                                   reason="needs root and debootstrap")]
QUICK_START = "workflows/quickstart.sh --set specimen.diameter=0.2mm"
NOBODY = 65534


def inside(system, script, user=0, status=0):
    """Returns all that the script printed. Its mounts and its processes end with it."""
    enter = 'mount -t proc proc "$0/proc" && exec chroot --userspec="$1:$1" "$0" sh -ec "cd; $2"'
    env = {"PATH": "/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin", "HOME": "/home/mldpm", "LANG": "C.UTF-8"}
    words = ["unshare", "--mount", "--pid", "--fork", "sh", "-c", enter, system, str(user), script]
    result = subprocess.run(words, env=env, text=True, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                            stderr=subprocess.STDOUT)
    assert result.returncode == status, result.stdout[-5000:]
    return result.stdout


@pytest.fixture(scope="module", params=["bookworm", "trixie"])
def bare(request, tmp_path_factory):
    """With a clone in a home folder, and this machine's way to the package servers."""
    system = tmp_path_factory.mktemp("debian") / "bare"
    subprocess.run(["debootstrap", "--variant=minbase", request.param, system], check=True,
                   capture_output=True)
    shutil.copy("/etc/hosts", system / "etc/hosts")
    (system / "etc/ssl/certs").mkdir(parents=True, exist_ok=True)
    shutil.copy(ssl.get_default_verify_paths().cafile, system / "etc/ssl/certs/ca-certificates.crt")
    subprocess.run(["git", "clone", "--quiet", ROOT.as_uri(), system / "home/mldpm"], check=True)
    yield system
    shutil.rmtree(system.parent)


def copy_of(bare, name):
    subprocess.run(["cp", "-a", bare, bare.with_name(name)], check=True)
    return bare.with_name(name)


def assert_clean_build(printed):
    assert "Linking" in printed
    assert not re.findall(r".*(?:(?:\d|cc1plus): warning:|\d: note:|ld: warning|CMake \w*\s*Warning).*",
                          printed)


def assert_quick_start(system, user=0):
    printed = inside(system, QUICK_START, user)
    assert re.search(r"^ *14\.5 +24 +[0-9.e-]+ +21\.5 +0\.57$", printed, re.MULTILINE)
    assert "Laboratory" in (system / "home/mldpm/results/quickstart/report.html").read_text()
    assert_clean_build(printed)


@pytest.mark.skipif(not shutil.which("micromamba"), reason="needs micromamba")
@pytest.mark.parametrize("bare", ["bookworm"], indirect=True)
def test_an_ordinary_user_is_told_what_to_install_and_then_needs_only_micromamba(bare):
    system = copy_of(bare, "conda")
    inside(system, f"chown -R {NOBODY} .")
    advice = inside(system, QUICK_START, NOBODY, status=1)
    assert "micromamba" in advice and "apt-get install g++" in advice
    shutil.copy(shutil.which("micromamba"), system / "usr/local/bin")
    assert_quick_start(system, NOBODY)
    inside(system, "build-environment/bin/cmake --install build --prefix .local; rm -r build", NOBODY)
    assert "\\-\\-threads" in inside(system, "zcat .local/share/man/man1/mldpm-run.1.gz", NOBODY)
    assert_every_tool_works(system, "/home/mldpm/.local", NOBODY)


def test_root_builds_with_debians_libraries_and_the_package_installs_on_a_bare_system(bare):
    builder, system = copy_of(bare, "builder"), copy_of(bare, "user")
    assert_quick_start(builder)
    inside(builder, "workflows/setup.sh mpi; apt-get install -y --no-install-recommends dpkg-dev file")
    assert_clean_build(inside(builder, "workflows/build.sh -DMLDPM_MPI=ON"))
    inside(builder, "cpack --config build/CPackConfig.cmake -B build")
    [package] = builder.glob("home/mldpm/build/mldpm_*.deb")
    shutil.copy(package, system / "tmp/mldpm.deb")
    inside(system, "apt-get update; DEBIAN_FRONTEND=noninteractive apt-get install -y /tmp/mldpm.deb make")
    assert_every_tool_works(system, "/usr", NOBODY)
    assert "mldpm-run-mpi" in inside(system, "mldpm-run-mpi --version", NOBODY)


def assert_every_tool_works(system, prefix, user):
    """A study uses all but mldpm-fit. Neither runs in the checkout."""
    (system / "tmp/table.csv").write_text("test,Young's modulus (GPa)\ncompression,60\n")
    inside(system, f"""export PATH={prefix}/bin:$PATH:$HOME/build-environment/bin HOME=/tmp; cd /tmp
        make -f {prefix}/share/mldpm/workflows/Makefile SIZES=0.2mm SEEDS=1 CONFINEMENTS=2.8MPa
        mldpm-fit {prefix}/share/mldpm/marcellus.toml table.csv -o fitted.toml""", user)
    assert "permeability" in (system / "tmp/results/report.html").read_text()
    assert "# fitted" in (system / "tmp/fitted.toml").read_text()
