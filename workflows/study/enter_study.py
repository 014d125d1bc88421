"""Has mldpm-study plan the Snakefile's study, and moves into its folder.

Snakemake's Python need not be the one that has the package mldpm, so this only starts that tool.
"""
import json
import os
import re
import subprocess
import sys
from pathlib import Path
from typing import Any, NamedTuple, NoReturn

HERE = Path(__file__).resolve().parent
# The flags with which Snakemake only looks at a study. It does not tell a Snakefile of them.
RUNS_NO_JOB = re.compile(r"-[fFkpr]*[nlSD][A-Za-z]*\d*|--(dry-?run|unlock|lint|list[a-z-]*"
                         r"|(detailed-)?summary|(d3)?dag|(rule|file)graph)(=.*)?")


class Invocation(NamedTuple):
    """What Snakemake was started with."""

    is_local: bool
    config_words: list[str]


def invocation_of(workflow: Any) -> Invocation:
    if hasattr(workflow, "run_local"):  # Snakemake 7
        return Invocation(workflow.run_local, workflow.config_args or [])
    # Later versions choose their executor after they have read the Snakefile. One for a cluster needs --jobs,
    # which a local one takes for --cores.
    return Invocation(workflow.resource_settings.nodes is None, workflow.config_settings.config_args or [])


def stop() -> NoReturn:
    """Snakemake would catch SystemExit, and bury the message under a traceback."""
    sys.stderr.flush()
    os._exit(2)


def as_text(value: object) -> str:
    if isinstance(value, list):
        return " ".join(map(str, value))
    return "" if value is None else str(value)


def read_settings(started: Invocation, config: dict[str, object]) -> dict[str, str]:
    settings = {name: as_text(value) for name, value in config.items()}
    # Snakemake reads --config as YAML, which turns the folder 1.10 into 1.1 and "run #2" into "run".
    for argument in started.config_words:
        name, _, text = argument.partition("=")
        if name in ("out", "case", "table"):
            settings[name] = text
    return settings


def check_safe_in_job_scripts(texts: list[str]) -> None:
    """Snakemake quotes a cluster job's arguments as Python does, which a shell reads otherwise."""
    for text in texts:
        if re.search(r"""['"`$\\]""", text) or not text.isprintable():
            print(f"study: Snakemake cannot pass {text} to a cluster job unchanged.\n"
                  "  Use a name without quotes, $, backslashes and control characters.", file=sys.stderr)
            stop()


def make_plan(workflow: Any, started: Invocation, settings: dict[str, str]) -> str:
    """Returns the plan's file."""
    if not started.is_local:
        check_safe_in_job_scripts([
            os.getcwd(),
            str(HERE),
            os.path.realpath(settings.get("out", "")), *started.config_words,
            *map(str, workflow.overwrite_configfiles or [])])
    cores = [f"--threads={workflow.cores}"] if started.is_local else []
    action = "preview" if any(map(RUNS_NO_JOB.fullmatch, sys.argv[1:])) else "plan"
    planned = subprocess.run([HERE / "start.sh", action, *cores, "--",
                              *(f"{name}={text}" for name, text in settings.items())], stdout=subprocess.PIPE)
    if planned.returncode != 0:
        stop()
    answer = json.loads(planned.stdout)
    # The Slurm profile's scripts are here.
    os.environ["PATH"] = f"{answer['path']}:{HERE}"
    return str(answer["plan"])


def enter_study(workflow: Any, config: dict[str, object]) -> tuple[dict[str, Any], str]:
    """Returns the plan, and mldpm-run's flag for its messages.

    Snakemake then works inside the folder, so that no rule has to spell its name, and each study has its own
    lock.
    """
    # A cluster job reads the Snakefile again, when the case may have been edited. It inherits the
    # environment.
    in_job = "--target-jobs" in sys.argv
    started = invocation_of(workflow)
    if not in_job:
        os.environ["MLDPM_PLAN"] = make_plan(workflow, started, read_settings(started, config))
    plan = Path(os.environ["MLDPM_PLAN"])
    os.chdir(plan.parents[1])

    side_by_side = started.is_local and not in_job and workflow.cores > 1
    # Several progress bars would overwrite each other.
    return json.loads(plan.read_text()), "--quiet" if side_by_side and sys.stderr.isatty() else ""
