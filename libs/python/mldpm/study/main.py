"""The driver."""
import json
import os
from dataclasses import asdict
from pathlib import Path

from ..messages import InputError
from ..published import Published, read_rows
from ..shell import Launch
from . import arguments, calibration, costs, folder, make


def print_plan(words: list[str], cores: int | None, version: str, is_dry_run: bool) -> None:
    plan = calibration.plan_of(dict(word.partition("=")[::2] for word in words), version, cores, is_dry_run)
    study = plan.study
    folder.request(plan)
    jobs = {job.outputs[0]: asdict(job) | asdict(cost) for job, cost in costs.of_jobs(plan, cores)}
    text = json.dumps({"jobs": jobs, "goals": plan.goals, "checkpoint_every": study.checkpoint_every,
                       "law_files": list(plan.law_files.values())})
    file = os.path.join(os.path.realpath(study.out), folder.keep(study.out, text, "json"))
    print(json.dumps({"plan": file, "path": os.environ["PATH"]}))


def print_comparison(fits: str, data: str) -> None:
    try:
        lines = list(Published(Path(data)).beside(read_rows(Path(fits), ("fit",))))
    except OSError as error:
        raise InputError(f"cannot read {error.filename}: {error.strerror}.") from error
    except InputError:
        raise
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(f"{fits} is no table of fits.\n  Give the file of mldpm-scale --csv.") from error
    print("\n".join(lines))


def main(launch: Launch) -> None:
    options = arguments.parse(launch.version)
    # The jobs run in the study's folder, where a relative entry would mean another one.
    folders = [os.path.abspath(entry) for entry in os.get_exec_path()]
    os.environ["PATH"] = os.pathsep.join([*folders, str(launch.folder)])
    if options.action in ("plan", "preview"):
        print_plan(options.words, options.threads, launch.version, is_dry_run=options.action == "preview")
    elif options.action == "make":
        make.start(options.words[0], launch.version)
    else:
        print_comparison(*options.words)
