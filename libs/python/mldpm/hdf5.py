"""Opens the tools' HDF5 files, and reads their attributes and tables."""
import contextlib
from collections.abc import Iterator
from typing import Any

import h5py
import numpy as np

from .arrays import Columns
from .files import label, open_input
from .messages import InputError

FORMAT_VERSION = 1
STAGES = ["gen", "dual", "run", "post", "scale"]


def text(value: Any) -> str:
    return value.decode(errors="surrogateescape") if isinstance(value, bytes) else str(value)


def texts(group: h5py.Group, name: str) -> list[str]:
    values = group.attrs.get(name, [])
    return [] if isinstance(values, h5py.Empty) else [text(value) for value in np.atleast_1d(values)]


def numbers(group: h5py.Group, *required: str) -> dict[str, float]:
    found = {name: float(value) for name, value in group.attrs.items() if isinstance(value, np.number)}
    for name in required:
        if not np.isfinite(found.get(name, np.nan)):
            raise ValueError(f"{group.name} has no finite {name}")
    return found


def table(group: h5py.Group, *required: str) -> Columns:
    columns = {name: np.asarray(group[name], dtype=float) for name in [*required, *group]}
    if len({values.shape for values in columns.values()}) > 1 or any(v.ndim != 1 for v in columns.values()):
        raise ValueError(f"the columns of {group.name} differ in length")
    return columns


def numbered(root: h5py.Group, name: str) -> list[h5py.Group]:
    return [root[name][key] for key in sorted(root.get(name, []), key=int)]


def check_texts(root: h5py.Group) -> None:
    """Raises ValueError if the cases and commands do not match the file's checksum.

    That is the 64-bit FNV-1a hash of libs/stages/hash.h, over each text's bytes and then its length.
    """
    state = 0xcbf29ce484222325
    for item in [text(root.attrs["case"]), text(root.attrs["resolved_case"]), *texts(root, "commands")]:
        content = item.encode(errors="surrogateescape")
        for value in [*content, len(content)]:
            state = (state ^ value) * 0x100000001b3 % 2**64
    if "text_checksum" in root.attrs and text(root.attrs["text_checksum"]) != f"{state:016x}":
        raise ValueError("its case or commands do not match the attribute text_checksum")


@contextlib.contextmanager
def opened(path: str, cure: str) -> Iterator[h5py.File]:
    """The file of any stage. Whatever fails while it is read becomes an InputError that names it."""
    with open_input(path) as stream:
        start = stream.read(4)
        if start != b"\x89HDF":
            raise InputError(f"{label(path)} is {'not an HDF5 file' if start else 'empty'}; {cure}.")
        try:
            with h5py.File(stream, "r") as root:
                if root.attrs.get("format_version", 0) > FORMAT_VERSION:
                    raise InputError(f"{label(path)} is in a newer format than this version reads; "
                                     "update mldpm.")
                if text(root.attrs.get("stage", "")) not in STAGES:
                    raise InputError(f"{label(path)} is an HDF5 file of another kind; {cure}.")
                yield root
        except InputError:
            raise
        except (OSError, KeyError, ValueError, TypeError, AttributeError, RuntimeError) as error:
            cause = str(error.args[-1] if error.args else error).partition("\n")[0]
            raise InputError(f"{label(path)} is damaged or incomplete: {cause}; make it again.") from error
