"""Every tool refuses an input that it could misread, and its output appears whole or not at all."""
import ctypes
import os
import random
import resource
import shlex
import shutil
import signal
import stat
import subprocess
import time
from pathlib import Path

import h5py
import numpy as np
import pytest

from conftest import SMALL, command, datasets, refused, run, summary

STAGES = ["gen", "dual", "run", "post", "scale"]
READERS = STAGES[1:]
PIPED = STAGES[:3]
every_tool = pytest.mark.parametrize("tool", STAGES)
every_reader = pytest.mark.parametrize("tool", READERS)

# A run that is over in a moment. Its physics is of no interest here.
BRIEF = {"test.displacement": "1um", "test.sample_at": "[1um]", "solver.steps": 300, "solver.flow_steps": 5}


def before(tool):
    return STAGES[STAGES.index(tool) - 1]


def options(tool):
    return {"gen": [SMALL], "run": [BRIEF]}.get(tool, [])


class Pipeline:
    """One good file of each stage, made when it is first asked for."""

    def __init__(self, folder):
        self.folder = folder

    def file(self, tool):
        path = self.folder / f"{tool}.h5"
        if not path.exists():
            run(tool, *self.arguments(tool), "-o", path)
        return path

    def arguments(self, tool):
        return options(tool) + ([self.file(before(tool))] if tool in READERS else [])

    def copy_of_input(self, tool):
        return Path(shutil.copy(self.file(before(tool)), "in.h5"))


@pytest.fixture(scope="module")
def good(tmp_path_factory):
    return Pipeline(tmp_path_factory.mktemp("good"))


@pytest.fixture(autouse=True)
def no_temporary_file_stays(tmp_path, tmp_path_factory, monkeypatch):
    spool = tmp_path_factory.mktemp("spool")
    monkeypatch.setenv("TMPDIR", str(spool))
    yield
    assert not list(spool.iterdir())
    assert not list(tmp_path.rglob(".*"))


def one_line(tool, path, **more):
    message = refused(tool, path, *options(tool), "-o", "out.h5", **more)
    assert message.count("\n") == 1, message
    assert f"mldpm-{before(tool)}" in message
    return message


def drop_privileges():
    """Takes from root the right to ignore permissions. For anyone else the call fails, and is not needed."""
    drop_capability, override_permissions = 24, 1
    ctypes.CDLL(None).prctl(drop_capability, override_permissions, 0, 0, 0)


def wait_for_temporary_file():
    deadline = time.monotonic() + 60
    while not any(Path().glob(".*.partial")):
        assert time.monotonic() < deadline
        time.sleep(0.005)


# The layout


@every_tool
def test_root_attributes(good, tool):
    with h5py.File(good.file(tool)) as file:
        assert file.attrs["stage"] == tool
        assert file.attrs["format_version"] == 1
        assert file.attrs["software_version"] == run(tool, "--version").stdout.decode().split()[1]
        assert "diameter" in file.attrs["case"] and "viscosity" not in file.attrs["case"]
        assert "viscosity" in file.attrs["resolved_case"]
        commands = [shlex.split(line) for line in file.attrs["commands"]]
    assert [words[0] for words in commands] == [f"mldpm-{name}" for name in STAGES[:STAGES.index(tool) + 1]]
    assert commands[-1][-2:] == ["-o", str(good.file(tool))]


def test_lattice_layout(good):
    counts = summary("gen", SMALL, "-o", "mesh.h5") | summary("dual", "mesh.h5", "-o", "lattice.h5")
    nodes, tets = counts["particles"] + counts["surface_nodes"], counts["tets"]
    inner = counts["flow_elements"]
    assert 2 * inner + counts["boundary_elements"] == 4 * tets
    with h5py.File("lattice.h5") as file:
        for name, shape, units in [
                ("mesh/nodes", (nodes, 3), "m"), ("mesh/radius", (nodes,), "m"),
                ("mesh/tets", (tets, 4), None), ("mesh/facet_area", (tets, 12), "m2"),
                ("dual/elements", (inner, 2), None), ("dual/area", (inner,), "m2"),
                ("dual/length", (inner,), "m")]:
            assert (file[name].shape, file[name].attrs.get("units")) == (shape, units), name
            assert file[name].fletcher32
    assert datasets("mesh.h5").items() < datasets("lattice.h5").items()


