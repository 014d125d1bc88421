"""The quantities that are shown, each with its name in the files, its label and its laboratory unit."""
import math
from dataclasses import dataclass, replace

from ..units import size_of


@dataclass(frozen=True)
class Quantity:
    name: str
    label: str
    unit: str = ""

    @property
    def size(self) -> float:
        """Of the unit, in SI."""
        return size_of(self.unit)

    @property
    def heading(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    def called(self, label: str) -> "Quantity":
        return replace(self, label=label)

    def number(self, value: float | None) -> str:
        """The value in this unit to three figures, or a dash if it is missing or not finite."""
        if value is None or not math.isfinite(value):
            return "–"
        shown = value / self.size + 0.0
        if shown == 0 or 99.95 <= abs(shown) < 1e6:
            return f"{shown:.0f}".replace("-", "−")
        return f"{shown:#.3g}".replace("-", "−")

    def exact(self, value: float | None) -> str:
        """The value in this unit with all its figures, for a count or a value that the user chose."""
        return "–" if value is None else f"{value / self.size:.9g}"

    def rounded(self, value: float) -> str:
        """The value in this unit to four figures at most, for a state that a run was driven to."""
        return f"{value / self.size:.4g}"

    def span(self, low: float, high: float) -> str:
        """Both limits, or one if they read the same, or a dash if either is not finite."""
        if not math.isfinite(low + high):
            return "–"
        return " to ".join(dict.fromkeys([self.number(low), self.number(high)]))

    def setting(self, value: float) -> str:
        return f"{self.exact(value)} {self.unit}"


APERTURE = Quantity("aperture", "Aperture", "µm")
APPARENT_PERMEABILITY = Quantity("apparent_permeability", "Apparent permeability", "nD")
BAND_WIDTH = Quantity("band_width", "Crack band width", "µm")
BORE_PRESSURE = Quantity("bore_pressure", "Bore pressure", "MPa")
BREAKDOWN_PRESSURE = Quantity("breakdown_pressure", "Breakdown pressure", "MPa")
CLOSURE_PRESSURE = Quantity("closure_pressure", "Closure pressure", "MPa")
COMPACTION = Quantity("compaction", "Volumetric compaction", "%")
CONDUCTIVITY = Quantity("transmissivity", "Conductivity", "mD·m")
CONFINEMENT = Quantity("effective_confinement", "Effective confinement", "MPa")
CRACK_OPENING = Quantity("crack_opening", "Crack opening", "µm")
CRACK_SLIP = Quantity("crack_slip", "Crack slip", "µm")
DECAY_RATE = Quantity("decay_rate", "Decay rate", "1/s")
DIAMETER = Quantity("diameter", "Diameter", "mm")
DISCHARGE = Quantity("outflow", "Discharge", "mm³/s")
DISPLACEMENT = Quantity("displacement", "Displacement", "µm")
EFFECTIVE_STRESS = Quantity("effective_stress", "Effective stress", "MPa")
END_PRESSURES = [Quantity("inlet_pressure", "Inlet pressure", "MPa"),
                 Quantity("outlet_pressure", "Outlet pressure", "MPa")]
FRACTURE_AZIMUTH = Quantity("fracture_azimuth_deg", "Crack azimuth (°)")
FRACTURE_ENERGY = Quantity("fracture_energy", "Fracture energy", "J/m²")
FRACTURE_LENGTH = Quantity("fracture_length", "Crack length", "mm")
HYDRAULIC_APERTURE = Quantity("hydraulic_aperture", "Hydraulic aperture", "µm")
INTACT_PERMEABILITY = Quantity("intact_permeability", "Intact permeability", "nD")
PEAK_STRESS = Quantity("peak_stress", "Peak stress", "MPa")
PERMEABILITY = Quantity("permeability", "Permeability", "mD")
PLAIN = Quantity("", "")
POISSONS_RATIO = Quantity("poissons_ratio", "Poisson's ratio")
PORE_PRESSURE = Quantity("mean_pressure", "Mean pore pressure", "MPa")
PUMP_RATE = Quantity("flow_rate", "Pump rate", "nL/s")
RADIUS = Quantity("radius", "Radius", "mm")
RESIDUAL_STRESS = Quantity("residual_stress", "Residual stress", "MPa")
SLIP = Quantity("slip", "Slip past the peak", "µm")
STRAIN = Quantity("strain", "Axial strain", "%")
STRESS = Quantity("stress", "Stress", "MPa")
TIME = Quantity("time", "Time", "s")
YOUNGS_MODULUS = Quantity("youngs_modulus", "Young's modulus", "GPa")
