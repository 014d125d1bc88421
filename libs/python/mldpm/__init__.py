"""Reads the files of the mldpm tools. `read` and what it returns are public; the rest serves the tools."""
import os
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .stage_file import StageFile


def read(path: str | os.PathLike[str]) -> "StageFile":
    """Opens the HDF5 file of any stage. Raises ValueError if it is unreadable, damaged or of another kind."""
    # Imported late, since --help and the planning of a study must work without numpy and h5py.
    from .stage_file import StageFile
    return StageFile(os.fspath(path))
