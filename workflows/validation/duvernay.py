#!/usr/bin/python3
"""Calibrates the Duvernay shale of well w9 to its moduli, its Brazilian strength and its peaks under 0 and
31.7 MPa, and predicts its other peaks and its residual strengths. With --anisotropy, it fits the moduli
across and along the bedding, and predicts those of its oblique cores. With --weak-plane, it gives the shale a
joint along its bedding, fits the peaks of all three at 16 MPa, and predicts those under higher confinements.
mldpm-fit comes from the PATH."""
import argparse
import csv
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

FITTED_CONFINEMENTS = (0, 32)  # MPa, rounded
CASE = '[specimen]\ndiameter = "0.3 mm"\n'
# The constants that the other two fits find. The rock's shear strength and the joint's cohesion are open.
JOINTED_CASE = """\
[specimen]
diameter = "0.2 mm"

[solid]
youngs_modulus = "27.4 GPa"
poissons_ratio = 0.2
youngs_modulus_along = "48.6 GPa"
poissons_ratio_along = 0.16
tensile_strength = "7.1 MPa"
friction = 0

[[joint]]
friction_angle = 30
"""
# The oblique cores' dip is not given; 45° is usual.
DIPS = {"vertical": "0", "horizontal": "90", "oblique": "45"}


def tests_of(file: Path, orientation: str, strength: str) -> list[dict[str, str]]:
    """Most tests are listed twice, with another rounding. Each counts once."""
    found: list[dict[str, str]] = []
    with file.open(newline="", encoding="utf-8") as stream:
        for row in csv.DictReader(stream):
            is_new = all(abs(float(row[strength]) - float(other[strength])) > 0.01 for other in found)
            if (row["well"], row["group"], row["orientation"]) == ("w9", "shale", orientation) and is_new:
                found.append(row)
    return found


def table(data: Path) -> Iterator[list[str]]:
    yield ["test", "confinement (MPa)", "peak stress (MPa)", "residual stress (MPa)", "Young's modulus (GPa)",
           "Poisson's ratio", "use"]
    for row in tests_of(data / "static_tests.csv", "vertical", "peak_stress_dev"):
        test = ["compression", row["confining_pressure"]]
        is_fitted = round(float(row["confining_pressure"])) in FITTED_CONFINEMENTS
        yield [*test, "", "", row["youngs_modulus"], row["poisson_ratio"], "fit"]
        yield [*test, row["peak_stress_dev"], "", "", "", "fit" if is_fitted else "check"]
        if row["residual_stress_dev"] not in ("NA", "0"):  # both stand for one that was not measured
            yield [*test, "", row["residual_stress_dev"], "", "", "check"]
    for row in tests_of(data / "brazilian_tests.csv", "normal", "tensile_strength"):
        yield ["brazilian", "", row["tensile_strength"], "", "", "", "fit"]


def moduli(data: Path) -> Iterator[list[str]]:
    """Only 16 MPa has many cores of each orientation."""
    yield ["dip", "Young's modulus (GPa)", "Poisson's ratio", "use"]
    for orientation, dip in DIPS.items():
        use = "check" if orientation == "oblique" else "fit"
        for row in tests_of(data / "static_tests.csv", orientation, "peak_stress_dev"):
            if round(float(row["confining_pressure"])) == 16:
                yield [dip, row["youngs_modulus"], row["poisson_ratio"], use]


def peaks(data: Path) -> Iterator[list[str]]:
    yield ["test", "dip", "confinement (MPa)", "peak stress (MPa)", "use"]
    for orientation, dip in DIPS.items():
        for row in tests_of(data / "static_tests.csv", orientation, "peak_stress_dev"):
            use = "fit" if round(float(row["confining_pressure"])) == 16 else "check"
            yield ["compression", dip, row["confining_pressure"], row["peak_stress_dev"], use]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with static_tests.csv and brazilian_tests.csv")
    parser.add_argument("folder", type=Path, help="for the table, the runs, the fitted case and the report")
    parser.add_argument("--ends", help="test.ends; other options go to mldpm-fit")
    subject = parser.add_mutually_exclusive_group()
    subject.add_argument("--anisotropy", action="store_true", help="fit only the elastic constants")
    subject.add_argument("--weak-plane", action="store_true", help="fit the peaks at three dips")
    options, others = parser.parse_known_args()
    case = JOINTED_CASE if options.weak_plane else CASE
    if options.ends:
        case += f'\n[test]\nends = "{options.ends}"\n'
    try:
        rows = list((moduli if options.anisotropy else peaks if options.weak_plane else table)(options.data))
        mark = options.folder / ".mldpm-duvernay"
        for name in ["tests.csv", "rock.toml", "fitted.toml", "report.html"]:
            if (options.folder / name).exists() and not mark.exists():
                sys.exit(f"{parser.prog}: will not replace {options.folder / name}, which it did not write.\n"
                         "  Choose another folder.")
        options.folder.mkdir(parents=True, exist_ok=True)
        mark.touch()
        with (options.folder / "tests.csv").open("w", newline="", encoding="utf-8") as stream:
            csv.writer(stream).writerows(rows)
        (options.folder / "rock.toml").write_text(case)
        sys.exit(subprocess.call(["mldpm-fit", "rock.toml", "tests.csv", "--seeds", "3", "--work", "runs",
                                  "-o", "fitted.toml", "--report", "report.html", *others],
                                 cwd=options.folder))
    except OSError as error:
        sys.exit(f"{parser.prog}: {error}")


if __name__ == "__main__":
    main()
