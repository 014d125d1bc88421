#!/usr/bin/python3
"""Fractures blocks from a bore, and prints the tables of docs/verification.md. The tools come from the PATH.
A run that is already in the work folder is not made again, so an interrupted call can be repeated."""
import argparse
import csv
import hashlib
import json
import math
import os
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np

Keys = dict[str, object]
# The built-in shale.
TENSILE_STRENGTH, BIOT, VISCOSITY = 12, 0.6, 8.9e-4
YOUNG, POISSON = 60e9, 0.18
ELASTIC: Keys = {"solid.youngs_modulus": f"{YOUNG}Pa", "solid.poissons_ratio": POISSON}
TIGHT: Keys = {"pores.permeability": "0m2"}


@dataclass
class Result:
    path: Path
    run: dict[str, Any]
    post: dict[str, Any]

    def history(self, *names: str) -> list[Any]:
        with h5py.File(self.path) as file:
            return [file["history"][name][()] for name in names]

    def megapascals(self, key: str) -> float:
        return float(self.post.get(key, math.nan)) / 1e6


def block(side: float, bore: float, least: float, greatest: float, height: float = 0.07) -> Keys:
    """A square slab in plane strain, whose crack should open along x. The units are mm and MPa."""
    return {"specimen.shape": "box", "specimen.size": f"[{side}mm,{side}mm,{height}mm]",
            "specimen.bore_diameter": f"{bore}mm", "test.kind": "injection",
            "test.effective_confinement": f"{least}MPa", "test.intermediate_confinement": f"{greatest}MPa"}


def simulate(work: Path, keys: Keys) -> Result:
    options = [f"--set={key}={value}" for key, value in keys.items()]
    path = work / f"{hashlib.sha256(repr(options).encode()).hexdigest()[:12]}.h5"

    def tool(*words: object, given: bytes = b"") -> bytes:
        done = subprocess.run(list(map(str, words)), input=given, capture_output=True,
                              env=os.environ | {"OMP_NUM_THREADS": "1"})
        if done.returncode != 0:
            sys.exit(done.stderr.decode(errors="replace").rstrip())
        return done.stdout

    if not path.exists():
        tool("mldpm-run", "-o", path, given=tool("mldpm-dual", given=tool("mldpm-gen", *options)))
    with h5py.File(path) as file:
        summary = dict(file["summary"].attrs)
    return Result(path, summary, json.loads(tool("mldpm-post", path, "--json")))


Runner = Callable[[Iterable[Keys]], list[Result]]
Table = Iterator[list[object]]


def direction(run: Runner, _: Path) -> Table:
    yield ["σ_H along", *(f"seed {seed}" for seed in range(1, 6))]
    for axis, stresses, expected in [("y", (10, 20), 90), ("x", (20, 10), 0)]:
        results = run(block(0.7, 0.1, *stresses) | {"specimen.seed": seed} for seed in range(1, 6))
        yield [axis, *(f"{(result.post['fracture_azimuth_deg'] - expected + 90) % 180 - 90:+.0f}°"
                       for result in results)]


def breakdown(run: Runner, _: Path) -> Table:
    """The leaking rock is so tight that its default pump is slow beside the flow along a crack."""
    yield ["bore's radius / ℓt", "σ_h", "σ_H", "no leak-off", "closed form", "leak-off", "closed forms"]
    eta = BIOT * (1 - 2 * POISSON) / (2 - 2 * POISSON)
    for bore, least, greatest in [(0.06, 10, 15), (0.12, 10, 15), (0.24, 10, 15), (0.36, 10, 15),
                                  (0.12, 13, 15), (0.12, 10, 21)]:
        keys = block(max(5 * bore, 0.6), bore, least, greatest) | {
            "solid.characteristic_length": "0.1mm", "test.fracture_length": f"{1.5 * bore + 0.15:.3g}mm"}
        tight, leaking = run([keys | TIGHT, keys | {"pores.permeability": "1e-23m2"}])
        limit = 3 * least - greatest + TENSILE_STRENGTH
        yield [f"{bore / 0.2:.1f}", least, greatest, f"{tight.megapascals('breakdown_pressure'):.1f}", limit,
               f"{leaking.megapascals('breakdown_pressure'):.1f}",
               f"{limit / (2 - 2 * eta):.1f} to {limit / (1 + BIOT - 2 * eta):.1f}"]


