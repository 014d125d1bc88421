"""Runs the tools side by side, keeps each result under the hash of what made it, and shows the progress."""
import contextlib
import hashlib
import os
import shutil
import tempfile
import threading
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Self

from ..messages import Failure, InputError, say
from ..stage_file import StageFile
from .children import Breakdown, Children

Cases = tuple[str, str]  # of a mesh and of a run, as TOML
Outcome = StageFile | Failure
SECONDS_BETWEEN_NOTES = 10


def digest(*parts: bytes) -> str:
    return hashlib.sha256(b"\0".join(parts)).hexdigest()[:16]


def duration(seconds: float) -> str:
    size, unit = (1, "s") if seconds < 90 else (60, "min") if seconds < 7200 else (3600, "h")
    return f"{seconds / size:.0f} {unit}"


class Runner:
    """Leaving its `with` block ends the programs that are still running."""

    def __init__(self, work: str | None, inputs: str, cores: int, quiet: bool) -> None:
        """`work` is the folder that keeps the runs, and `inputs` a hash of the files that the case names."""
        self.cores, self.quiet = cores, quiet
        try:
            if work:
                os.makedirs(work, exist_ok=True)
            self.children = Children(work)
        except OSError as error:
            raise InputError(f"cannot keep the runs in {work or tempfile.gettempdir()}: {error.strerror}.\n"
                             "  Choose another --work.") from error
        self.folder = Path(work or self.children.scratch).absolute()
        # The runs of another build, of other vector instructions or of an edited surface are not this one's.
        tools = [shutil.which(f"mldpm-{name}") or os.devnull for name in ["gen", "dual", "run", "post"]]
        programs = [Path(tool).read_bytes() for tool in tools]
        self.build = digest(os.environ.get("MLDPM_SIMD", "").encode(), inputs.encode(), *programs)
        self.outcomes: dict[Cases, Outcome] = {}
        self.reused = 0
        self.status = ""  # what the caller is doing
        self.expected = 0  # its guess of the runs that will follow those in hand
        self.pool, self.lock = ThreadPoolExecutor(cores), threading.Lock()
        self.seconds: list[float] = []
        self.waiting, self.last_note = 0, time.monotonic()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.children.close()
        self.pool.shutdown(cancel_futures=True)

    def path_of(self, stage: str, *cases: str) -> Path:
        return self.folder / f"{stage}-{digest(self.build.encode(), *map(os.fsencode, cases))}.h5"

    def scratch(self) -> tempfile.TemporaryDirectory[str]:
        return tempfile.TemporaryDirectory(dir=self.children.scratch, ignore_cleanup_errors=True)

    def make_lattice(self, mesh: str) -> None:
        if not (lattice := self.path_of("lattice", mesh)).exists():
            with self.scratch() as scratch:
                self.children.call("mldpm-gen", "-", "-o", f"{scratch}/mesh.h5", text=mesh)
                self.children.call("mldpm-dual", f"{scratch}/mesh.h5", "-o", lattice)

    def simulate(self, cases: Cases, threads: int) -> Outcome:
        post, start = self.path_of("post", *cases), time.monotonic()
        post.unlink(missing_ok=True)  # one that is there is damaged, and mldpm-post would not replace it
        try:
            with self.scratch() as scratch:
                self.children.call("mldpm-run", self.path_of("lattice", cases[0]), "--case", "-",
                                   f"--threads={threads}", "-o", f"{scratch}/run.h5", text=cases[1])
                self.children.call("mldpm-post", f"{scratch}/run.h5", "-o", post)
            return StageFile(str(post))
        except Failure as failure:
            return failure
        finally:
            self.note_progress(time.monotonic() - start)

    def note_progress(self, seconds: float) -> None:
        with self.lock:
            self.seconds.append(seconds)
            self.waiting -= 1
            now = time.monotonic()
            is_due = len(self.seconds) == 1 or now - self.last_note > SECONDS_BETWEEN_NOTES
            if is_due and not (self.quiet or self.children.is_closed):
                self.last_note = now
                recent = self.seconds[-20:]
                left = (self.waiting + self.expected) * sum(recent) / len(recent) / self.cores
                say(f"run {self.reused + len(self.seconds)}, {self.status}; about {duration(left)} left")

    def run(self, wanted: Sequence[Cases]) -> list[Outcome]:
        """A run that fails gives its Failure. One is raised if the specimen or the machine is the cause."""
        for cases in dict.fromkeys(wanted).keys() - self.outcomes.keys():
            with contextlib.suppress(InputError):  # absent or damaged
                self.outcomes[cases] = StageFile(str(self.path_of("post", *cases)))
                self.reused += 1
        new = [cases for cases in dict.fromkeys(wanted) if cases not in self.outcomes]
        self.waiting = len(new)
        threads = max(self.cores // max(len(new), 1), 1)
        try:
            list(self.pool.map(self.make_lattice, {mesh for mesh, _ in new}))
            self.outcomes.update(zip(new, self.pool.map(self.simulate, new, [threads] * len(new))))
        except (Breakdown, OSError) as error:
            raise Failure(f"a run could not be finished, so nothing is fitted: {error}") from error
        return [self.outcomes[cases] for cases in wanted]
