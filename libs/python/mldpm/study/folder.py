"""What a plan leaves in the study's folder."""
import contextlib
import hashlib
import json
import os
import re
import shutil
from pathlib import Path

from .. import files
from .closure import LAW_FILES
from .entries import refusal
from .plan import Plan

# What the start of each kind of file that a study writes holds. A report's is part of its security policy.
MARKS = {".toml": b"# for mldpm", ".h5": b"\x89HDF", ".csv": b"displacement_m,",
         ".html": b"; img-src data:; style-src ", ".txt": b"",
         **dict.fromkeys(LAW_FILES.values(), b" mldpm-scale ")}


def looks_written_by_study(path: str) -> bool:
    with contextlib.suppress(OSError), open(path, "rb") as file:
        start = file.read(1024)
        name = os.path.basename(path)
        return not start or MARKS[name if name in MARKS else os.path.splitext(name)[1]] in start
    return False


def check_own(plan: Plan) -> None:
    """Raises InputError if a job would replace a file that is not the study's.

    A plan is kept only once it has passed this check, so a file of the study's is named in a kept plan. That
    plan may never have been carried out, so the file must also look like what its job writes.
    """
    out = plan.study.out
    planned = {word for kept in Path(out, ".requested").glob("plan-*")
               for word in re.split(r"""[\s"':]+""", kept.read_text(encoding="utf-8"))}
    for name in (name for job in plan.jobs.values() for name in job.outputs):
        path = os.path.join(out, name)
        is_own = not planned.isdisjoint([name, json.dumps(name).strip('"')]) and looks_written_by_study(path)
        if os.path.lexists(path) and (not is_own or files.same(path, plan.study.case_name)):
            cause = "is its case" if is_own else "it did not write"
            raise refusal(f"the study would replace {path}, which {cause}.",
                          "Choose another folder for the study, or move that file.")


def create(out: str) -> None:
    try:
        Path(out, ".requested").mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise refusal(f"cannot make the folder {out}: {error.strerror}.", "Choose another.") from error


def request(plan: Plan) -> None:
    """Writes each of the plan's inputs into .requested/.

    One is newer there than its copy in inputs/ only if the two differ. The workflows make the copies, so a
    dry run outdates nothing.
    """
    check_own(plan)
    out = plan.study.out
    create(out)
    for name, text in plan.inputs.items():
        wanted, copy = Path(out, ".requested", name), Path(out, "inputs", name)
        content = text.encode()
        if copy.exists() and copy.read_bytes() == content:
            shutil.copy2(copy, wanted)
            continue
        wanted.write_bytes(content)
        # The clock may be coarse, or behind that of the machine which made the copy.
        if copy.exists() and wanted.stat().st_mtime_ns <= copy.stat().st_mtime_ns:
            os.utime(wanted, ns=(copy.stat().st_mtime_ns + 10**9,) * 2)


def keep(out: str, text: str, suffix: str) -> str:
    """Saves a plan under a name of its own, so that a later one leaves the jobs in a queue theirs.

    Returns its path within the folder.
    """
    name = f".requested/plan-{hashlib.sha256(text.encode()).hexdigest()[:12]}.{suffix}"
    files.write_all({os.path.join(out, name): text.encode()}, None)
    return name
