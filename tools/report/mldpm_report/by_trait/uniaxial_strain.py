"""Compression inside a rigid wall."""
from collections.abc import Iterator

from ..canvas import Plot
from ..curves import curves, flowing, stress_of, wet
from ..laboratory import Laboratory
from ..quantities import PERMEABILITY, PORE_PRESSURE, STRAIN
from ..results import Run


def plots(runs: list[Run], laboratory: Laboratory) -> Iterator[Plot]:
    yield from curves("uniaxial-strain", "Axial stress inside a rigid wall. The first slope is the "
                      "oedometric modulus, and the curve bends where pores collapse.",
                      STRAIN, stress_of(runs), runs, laboratory)
    yield from curves("permeability", "Apparent permeability along the axis, where it is positive.",
                      STRAIN, PERMEABILITY, flowing(runs), laboratory, logarithmic=True)
    yield from curves("pore-pressure", "The mean pressure in the pores.",
                      STRAIN, PORE_PRESSURE, wet(runs), laboratory)
