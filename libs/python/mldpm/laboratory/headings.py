"""The quantities that a laboratory's table may give, with their headings and their units."""
import functools
import re
from collections.abc import Mapping
from dataclasses import dataclass

from ..messages import InputError
from ..units import UNITS, size_of, units_of
from .cells import clean, is_missing

LENGTH, STRESS, TIME = units_of("length", "mm"), units_of("stress", "MPa"), units_of("time", "s")
PERMEABILITY, FLOW = units_of("permeability", "mD"), units_of("flow rate", "mL/min")
RATIO, ANGLE, FORCE = UNITS["ratio"], UNITS["angle"], units_of("force", "kN")
MODULUS = units_of("stress", "GPa") | dict.fromkeys(["10^6 psi", "x10^6 psi", "1e6 psi"], size_of("Mpsi"))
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
                                     "effective radial stress, σ3', σ'3, σ'c, σ'c at the peak, peff"),
    "confining_pressure": Measure(STRESS, None, "confining stress, cell pressure, radial pressure, "
                                  "radial stress, σ3, s3, σr, pc, cp, conf pressure, conf stress, confining, "
                                  "lateral pressure, lateral stress, minor principal stress, "
                                  "minimum principal stress, least principal stress"),
    "intermediate_confinement": Measure(STRESS, "", "σ2, s2, intermediate principal stress, "
                                        "intermediate stress"),
    "radius": Measure(LENGTH, ""),
    "diameter": Measure(LENGTH, "", "dia, diam"),
    "displacement": Measure(LENGTH, "settlement", "axial displacement, shear displacement, "
                            "radial displacement, axial deformation, stroke"),
    "peak_displacement": Measure(LENGTH, None, "peak at"),
    "slip": Measure(LENGTH, None, "slip past the peak"),
    "strain": Measure(RATIO, "", "axial strain, nominal strain, vertical strain, ε1, εa, eps1, epsa, ea"),
    "lateral_strain": Measure(RATIO, None, "radial strain, circumferential strain, ε3, εr, eps3"),
    "compaction": Measure(RATIO, None, "volumetric compaction, volumetric strain"),
    "time": Measure(TIME, "", "elapsed time, test time, time since start of test, clock time, timestamp, "
                    "date time, date and time, time since the pulse"),
    "stress": Measure(STRESS, "shear stress", "differential stress, deviatoric stress, deviator stress, "
                      "deviator, stress difference, diff stress, dev stress, σ1-σ3, s1-s3, σ1'-σ3', "
                      "σd, δσ, q, deviatoric, added pressure, splitting stress, nominal stress"),
    "axial_stress": Measure(STRESS, ""),  # either total or differential
    "total_stress": Measure(STRESS, None, "total axial stress, major principal stress, "
                            "maximum principal stress, σ1, s1"),
    "effective_axial_stress": Measure(STRESS, None, "eff axial stress, σ1', σ'1"),
    "load": Measure(FORCE, None, "force, f, axial load, axial force, shear load, shear force"),
    "peak_stress": Measure(STRESS, "strength, peak shear stress", "compressive strength, shear strength, "
                           "triaxial strength, triaxial compressive strength, triaxial, tcs, "
                           "confined compressive strength, nominal strength, qf, qmax"),
    "peak_axial_stress": Measure(STRESS),  # either total or differential
    "peak_total_stress": Measure(STRESS, None, "σ1f"),
    "peak_effective_axial_stress": Measure(STRESS),
    "peak_load": Measure(FORCE, None, "pmax, fmax"),
    "ucs": Measure(STRESS, None, "uniaxial compressive strength, unconfined compressive strength, "
                   "uniaxial compression strength, unconfined compression strength, uniaxial strength, "
                   "unconfined strength, σci, σucs, c0, qu"),
    "brazilian_strength": Measure(STRESS, None, "bts, its, brazilian, brazilian tensile strength, "
                                  "brazilian test, indirect tensile strength, splitting strength, "
                                  "splitting tensile strength, split tensile strength"),
    "direct_tensile_strength": Measure(STRESS, None, "dts, uts, uniaxial tensile strength"),
    "tensile_strength": Measure(STRESS, None, "tensile, σt, ts, t0"),  # either of those two
    "residual_stress": Measure(STRESS, None, "residual strength, residual stress dev, residual, "
                               "residual differential stress, residual deviator stress, residual shear "
                               "stress, "
                               "residual shear strength"),
    "residual_total_stress": Measure(STRESS, None, "residual σ1, σ1 residual"),
    "youngs_modulus": Measure(MODULUS, None, "young's modulus, young modulus, youngs, elastic modulus, "
                              "modulus of elasticity, elasticity modulus, e modulus, tangent modulus, "
                              "e, e50, es, et, ym"),
    "poissons_ratio": Measure({"-": 1, "": 1}, None, "poisson's ratio, poisson ratio, poisson, poissons, "
                              "poisson's, poi, poisson coefficient, ν, νs, υ, nu, v, pr"),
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
    "dip": Measure(ANGLE, None, "bedding angle, bedding dip, dip angle"),
    "test": Measure({}, "", "test type, test kind, kind of test, type of test, kind, type"),
    "use": Measure({}, "", on_request=True),
    "curve": Measure({}, "curve file", on_request=True),
    "sample_height": Measure(LENGTH, "height", "length, thickness", on_request=True),
}
LOOSE, FIRM, EXPLAINED = range(3)
# What each quantity of a curve is called at the peak.
AT_PEAK = {"stress": "peak_stress", "axial_stress": "peak_axial_stress", "total_stress": "peak_total_stress",
           "effective_axial_stress": "peak_effective_axial_stress", "load": "peak_load"}