def test_run_layout(good):
    with h5py.File(good.file("run")) as file:
        rows, tets, nodes = len(file["history/time"]), len(file["mesh/tets"]), len(file["mesh/nodes"])
        for name, units in [("time", "s"), ("displacement", "m"), ("force", "N"), ("aperture", "m"),
                            ("inflow", "m3/s"), ("outflow", "m3/s"), ("mean_pressure", "Pa")]:
            assert (file["history"][name].shape, file["history"][name].attrs["units"]) == ((rows,), units)
        frame = file["frames/0"]
        assert frame.attrs["displacement"] == pytest.approx(1e-6) and frame.attrs["time"] > 0
        assert {name: (item.shape, item.attrs.get("units")) for name, item in frame.items()} == {
            "crack_opening": ((tets, 12), "m"), "crack_slip": ((tets, 12), "m"), "pressure": ((tets,), "Pa"),
            "node_displacement": ((nodes, 3), "m"), "node_rotation": ((nodes, 3), "rad"),
            "opening_share": ((tets,), None)}
    assert datasets(good.file("dual")).items() < datasets(good.file("run")).items()


def test_the_same_command_gives_the_same_bytes(good):
    first = run("dual", good.file("gen")).stdout
    time.sleep(1.1)  # HDF5's time stamps count seconds
    assert run("dual", good.file("gen")).stdout == first


def test_what_a_user_adds_to_the_mesh_is_passed_on(good):
    with h5py.File(good.copy_of_input("dual"), "r+") as file:
        file["mesh"].attrs.update(note="Größe", fixed=np.bytes_("abc"), weights=[1.5, 2.5])
        file["mesh/labels"] = ["quartz", "clay"]
        file["mesh"].create_dataset("large", data=np.arange(300001.0), compression="gzip")
        file["mesh/scalar"] = 3.5
        file["mesh/cube"] = np.arange(24).reshape(2, 3, 4)
    run("dual", "in.h5", "-o", "out.h5")
    with h5py.File("out.h5") as file:
        mesh = file["mesh"]
        assert (mesh.attrs["note"], mesh.attrs["fixed"]) == ("Größe", "abc")
        assert list(mesh.attrs["weights"]) == [1.5, 2.5]
        assert (list(mesh["labels"]), mesh["scalar"][()]) == ([b"quartz", b"clay"], 3.5)
        assert np.array_equal(mesh["large"], np.arange(300001.0)) and mesh["large"].fletcher32
        assert mesh["cube"][1, 2, 3] == 23


# Bad inputs


