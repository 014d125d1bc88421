"""The threads, memory and time that a job asks for, from its specimen and the length of its test."""
import functools
import math
import os
import shutil
from collections.abc import Iterator
from dataclasses import dataclass, replace

from ..case import ask_gen
from ..messages import Failure, InputError
from .cluster import NodeKind, node_kinds
from .plan import Job, Plan

FACETS_PER_THREAD = 1e6
MOST_THREADS = 8
SOLVE_SECONDS_PER_FACET_STEP = 3e-9
LIGHT_SECONDS_PER_FACET = 1e-6
# Room for a slower machine, and for the Snakemake that starts the tool within a cluster job.
MEMORY_MARGIN, BASE_MEGABYTES = 1.5, 300
# A run that leaves less room than this on a node is split over several.
LEAST_MARGIN = 1.15
TIME_MARGIN, BASE_MINUTES = 4, 5


@dataclass(frozen=True)
class Cost:
    threads: int
    megabytes: int
    minutes: list[int]  # on one thread, on two, and so on
    nodes: int = 1  # the threads are those of one rank, and the memory that of one node
    ranks_per_node: int = 1
    most_megabytes: int | None = None  # a node's, beyond which no later attempt may go


@functools.cache
def estimate(case: str) -> dict[str, int]:
    """A case that the tools refuse gets a small job, which then fails with their own message."""
    small = {"facets": 1, "steps": 0, "memory": 0}
    try:
        return small | ask_gen("-", "--estimate", "--json", case_text=case)
    except Failure:
        return small


def minutes(seconds: float) -> int:
    return math.ceil(BASE_MINUTES + TIME_MARGIN * seconds / 60)


def solve_threads(facets: int, all_facets: int, cores: int | None) -> int:
    threads = min(MOST_THREADS, math.ceil(facets / FACETS_PER_THREAD))
    if cores is not None:
        # One thread to a job is the most efficient, so a run takes only its share of the study's work.
        threads = min(threads, math.floor(cores * (facets / all_facets)))
        if (limit := os.environ.get("OMP_NUM_THREADS", "")).isdecimal():
            threads = min(threads, int(limit))
    return max(1, threads)


def on_one_node(job: Job, all_facets: int, cores: int | None) -> Cost:
    if not job.case:
        return Cost(1, 1000, [10])
    size = estimate(job.case)
    # The same for every job of a specimen, since the run needs the most.
    megabytes = math.ceil(BASE_MEGABYTES + MEMORY_MARGIN * size["memory"] / 1e6)
    if job.rule != "solve":
        return Cost(1, megabytes, [minutes(LIGHT_SECONDS_PER_FACET * size["facets"])])
    return Cost(solve_threads(size["facets"], all_facets, cores), megabytes, solve_minutes(size, 1))


def solve_minutes(size: dict[str, int], nodes: int) -> list[int]:
    # Threads share the memory's bandwidth, so count on no more than the root of their number.
    seconds = SOLVE_SECONDS_PER_FACET_STEP * size["facets"] * size["steps"] / nodes
    return [minutes(seconds / math.sqrt(count)) for count in range(1, MOST_THREADS + 1)]


def on_many_nodes(job: Job, kinds: list[NodeKind]) -> Cost:
    """The run takes as few whole nodes as hold it, of the kind that has the most memory in all."""
    size = estimate(job.case)
    node = max(kinds, key=lambda kind: (kind.count > 1, kind.count * kind.megabytes))
    if not shutil.which("mldpm-run-mpi"):
        raise InputError(f"{job.outputs[0]} needs about {size['memory'] / 1e9:.3g} GB, too much for a node "
                         f"of {node.megabytes / 1e3:.3g} GB, and there is no mldpm-run-mpi to split it.\n"
                         "  Build with -DMLDPM_MPI=ON, or name larger nodes in SBATCH_PARTITION.")
    nodes = max(2, min(node.count, math.ceil(MEMORY_MARGIN * size["memory"] / 1e6 / node.megabytes)))
    ranks = math.ceil(node.cores / MOST_THREADS)
    return Cost(node.cores // ranks, node.megabytes, solve_minutes(size, nodes), nodes, ranks, node.megabytes)


def of_jobs(plan: Plan, cores: int | None) -> Iterator[tuple[Job, Cost]]:
    """`cores` is what the jobs share, or None on a cluster."""
    all_facets = sum(estimate(job.case)["facets"] for job in plan.jobs.values() if job.rule == "solve")
    kinds = node_kinds() if cores is None else []
    most = max((kind.megabytes for kind in kinds), default=None)
    for job in plan.jobs.values():
        if most and job.rule == "solve" and LEAST_MARGIN * estimate(job.case)["memory"] > 1e6 * most:
            yield job, on_many_nodes(job, kinds)
        else:
            yield job, replace(on_one_node(job, all_facets, cores), most_megabytes=most)
