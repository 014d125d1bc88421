"""Starts the tools so that none of them, and none of their scratch files, outlives the fit."""
import os
import subprocess
import tempfile
import threading
from pathlib import Path

from ..case import cause_in
from ..messages import Failure, InputError

# It waits for the end of its input, which comes however the fit ends, even by SIGKILL. It then ends the other
# members of its process group, which are the tools.
WATCHER = """trap "" HUP INT TERM; read -r _; kill -TERM 0
rm -rf -- "$1" 2>/dev/null || { sleep 1; rm -rf -- "$1"; }"""


class Breakdown(Exception):
    """The machine, and not the rock's values, has made a run fail."""


class Children:
    def __init__(self, parent_folder: str | None) -> None:
        """The scratch folder is made within that one, or else among the temporary files."""
        prefix = ".partial-" if parent_folder else "mldpm-fit-"
        self.scratch = Path(tempfile.mkdtemp(prefix=prefix, dir=parent_folder)).absolute()
        self.watcher = subprocess.Popen(["/bin/sh", "-c", WATCHER, "mldpm-fit", self.scratch],
                                        process_group=0,
                                        stdin=subprocess.PIPE, stdout=subprocess.DEVNULL)
        self.lock, self.is_closed = threading.Lock(), False

    def close(self) -> None:
        with self.lock:
            self.is_closed = True
        self.watcher.communicate()

    def call(self, *words: str | Path, text: str = "") -> None:
        """Raises InputError if the tool refuses its input, Failure if its work fails, or Breakdown."""
        with self.lock:
            if self.is_closed:
                raise Failure("stopped.")
            process = subprocess.Popen([*words, "--quiet"], stdin=subprocess.PIPE, stdout=subprocess.DEVNULL,
                                       stderr=subprocess.PIPE, process_group=self.watcher.pid,
                                       env=os.environ | {"TMPDIR": str(self.scratch)})
        _, messages = process.communicate(text.encode(errors="surrogateescape"))
        if process.returncode != 0:
            cause = cause_in(messages) or f"{words[0]} ended with status {process.returncode}."
            if process.returncode not in (1, 2) or cause.startswith("cannot write"):
                raise Breakdown(cause)
            raise (InputError if process.returncode == 2 else Failure)(cause)