@every_reader
def test_truncated_input(good, tool):
    whole = good.file(before(tool)).read_bytes()
    for length in (3, 20, len(whole) // 2, len(whole) - 1):
        Path("in.h5").write_bytes(whole[:length])
        assert "in.h5 is truncated" in one_line(tool, "in.h5")
    assert "standard input is truncated" in one_line(tool, "-", input=whole[:-1])


@every_reader
def test_a_flipped_byte_in_any_dataset(good, tool):
    path = good.copy_of_input(tool)
    whole, draw = path.read_bytes(), random.Random(1)
    with h5py.File(path) as file:
        chunks = {name: file[name].id.get_chunk_info(0) for name in datasets(path) if file[name].size}
    assert len(chunks) >= 4
    for name, chunk in chunks.items():
        damaged = bytearray(whole)
        damaged[chunk.byte_offset + draw.randrange(chunk.size)] ^= 1 << draw.randrange(8)
        path.write_bytes(damaged)
        assert f"in.h5 is damaged (/{name} " in one_line(tool, path)


@every_reader
def test_a_flipped_byte_in_the_case(good, tool):
    path = good.copy_of_input(tool)
    path.write_bytes(path.read_bytes().replace(b"0.1322", b"0.1323"))
    assert "in.h5 is damaged" in one_line(tool, path)


@every_reader
def test_foreign_input(tool):
    Path("case.toml").write_text("[specimen]\n")
    assert "case.toml is not an HDF5 file" in one_line(tool, "case.toml")
    with h5py.File("other.h5", "w") as file:
        file["x"] = [1, 2]
    assert "not one of mldpm's" in one_line(tool, "other.h5")
    with open("/dev/zero") as endless:
        assert "not an HDF5 file" in one_line(tool, "-", stdin=endless, timeout=60)


@every_reader
def test_input_from_another_stage(good, tool):
    for stage in STAGES:
        if stage != before(tool):
            assert f"from mldpm-{stage}" in one_line(tool, good.file(stage))


def test_the_missing_stages_are_named(good):
    assert "run mldpm-dual | mldpm-run on it first" in one_line("post", good.file("gen"))


@every_reader
def test_input_in_a_newer_format(good, tool):
    with h5py.File(good.copy_of_input(tool), "r+") as file:
        file.attrs["format_version"] = 2
    assert "newer" in one_line(tool, "in.h5")


@every_tool
def test_input_that_cannot_be_opened(tool):
    assert "cannot read missing.h5: No such file" in refused(tool, "missing.h5", "-o", "out.h5")
    assert "it is a folder" in refused(tool, ".", "-o", "out.h5")


def test_an_edited_mesh_is_checked(good):
    with h5py.File(good.copy_of_input("dual"), "r+") as file:
        file["mesh/tets"][0, 0] = 10**6
    assert "node 1000000" in one_line("dual", "in.h5")


@every_reader
def test_a_failed_stage_upstream(tool):
    Path("out.h5").write_text("old")
    with subprocess.Popen(command(before(tool), "missing"), stdout=subprocess.PIPE) as upstream:
        assert "standard input is empty" in one_line(tool, "-", stdin=upstream.stdout)
    assert upstream.returncode == 2
    assert Path("out.h5").read_text() == "old"


# Good inputs in awkward places


@every_reader
@pytest.mark.parametrize("mode", ["r", "r+"])
def test_many_jobs_read_a_file_that_h5py_holds(good, tool, mode):
    with h5py.File(good.copy_of_input(tool), mode):
        jobs = [subprocess.Popen(command(tool, "in.h5", *options(tool), "-o", f"{job}.h5"))
                for job in range(4)]
        assert [job.wait() for job in jobs] == [0] * 4
    assert all(datasets(f"{job}.h5") == datasets(good.file(tool)) for job in range(4))


@every_reader
def test_input_from_a_pipe_or_a_redirection(good, tool):
    source = good.file(before(tool))
    run(tool, *options(tool), "-o", "piped.h5", input=source.read_bytes())
    run(tool, "/dev/stdin", *options(tool), "-o", "named.h5", input=source.read_bytes())
    with open(source) as stream:
        run(tool, *options(tool), "-o", "redirected.h5", stdin=stream)
    for path in ("piped.h5", "named.h5", "redirected.h5"):
        assert datasets(path) == datasets(good.file(tool))


@every_reader
@pytest.mark.parametrize("name", ["Größe der Probe é", os.fsdecode(b"Gr\xf6\xdfe"), "it's {100%} [a,b]"])
def test_paths_with_spaces_and_accents(good, tool, name):
    Path(name).mkdir()
    source = shutil.copy(good.file(before(tool)), f"{name}/{name}.in")
    assert summary(tool, source, *options(tool), "-o", f"{name}/{name}.h5")
    assert datasets(f"{name}/{name}.h5") == datasets(good.file(tool))
    with h5py.File(f"{name}/{name}.h5") as file:
        assert shlex.split(file.attrs["commands"][-1])[1] == source


@every_tool
def test_a_german_locale(good, german, tool):
    found = summary(tool, *good.arguments(tool), "-o", "german.h5", env=german)
    expected = summary(tool, *good.arguments(tool), "-o", "plain.h5")
    assert all(found[key] == expected[key] for key in expected if not key.endswith("_time"))
    assert datasets("german.h5") == datasets("plain.h5")
    with h5py.File("german.h5") as one, h5py.File("plain.h5") as other:
        assert one.attrs["resolved_case"] == other.attrs["resolved_case"]


# Outputs


@every_tool
def test_a_bad_output_is_found_before_the_input_is_read(tool):
    Path("locked").mkdir(mode=0o555)
    Path("kept.h5").write_text("old")
    Path("kept.h5").chmod(0o444)
    reading, writing = os.pipe()  # an input that never comes
    with open(reading) as silent, open(writing, "w"):
        for target, cause in [("missing/out.h5", "does not exist"), ("kept.h5/out.h5", "does not exist"),
                              ("locked/out.h5", "read-only"), ("kept.h5", "read-only"),
                              ("locked", "a folder")]:
            message = refused(tool, "-", "-o", target, stdin=silent, preexec_fn=drop_privileges, timeout=60)
            assert target in message and cause in message
    assert Path("kept.h5").read_text() == "old"


@every_tool
def test_an_output_that_is_also_the_input(good, tool):
    if tool == "gen":
        Path("in.h5").write_text("[specimen]\n")
    else:
        good.copy_of_input(tool)
    original = Path("in.h5").read_bytes()
    os.symlink("in.h5", "soft.h5")
    os.link("in.h5", "hard.h5")
    for target in ("in.h5", "./in.h5", "soft.h5", "hard.h5"):
        assert "same file" in refused(tool, "in.h5", "-o", target)
    with open("in.h5") as stream:
        assert "same file" in refused(tool, "-", "-o", "in.h5", stdin=stream)
    assert Path("in.h5").read_bytes() == original


def test_two_outputs_with_one_name(good):
    assert "same file" in refused("post", good.file("run"), "-o", "out", "--csv", "./out")
    assert "same file" in refused("run", good.file("dual"), "-o", "out", "--checkpoint", "out")


@every_tool
def test_a_limit_on_file_size(good, tool):
    Path("out.h5").write_text("old")
    size = good.file(tool).stat().st_size
    for limit in (0, 3000, size // 2, size - 200):
        message = refused(tool, *good.arguments(tool), "-o", "out.h5", status=1,
                          preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)))
        assert "cannot write out.h5: the file is too large" in message
    assert Path("out.h5").read_text() == "old"


