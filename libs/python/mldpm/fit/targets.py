"""A target is one value or curve that the laboratory measured."""
from dataclasses import dataclass

from ..arrays import Array

MODULUS, RATIO, PEAK, RESIDUAL, CURVE = ("youngs_modulus", "poissons_ratio", "peak_stress", "residual_stress",
                                         "curve")
MODULI = (MODULUS, RATIO)
PERMEABILITY = "permeability"


@dataclass(frozen=True)
class Curve:
    file: str
    x_name: str
    y_name: str
    x: Array  # rising
    y: Array

    @property
    def passes_peak(self) -> bool:
        return self.y_name == "stress" and bool(self.y[-1] < 0.8 * self.y.max())


@dataclass(frozen=True)
class Cell:
    """The pressures under which a permeability was measured, as the table gives them."""

    pore_pressure: float
    confinement: float
    is_total: bool  # whether the confinement is the total one, or else the effective one

    def effective(self, biot_coefficient: float) -> float:
        return self.confinement - self.is_total * biot_coefficient * self.pore_pressure

    @property
    def name(self) -> str:
        return (f"{'σc' if self.is_total else 'σ′c'} = {self.confinement / 1e6:.3g} MPa, "
                f"p = {self.pore_pressure / 1e6:.3g} MPa")


@dataclass(frozen=True, eq=False, slots=True)
class Target:
    table: str  # the file, with any sheet
    line: int
    kind: str
    traits: frozenset[str]
    confinement: float
    intermediate: float | None  # the effective σ2, if the table gives it
    dip: float | None  # of the bedding, in degrees, if the table gives it
    quantity: str
    is_fitted: bool
    measured: float  # of a curve, its largest value
    curve: Curve | None = None
    sample_height: float | None = None  # of the laboratory's specimen, for a curve
    cell: Cell | None = None  # of a permeability

    @property
    def is_true_triaxial(self) -> bool:
        """Whether the value depends on a σ2 that differs from the confinement."""
        return self.intermediate not in (None, self.confinement) and self.quantity not in MODULI

    @property
    def specimen(self) -> str:
        """The name of the one that stands for it. A table with a σ2 is of boxes."""
        return PERMEABILITY if self.cell else self.kind + " of a box" * self.is_of_box

    @property
    def is_of_box(self) -> bool:
        return self.intermediate is not None and "triaxial-compression" in self.traits

    @property
    def is_tensile(self) -> bool:
        """Whether the specimen fails by opening, and not by shear."""
        return not self.traits & {"shear-band", "triaxial-compression", "all-round-pressure", "held-load"}

    @property
    def name(self) -> str:
        is_confined = self.confinement and self.quantity not in MODULI
        under = f" at {self.confinement / 1e6:.3g} MPa" if is_confined else ""
        if self.cell:
            under = f" at {self.cell.name}"
        under += f" and a σ2 of {(self.intermediate or 0) / 1e6:.3g} MPa" * self.is_true_triaxial
        under += f" with a dip of {self.dip:g}°" if self.dip is not None else ""
        quantity = {MODULUS: "Young's modulus", RATIO: "Poisson's ratio"}.get(self.quantity, self.quantity)
        test = "" if self.cell else f" in {self.kind}"
        return f"the {quantity.replace('_', ' ')}{test}{under}"