PEAKS = {*AT_PEAK.values(), "ucs", "brazilian_strength", "direct_tensile_strength", "tensile_strength"}
# One such column is enough to make a table.
RESULTS = PEAKS | {"residual_stress", "youngs_modulus", "poissons_ratio", "curve"}
PEAK_WORDS = re.compile(r"\b(at (the )?(failure|peak)|peak|failure|max(imum)?(?! principal)|ultimate)\b")
# These add nothing to the name of a quantity.
IDLE_WORDS = re.compile(r"\b(static|mean|average|avg|measured|sample|specimen|core|initial(?= [dhl]))\b")
# These make another quantity of the heading above or below them.
DYNAMIC = re.compile(r"\b(dyn\w*|(ultra)?sonic|acoustic|seismic)\b")
QUALIFIERS = re.compile(DYNAMIC.pattern
                        + r"|\b(residual|yield|crack\w*|damage|std?|sd|dev(iation)?|error|min(imum)?|"
                        r"predicted|model\w*|fit\w*|effective|lateral|radial|volumetric|strain)\b|^σ$|±")
LONGEST_HEADING = 120  # in letters


@dataclass(frozen=True)
class Column:
    name: str  # a key of MEASURES, or empty for a column that --column says to ignore
    unit: str
    rank: int


def words_of(heading: str) -> str:
    text = re.sub(r"\\?sig(?:ma)?[ _]?(?=[\d']|(?:ci?|[drt])(?![a-z]))", "σ",
                  clean(heading).lower().replace("′", "'"))
    return re.sub(r"(?:[\s_,.#/*†‡$^{}]|(?<=[\w ])-(?=[\w ]))+", " ", text).strip()


@functools.lru_cache(maxsize=4096)
def unit_size(name: str, unit: str) -> float | None:
    def spelling(text: str) -> str:
        return re.sub(r"[\s^()\[\]/·*]", "", text).lower()

    return next((size for each, size in MEASURES[name].units.items() if spelling(each) == spelling(unit)),
                None)


@functools.cache
def patterns() -> dict[str, list[tuple[re.Pattern[str], str, int]]]:
    """By their first letter, and the longest first, so that "σ1 − σ3" is not taken for "σ1"."""
    found = [(words_of(alias), name, rank) for name, measure in MEASURES.items()
             for aliases, rank in [(name, LOOSE if measure.firm is None else FIRM), (measure.firm, FIRM),
                                   (measure.loose, LOOSE)] if aliases for alias in aliases.split(", ")]
    by_letter: dict[str, list[tuple[re.Pattern[str], str, int]]] = {}
    for alias, name, rank in sorted(found, key=lambda entry: -len(entry[0])):
        # A short symbol must stand apart from its unit, or "sample" would be read as "s" and "ample".
        letters = " ?".join(map(re.escape, re.sub("σ(?=.)", "σ ", alias).split()))
        pattern = re.compile(letters + r"\b" * (len(alias) < 3) + r"(?: in )? ?(.*)")
        by_letter.setdefault(alias[0], []).append((pattern, name, rank))
    return by_letter


