"""What the nodes of the Slurm partition offer."""
import os
import re
import subprocess
from collections import Counter
from dataclasses import dataclass


@dataclass(frozen=True)
class NodeKind:
    megabytes: int
    cores: int
    count: int


def ask(*command: str) -> str:
    """What one of Slurm's commands prints, without the filters that the environment may set."""
    unfiltered = {name: text for name, text in os.environ.items() if not name.startswith("SINFO_")}
    try:
        return subprocess.run(command, env=unfiltered, text=True, errors="replace", capture_output=True,
                              timeout=60).stdout
    except (OSError, subprocess.TimeoutExpired):
        return ""


def usable(node: str) -> tuple[int, int]:
    """The megabytes and cores that a job can have, from a node's line in scontrol's listing."""
    def number(name: str) -> int:
        found = re.search(rf" {name}=(\d+)", node)
        return int(found[1]) if found else 0

    # Slurm has CPUEfctv from version 22.05 on.
    cores = number("CPUEfctv") or number("CPUTot") - number("CoreSpecCount") * number("ThreadsPerCore")
    return number("RealMemory") - number("MemSpecLimit"), max(1, cores)


def node_kinds() -> list[NodeKind]:
    """Of the partitions in SBATCH_PARTITION, or else of the default one. None if Slurm does not say."""
    wanted = list(filter(None, os.environ.get("SBATCH_PARTITION", "").split(",")))
    rows = re.findall(r"(?m)^(\S+?)(\*?) (\S+)$", ask("sinfo", "--noheader", "--Node", "--format=%P %N"))
    if not rows:
        return []
    # sinfo cannot show what a node reserves for the system.
    nodes = dict(re.findall(r"(?m)^NodeName=(\S+)(.*)", ask("scontrol", "--oneliner", "show", "nodes")))
    counts = Counter((partition, *usable(nodes.get(name, ""))) for partition, is_default, name in rows
                     if (partition in wanted if wanted else is_default))
    # A node whose memory has not been configured reports 1 MB.
    return [NodeKind(megabytes, cores, count) for (_, megabytes, cores), count in counts.items()
            if megabytes > 1]