def on_small_disk(size, script):
    """Runs a shell script with a disk of its own at ./disk, and lists what is on that afterwards."""
    private = ["unshare", "--map-root-user", "--mount", "sh", "-c"]
    mount = f"mount -t tmpfs -o size={size} tmpfs disk"
    Path("disk").mkdir(exist_ok=True)
    if subprocess.run([*private, mount]).returncode != 0:
        pytest.skip("this system does not let a user mount a small disk")
    return subprocess.run([*private, f"{mount}; {script}; echo status $?; ls -A disk; cat disk/*"],
                          capture_output=True, text=True, errors="replace")


@every_tool
def test_a_full_disk(good, tool):
    line = shlex.join(command(tool, *good.arguments(tool), "-o", "disk/out.h5"))
    for size in (4096, 4096 + good.file(tool).stat().st_size // 2):
        result = on_small_disk(size, f"echo old > disk/out.h5; {line}")
        assert result.stdout == "status 1\nout.h5\nold\n"
        assert "cannot write disk/out.h5: the disk is full" in result.stderr and "HDF5" not in result.stderr


def test_a_full_temporary_folder(good):
    dual, mesh = shlex.join(command("dual")), shlex.quote(str(good.file("gen")))
    for line in (f"{dual} {mesh}", f"{dual} -o out.h5 < {mesh}"):
        result = on_small_disk(8192, f"TMPDIR=disk {line}")
        assert result.stdout == "status 1\n"
        assert "(TMPDIR): the disk is full" in result.stderr
    assert "Set TMPDIR" in refused("dual", good.file("gen"), status=1, env={"TMPDIR": "missing"})


@every_tool
def test_devices_as_output(good, tool):
    assert summary(tool, *good.arguments(tool), "-o", "/dev/null")
    assert stat.S_ISCHR(os.stat("/dev/null").st_mode)
    with open("/dev/full", "w") as full:
        message = run(tool, *good.arguments(tool), stdout=full, status=1).stderr
    assert "standard output: the disk is full" in message


@every_tool
def test_a_named_pipe_as_output(good, tool):
    os.mkfifo("pipe")
    with subprocess.Popen(command(tool, *good.arguments(tool), "-o", "pipe")) as writer:
        Path("out.h5").write_bytes(Path("pipe").read_bytes())
    assert writer.returncode == 0 and Path("pipe").is_fifo()
    assert datasets("out.h5") == datasets(good.file(tool))


def test_the_reader_of_a_named_pipe_learns_of_a_failure():
    os.mkfifo("pipe")
    with subprocess.Popen(command("gen", "missing.toml", "-o", "pipe")) as writer:
        assert "pipe is empty" in one_line("dual", "pipe", timeout=60)
    assert writer.returncode == 2


@pytest.mark.parametrize("tool", PIPED)
def test_standard_output(good, tool):
    Path("out.h5").write_bytes(run(tool, *good.arguments(tool)).stdout)
    assert datasets("out.h5") == datasets(good.file(tool))


@every_tool
def test_a_closed_pipe(good, tool):
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "w") as closed:
        assert "closed the pipe" in run(tool, *good.arguments(tool), stdout=closed, status=1).stderr


