"""Compression inside a rigid wall."""
from collections.abc import Iterator

from ..canvas import Plot
from ..curves import curves, stress_of
from ..measurements import Laboratory
from ..quantities import STRAIN
from ..results import Run
from .uniform_axial_stress import water_plots


def plots(runs: list[Run], laboratory: Laboratory) -> Iterator[Plot]:
    yield from curves("uniaxial-strain", "Axial stress inside a rigid wall. The first slope is the "
                      "oedometric modulus, and the curve bends where pores collapse.",
                      STRAIN, stress_of(runs), runs, laboratory)
    yield from water_plots(runs, laboratory)
