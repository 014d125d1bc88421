#!/usr/bin/python3
"""Runs the two granite cores of Ye and Ghassemi (2018), and prints each hold of the injection pressure beside
the measured one, as a table in Markdown. The tools come from the PATH."""
import argparse
import csv
import json
import subprocess
from pathlib import Path

CASE = Path(__file__).parents[2] / "data" / "injection_slip.toml"
# What differs from that case, which is the rough core's.
CORES: dict[str, dict[str, str]] = {
    "sw_t1": {},
    "sw_s3": {"specimen.height": "123.4mm", "joint.dip": "61", "joint.friction_angle": "32.5",
              "joint.residual_friction_angle": "13.1", "joint.weakening_slip": "0.071mm",
              "joint.dilation_angle": "31.8", "joint.closure_stress": "300MPa",
              "joint.hydraulic_aperture": "1.59um", "joint.hydraulic_dilation_ratio": "0.023",
              "borehole.1.depth": "27mm", "borehole.2.depth": "27mm", "stage.1.displacement": "0.155mm"}}
# Each measured column, with ours, the size of its unit, and whether it counts from the first hold.
COLUMNS = {"slip (mm)": ("joint_slip", 1e-3, True), "dilation (mm)": ("joint_dilation", 1e-3, True),
           "shear stress (MPa)": ("joint_shear_stress", 1e6, False),
           "effective normal stress (MPa)": ("joint_normal_stress", 1e6, False),
           "flow rate (mL/min)": ("outflow", 1e-6 / 60, False)}


def holds_of(settings: dict[str, str]) -> list[dict[str, float]]:
    stream = subprocess.check_output(
        ["mldpm-gen", CASE, *(f"--set={key}={value}" for key, value in settings.items())])
    for command in (["mldpm-dual"], ["mldpm-run"], ["mldpm-post", "--json"]):
        stream = subprocess.check_output(command, input=stream)
    stages: list[dict[str, float]] = json.loads(stream)["stages"]
    return stages[2::2]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with sw_t1.csv and sw_s3.csv")
    parser.add_argument("core", choices=CORES)
    options = parser.parse_args()
    with (options.data / f"{options.core}.csv").open(newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    holds = holds_of(CORES[options.core])
    print("| injection (MPa) |", " | ".join(COLUMNS), "|\n" + "|---" * (len(COLUMNS) + 1) + "|")
    for row, hold in zip(rows, holds, strict=True):
        cells = [f"{(hold[name] - is_relative * holds[0][name]) / unit:.3f} ({row[measured]})"
                 for measured, (name, unit, is_relative) in COLUMNS.items()]
        print("|", row["injection pressure (MPa)"], "|", " | ".join(cells), "|")


if __name__ == "__main__":
    main()
