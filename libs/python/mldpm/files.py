"""Opens the inputs, and writes the outputs whole or not at all."""
import contextlib
import glob
import hashlib
import io
import os
import secrets
import shutil
import sys
from typing import BinaryIO

from .messages import Failure, InputError


def label(path: str) -> str:
    return "standard input" if path == "-" else path


def open_input(path: str) -> BinaryIO:
    """A stream that can seek, also for a pipe."""
    try:
        if path == "-":
            return io.BytesIO(sys.stdin.buffer.read())
        if os.path.isfile(path):
            return open(path, "rb")
        with open(path, "rb") as stream:
            return io.BytesIO(stream.read())
    except OSError as error:
        raise InputError(f"cannot read {label(path)}: {error.strerror}.") from error


def read_input(path: str) -> bytes:
    with open_input(path) as stream:
        return stream.read()


def same(first: str | int, second: str | int) -> bool:
    try:
        return os.path.samestat(os.stat(first), os.stat(second))
    except OSError:
        return False


def is_standard_output(path: str) -> bool:
    return path in ("-", "/dev/stdout") or (path != os.devnull and same(path, 1))


def check_standard_input(inputs: list[str], cure: str) -> None:
    if inputs.count("-") > 1:
        raise InputError("only one input can come from standard input.\n  Name a file for the other.")
    if "-" in inputs and os.isatty(0):
        raise InputError(f"standard input is a terminal.\n  {cure}")


def check_standard_output(output: str, content: str, json: bool) -> None:
    if is_standard_output(output) and json:
        raise InputError(f"--json and {content} would both go to standard output.\n"
                         "  Name a file, as in -o FILE.")


def check_writable(folder: str, path: str) -> None:
    if not os.path.isdir(folder):
        raise InputError(f"cannot write {path}: there is no folder {folder}.\n  Create it first.")
    if not os.access(folder, os.W_OK | os.X_OK):
        raise InputError(f"cannot write {path}: the folder {folder} is read-only.")


def check_output(path: str, inputs: list[str], is_case: bool = False) -> None:
    for source in inputs:
        if same(1 if path == "-" else path, 0 if source == "-" else source) and not is_stream(path):
            raise InputError(f"the output ({path}) is the same file as the input ({label(source)}).\n"
                             "  Give the output another name.")
    if os.path.isdir(path) or path.endswith("/"):
        raise InputError(f"cannot write {path}: it is a folder.\n  Name a file in it.")
    if is_stream(path):
        return
    check_writable(os.path.dirname(os.path.realpath(path)), path)
    if os.path.exists(path) and not os.access(path, os.W_OK):
        raise InputError(f"cannot write {path}: it is read-only.")
    if path.endswith(".toml") and os.path.exists(path) and not is_case:
        raise InputError(f"will not replace {path}, which is a case file.\n  Give the output another name.")
    # `mldpm-report -o *.h5` would otherwise put the page in place of the first result.
    with contextlib.suppress(OSError), open(path, "rb") as old:
        # HDF5's own part of a file may follow a block of the user's, of 512 bytes times a power of 2.
        if any(os.pread(old.fileno(), 4, at) == b"\x89HDF" for at in [0, *(512 << k for k in range(31))]):
            raise InputError(f"the output ({path}) is an HDF5 file.\n  Give it another name.")


def of_specimen(path: str) -> list[str]:
    """The files that a case's specimen.file stands for: a surface, or those of an imported mesh."""
    if not path:
        return []
    return [path, *(name for part in ["-data-*", "-para-*"] for name in glob.glob(glob.escape(path) + part))]


def fingerprint(paths: list[str]) -> str:
    """A hash of the files' contents, which changes whenever one of them is edited, added or removed."""
    hashes = [hashlib.sha256(read_input(path)).digest() for path in sorted(paths) if os.path.isfile(path)]
    return hashlib.sha256(b"".join(hashes)).hexdigest()[:16]


def check_folder(folder: str, page: str) -> None:
    if os.path.realpath(folder) == os.path.realpath(page):
        raise InputError(f"the page and the figures' folder are both {folder}.\n  Give each its own name.")
    if os.path.lexists(folder) and not os.path.isdir(folder):
        raise InputError(f"cannot write the figures into {folder}: it is not a folder.")
    check_writable(folder if os.path.isdir(folder) else os.path.dirname(os.path.realpath(folder)), folder)


def is_stream(path: str) -> bool:
    """Standard output, a pipe or a device, which cannot be replaced by renaming."""
    return is_standard_output(path) or (os.path.exists(path) and not os.path.isfile(path))


def write_all(contents: dict[str, bytes], folder: str | None) -> None:
    """Puts no file in place until all are on the disk. Makes `folder` if it is missing."""
    partial: dict[str, str] = {}
    made = None
    path = folder
    try:
        if folder and not os.path.isdir(folder):
            os.mkdir(folder)
            made = folder
        for path, content in contents.items():
            if is_stream(path):
                standard = is_standard_output(path)
                with open(1 if standard else path, "wb", closefd=not standard) as stream:
                    stream.write(content)
                continue
            parent, name = os.path.split(os.path.realpath(path))
            partial[path] = os.path.join(parent, f".{name[:50]}.{secrets.token_hex(4)}.partial")
            with open(partial[path], "xb") as stream:
                stream.write(content)
                stream.flush()
                os.fsync(stream.fileno())
            if os.path.exists(path):
                shutil.copymode(path, partial[path])
        for path, hidden in partial.items():
            os.replace(hidden, os.path.realpath(path))
    except OSError as error:
        target = "standard output" if path == "-" else path
        raise Failure(f"cannot write {target}: {error.strerror}.") from error
    finally:
        for hidden in partial.values():
            with contextlib.suppress(OSError):
                os.unlink(hidden)
        if made and not os.listdir(made):
            os.rmdir(made)
