"""Compression under a confinement, which may be 0."""
from collections.abc import Iterator

from ..canvas import Plot
from ..curves import curves
from ..measurements import Laboratory
from ..quantities import COMPACTION, STRAIN
from ..results import Run


def plots(runs: list[Run], laboratory: Laboratory) -> Iterator[Plot]:
    yield from curves("volumetric-strain", "Volumetric strain, positive as the specimen shrinks. The curve "
                      "turns down where cracks begin to dilate it.",
                      STRAIN, COMPACTION.called("Volumetric strain"), runs, laboratory)
