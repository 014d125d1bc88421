"""A joint or a weak layer, on which cores slip if they are cut at an oblique dip."""
import math
import statistics
from collections.abc import Mapping
from dataclasses import dataclass

from ..case import Case
from .targets import Target

# Between these dips, in degrees, a core is taken to fail on the plane.
OBLIQUE = (25, 80)
# A cohesion starts at no less than this share of the shear stress, and a friction within these limits.
LEAST_COHESION, FRICTIONS = 0.02, (0.05, 2)
# Where a plane lies and how wide it is. The mesh follows these only in jumps, so they have no slopes.
GEOMETRY = {"dip", "strike", "offset", "spacing", "thickness", "radius"}


@dataclass(frozen=True)
class Plane:
    cohesion: str  # the names of its keys
    friction: str
    dip: float  # for a row that gives none

    @property
    def has_angle(self) -> bool:
        """Whether its friction is an angle, and not a coefficient."""
        return self.friction.endswith("angle")

    def dip_of(self, target: Target) -> float:
        return self.dip if target.dip is None else target.dip

    def is_oblique(self, target: Target) -> bool:
        return "triaxial-compression" in target.traits and OBLIQUE[0] <= self.dip_of(target) <= OBLIQUE[1]

    def stresses(self, peaks: list[Target]) -> list[tuple[float, float]]:
        """The normal and the shear stress on the plane, at the weakest dip under each confinement."""
        repeats: dict[float, dict[float, list[float]]] = {}
        for peak in peaks:
            repeats.setdefault(peak.confinement, {}).setdefault(self.dip_of(peak), []).append(peak.measured)
        points = []
        for confinement, by_dip in repeats.items():
            stress, dip = min((statistics.fmean(values), math.radians(dip)) for dip, values in by_dip.items())
            points.append((confinement + stress * math.cos(dip)**2, stress * math.sin(dip) * math.cos(dip)))
        return points

    def guesses(self, case: Case, peaks: list[Target], finds_friction: bool) -> dict[str, float]:
        """Coulomb's line through these oblique peaks, which is Jaeger's (1960) solution read backwards."""
        normal, shear = zip(*self.stresses(peaks))
        found, given = {}, case.number(self.friction)
        friction = math.tan(math.radians(given)) if self.has_angle else given
        if finds_friction and len(set(normal)) > 1:
            friction = min(max(statistics.linear_regression(normal, shear).slope, FRICTIONS[0]), FRICTIONS[1])
            found[self.friction] = math.degrees(math.atan(friction)) if self.has_angle else friction
        mean = statistics.fmean(shear)
        return found | {self.cohesion: max(mean - friction * statistics.fmean(normal), LEAST_COHESION * mean)}


def weak_plane(case: Case, host: Mapping[str, float]) -> Plane | None:
    """The first joint, or else the first layers if a strength of theirs is below that in `host`."""
    if "joint.1.dip" in case.keys:
        # Barton's roughness replaces the peak angle, and adds to the residual one.
        angle = "residual_friction_angle" if case["joint.1.roughness"].set else "friction_angle"
        return Plane("joint.1.cohesion", f"joint.1.{angle}", case.number("joint.1.dip"))
    own = {name: case.keys.get(name.replace("solid.", "bedding.1.")) for name in host}
    if any(key and key.set and (key.value or 0) < host[name] for name, key in own.items()):
        return Plane("bedding.1.shear_strength", "bedding.1.friction", case.number("bedding.1.dip"))
    return None