def shut_in(least: float) -> Keys:
    return block(0.8, 0.06, least, 1.5 * least) | {"stage": '[{fracture_length="0.25 mm"}, '
                                                   '{flow_rate="0 uL/s", duration="0.5 s"}]'}


def closure(run: Runner, _: Path) -> Table:
    yield ["σ_h", "seed", "closure pressure", "error"]
    cases = [(6, 2), (10, 1), (18, 2), (25, 1)]
    results = run(shut_in(least) | ({"specimen.seed": seed} if seed > 1 else {}) for least, seed in cases)
    for (least, seed), result in zip(cases, results):
        found = result.megapascals("closure_pressure")
        yield [least, seed, f"{found:.1f}", f"{100 * (found / least - 1):+.0f} %"]


def steps(run: Runner, _: Path) -> Table:
    yield ["flow steps", "breakdown", "closure", "length, µm", "azimuth", "fluid left over",
           "energy left over"]
    usual, = run([shut_in(25)])
    # The default pace lays out one flow step for every four mechanical ones, and skips some of both.
    with h5py.File(usual.path) as file:
        nominal = int(file.attrs["resolved_case"].partition("\nsteps = ")[2].split()[0])
    for result in [usual, *run([shut_in(25) | {"solver.flow_steps": nominal // 4}])]:
        yield [result.run["flow_steps"],
               *(f"{result.megapascals(key):.2f}" for key in ("breakdown_pressure", "closure_pressure")),
               f"{1e6 * result.post['fracture_length']:.0f}", f"{result.post['fracture_azimuth_deg']:.1f}°",
               f"{result.run['mass_error']:.0e}", f"{result.run['energy_error']:.0e}"]


def viscous(run: Runner, _: Path) -> Table:
    """The plane crack without toughness of Adachi and Detournay (2002). The joint's own aperture, a fifteenth
    of the crack's, lets the water in. The clock is the volume that has left the bore over the pump's rate,
    since the bore stores some."""
    yield ["time, ms", "half-length, µm", "KGD", "net pressure, MPa", "KGD"]
    rate, height, least = 1.3e-13, 70e-6, 15
    result, = run([block(1.5, 0.05, least, 25) | ELASTIC | TIGHT | {
        "pores.biot_coefficient": 0, "joint.dip": 90, "joint.hydraulic_aperture": "10nm",
        "test.flow_rate": f"{rate}m3/s", "test.pump_volume": "0m3",
        "test.duration": "0.035s"}])
    time, leak, pressure, length = result.history("time", "leak_off", "bore_pressure", "fracture_length")
    clock = np.cumsum(np.gradient(time) * leak) / rate
    modulus, drag = YOUNG / (1 - POISSON**2), 12 * VISCOSITY
    for elapsed in clock[-1] * np.array([0.5, 0.75, 1]):
        yield [f"{1e3 * elapsed:.0f}", f"{1e6 * np.interp(elapsed, clock, length) / 2:.0f}",
               f"{1e6 * 0.616 * (modulus * (rate / height)**3 * elapsed**4 / drag)**(1 / 6):.0f}",
               f"{np.interp(elapsed, clock, pressure) / 1e6 - least:.2f}",
               f"{0.545 * (drag * modulus**2 / elapsed)**(1 / 3) / 1e6:.2f}"]


def rubin(run: Runner, reference: Path) -> Table:
    """PMMA breaks smoothly, so the crack's plane is a joint with its toughness, but for the first crack.
    A joint softens over the same opening as its rock, so a rock four times as strong has twice that
    toughness."""
    yield ["time, s", "well pressure, MPa", "measured", "half-length, mm", "measured"]
    with (reference / "kgd/rubin_1983.csv").open(newline="") as stream:
        rows = [list(map(float, row)) for row in list(csv.reader(stream))[1:]]
    start, height = rows[0][0], 14
    # A closure of its own, here too small to matter, keeps a joint's springs as stiff as the rock's.
    plane = 'dip=90, max_closure="1 um", closure_stress="0.1 MPa"'
    joints = (f'[{{{plane}, tensile_strength="10 MPa", cohesion="20 MPa"}}, '
              f'{{{plane}, radius="{rows[0][-1]} mm"}}]')
    result, = run([TIGHT | {
        "specimen.shape": "box", "specimen.size": f"[96mm,305mm,{height}mm]", "specimen.bore_diameter": "9mm",
        "grains.min_diameter": "3mm", "grains.max_diameter": "5mm", "solid.youngs_modulus": "3.28GPa",
        "solid.poissons_ratio": 0.367, "solid.tensile_strength": "40MPa", "solid.shear_strength": "80MPa",
        "solid.fracture_toughness": "2.4MPa m^0.5",
        "pores.biot_coefficient": 0, "pores.biot_modulus": "10GPa", "fluid.viscosity": "97.7Pa s",
        "joint": joints,
        "test.kind": "injection", "test.flow_rate": f"{73.2 * height / 55}mm3/s", "test.pump_volume": "0m3",
        "test.duration": f"{rows[-1][0] - start}s"}])
    time, pressure, length = result.history("time", "bore_pressure", "fracture_length")
    for row in rows[1:]:
        yield [row[0], f"{np.interp(row[0] - start, time, pressure) / 1e6:.2f}", row[1],
               f"{1e3 * np.interp(row[0] - start, time, length) / 2:.0f}", row[-1]]


def outcome(result: Result, offset: float) -> str:
    """The crack has crossed if the rock two cells beyond a joint has opened by a tenth of what it has
    before it. Else it has turned if the joint, four cells aside, has half the bore's pressure."""
    with h5py.File(result.path) as file:
        x, y, _ = abs(file["mesh/nodes"][()][file["mesh/tets"][()]].mean(axis=1)).T
        opening, pressure = file["frames/0/crack_opening"][()].max(axis=1), file["frames/0/pressure"][()]
        in_bore = file["history/bore_pressure"][-1]
    if opening[y > offset + 50e-6].max() > opening[y < offset - 30e-6].max() / 10:
        return "crosses"
    return "turns" if pressure[(abs(y - offset) < 10e-6) & (x > 100e-6)].max() > in_bore / 2 else "stops"


def crossing(run: Runner, _: Path) -> Table:
    """The criterion is Renshaw and Pollard's (1995), for a joint across the crack that only rubs."""
    least, greatests, offset = 5, [8, 16, 24], 0.11
    yield ["the joints", *(f"σ_H = {greatest} MPa" for greatest in greatests), "criterion: crosses above"]
    for angle, bond in [(10, ""), (30, ""), (50, ""), (10, ', cohesion="24 MPa", tensile_strength="12 MPa"')]:
        joints = ", ".join(f'{{dip=90, strike=90, offset="{side * offset} mm", hydraulic_aperture="10 nm", '
                           f'friction_angle={angle}{bond}}}' for side in (1, -1))
        results = run(block(0.6, 0.05, least, greatest) | TIGHT | {
            "solid.characteristic_length": "0.15mm", "joint": f"[{joints}]", "test.fracture_length": "0.38mm",
            "test.flow_rate": "3e-15m3/s", "test.duration": "2.5s"} for greatest in greatests)
        limit = (least + TENSILE_STRENGTH) * 0.35 * (1 + 1 / math.tan(math.radians(angle))) / 1.06
        yield [f"{angle}°" + (", as strong as the rock" if bond else ""),
               *(outcome(result, offset / 1e3) for result in results), "" if bond else f"{limit:.0f} MPa"]


CHECKS = {check.__name__: check for check in (direction, breakdown, closure, steps, viscous, rubin, crossing)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path, help="the folder for the runs")
    parser.add_argument("checks", nargs="+", choices=list(CHECKS))
    parser.add_argument("--reference", type=Path, default=os.environ.get("MLDPM_REFERENCE", "."),
                        help="the folder of the reference data, which only rubin needs")
    parser.add_argument("--jobs", type=int, default=2, help="how many runs to make at a time")
    options = parser.parse_args()
    options.work.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(options.jobs) as pool:
        for name in options.checks:
            table = CHECKS[name](lambda cases: list(pool.map(lambda keys: simulate(options.work, keys),
                                                             cases)), options.reference)
            for number, row in enumerate(table):
                print("|", " | ".join(map(str, row)),
                      "|" + ("\n" + "|---" * len(row) + "|" if number == 0 else ""), flush=True)
            print()


if __name__ == "__main__":
    main()
