"""Calibrates a study's case to a laboratory's table, before the jobs are planned from the fitted case.

Each fit is kept in .fit/ under a hash of all that it depends on. The study's folder shows a copy of the one
in use, so a file there is the study's own only if it equals a kept one.
"""
import hashlib
import os
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

from .. import files
from ..case import Case, to_toml
from ..messages import Failure, InputError, say
from . import folder, settings
from .entries import DIAMETER, SEED, refusal
from .plan import Plan

SHOWN = ["fitted.toml", "fit.html"]


def hash_of_inputs(case: Case, table: str, version: str) -> str:
    """Raises InputError if the table cannot be understood."""
    if not os.path.isfile(table):
        raise refusal(f"there is no table at {table}.", "Name a file of laboratory tests.")
    # Imported late, since a study without a table must be planned without numpy.
    from ..fit import table_rows
    read = [table, *table_rows.read(table, [], case).curve_files,
            *files.of_specimen(case["specimen.file"].plain)]
    parts = [version, to_toml(case.given()), *(files.fingerprint([path]) for path in read)]
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:16]


def check_own(path: Path, inputs: list[str]) -> None:
    kept = [fit.read_bytes() for fit in path.parent.joinpath(".fit").glob(f"*{path.suffix}")]
    if any(files.same(str(path), name) for name in inputs):
        cause = "is an input of its fit"
    elif os.path.lexists(path) and not (path.is_file() and path.read_bytes() in kept):
        cause = "it did not write, or which has been edited"
    else:
        return
    raise refusal(f"the study would replace {path}, which {cause}.",
                  "Choose another folder for the study, or move that file.")


def fit(case: Case, table: str, fitted: Path, cores: int | None) -> None:
    """Writes the fitted case and its page. The runs are kept beside them, so that a stopped fit resumes."""
    fitted.parent.mkdir(exist_ok=True)
    command = ["mldpm-fit", f"--output={fitted}", f"--report={fitted.with_suffix('.html')}",
               f"--work={fitted.with_name('runs')}", *[f"--threads={cores}"] * bool(cores), "-", table]
    try:
        status = subprocess.run(command, input=to_toml(case.given()).encode(errors="surrogateescape"),
                                stdout=sys.stderr).returncode
    except OSError as error:
        raise Failure(f"cannot start mldpm-fit: {error.strerror}.\n  Put its folder on the PATH.") from error
    if status != 0:
        raise (InputError if status == 2 else Failure)("the calibration failed, so no job was started.")


def plan_of(given: dict[str, str], version: str, cores: int | None, is_dry_run: bool,
            lock: Callable[[str], None] | None = None) -> Plan:
    """Checks the settings, and returns the plan of the case, which is calibrated first if there is a table.

    A dry run starts no fit. If one is due, its plan is that of the case as it was given. `lock` is called
    with the folder before a fit starts.
    """
    plan = Plan(settings.check(given), version)
    if not given.get("table"):
        return plan
    out, table, case = plan.study.out, os.path.abspath(given["table"]), Case.read(given.get("case"))
    fitted = Path(out, ".fit", f"{hash_of_inputs(case, table, version)}.toml").absolute()
    kept = {Path(out, name): fitted.with_suffix(Path(name).suffix) for name in SHOWN}
    folder.check_own(plan)
    for path in kept:
        check_own(path, [table, plan.study.case_name])
    if not all(path.exists() for path in kept.values()):
        if is_dry_run:
            say(f"the case would first be calibrated to {given['table']}.")
            return plan
        folder.create(out)
        if lock:
            lock(out)
        fit(case, table, fitted, cores)
    if not is_dry_run:
        for path in kept:  # a fit takes long enough for such a file to have appeared
            check_own(path, [])
        files.write_all({str(path): source.read_bytes() for path, source in kept.items()
                         if not path.exists() or path.read_bytes() != source.read_bytes()}, None)
    # The fit writes in the specimen that it chose, which must not displace the study's default lists.
    chosen = [key for key in (DIAMETER, SEED) if not case[key].set]
    return Plan(settings.check(given, Case.read(str(fitted)).changed({}, without=chosen)), version)
