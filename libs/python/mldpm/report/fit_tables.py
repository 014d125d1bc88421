"""The tables of a study's fits."""
import math
from collections.abc import Iterator

from .core_curve import crossings, measured_values, slips_within_band
from .envelopes import APPARATUS_NOTE, HoekBrown, MohrCoulomb
from .law import law_table
from .markup import Markup, table, tag
from .measurements import Laboratory
from .quantities import CONFINEMENT, DISPLACEMENT, PERMEABILITY, PLAIN, RADIUS, SLIP, STRESS, Quantity
from .results import CoreCurve, Fit, Method, Study
from .run_tables import spread

SLOPE = Quantity("slope", "B", "mD·mm")


def interval(fit: Fit) -> str:
    """The prediction's 95 % interval, or a dash if the fit has none."""
    return PERMEABILITY.span(fit.numbers["predicted_low"], fit.numbers["predicted_high"])


def size_exponent(fit: Fit) -> str:
    """The exponent n of K ∝ Dⁿ with its standard error, as far as the fit has them."""
    exponent, error = (fit.numbers.get(name, math.nan) for name in ["size_exponent", "size_exponent_error"])
    if not math.isfinite(exponent):
        return "–"
    return f"{exponent:z.2f}".replace("-", "−") + (f" ± {error:.2f}" if math.isfinite(error) else "")


def fit_notes(fits: list[Fit]) -> str:
    """The sentences of a table's caption that explain its size exponents and its dashes."""
    notes = ""
    if any(size_exponent(fit) != "–" for fit in fits):
        notes += " The size exponent is n in K ∝ Dⁿ, with its standard error; the prediction assumes −1."
    if any(len(set(fit.radius)) < 2 for fit in fits):
        notes += " A fit through one size leaves the size law untested."
    if any(fit.numbers["runs"] < 2 for fit in fits):
        notes += " A fit through one run has no interval."
    return notes


def fits_table(study: Study) -> Markup:
    core = RADIUS.setting(study.summary["predict_radius"])
    rows = [[CONFINEMENT.exact(fit.numbers["effective_confinement"]),
             SLIP.rounded(fit.numbers["slip"]),
             tag("strong", PERMEABILITY.number(fit.numbers["predicted"])), interval(fit), size_exponent(fit),
             PLAIN.exact(fit.numbers["runs"])] for fit in study.fits_past_peak]
    return table(f"Permeability predicted for a core of radius {core} at equal slip past the peak, "
                 f"from {study.file}.{fit_notes(study.fits_past_peak)}",
                 ["σ′c (MPa)", SLIP.heading, "Core permeability (mD)", "95 % interval (mD)", "Size exponent",
                  "Runs"], rows)


def meeting_slip(curve: CoreCurve, level: float) -> str:
    """The first slip at which the curve has the value `level`, or on which side of it the curve stays."""
    if slips := crossings(curve.slip, curve.predicted, level):
        return SLIP.number(slips[0])
    return f"stays {'above' if curve.predicted[0] > level else 'below'}"


def meeting_range(curve: CoreCurve, level: float) -> str:
    """The slips at which the band holds `level`. A limit at an end of the curve is only a bound."""
    if not (slips := slips_within_band(curve, level)):
        return "–"
    least, greatest = slips
    return (f"{'≤ ' * int(least == curve.slip[0])}{SLIP.number(least)} to "
            f"{'≥ ' * int(greatest == curve.slip[-1])}{SLIP.number(greatest)}")


def past_peak_tables(study: Study, laboratory: Laboratory) -> Iterator[Markup]:
    if study.fits_past_peak:
        yield fits_table(study)
    rows = [[CONFINEMENT.exact(curve.confinement), PERMEABILITY.number(level), meeting_slip(curve, level),
             meeting_range(curve, level), SLIP.number(curve.slip[-1])]
            for curve in study.core_curves for level in measured_values(study, curve, laboratory)]
    if rows:
        yield table(f"The slip at which the curve of {study.file} first meets each measured value.",
                    ["σ′c (MPa)", "Measured (mD)", "Curve meets it at (µm)", "Band holds it at (µm)",
                     "Curve ends at (µm)"], rows)


def displacement_tables(study: Study, laboratory: Laboratory) -> Iterator[Markup]:
    core = study.summary["predict_radius"]
    rows = []
    for fit in study.fits:
        values = fit.numbers
        _, measured = laboratory.points("effective_confinement", "permeability", radius=core,
                                        effective_confinement=values["effective_confinement"],
                                        displacement=values["displacement"])
        rows.append([CONFINEMENT.exact(values["effective_confinement"]),
                     DISPLACEMENT.exact(values["displacement"]),
                     tag("strong", PERMEABILITY.number(values["predicted"])), interval(fit),
                     spread(PERMEABILITY, measured.tolist()), SLOPE.number(values["slope"]),
                     PLAIN.number(values["r_squared"]), size_exponent(fit), PLAIN.exact(values["runs"])])
    if rows:
        yield table(f"Permeability predicted for a core of radius {RADIUS.setting(core)} at equal "
                    f"displacement, as in Li et al. (2018), from {study.file}. A larger specimen peaks "
                    f"later, so this can depend on the sizes that were fitted.{fit_notes(study.fits)}",
                    ["σ′c (MPa)", DISPLACEMENT.heading, "Predicted (mD)", "95 % interval (mD)",
                     "Laboratory (mD)", SLOPE.heading, "R²", "Size exponent", "Runs"], rows)


def strength_tables(study: Study) -> Iterator[Markup]:
    if line := MohrCoulomb.of(study):
        yield table("Mohr–Coulomb strength" + (", from the principal stresses." if study.is_triaxial
                                               else f" in direct shear. {APPARATUS_NOTE}"),
                    ["Cohesion (MPa)", "Friction angle (°)"],
                    [[STRESS.number(line.cohesion), PLAIN.number(line.angle_deg)]])
    if curve := HoekBrown.of(study):
        yield table("Hoek–Brown strength of the intact rock.", ["Compressive strength (MPa)", "m"],
                    [[STRESS.number(curve.compressive_strength), PLAIN.number(curve.m)]])


def fit_tables(study: Study, method: Method | None, laboratory: Laboratory) -> Iterator[Markup]:
    if method is Method.LAW and study.law:
        yield law_table(study, study.law, laboratory)
    elif method is Method.PAST_PEAK:
        yield from past_peak_tables(study, laboratory)
    elif method is Method.DISPLACEMENT:
        yield from displacement_tables(study, laboratory)
    elif method is Method.STRENGTH:
        yield from strength_tables(study)
