"""The runs' results, and the predicted core, against the key that --against names."""
import math
from collections.abc import Iterator

from ..messages import InputError
from ..units import to_si
from . import canvas
from .canvas import Plot
from .measurements import Laboratory
from .quantities import (APERTURE, BREAKDOWN_PRESSURE, CONFINEMENT, DISPLACEMENT, FRACTURE_ENERGY,
                         INTACT_PERMEABILITY, PEAK_STRESS, PERMEABILITY, POISSONS_RATIO, PORE_PRESSURE,
                         RESIDUAL_STRESS, SLIP, YOUNGS_MODULUS, Quantity)
from .results import Results, Run, Study, Trait, all_have
from .series import plain, settings
from .strength import lower_bounds
from .trends import Sweep, trend

# Values that span more than this factor get a logarithmic axis.
LOGARITHMIC_FROM = 20
SUMMARISED = [RESIDUAL_STRESS, BREAKDOWN_PRESSURE, FRACTURE_ENERGY, YOUNGS_MODULUS, POISSONS_RATIO,
              INTACT_PERMEABILITY]


def followers(texts: dict[Run, str]) -> set[str]:
    """The keys whose values follow from the swept one's, as a default or a converted value does."""
    cases = {run: settings(run) for run in texts}
    count = len(set(texts.values()))
    return {key for case in cases.values() for key in case
            if len({(texts[run], cases[run].get(key)) for run in texts}) == count}


def sweep_of(key: str, runs: list[Run]) -> Sweep:
    given = {run: run.case.get(key, run.resolved.get(key)) for run in runs}
    texts = {run: plain(key, value) for run, value in given.items() if value is not None}
    leaf, keys = key.rpartition(".")[2], {key, *followers(texts)}
    numbers = {run: number for run in texts if isinstance(number := to_si(given[run]), (int, float))}
    if len(numbers) < len(texts) or not texts:
        names = list(dict.fromkeys(texts.values()))
        return Sweep(Quantity("", key), keys, {run: names.index(texts[run]) for run in texts}, names=names)
    unit = texts[max(numbers, key=numbers.__getitem__)].partition(" ")[2]
    least, greatest = min(numbers.values()), max(numbers.values())
    label = leaf.replace("_", " ").capitalize().replace("ngs ", "ng's ").replace("sons ", "son's ")
    return Sweep(Quantity(leaf, label, unit), keys, numbers,
                 logarithmic=0 < LOGARITHMIC_FROM * least < greatest)


def of_runs(key: str, runs: list[Run], laboratory: Laboratory) -> Iterator[Plot]:
    sweep = sweep_of(key, runs)
    if all_have(runs, Trait.STRENGTH):
        yield from trend("sweep-peak-stress", f"The peak stress against {key}.{lower_bounds(runs)}", sweep,
                         PEAK_STRESS, laboratory)
    for y in SUMMARISED:
        yield from trend(f"sweep-{y.name.replace('_', '-')}", f"{y.label} against {key}.", sweep, y,
                         laboratory)

    final = [PERMEABILITY, APERTURE] if all_have(runs, Trait.SHEAR_BAND) else [PERMEABILITY]
    for y in final + ([] if all_have(runs, Trait.STRENGTH) else [DISPLACEMENT, PORE_PRESSURE]):
        values = {run: run.curves[y.name][-1] for run in sweep.values if y.name in run.curves}
        values = {run: value for run, value in values.items() if value and math.isfinite(value)}
        yield from trend(f"sweep-{y.name.replace('_', '-')}",
                         f"{y.label} at the end of each run, against {key}.", sweep, y, Laboratory(), values)


def of_cores(key: str, studies: list[Study]) -> Iterator[Plot]:
    """At the largest slip past the peak that all the studies were fitted at."""
    sweep = sweep_of(key, [study.runs[0] for study in studies])
    slips = set.intersection(*(set(study.slips) for study in studies))
    if not slips or len(set(sweep.values.values())) < len(studies):
        return
    slip = max(slips)
    axes = canvas.new_axes(sweep.x, PERMEABILITY, f"Predicted core, {slip / SLIP.size:.3g} µm past the peak")
    for style, level in enumerate(sorted({level for study in studies for level in study.confinements})):
        fits = {sweep.values[study.runs[0]]: fit.numbers for study in studies for fit in study.fits_past_peak
                if (fit.numbers["slip"], fit.numbers[CONFINEMENT.name]) == (slip, level)}
        if fits:
            x = [value / sweep.x.size for value in fits]
            low, middle, high = ([fit[name] / PERMEABILITY.size for fit in fits.values()]
                                 for name in ["predicted_low", "predicted", "predicted_high"])
            axes.plot(x, middle, label=canvas.literal(f"σ′c = {CONFINEMENT.setting(level)}"),
                      **canvas.marker(style))
            axes.vlines(x, low, high, color=canvas.colour(style), linewidth=1)
    canvas.logarithmic_y(axes)
    sweep.scale(axes)
    yield Plot("core-permeability-sweep",
               f"The core's permeability against {key}. Any bars are 95 % intervals.", axes)


def against_key(key: str, results: Results, laboratory: Laboratory) -> Iterator[Plot]:
    if not any(key in run.case or key in run.resolved for run in results.runs):
        raise InputError(f"--against {key}: no run has that key.\n"
                         "  Give it in full, as the case's file has it, such as solid.friction.")
    if len(results.studies) > 1:
        yield from of_cores(key, results.studies)
    for runs in [results.runs] if key == "test.kind" else results.by_kind().values():
        yield from of_runs(key, runs, laboratory)
