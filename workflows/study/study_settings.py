"""Takes the Snakefile's settings, has prepare.sh check them, and moves into the study's folder."""
import os
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn, Optional

HERE = Path(__file__).resolve().parent


@dataclass(frozen=True)
class Study:
    sizes: list[str]
    seeds: list[str]
    confinements: list[str]
    checkpoint_every: str
    quiet: str  # mldpm-run's flag, or nothing
    cores: Optional[int]  # what the jobs share; None on a cluster


def stop() -> NoReturn:
    """Snakemake would catch SystemExit, and bury the message under a traceback."""
    sys.stderr.flush()
    os._exit(2)


def refuse(cause: str, cure: str) -> NoReturn:
    print(f"study: {cause}\n  {cure}", file=sys.stderr)
    stop()


def as_text(value: object) -> str:
    if isinstance(value, list):
        return " ".join(map(str, value))
    return "" if value is None else str(value)


def read_settings(workflow: Any, config: dict[str, object], defaults: dict[str, str]) -> dict[str, str]:
    for name in config:
        if name not in defaults:
            refuse(f'there is no setting "{name}".', f"Choose from {', '.join(defaults)}.")
    settings = {name: as_text(config.get(name, default)) for name, default in defaults.items()}
    # Snakemake reads --config as YAML, which turns the folder 1.10 into 1.1 and "run #2" into "run".
    for argument in workflow.config_args or []:
        name, _, text = argument.partition("=")
        if name in ("out", "case"):
            settings[name] = text
    return settings


def check_safe_in_job_scripts(texts: list[str]) -> None:
    """Snakemake quotes a cluster job's arguments as Python does, which a shell reads otherwise."""
    for text in texts:
        if re.search(r"""['"`$\\]""", text) or not text.isprintable():
            refuse(f"Snakemake cannot pass {text} to a cluster job unchanged.",
                   "Use a name without quotes, $, backslashes and control characters.")


def enter_study(workflow: Any, config: dict[str, object], defaults: dict[str, str]) -> Study:
    """Works inside the folder, so that no rule has to spell its name, and each study has its own lock."""
    settings = read_settings(workflow, config, defaults)
    # A cluster job reads the Snakefile again, when the case may have been edited. It inherits the PATH.
    in_job = "--target-jobs" in sys.argv
    if not in_job:
        if not workflow.run_local:
            check_safe_in_job_scripts([os.getcwd(), str(HERE), os.path.realpath(settings["out"]),
                                       *(workflow.config_args or []),
                                       *map(str, workflow.overwrite_configfiles or [])])
        order = ["out", "case", "sizes", "seeds", "confinements", "radius", "checkpoint_every",
                 "slip_past_peak", "past_peak"]
        prepared = subprocess.run([HERE / "prepare.sh", *(settings[name] for name in order)],
                                  stdout=subprocess.PIPE)
        if prepared.returncode != 0:
            stop()
        # The Slurm profile's scripts are here.
        os.environ["PATH"] = f"{os.fsdecode(prepared.stdout.rstrip())}:{HERE}"
    os.chdir(settings["out"])

    cores = workflow.cores if workflow.run_local and not in_job else None
    side_by_side = cores is not None and cores > 1
    if side_by_side:
        os.environ["OMP_PROC_BIND"] = "false"  # bound threads would put every job on the same cores
    return Study(settings["sizes"].split(), settings["seeds"].split(), settings["confinements"].split(),
                 settings["checkpoint_every"],
                 # Several progress bars would overwrite each other.
                 quiet="--quiet" if side_by_side and sys.stderr.isatty() else "", cores=cores)
