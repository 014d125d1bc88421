"""What the Python tools share: their start, their common flags and their exit statuses."""
import argparse
import importlib
import logging
import os
import signal
import sys
import warnings
from dataclasses import dataclass
from pathlib import Path
from types import FrameType
from typing import NoReturn

from . import messages
from .messages import Failure, InputError, say


@dataclass(frozen=True)
class Launch:
    version: str
    folder: Path  # of the tool that was started, where its fellows lie too


class Parser(argparse.ArgumentParser):
    """Takes the flags that all tools have, besides those that are named."""

    def __init__(self, usage: str, single: list[str], repeated: list[str]) -> None:
        super().__init__(add_help=False, allow_abbrev=False)
        self.text, self.single, self.repeated = usage, ["output", "threads", *single], repeated
        self.add_argument("files", nargs="*")
        for flags in [["-h", "--help"], ["--version"], ["--json"], ["-q", "--quiet"]]:
            self.add_argument(*flags, action="store_true")
        for name in self.single + repeated:
            self.add_argument(*["-o"] * (name == "output"), f"--{name}", action="append", default=[])

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}.\n  See {messages.program} --help.")

    def count(self, name: str, text: str | None) -> int | None:
        if text is not None and not (text.isascii() and text.isdecimal() and 0 < len(text.lstrip("0")) < 7):
            self.error(f"--{name} takes a whole number of 1 or more")
        return int(text) if text else None

    def options(self, version: str) -> argparse.Namespace:
        """Answers --help and --version and exits, or returns the options."""
        words = sys.argv[1:]
        end = words.index("--") if "--" in words else len(words)
        options = self.parse_intermixed_args(words[:end])
        if options.help or options.version:
            print(self.text if options.help else f"{messages.program} {version}\n", end="")
            sys.exit(0)
        for name in self.single + self.repeated:
            if "" in getattr(options, name):
                self.error(f"--{name} is empty")
        for name in self.single:
            values = getattr(options, name)
            if len(values) > 1:
                self.error(f"--{name} is given more than once")
            setattr(options, name, values[0] if values else None)
        options.threads = self.count("threads", options.threads)
        options.files += words[end + 1:]
        if "" in options.files:
            self.error("a file's name is empty")
        return options


def prepare_numerics() -> None:
    """Call this before numpy or matplotlib is imported."""
    os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
    # No window is opened, and a backend that a notebook has left here may not exist.
    os.environ.pop("MPLBACKEND", None)


class Stopped(BaseException):
    """Carries a signal through the code that removes partial files."""


def stop(number: int, frame: FrameType | None) -> None:
    raise Stopped(number)


def start(tool: str, version: str, folder: Path) -> int:
    """Runs `main` of the tool's package, and returns the exit status."""
    messages.program = f"mldpm-{tool}"
    logging.disable(logging.WARNING)
    if not sys.warnoptions:
        warnings.simplefilter("ignore")
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, stop)
    try:
        importlib.import_module(f"mldpm.{tool}.main").main(Launch(version, folder))
    except Stopped as stopped:
        signal.signal(stopped.args[0], signal.SIG_DFL)
        signal.raise_signal(stopped.args[0])
    except Failure as failure:
        say(str(failure))
        return failure.status
    except ImportError as error:
        say(f"{sys.executable} cannot import {error.name}.\n  It must be Python 3.11 or later, with h5py, "
            "matplotlib, scipy and charset_normalizer (on Debian: python3-h5py python3-matplotlib "
            "python3-scipy python3-charset-normalizer).")
        return 1
    except Exception as error:
        if sys.flags.dev_mode:
            raise
        say(f"could not finish: {error!r}.\n  PYTHONDEVMODE=1 shows where it failed.")
        return 1
    return 0
