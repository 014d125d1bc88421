"""What the nodes of the Slurm partition offer."""
import os
import re
import subprocess
from dataclasses import dataclass


@dataclass(frozen=True)
class NodeKind:
    megabytes: int
    cores: int
    count: int


def node_kinds() -> list[NodeKind]:
    """Of the partitions in SBATCH_PARTITION, or else of the default one. None if Slurm does not say."""
    unfiltered = {name: text for name, text in os.environ.items() if not name.startswith("SINFO_")}
    try:
        table = subprocess.run(["sinfo", "--noheader", "--exact", "--format=%P %m %c %D"],
                               env=unfiltered, text=True, capture_output=True, timeout=60).stdout
    except (OSError, subprocess.TimeoutExpired):
        return []
    wanted = list(filter(None, os.environ.get("SBATCH_PARTITION", "").split(",")))
    rows = re.findall(r"^(\S+?)(\*?) (\d+) (\d+) (\d+)$", table, re.MULTILINE)
    kinds = [NodeKind(*map(int, numbers)) for name, is_default, *numbers in rows
             if (name in wanted if wanted else is_default)]
    # A node whose memory has not been configured reports 1 MB.
    return [kind for kind in kinds if kind.megabytes > 1]