def test_a_checkpoint_outlasts_a_failed_save_and_a_failed_output(good):
    words = [*good.arguments("run"), "--checkpoint", "saved"]
    run("run", *words, "-o", "out.h5", "--max-time", "0s", status=75)
    saved = Path("saved").read_bytes()
    with open("/dev/full", "w") as full:
        run("run", *words, stdout=full, status=1)
    assert Path("saved").read_bytes() == saved

    line = shlex.join(command("run", *good.arguments("run"), "--checkpoint", "disk/saved", "-o", "out.h5"))
    result = on_small_disk(len(saved) * 3 // 2, f"cp saved disk; {line} --max-time 0s; cp disk/saved kept")
    assert "cannot write disk/saved: the disk is full" in result.stderr
    assert result.stdout.split("\n")[1] == "saved" and Path("kept").read_bytes() == saved

    assert "resuming" in run("run", *words, "-o", "out.h5").stderr
    assert datasets("out.h5") == datasets(good.file("run"))


def test_closed_standard_streams(good):
    assert "it is closed" in refused("dual", good.file("gen"), preexec_fn=lambda: os.close(1))
    run("dual", good.file("gen"), "-o", "out.h5", preexec_fn=lambda: os.closerange(0, 3))
    assert datasets("out.h5") == datasets(good.file("dual"))


@every_reader
@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT, signal.SIGHUP])
def test_a_signal_leaves_the_old_output(tool, number):
    Path("out.h5").write_text("old")
    with subprocess.Popen(command(tool, "-o", "out.h5"), stdin=subprocess.PIPE,
                          preexec_fn=lambda: signal.signal(number, signal.SIG_DFL)) as job:
        wait_for_temporary_file()
        job.send_signal(number)
        assert job.wait() == -number
    assert os.listdir() == ["out.h5"] and Path("out.h5").read_text() == "old"


def test_under_nohup_a_run_with_a_checkpoint_goes_on(good):
    words = command("run", *good.arguments("run"), "--checkpoint", "saved", "-o", "out.h5")
    with subprocess.Popen(words, preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_IGN)) as job:
        wait_for_temporary_file()
        while job.poll() is None:
            job.send_signal(signal.SIGHUP)
            time.sleep(0.01)
    assert job.returncode == 0 and datasets("out.h5") == datasets(good.file("run"))


def test_the_next_attempt_removes_what_a_killed_one_left(good):
    with subprocess.Popen(command("dual", "-o", "out.h5"), stdin=subprocess.PIPE) as job:
        wait_for_temporary_file()
        job.kill()
    assert not Path("out.h5").exists()
    run("dual", good.file("gen"), "-o", "out.h5")
    assert os.listdir() == ["out.h5"]
