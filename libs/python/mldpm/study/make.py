"""Shares out the cores, and starts a second Make on the plan's rules, inside the study's folder.

workflows/Makefile hands over its settings in the environment, since Make cannot spell every path in a rule.
"""
import fcntl
import functools
import os
import re
import signal
from collections.abc import Iterator
from pathlib import Path

from ..case import Case
from . import calibration, folder, settings
from .entries import refusal
from .plan import Plan

COUNT = r"[1-9][0-9]{0,5}"


def rules(plan: Plan) -> Iterator[str]:
    yield "SHELL := bash\n.SHELLFLAGS := -o pipefail -c\n.PHONY: all"
    yield f"all: {' '.join(plan.goals)}"
    # These are large. Once deleted, they are made again only if something needs them.
    yield ".SECONDARY: " + " ".join(name for name, job in plan.jobs.items() if job.rule in ("mesh", "solve"))
    for job in plan.jobs.values():
        # Patterns are how a Make before 4.3 is told that one command writes two files.
        targets = ["%".join(name.rsplit(".", 1)) for name in job.outputs] if job.outputs[1:] else job.outputs
        flags = ' --checkpoint-every "$$CHECKPOINT_EVERY" $(STUDY_QUIET)' * (job.rule == "solve")
        yield f"{' '.join(targets)}: {' '.join(job.inputs)}\n\t@mkdir -p $(@D)\n\t{job.command}{flags}"


def given_settings() -> dict[str, str]:
    known = [*(name.upper() for name in settings.DEFAULTS), "CORES"]
    names = os.environ.get("STUDY_GIVEN", "").split()
    for name in names:
        if name not in known:
            raise refusal(f'there is no setting "{name}".', f"Choose from {', '.join(known)}.")
    return {name.lower(): os.environ[name] for name in names}


def share_cores(cores: str, runs: int) -> int:
    """Sets the jobs' threads in the environment, and returns how many jobs run at once."""
    most_threads = os.environ.pop("OMP_NUM_THREADS", "")
    usable = int(cores) if cores else Case().threads

    # The second Make gets no more jobs than there are cores, and so cannot share the first one's job server.
    flags = os.environ.get("MAKEFLAGS", "").split()
    asked = next((flag[2:] or str(usable) for flag in reversed(flags) if flag.startswith("-j")), "1")
    os.environ["MAKEFLAGS"] = " ".join(flag for flag in flags if not flag.startswith(("-j", "--jobserver")))
    jobs = min(int(asked), usable, runs)
    threads = min(usable // jobs, int(most_threads) if re.fullmatch(COUNT, most_threads) else usable)
    # Several progress bars would overwrite each other.
    os.environ.update(OMP_NUM_THREADS=str(threads), STUDY_QUIET="--quiet" * (jobs > 1 and os.isatty(2)))
    return jobs


def goal_within(out: Path) -> str:
    """The user may name a file from the working folder, or from the study's."""
    asked = os.environ["STUDY_GOAL"]
    goal = Path(asked).resolve()
    if out in goal.parents and not out.samefile("."):
        return str(goal.relative_to(out))
    return asked.removeprefix(f"{out}/")


@functools.cache
def lock(out: str) -> None:
    """The lock is taken once, and lasts as long as any job does. A file system without locks passes."""
    descriptor = os.open(os.path.join(out, ".requested/lock"), os.O_WRONLY | os.O_CREAT, 0o666)
    os.set_inheritable(descriptor, True)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError as error:
        raise refusal(f"another Make is at work in {out}.", "Wait for it, or choose another OUT.") from error
    except OSError:
        pass


def start(program: str, version: str) -> None:
    given = given_settings()
    cores = given.pop("cores", "")
    if cores and not re.fullmatch(COUNT, cores):
        raise refusal(f'CORES is "{cores}".', "Give a whole number of 1 or more.")
    is_dry_run = bool(re.match(r"[A-Za-z]*[nq]", os.environ.get("MAKEFLAGS", "")))
    plan = calibration.plan_of(given, version, int(cores) if cores else None, is_dry_run, lock)
    study = plan.study
    jobs = share_cores(cores, sum(job.rule == "solve" for job in plan.jobs.values()))
    folder.request(plan)
    if not is_dry_run:
        lock(study.out)
    makefile = folder.keep(study.out, "".join(f"{rule}\n" for rule in rules(plan)), "mk")
    goal = goal_within(Path(study.out).resolve())
    os.environ["CHECKPOINT_EVERY"] = study.checkpoint_every
    os.chdir(study.out)
    for number in (signal.SIGPIPE, signal.SIGXFSZ):  # Python ignores these, and the jobs would inherit that
        signal.signal(number, signal.SIG_DFL)
    os.execvp(program, [program, "--no-print-directory", f"--jobs={jobs}", f"--file={makefile}", "--", goal])
