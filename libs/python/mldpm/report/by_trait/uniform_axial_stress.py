"""Tension and compression, with or without confinement."""
from collections.abc import Iterator

from ..canvas import Plot
from ..curves import curves, flowing, stress_of, wet
from ..measurements import Laboratory
from ..quantities import PERMEABILITY, PORE_PRESSURE, STRAIN, Quantity
from ..results import Run

LATERAL_STRAIN = Quantity("lateral_strain", "Lateral strain", "%")


def water_plots(runs: list[Run], laboratory: Laboratory) -> Iterator[Plot]:
    yield from curves("permeability", "The permeability along the axis.",
                      STRAIN, PERMEABILITY, flowing(runs), laboratory)
    yield from curves("pore-pressure", "The mean pressure in the pores.",
                      STRAIN, PORE_PRESSURE, wet(runs), laboratory)


def plots(runs: list[Run], laboratory: Laboratory) -> Iterator[Plot]:
    yield from curves("stress", "Axial stress beyond the confinement, against the ends' displacement over "
                      "the height. Both are positive in the direction of loading.",
                      STRAIN, stress_of(runs), runs, laboratory)
    yield from curves("lateral-strain", "Lateral strain of the wall, positive outwards.",
                      STRAIN, LATERAL_STRAIN, runs, laboratory)
    yield from water_plots(runs, laboratory)
