"""A disc that is pressed along a diameter."""
from collections.abc import Iterator

from ..canvas import Plot
from ..curves import curves, stress_of
from ..measurements import Laboratory
from ..quantities import APERTURE, DISPLACEMENT, PEAK_STRESS
from ..results import Run


def plots(runs: list[Run], laboratory: Laboratory) -> Iterator[Plot]:
    yield from curves("stress", "The tension 2P/(πDH) at the disc's centre against the platen's "
                      "displacement. The curve starts soft, while the contact grows. A dot marks the peak.",
                      DISPLACEMENT, stress_of(runs), runs, laboratory, marked=PEAK_STRESS)
    yield from curves("opening", "The same against the widening of the diameter across the load, which runs "
                      "away as the disc splits.", APERTURE.called("Widening"), stress_of(runs), runs,
                      laboratory, marked=PEAK_STRESS)
