"""The quantities that a laboratory's table may give, with their headings and their units."""
import functools
import re
from collections.abc import Mapping
from dataclasses import dataclass

from ..messages import InputError
from ..units import UNITS, size_of, units_of
from .spreadsheet import clean

LENGTH, STRESS, TIME = units_of("length", "mm"), units_of("stress", "MPa"), units_of("time", "s")
PERMEABILITY, FLOW = units_of("permeability", "mD"), units_of("flow rate", "mL/min")
RATIO, ANGLE = UNITS["ratio"], UNITS["angle"]
VISCOSITY_TIMES_RATE = {unit: size_of(unit) for unit in ["mPa·nL", "Pa·m3"]}


@dataclass(frozen=True)
class Measure:
    """Its own name is a heading too. Each text lists headings, with commas between them.

    A column under a `firm` heading must be readable. One under a `loose` heading gives way to a firm one,
    and is left out with a warning if it cannot be read, since a logger writes many that nobody needs.
    """

    units: Mapping[str, float]  # empty for a column of words
    firm: str | None = None  # None if even its own name is loose
    loose: str = ""
    on_request: bool = False  # known only to a reader that asks for it


MEASURES = {
    "effective_confinement": Measure(STRESS, "confinement, effective confining pressure",
                                     "effective confining stress, effective pressure, eff radial stress, "
                                     "effective radial stress, σ3', sigma3', σ'c, σ'c at the peak, peff"),
    "confining_pressure": Measure(STRESS, None, "confining stress, cell pressure, radial pressure, "
                                  "radial stress, σ3, sigma 3, sig3, s3, pc, conf pressure"),
    "radius": Measure(LENGTH, ""),
    "diameter": Measure(LENGTH, ""),
    "displacement": Measure(LENGTH, "settlement", "axial displacement, shear displacement, "
                            "radial displacement, axial deformation"),
    "peak_displacement": Measure(LENGTH, None, "peak at"),
    "slip": Measure(LENGTH, None, "slip past the peak"),
    "strain": Measure(RATIO, "", "axial strain, nominal strain, vertical strain, ε1, εa, eps1, epsa, ea"),
    "lateral_strain": Measure(RATIO, None, "radial strain, circumferential strain, ε3, εr, eps3"),
    "compaction": Measure(RATIO, None, "volumetric compaction, volumetric strain"),
    "time": Measure(TIME, "", "elapsed time, test time, time since start of test, clock time, timestamp, "
                    "date time, date and time"),
    "stress": Measure(STRESS, "shear stress", "differential stress, deviatoric stress, deviator stress, "
                      "deviator, stress difference, diff stress, dev stress, σ1-σ3, sigma1-sigma3, s1-s3, "
                      "σd, q, added pressure, splitting stress, nominal stress"),
    "axial_stress": Measure(STRESS, ""),  # either total or differential
    "total_stress": Measure(STRESS, None,
                            "total axial stress, major principal stress, σ1, sigma 1, sig1, s1"),
    "effective_axial_stress": Measure(STRESS, None, "eff axial stress, σ1', sigma1'"),
    "peak_stress": Measure(STRESS, "strength, peak shear stress", "peak differential stress, peak strength, "
                           "peak deviatoric stress, peak stress dev, compressive strength, ucs, "
                           "nominal strength, splitting strength"),
    "peak_axial_stress": Measure(STRESS),  # either total or differential
    "peak_total_stress": Measure(STRESS, None, "peak σ1, σ1 at failure"),
    "residual_stress": Measure(STRESS, None, "residual strength, residual stress dev"),
    "youngs_modulus": Measure(STRESS, None, "young's modulus, young modulus, elastic modulus"),
    "poissons_ratio": Measure({"-": 1, "": 1}, None, "poisson's ratio, poisson ratio"),
    "aperture": Measure(LENGTH, "", "dilation, normal displacement, widening"),
    "band_width": Measure(LENGTH, None, "crack band width"),
    "crack_opening": Measure(LENGTH),
    "permeability": Measure(PERMEABILITY, "apparent permeability", "perm, k"),
    "intact_permeability": Measure(PERMEABILITY),
    "mean_pressure": Measure(STRESS, "pore pressure, mean pore pressure", "pore water pressure, pp, pwp"),
    "inlet_pressure": Measure(STRESS, None, "upstream pressure"),
    "outlet_pressure": Measure(STRESS, None, "downstream pressure"),
    "bore_pressure": Measure(STRESS, "borehole pressure, injection pressure", "wellbore pressure"),
    "breakdown_pressure": Measure(STRESS, ""),
    "outflow": Measure(FLOW, None, "discharge, flow rate"),
    "leak_off": Measure(FLOW),
    "viscosity_times_rate": Measure(VISCOSITY_TIMES_RATE, None, "viscosity × flow rate"),
    "dip": Measure(ANGLE, None, "bedding angle"),
    "test": Measure({}, "test type, test kind, kind of test, type of test", "kind, type", on_request=True),
    "use": Measure({}, "", on_request=True),
    "curve": Measure({}, "curve file", on_request=True),
    "sample_height": Measure(LENGTH, "height, specimen height", on_request=True),
}
LOOSE, FIRM, EXPLAINED = range(3)


