"""A rising pressure on the whole surface."""
from collections.abc import Iterator

from ..canvas import Plot
from ..curves import curves, wet
from ..measurements import Laboratory
from ..quantities import COMPACTION, PORE_PRESSURE, STRESS
from ..results import Run

PRESSURE = STRESS.called("Added pressure")


def plots(runs: list[Run], laboratory: Laboratory) -> Iterator[Plot]:
    yield from curves("compaction", "The pressure on the surface against the loss of volume. The first slope "
                      "is the bulk modulus, and the curve bends where pores collapse.",
                      COMPACTION, PRESSURE, runs, laboratory)
    yield from curves("pore-pressure", "Pore pressure against the pressure on the surface. In an undrained "
                      "test the slope is Skempton's coefficient.", PRESSURE, PORE_PRESSURE, wet(runs),
                      laboratory)
