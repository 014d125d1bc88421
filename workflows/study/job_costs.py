"""The threads, memory and time that a job asks for, from its specimen and the length of its test."""
import functools
import json
import math
import os
import subprocess
from pathlib import Path
from typing import Any

from study_settings import Study

FACETS_PER_THREAD = 1e6
MOST_THREADS = 8
SOLVE_SECONDS_PER_FACET_STEP = 3e-9
LIGHT_SECONDS_PER_FACET = 1e-6
# Room for a slower machine, and for the Snakemake that starts the tool within a cluster job.
MEMORY_MARGIN, BASE_MEGABYTES = 1.5, 300
TIME_MARGIN, BASE_MINUTES = 4, 5


@functools.cache
def estimate(size: str) -> dict[str, int]:
    """What mldpm-gen expects of the study's case at one size."""
    case = "".join(Path(".requested", name).read_text() for name in ["mesh.toml", "test.toml"])
    done = subprocess.run(["mldpm-gen", "-", "--estimate", "--json", "--set", f"specimen.diameter={size}"],
                          input=case, text=True, capture_output=True)
    # A case that the tools refuse gets a small job, which then fails with their own message.
    return {"facets": 1, "steps": 0, "memory": 0, **json.loads(done.stdout or "{}")}


def facets(size: str) -> int:
    return estimate(size)["facets"]


def megabytes(needed: int, attempt: int) -> int:
    return math.ceil(attempt * (BASE_MEGABYTES + MEMORY_MARGIN * needed / 1e6))


def minutes(seconds: float, attempt: int) -> int:
    return attempt * math.ceil(BASE_MINUTES + TIME_MARGIN * seconds / 60)


class Costs:
    """Snakemake passes these methods their arguments by name. Meshing and post-processing are quick."""

    def __init__(self, study: Study) -> None:
        self.study = study

    def solve_threads(self, wildcards: Any) -> int:
        study, own = self.study, facets(wildcards["size"])
        threads = min(MOST_THREADS, math.ceil(own / FACETS_PER_THREAD))
        if study.cores is not None:
            # One thread to a job is the most efficient, so a run takes only its share of the study's work.
            total = sum(map(facets, study.sizes)) * len(study.seeds) * len(study.confinements)
            threads = min(threads, math.floor(study.cores * (own / total)))
            if (limit := os.environ.get("OMP_NUM_THREADS", "")).isdecimal():
                threads = min(threads, int(limit))
        return max(1, threads)

    def memory(self, wildcards: Any, attempt: int) -> int:
        """The same for every job, since mldpm-gen refuses a mesh whose run would not fit."""
        return megabytes(estimate(wildcards["size"])["memory"], attempt)

    def solve_minutes(self, wildcards: Any, threads: int, attempt: int) -> int:
        # Threads share the memory's bandwidth, so count on no more than the root of their number.
        size = wildcards["size"]
        seconds = SOLVE_SECONDS_PER_FACET_STEP * facets(size) * estimate(size)["steps"] / math.sqrt(threads)
        return minutes(seconds, attempt)

    def light_minutes(self, wildcards: Any, attempt: int) -> int:
        return minutes(LIGHT_SECONDS_PER_FACET * facets(wildcards["size"]), attempt)
