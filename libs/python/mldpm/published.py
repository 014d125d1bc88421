"""The figures of Li et al. (2018) and of the experiments that they cite, from the tables in data/."""
import csv
import math
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .messages import InputError
from .units import MILLIDARCY

Row = dict[str, Any]
CORE_RADIUS = 12.7  # mm
WHY_THEY_DIFFER = (
    "The experiments were measured just after failure. By default mldpm predicts less than the paper, "
    "because its crack conducts what Stokes flow through the real gaps would. The paper's formula counts "
    "sliding as opening, and takes each gap along its edge and not across its facet. data/paper.toml has "
    "that formula, and docs/validation.md discusses the difference that remains with it.")


def read_rows(path: Path, texts: tuple[str, ...] = ()) -> list[Row]:
    """A table that mldpm wrote or ships. All columns but `texts` are numbers, and an empty cell is NaN."""
    with path.open(newline="", encoding="utf-8") as file:
        return [{name: cell if name in texts else float(cell or "nan") for name, cell in row.items()}
                for row in csv.DictReader(file)]


def permeability_in(rows: list[Row], **conditions: float) -> float:
    return next((row["permeability_mD"] for row in rows
                 if all(math.isclose(row[name], value, rel_tol=1e-6) for name, value in conditions.items())),
                math.nan)


class Published:
    """Stresses are in MPa, displacements in um and permeabilities in mD. What was not published is NaN."""

    def __init__(self, data: Path) -> None:
        self.predictions = read_rows(data / "paper_predictions.csv")
        self.experiments = read_rows(data / "paper_experiments.csv")
        self.properties = {row["quantity"]: row
                           for row in read_rows(data / "paper_properties.csv", ("quantity", "unit"))}

    def peak(self, confinement: float, source: str = "paper") -> float:
        """On the Mohr-Coulomb line of the "paper" or the "experiment"."""
        angle = math.radians(self.properties["friction_angle"][source])
        return float(self.properties["cohesion"][source] + confinement * math.tan(angle))

    def predicted(self, confinement: float, displacement: float) -> float:
        """The paper's permeability of the core."""
        return permeability_in(self.predictions, effective_confinement_MPa=confinement,
                               displacement_um=displacement)

    def measured(self, confinement: float) -> float:
        """The core's permeability just after failure."""
        return permeability_in(self.experiments, effective_confinement_MPa=confinement)

    def beside(self, fits: list[Row]) -> Iterator[str]:
        """The lines of a table with the rows of mldpm-scale's CSV file."""
        fits = [fit for fit in fits if fit.get("fit", "displacement") == "displacement"
                and math.isnan(fit.get("stage", math.nan))]
        line = "{:>11}  {:>12}  {:>9}  {:>6}  {:>11}".format
        for fit in fits:
            # A table that gives no radius is for the default one, which is the core's.
            if not math.isclose(radius := 1e3 * fit.get("predict_radius_m", CORE_RADIUS / 1e3), CORE_RADIUS):
                raise InputError(f"these fits are for R = {radius:g} mm, not the paper's {CORE_RADIUS} mm.\n"
                                 "  Run mldpm-scale without --predict-radius.")
        yield f"Permeability of the laboratory core, R = {CORE_RADIUS} mm"
        yield line("confinement", "displacement", "predicted", "paper", "experiments")
        yield line("MPa", "um", "mD", "mD", "mD")
        for fit in fits:
            confinement, displacement = fit["effective_confinement_Pa"] / 1e6, fit["displacement_m"] * 1e6
            known = self.predicted(confinement, displacement), self.measured(confinement)
            yield line(f"{confinement:g}", f"{displacement:g}", f"{fit['predicted_m2'] / MILLIDARCY:.3g}",
                       *("-" if math.isnan(value) else f"{value:g}" for value in known))
        yield from textwrap.wrap(WHY_THEY_DIFFER, 80)
        yield ""
        for name in ["friction_angle", "cohesion"]:
            yield (
                "{name:16}paper {paper:g} {unit}, experiments {experiment:g} +- {experiment_uncertainty:g} "
                "{unit}").format(name=name.replace("_", " "), **self.properties[name])