def named_by(words: str) -> Column | None:
    for pattern, name, rank in patterns().get(words[:1], []):
        if not (match := pattern.fullmatch(words)):
            continue
        rest = match[1]
        if not rest or unit_size(name, rest):
            return Column(name, rest, rank)
        # The quantity's symbol may follow its name, and may say more exactly what it is.
        symbol = named_by(re.sub(r"^\((.*?)\)", r"\1", rest))
        if symbol and (name == symbol.name or (name == "axial_stress" and "stress" in symbol.name)):
            return Column(symbol.name, symbol.unit, LOOSE)
        # An unknown unit in brackets is an error later, but after a single letter it tells of another
        # quantity, as any other ending does.
        if re.fullmatch(r"[(\[][^()\[\]]*[)\]]", rest) and match.start(1) > 2:
            return Column(name, rest, rank)
    return None


@functools.lru_cache(maxsize=4096)
def recognise(heading: str) -> Column | None:
    """What a heading such as `peak_stress_MPa` or `Deviator stress at failure, q (kPa)` stands for."""
    if len(heading) > LONGEST_HEADING:
        return None
    words = words_of(re.sub(r"^\((.*?)\)", r"\1", heading))
    if column := named_by(words):
        return column
    words = words_of(re.sub(r"(?<=[a-z]{3})(?=[A-Z][a-z]{3})", " ", heading))
    is_largest = bool(re.search(r"\bmax", words))
    words, at_peak = PEAK_WORDS.subn("", IDLE_WORDS.sub("", words))
    column = named_by(" ".join(re.sub(r"\( *\)", "", words).split()))
    if not (column and at_peak):
        return column
    if column.name in AT_PEAK:
        return Column(AT_PEAK[column.name], column.unit, LOOSE)
    # The largest of several strengths is a statistic of them.
    return column if (column.name in PEAKS and not is_largest) or "confin" in column.name else None


def recognise_stacked(parts: list[str]) -> Column | None:
    """What a heading stands for that takes several rows: as a whole, or else as one of its parts."""
    parts = [part for part in dict.fromkeys(parts) if not is_missing(part)]
    if len(parts) < 2 or recognise(" ".join(parts)):
        return recognise(" ".join(parts))
    names = [re.sub(r" ?[(\[][^()\[\]]*[)\]]$", "", part) for part in parts]
    column = recognise(" ".join(names).strip()) or recognise(" ".join(names[::-1]).strip()) or by_one_part(
        parts)
    if not column:
        return None
    units = (unit for part in parts[::-1] for unit in (part, unit_in(part, column.name))
             if unit and unit_size(column.name, unit))
    return Column(column.name, column.unit or next(units, ""), column.rank)


def by_one_part(parts: list[str]) -> Column | None:
    """The lowest part that is a heading, if the others leave its meaning alone."""
    found = [(place, column) for place, part in enumerate(parts) if (column := recognise(part))]
    # Below the heading of a column of words, anything is one of its words.
    if worded := [column for _, column in found if not MEASURES[column.name].units]:
        return worded[0]
    if not found:
        return None
    place, column = found[-1]
    is_qualified = any(QUALIFIERS.search(words_of(part)) for part in parts[:place] + parts[place + 1:])
    is_lowest = all(len(IDLE_WORDS.sub("", words_of(part))) < 3 or unit_size(column.name, part)
                    or part[0] in "([" for part in parts[place + 1:])
    return column if is_lowest and not is_qualified else None


def unit_in(heading: str, name: str) -> str:
    """The unit at the end of any heading, or nothing."""
    if brackets := re.search(r"[(\[][^()\[\]]*[)\]]$", heading):
        return brackets[0]
    last = re.split(r"[\s_,]", heading)[-1]
    return last if last != heading and unit_size(name, last) else ""


def example_option(headings: list[str]) -> str:
    """A --column for the first of some unknown headings whose unit tells what it might be."""
    guesses = (f"{heading}={name}" for name in ["stress", "load", "displacement"] for heading in headings
               if unit_size(name, unit_in(heading, name)))
    return f'--column "{next(guesses, f"{headings[-1]}=differential stress (MPa)")}"'


def explanations(options: list[str]) -> dict[str, Column]:
    """What each --column says, by the heading in lower case or by the column's number, perhaps after a
    sheet's name and "!"."""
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
