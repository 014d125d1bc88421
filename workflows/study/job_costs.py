"""The threads, memory and time that a job asks for, from its specimen and the length of its test."""
import functools
import math
import os
import re
import subprocess
from typing import Any

from study_settings import Study

FACETS_PER_THREAD = 1e6
MOST_THREADS = 8
SOLVE_BYTES_PER_FACET = 150
LIGHT_BYTES_PER_FACET = 75
SOLVE_SECONDS_PER_FACET_STEP = 3e-9
LIGHT_SECONDS_PER_FACET = 1e-6
# The steps of the built-in test, and its displacement in m.
USUAL_STEPS, USUAL_DISPLACEMENT = 10_000, 24e-6
# The displacement at the peak over the height. The built-in shale at 14.5 MPa has 0.0098 at 0.5 mm, and less
# in a larger specimen or under a lower confinement.
PEAK_STRAIN = 0.01
# Room for a slower machine, and for the Snakemake that starts the tool within a cluster job.
MEMORY_MARGIN, BASE_MEGABYTES = 1.5, 300
TIME_MARGIN, BASE_MINUTES = 4, 5

METRES = {"m": 1, "cm": 1e-2, "mm": 1e-3, "um": 1e-6, "nm": 1e-9}


def case_values(*arguments: str) -> dict[str, float]:
    """The numbers and lengths of a case, defaults included, in SI units."""
    text = subprocess.run(["mldpm-gen", "--print-case", *arguments], check=True, text=True,
                          stdout=subprocess.PIPE).stdout
    pattern = rf'^(?:# )?(\w+) = "?([0-9.e+-]+)(?: ({"|".join(METRES)})")?$'
    return {key: float(number) * METRES.get(unit, 1) for key, number, unit in re.findall(pattern, text, re.M)}


def estimate_facets(case: dict[str, float]) -> float:
    diameter, height, exponent = case["diameter"], case["height"], case["fractal_exponent"]
    smallest, largest = case["min_diameter"], case["max_diameter"]
    # The share of the grains' volume that is finer than d is (d / largest)^(3 - exponent).
    grains = (1.5 * diameter**2 * height * case["volume_fraction"] * (3 - exponent) / exponent
              * ((largest / smallest)**exponent - 1) / largest**3)
    surface_nodes = math.pi * diameter * (height + diameter / 2) / case["surface_spacing"]**2
    # The tetrahedra per node were counted in the built-in case, at 0.5 and 0.8 mm.
    return 12 * (6.7 * grains + 2.6 * surface_nodes)


def estimate_steps(test: dict[str, float], height: float) -> float:
    """Errs on the high side for a long test, whose steps lengthen past the peak."""
    if "steps" in test:
        return test["steps"]
    travel = test.get("displacement", 0)
    if "slip_past_peak" in test:
        travel = max(travel, PEAK_STRAIN * height + test["slip_past_peak"])
    # A shorter test saves little, since the steps are shortest before the peak.
    return USUAL_STEPS * max(1, travel / USUAL_DISPLACEMENT)


@functools.cache
def specimen(size: str) -> dict[str, float]:
    return case_values(".requested/mesh.toml", "--set", f"specimen.diameter={size}")


def facets(size: str) -> float:
    return estimate_facets(specimen(size))


@functools.cache
def steps(size: str) -> float:
    return estimate_steps(case_values(".requested/test.toml"), specimen(size)["height"])


def megabytes(size: str, bytes_per_facet: float, attempt: int) -> int:
    return math.ceil(attempt * (BASE_MEGABYTES + MEMORY_MARGIN * bytes_per_facet * facets(size) / 1e6))


def minutes(seconds: float, attempt: int) -> int:
    return attempt * math.ceil(BASE_MINUTES + TIME_MARGIN * seconds / 60)


class Costs:
    """Snakemake passes these methods their arguments by name. Meshing and post-processing are light."""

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

    def solve_memory(self, wildcards: Any, attempt: int) -> int:
        return megabytes(wildcards["size"], SOLVE_BYTES_PER_FACET, attempt)

    def solve_minutes(self, wildcards: Any, threads: int, attempt: int) -> int:
        # Threads share the memory's bandwidth, so count on no more than the root of their number.
        size = wildcards["size"]
        seconds = SOLVE_SECONDS_PER_FACET_STEP * facets(size) * steps(size) / math.sqrt(threads)
        return minutes(seconds, attempt)

    def light_memory(self, wildcards: Any, attempt: int) -> int:
        return megabytes(wildcards["size"], LIGHT_BYTES_PER_FACET, attempt)

    def light_minutes(self, wildcards: Any, attempt: int) -> int:
        return minutes(LIGHT_SECONDS_PER_FACET * facets(wildcards["size"]), attempt)
