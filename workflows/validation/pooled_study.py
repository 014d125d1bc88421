"""Runs of one rock, and their fits. The tests check that mldpm-scale gives the same."""
from dataclasses import dataclass

import numpy as np
from scipy.stats import t as student

from measured_run import SETTLED, Row, Run, at_core, at_sample, column, distinct, having


def margin(deviation: float, count: int) -> float:
    """Half the 95 % interval, for a standard deviation that was estimated from so many runs."""
    return float(deviation * student.ppf(0.975, count - 1))


@dataclass
class Study:
    runs: list[Run]

    @property
    def rows(self) -> list[Row]:
        return [run.row for run in self.runs]

    @property
    def sizes(self) -> list[float]:
        return distinct(self.rows, "diameter_mm")

    @property
    def confinements(self) -> list[float]:
        return distinct(self.rows, "effective_confinement_MPa")

    def rows_at(self, confinement: float) -> list[Row]:
        return having(self.rows, effective_confinement_MPa=confinement)

    def runs_at(self, confinement: float, size: float) -> list[Run]:
        return [run for run in self.runs
                if (run.row["effective_confinement_MPa"], run.row["diameter_mm"]) == (confinement, size)]

    def mohr_coulomb(self) -> tuple[float, float]:
        """The friction angle in degrees, and the cohesion in MPa."""
        if len(self.confinements) < 2:
            return np.nan, np.nan
        slope, cohesion = np.polyfit(column(self.rows, "effective_confinement_MPa"),
                                     column(self.rows, "peak_stress_MPa"), 1)
        return np.degrees(np.arctan(slope)), cohesion

    def core(self, confinement: float, sample: int) -> tuple[float, float]:
        """K = B/R at one displacement by least squares: the core's K and half its 95 % interval, in mD."""
        rows = self.rows_at(confinement)
        values, weights = at_core(rows, at_sample(sample)), column(rows, "diameter_mm")**-2
        mean = float(np.average(values, weights=weights))
        if len(rows) < 2:
            return mean, np.nan
        variance = np.average((values - mean)**2, weights=weights) / (len(rows) - 1)
        return mean, margin(np.sqrt(variance), len(rows))

    def core_past_peak(self, confinement: float, one_specimen: bool = False) -> tuple[float, float, float]:
        """The geometric mean of K R at one slip, as the core's K in mD, and the ends of its 95 % interval.

        With `one_specimen`, the interval is that in which the next run should fall.
        """
        logarithms = np.log(at_core(self.rows_at(confinement), SETTLED))
        count, mean = len(logarithms), logarithms.mean()
        deviation = logarithms.std(ddof=1) if count > 1 else np.nan
        half = margin(deviation * np.sqrt(1 / count + one_specimen), count)
        return np.exp(mean), np.exp(mean - half), np.exp(mean + half)


def power_law(rows: list[Row], name: str) -> tuple[float, float, float]:
    """The least-squares a and n in value = a (D / mm)^n, and the standard error of n."""
    rows = [row for row in rows if row[name] > 0]
    if len(rows) < 3 or len(distinct(rows, "diameter_mm")) < 2:
        return np.nan, np.nan, np.nan
    x, y = np.log(column(rows, "diameter_mm")), np.log(column(rows, name))
    slope, intercept = np.polyfit(x, y, 1)
    variance = np.sum((y - slope * x - intercept)**2) / (len(x) - 2)
    return np.exp(intercept), slope, np.sqrt(variance / np.sum((x - x.mean())**2))