@dataclass(frozen=True)
class Column:
    name: str  # a key of MEASURES, or empty for a column that --column says to ignore
    unit: str
    rank: int


def words_of(heading: str) -> str:
    text = clean(heading).lower().replace("′", "'")
    return re.sub(r"(?:[\s_,.#/]|(?<=[\w ])-(?=[\w ]))+", " ", text).strip()


@functools.lru_cache(maxsize=4096)
def unit_size(name: str, unit: str) -> float | None:
    def spelling(text: str) -> str:
        return re.sub(r"[\s^()\[\]/·*]", "", text).lower()

    return next((size for each, size in MEASURES[name].units.items() if spelling(each) == spelling(unit)),
                None)


@functools.cache
def patterns() -> list[tuple[re.Pattern[str], str, int]]:
    """The longest first, so that "σ1 − σ3" is not taken for "σ1"."""
    found = [(words_of(alias), name, rank) for name, measure in MEASURES.items()
             for aliases, rank in [(name, LOOSE if measure.firm is None else FIRM), (measure.firm, FIRM),
                                   (measure.loose, LOOSE)] if aliases for alias in aliases.split(", ")]
    # A short symbol must stand apart from its unit, or "sample" would be read as "s" and "ample".
    return [(re.compile(" ?".join(map(re.escape, alias.split())) + r"\b" * (len(alias) < 3)
                        + r"(?: in )? ?(.*)"), name, rank)
            for alias, name, rank in sorted(found, key=lambda entry: -len(entry[0]))]


@functools.lru_cache(maxsize=4096)
def recognise(heading: str) -> Column | None:
    """What a heading such as `peak_stress_MPa` or `Deviator stress, q (kPa)` stands for."""
    words = words_of(re.sub(r"^\((.*?)\)", r"\1", heading))
    for pattern, name, rank in patterns() if words[:1].isalpha() else []:
        if not (match := pattern.fullmatch(words)):
            continue
        # An unknown unit in brackets is an error later; any other ending makes another quantity.
        if not match[1] or match[1][0] in "([" or unit_size(name, match[1]):
            return Column(name, match[1], rank)
        # The quantity's symbol may follow its name.
        symbol = recognise(match[1])
        if symbol and (name == symbol.name or (name == "axial_stress" and "stress" in symbol.name)):
            return Column(symbol.name, symbol.unit, LOOSE)
    return None


def unit_in(heading: str, name: str) -> str:
    """The unit at the end of any heading, or nothing."""
    if brackets := re.search(r"[(\[][^()\[\]]*[)\]]$", heading):
        return brackets[0]
    last = re.split(r"[\s_,]", heading)[-1]
    return last if last != heading and unit_size(name, last) else ""


def explanations(options: list[str]) -> dict[str, Column]:
    """What each --column says, by the heading in lower case or by the column's number."""
    found = {}
    for option in options:
        heading, _, meaning = option.rpartition("=")
        heading = clean(heading)
        column = Column("", "", EXPLAINED) if words_of(meaning) == "ignore" else recognise(meaning)
        if not heading or heading.strip("0") == "":
            raise InputError(f'--column "{option}" names no column.\n  Give its heading or its number '
                             'from 1, as in --column "SigD (psi)=differential stress".')
        if not column:
            raise InputError(f'--column "{option}": "{meaning}" is no quantity that mldpm knows.\n'
                             f"  Give one of {', '.join(MEASURES)}, or ignore, with any unit in brackets.")
        unit = column.name and (column.unit or unit_in(heading, column.name))
        found[heading.lower()] = Column(column.name, unit, EXPLAINED)
    return found
