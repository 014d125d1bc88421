"""Chooses the figures of a test by its traits, so that a new kind of test needs no change here."""
from collections.abc import Iterator

from ..canvas import Plot
from ..measurements import Laboratory
from ..results import Run, Trait, all_have
from . import (all_round_pressure, bent_beam, bore, generic, held_load, reservoirs, shear_band, splitting,
               triaxial_compression, uniaxial_strain, uniform_axial_stress)

PLOTS = {
    Trait.SHEAR_BAND: shear_band.plots,
    Trait.UNIFORM_AXIAL_STRESS: uniform_axial_stress.plots,
    Trait.TRIAXIAL_COMPRESSION: triaxial_compression.plots,
    Trait.UNIAXIAL_STRAIN: uniaxial_strain.plots,
    Trait.SPLITTING: splitting.plots,
    Trait.BENT_BEAM: bent_beam.plots,
    Trait.ALL_ROUND_PRESSURE: all_round_pressure.plots,
    Trait.HELD_LOAD: held_load.plots,
    Trait.BORE: bore.plots,
    Trait.RESERVOIRS: reservoirs.plots,
}


def plots(runs: list[Run], laboratory: Laboratory) -> Iterator[Plot]:
    """The figures of runs of one kind: those of each of their traits in PLOTS, or else the generic ones."""
    chosen = [draw for trait, draw in PLOTS.items() if all_have(runs, trait)]
    for draw in chosen or [generic.plots]:
        yield from draw(runs, laboratory)
