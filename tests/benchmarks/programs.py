"""Runs the programs of a build on a specimen, and measures them."""
import contextlib
import json
import os
import re
import select
import shlex
import signal
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any, Sequence

Summary = dict[str, Any]
RELEASE_1_1 = "69e83c2"
TURN = 0.5  # seconds
# Only shared memory and the loopback address, as any user.
OPEN_MPI = {"OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "self,vader", "OMPI_MCA_oob_tcp_if_include": "lo",
            "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}


class Program:
    """A process that runs only in its turns."""

    def __init__(self, command: Sequence[object]) -> None:
        self.output, self.errors = tempfile.TemporaryFile("w+"), tempfile.TemporaryFile("w+")
        self.process = subprocess.Popen(list(map(str, command)), stdout=self.output, stderr=self.errors,
                                        env={**os.environ, "MLDPM_PROFILE": "1"} | OPEN_MPI)
        self.process.send_signal(signal.SIGSTOP)
        self.end = os.pidfd_open(self.process.pid)
        self.seconds = 0.0
        self.summary: Summary = {}

    def signal_all(self, number: int) -> None:
        """The ranks are mpirun's children."""
        pid = self.process.pid
        for one in [str(pid), *Path(f"/proc/{pid}/task/{pid}/children").read_text().split()]:
            with contextlib.suppress(ProcessLookupError):
                os.kill(int(one), number)

    def take_turn(self, longest: float | None) -> None:
        start = time.perf_counter()
        self.signal_all(signal.SIGCONT)
        has_ended = select.select([self.end], [], [], longest)[0]
        self.seconds += time.perf_counter() - start
        if not has_ended:
            self.signal_all(signal.SIGSTOP)
            return
        _, status, usage = os.wait4(self.process.pid, 0)
        self.output.seek(0)
        self.errors.seek(0)
        if status != 0:
            raise SystemExit(f"{self.process.args!r} failed:\n{self.errors.read()}")
        self.summary = {**json.load(self.output), "seconds": self.seconds, "memory": usage.ru_maxrss * 1024,
                        "messages": self.errors.read()}


def in_turns(*commands: Sequence[object], work: Sequence[float] = ()) -> list[Summary]:
    """The JSON that each program prints, with its `seconds`, its peak `memory` in bytes and its `messages`.

    The programs take turns, so each has the machine to itself, and yet all meet the same load on a shared
    host. Of several, only `seconds` leaves out the waiting. With the `work` that each has, their turns are
    in proportion, so that they also end together.
    """
    programs = [Program(command) for command in commands]
    turns = {program: TURN * share / max(work) for program, share in zip(programs, work)}
    try:
        while waiting := [program for program in programs if not program.summary]:
            for program in waiting:
                program.take_turn(turns.get(program, TURN) if len(waiting) > 1 else None)
    finally:
        for program in programs:
            program.process.kill()
    return [program.summary for program in programs]


def side_by_side(first: Sequence[object], second: Sequence[object]) -> list[object]:
    """One command that runs both at once, and prints what the second prints."""
    quiet, loud = (shlex.join(map(str, command)) for command in [first, second])
    return ["sh", "-c", f"{quiet} >/dev/null & {loud} && wait $!"]


def serial_share(run: Summary) -> list[str]:
    """In per cent, and the gain on 64 cores that it allows."""
    return list(re.findall(r"serial share: (\S+) %.* most (\S+) times", run["messages"])[0])


def per_facet_step(run: Summary, key: str = "mechanics_time") -> float:
    """In ns."""
    return float(1e9 * run[key] / run["facets"] / run["steps"])


def build_release(source: Path) -> Path:
    """Builds release 1.1 from this repository's history, unless it is there, and returns its build folder."""
    if not (source / "build/bin/mldpm-run").exists():
        source.mkdir(parents=True, exist_ok=True)
        archive = subprocess.check_output(["git", "archive", RELEASE_1_1], cwd=Path(__file__).parents[2])
        subprocess.run(["tar", "x", "-C", source], input=archive, check=True)
        subprocess.run(["cmake", "-S", source, "-B", source / "build"], stdout=2, check=True)
        subprocess.run(["cmake", "--build", source / "build", "-j", str(len(os.sched_getaffinity(0)))],
                       stdout=2, check=True)
    return source / "build"


class Specimen:
    """One lattice, in a folder that lasts as long as this does."""

    def __init__(self, build: Path, *settings: str) -> None:
        self.build, self.scratch = build, tempfile.TemporaryDirectory()
        self.folder = Path(self.scratch.name)
        self.settings = [f"--set={setting}" for setting in settings]
        [self.gen] = in_turns(self.command("gen", "mesh.h5", *self.settings, "--threads", 1))
        [self.dual] = in_turns(self.command("dual", "lattice.h5", self.folder / "mesh.h5", "--threads", 1))
        self.runs = 0

    def command(self, name: str, output: str, *arguments: object) -> list[object]:
        return [self.build / "bin" / f"mldpm-{name}", *arguments, "-o", self.folder / output, "--json"]

    def test(self, *settings: str, threads: int = 1) -> list[object]:
        """The command of a run, whose file is run-1.h5 for the first, and so on."""
        self.runs += 1
        return self.command("run", f"run-{self.runs}.h5", self.folder / "lattice.h5", "--threads", threads,
                            *(f"--set={setting}" for setting in settings))

    def split_test(self, ranks: int, *settings: str, program: str = "bin/mldpm-run-mpi") -> list[object]:
        """Likewise on several ranks. The `memory` is then that of the largest."""
        return ["mpirun", "--oversubscribe", "--mca", "ess_base_forward_signals", "none", "-n", ranks,
                self.build / program, *self.test(*settings)[1:]]

    def run(self, *settings: str) -> Summary:
        return in_turns(self.test(*settings))[0]

    def estimate(self) -> Summary:
        command = [str(self.build / "bin/mldpm-gen"), *self.settings, "--estimate", "--json"]
        return dict(json.loads(subprocess.check_output(command)))

    def benchmark(self, name: str, file: str, *arguments: object) -> Summary:
        return in_turns([self.build / "tests" / f"benchmark_{name}", self.folder / file, *arguments])[0]
