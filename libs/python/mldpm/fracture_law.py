"""The law of a sheared fracture that mldpm-scale fitted, as a function. All numbers are in SI units."""
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Array, Columns


class FractureLaw:
    """The hydraulic aperture on first loading, after Willis-Richards et al. (1996):

        (initial_aperture + aperture_per_slip * slip) / (1 + effective_stress / closure_stress)

    If `form_fits` is false, the values follow the simulated points instead, as the exported tables do.
    """

    def __init__(self, summary: dict[str, Any], against_slip: Columns) -> None:
        """`against_slip` holds mldpm-scale's values at the same slips for each fitted stress in turn."""
        self.initial_aperture: float = summary["initial_aperture"]
        self.aperture_per_slip: float = summary["aperture_per_slip"]
        self.closure_stress: float = summary["closure_stress"]
        self.misfit: float = summary["misfit"]
        self.form_fits: bool = summary["form_fits"]
        self.slip_range: tuple[float, ...] = tuple(summary["slip_range"])
        self.stress_range: tuple[float, ...] = tuple(summary["stress_range"])
        self._table = against_slip

    def __repr__(self) -> str:
        return (f"<fracture law ({self.initial_aperture:.4g} m + {self.aperture_per_slip:.4g} slip) / "
                f"(1 + stress / {self.closure_stress:.4g} Pa){'' if self.form_fits else ', corrected'}>")

    def __call__(self, slip: ArrayLike, effective_stress: ArrayLike) -> Array:
        """The hydraulic aperture in m, at a slip past the peak in m and an effective normal stress in Pa."""
        slips, stresses = np.asarray(slip, dtype=float), np.asarray(effective_stress, dtype=float)
        aperture = self._form(slips, stresses)
        return aperture if self.form_fits else aperture * np.exp(self._log_correction(slips, stresses))

    def transmissivity(self, slip: ArrayLike, effective_stress: ArrayLike) -> Array:
        """The hydraulic aperture cubed over 12, in m3."""
        return self(slip, effective_stress)**3 / 12

    def _form(self, slip: Array, stress: Array) -> Array:
        return (self.initial_aperture + self.aperture_per_slip * slip) / (1 + stress / self.closure_stress)

    def _log_correction(self, slip: Array, stress: Array) -> Array:
        """ln(tabulated / form), linear between the table's rows and constant beyond its edges."""
        slips, stresses = self._table["slip"], self._table["effective_stress"]
        tabulated = np.log(self._table["hydraulic_aperture"] / self._form(slips, stresses))
        levels = np.unique(stresses)
        return np.sum([np.interp(stress, levels, levels == level)
                       * np.interp(slip, slips[stresses == level], tabulated[stresses == level])
                       for level in levels], axis=0)
