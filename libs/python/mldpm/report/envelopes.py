"""The strength envelopes that mldpm-scale has fitted, as curves. Stresses are positive in compression."""
import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from .results import Study

APPARATUS_NOTE = ("Its angle is the apparatus's and not the rock's, because the confinement is only a part "
                  "of the stress across the crack. Triaxial runs give the rock's.")


@dataclass(frozen=True)
class MohrCoulomb:
    cohesion: float
    angle_deg: float

    @staticmethod
    def of(study: Study) -> "MohrCoulomb | None":
        if {"cohesion", "friction_angle_deg"} <= study.summary.keys():
            return MohrCoulomb(study.summary["cohesion"], study.summary["friction_angle_deg"])
        return None

    def shear_stress(self, normal_stress: Array) -> Array:
        return self.cohesion + normal_stress * math.tan(math.radians(self.angle_deg))

    def differential_stress(self, minor: Array) -> Array:
        angle = math.radians(self.angle_deg)
        return 2 * (self.cohesion * math.cos(angle) + minor * math.sin(angle)) / (1 - math.sin(angle))


@dataclass(frozen=True)
class HoekBrown:
    compressive_strength: float
    m: float

    @staticmethod
    def of(study: Study) -> "HoekBrown | None":
        names = ["hoek_brown_compressive_strength", "hoek_brown_m"]
        if set(names) <= study.summary.keys():
            return HoekBrown(*(study.summary[name] for name in names))
        return None

    def differential_stress(self, minor: Array) -> Array:
        return self.compressive_strength * np.sqrt(1 + self.m * minor / self.compressive_strength)

    def tangent_points(self, minor: Array) -> tuple[Array, Array]:
        """The normal and the shear stress at which the envelope touches each circle (Balmer 1952)."""
        difference = self.differential_stress(minor)
        slope = 1 + self.m * self.compressive_strength / (2 * difference)
        return minor + difference / (1 + slope), difference * np.sqrt(slope) / (1 + slope)
