"""The flags, messages and exit statuses that all tools share."""
import os
import re
import subprocess
from pathlib import Path

import pytest

from conftest import ROOT, SMALL, command, refused, run

TOOLS = ["gen", "dual", "run", "post", "scale", "report", "fit"]
every_tool = pytest.mark.parametrize("tool", TOOLS)


@pytest.fixture
def terminal():
    controller, device = os.openpty()
    yield device
    os.close(device)
    os.close(controller)


@every_tool
def test_help_and_version(tool):
    text = run(tool, "--help").stdout.decode()
    assert f"mldpm-{tool}" in text.partition("Examples:")[2]
    assert {"--version", "--quiet", "--threads", "--json", "--output"} <= set(re.findall(r"--[a-z-]+", text))
    assert re.fullmatch(rf"mldpm-{tool} \d+\.\d+\.\d+\n", run(tool, "--version").stdout.decode())


@every_tool
def test_every_flag_is_in_the_manual(tool):
    flags = set(re.findall(r"--[a-z-]+", run(tool, "--help").stdout.decode()))
    assert flags <= set(re.findall(r"--[a-z-]+", (ROOT / "docs" / "tools.md").read_text()))


@every_tool
@pytest.mark.parametrize("words, culprit", [
    (["--frobnicate"], "--frobnicate"), (["--threads", "0"], "--threads"),
    (["--threads", "many"], "--threads"), (["-o"], "--output"), (["-o", ""], "--output"),
    (["-o", "a", "-o", "b"], "--output"), ([""], "empty")])
def test_bad_usage(tool, words, culprit):
    message = refused(tool, *words)
    assert culprit in message and f"mldpm-{tool} --help" in message


@pytest.mark.parametrize("tool", TOOLS[:3])
def test_json_needs_an_output_file(tool):
    for words in ([], ["-o", "-"], ["-o", "/dev/stdout"]):
        assert "-o FILE" in refused(tool, "--json", *words)


@pytest.mark.parametrize("tool", TOOLS[:3])
def test_hdf5_does_not_go_to_a_terminal(tool, terminal):
    message = refused(tool, stdout=terminal, timeout=60)
    assert "terminal" in message and "-o FILE" in message


@pytest.mark.parametrize("tool", TOOLS[1:-1])
def test_hdf5_is_not_awaited_from_a_terminal(tool, terminal):
    assert "is a terminal" in refused(tool, stdin=terminal, timeout=60)


def test_standard_input_serves_once():
    assert "only one input" in refused("run", "--case", "-")


def test_quiet(small_mesh):
    assert run("dual", small_mesh).stderr.startswith("mldpm-dual: ")
    assert run("dual", small_mesh, "--quiet").stderr == ""
    assert "missing.h5" in refused("dual", "missing.h5", "--quiet")


def test_set_does_not_swallow_the_case():
    Path("case.toml").write_text("specimen.seed = 77\n")
    assert re.search(r"^seed = 77", run("gen", "--print-case", SMALL, "case.toml").stdout.decode(), re.M)


@pytest.mark.parametrize("words, variable, expected",
                         [([], None, 1), ([], "3", 3), (["--threads", "2"], "3", 2)])
def test_threads_follow_the_flag_then_the_variable_then_the_cores(words, variable, expected):
    environment = {name: value for name, value in os.environ.items() if name != "OMP_NUM_THREADS"}
    environment |= {"OMP_NUM_THREADS": variable} if variable else {}
    one_core = {min(os.sched_getaffinity(0))}
    with subprocess.Popen(command("gen", {"specimen.diameter": "0.3mm"}, *words), stdout=subprocess.PIPE,
                          env=environment, preexec_fn=lambda: os.sched_setaffinity(0, one_core)) as job:
        job.stdout.read(1)  # the work is done, and the tool waits at the full pipe with its threads idle
        threads = len(os.listdir(f"/proc/{job.pid}/task"))
        job.stdout.read()
    assert (job.returncode, threads) == (0, expected)


def test_threads_are_not_crowded_onto_the_core_that_openmp_binds_the_first_to():
    with subprocess.Popen(command("gen", {"specimen.diameter": "0.3mm"}, "--threads", 2),
                          stdout=subprocess.PIPE, env=os.environ | {"OMP_PROC_BIND": "true"}) as job:
        job.stdout.read(1)
        cores = [os.sched_getaffinity(int(task)) for task in os.listdir(f"/proc/{job.pid}/task")]
        job.stdout.read()
    assert cores == 2 * [os.sched_getaffinity(0)]
