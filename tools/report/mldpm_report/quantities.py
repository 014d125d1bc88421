"""The quantities that are shown, each with its name in the files, its label and its laboratory unit."""
import math
from dataclasses import dataclass, replace

MILLIDARCY = 9.869233e-16


@dataclass(frozen=True)
class Quantity:
    name: str
    label: str
    unit: str = ""
    size: float = 1  # of the unit, in SI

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

    def setting(self, value: float) -> str:
        return f"{self.exact(value)} {self.unit}"


APERTURE = Quantity("aperture", "Aperture", "µm", 1e-6)
BAND_WIDTH = Quantity("band_width", "Crack band width", "µm", 1e-6)
BORE_PRESSURE = Quantity("bore_pressure", "Bore pressure", "MPa", 1e6)
BREAKDOWN_PRESSURE = Quantity("breakdown_pressure", "Breakdown pressure", "MPa", 1e6)
COMPACTION = Quantity("compaction", "Volumetric compaction", "%", 1e-2)
CONFINEMENT = Quantity("effective_confinement", "Effective confinement", "MPa", 1e6)
CRACK_OPENING = Quantity("crack_opening", "Crack opening", "µm", 1e-6)
DIAMETER = Quantity("diameter", "Diameter", "mm", 1e-3)
DISCHARGE = Quantity("outflow", "Discharge", "mm³/s", 1e-9)
DISPLACEMENT = Quantity("displacement", "Displacement", "µm", 1e-6)
END_PRESSURES = [Quantity("inlet_pressure", "Inlet pressure", "MPa", 1e6),
                 Quantity("outlet_pressure", "Outlet pressure", "MPa", 1e6)]
FRACTURE_ENERGY = Quantity("fracture_energy", "Fracture energy", "J/m²")
PEAK_STRESS = Quantity("peak_stress", "Peak stress", "MPa", 1e6)
PERMEABILITY = Quantity("permeability", "Permeability", "mD", MILLIDARCY)
PLAIN = Quantity("", "")
PORE_PRESSURE = Quantity("mean_pressure", "Mean pore pressure", "MPa", 1e6)
RADIUS = Quantity("radius", "Radius", "mm", 1e-3)
RESIDUAL_STRESS = Quantity("residual_stress", "Residual stress", "MPa", 1e6)
SLIP = Quantity("slip", "Slip past the peak", "µm", 1e-6)
STRAIN = Quantity("strain", "Axial strain", "%", 1e-2)
STRESS = Quantity("stress", "Stress", "MPa", 1e6)
TIME = Quantity("time", "Time", "s")
