#!/usr/bin/python3
"""Fits the permeability to helium of an Eagle Ford plug, and predicts the rows that were left out: every
third one, or those under the highest confinement at each pore pressure. Each fit is made with the default
Biot coefficient and with a free one. Prints the keys and the misses. mldpm-fit comes from the PATH."""
import argparse
import csv
import json
import math
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

CASE = '[fluid]\nphase = "gas"\n'
NANODARCY = 9.869233e-22
# The keys, each with the size of the unit in which it is shown.
KEYS = {"pores.permeability": NANODARCY, "pores.stress_sensitivity": 1e-6, "pores.klinkenberg_pressure": 1e6}
BIOT = "pores.biot_coefficient"
HEADINGS = ["left out", "Biot's b", "κ₀, nD", "c, 1/MPa", "b_K, MPa", "fitted rows: rms", "worst",
            "predicted rows: rms", "worst"]


def left_out(rows: list[list[str]]) -> dict[str, list[bool]]:
    """Each way to choose the rows to predict. A row has a pore pressure and then a confining one."""
    highest = {pore: max(float(row[1]) for row in rows if row[0] == pore) for pore, *_ in rows}
    return {"none": [False] * len(rows),
            "every third row": [place % 3 == 2 for place in range(len(rows))],
            "the highest confinements": [float(row[1]) == highest[row[0]] for row in rows]}


def fit(headings: list[str], rows: list[list[str]], checks: list[bool], keys: list[str]) -> Any:
    """The summary that mldpm-fit prints. Without `keys` it chooses them itself."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "rock.toml").write_text(CASE)
        with Path(folder, "tests.csv").open("w", newline="", encoding="utf-8") as stream:
            csv.writer(stream).writerows([[*headings, "use"], *([*row, "check" if is_check else "fit"]
                                                                for row, is_check in zip(rows, checks))])
        done = subprocess.run(["mldpm-fit", "rock.toml", "tests.csv", "-o", "fitted.toml", "--json", "-q",
                               *(f"--free={key}" for key in keys)], cwd=folder, capture_output=True)
    if done.returncode != 0:
        sys.exit(done.stderr.decode(errors="replace").rstrip())
    return json.loads(done.stdout)


def misses(result: Any, use: str) -> list[str]:
    """The root of the mean square of ln(simulated / measured), and the worst row's relative miss."""
    gaps = [math.log(row["simulated"] / row["measured"]) for row in result["rows"] if row["use"] == use]
    if not gaps:
        return ["", ""]
    return [f"{math.sqrt(statistics.fmean(gap**2 for gap in gaps)):.3f}",
            f"{100 * math.expm1(max(gaps, key=abs)):+.0f} %"]


def shown(parameter: dict[str, float], size: float) -> str:
    return f"{parameter['value'] / size:.3g} ± {parameter.get('error', math.nan) / size:.2g}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path, help="a CSV file of pore pressure, confining pressure and "
                        "permeability, in that order and with units in its headings")
    options = parser.parse_args()
    try:
        with options.table.open(newline="", encoding="utf-8") as stream:
            headings, *rows = filter(None, csv.reader(stream))
        choices = left_out(rows)
        print("|", " | ".join(HEADINGS), "|\n" + "|---" * len(HEADINGS) + "|")
        for name, checks in choices.items():
            for keys in [list[str](), [*KEYS, BIOT]]:
                result = fit(headings, rows, checks, keys)
                found = result["parameters"]
                cells = [name + " (not converged)" * (not result["converged"]),
                         shown(found[BIOT], 1) if keys else "the default",
                         *(shown(found[key], size) if key in found else "" for key, size in KEYS.items()),
                         *misses(result, "fit"), *misses(result, "check")]
                print("|", " | ".join(cells), "|", flush=True)
    except OSError as error:
        sys.exit(f"{parser.prog}: {error}")
    except (ValueError, IndexError):
        sys.exit(f"{parser.prog}: cannot read the pressures in {options.table}.\n  Give a CSV file with one "
                 "line of headings, and the pore and the confining pressure in its first two columns.")


if __name__ == "__main__":
    main()
