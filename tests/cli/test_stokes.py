"""The cracks conduct what Stokes flow through their real gaps would. `pytest -s --long` prints the figures.

tests/stokes cuts the gaps of a saved frame into voxels, and solves for the flow through them.
"""
import json
import subprocess

import numpy as np
import pytest

from conftest import BIN
from pipeline import make_lattice, simulate, within
from synthetic import MILLIDARCY

VOXELS, ORDER = 200000, 1.5
FACTOR = 1.4
SHALE = {"specimen.diameter": "0.35mm"}
SANDSTONE = {"specimen.diameter": "2.4mm", "grains.min_diameter": "100um", "grains.max_diameter": "300um",
             "solid.youngs_modulus": "21GPa", "solid.poissons_ratio": 0.15, "solid.tensile_strength": "4MPa",
             "solid.shear_strength": "14MPa", "solid.friction": 0.5}


def stokes(*words):
    return json.loads(subprocess.check_output([BIN.parent / "tests" / "solve_stokes", *map(str, words)]))


def stokes_permeability(path, frame):
    """Voxels make rough gaps conduct too much, by an error that falls as their edge to the power ORDER.

    So two sizes are extrapolated to none, after Richardson. docs/verification.md has the evidence. Coarse
    voxels that conduct less have closed a narrow gap, and say nothing of that error, so the finer ones stand.
    """
    fine, coarse = (stokes("frame", path, frame, count)["permeability"] for count in [VOXELS, VOXELS / 8])
    return fine - max(coarse - fine, 0) / (2**ORDER - 1), fine


def ratios(result):
    """The model's permeability over that of Stokes flow, at each sample."""
    found = []
    for frame, sample in enumerate(result.post["samples"]):
        limit, fine = stokes_permeability(result.path, frame)
        found.append(sample["permeability"] / limit)
        print(f"\n  {sample['displacement'] * 1e6:4.0f} um: {sample['permeability'] / MILLIDARCY:.3g} mD is "
              f"{found[-1]:.2f} of Stokes flow, and {sample['permeability'] / fine:.2f} on the finer voxels",
              end="", flush=True)
    return np.array(found)


def sheared(folder, rock, confinement, samples):
    return simulate(make_lattice(folder, rock),
                    {"test.effective_confinement": confinement, "test.displacement": f"{samples[-1]}um",
                     "test.sample_at": f"[{','.join(f'{sample}um' for sample in samples)}]"})


@pytest.mark.parametrize("width, depth", [(12, 12), (40, 8)])
def test_the_solver_meets_the_closed_form_of_a_duct(width, depth):
    odd = np.arange(1, 200, 2)
    series = np.sum(np.tanh(odd * np.pi * width / (2 * depth)) / odd**5)
    side_walls = 192 * depth / (np.pi**5 * width) * series
    length = 120
    within("conductance", stokes("duct", width, depth, length)["conductance"],
           width * depth**3 / (12 * length) * (1 - side_walls), 0.02)


@pytest.mark.long
@pytest.mark.parametrize("confinement", ["2.8MPa", "14.5MPa"])
def test_a_sheared_crack_in_the_mean_of_three_seeds(tmp_path, confinement):
    found = [ratios(sheared(tmp_path, SHALE | {"specimen.seed": seed}, confinement, [10, 16, 24, 40, 60]))
             for seed in [1, 2, 3]]
    means = np.log(found).mean(axis=0)
    print("\n  geometric means:", np.exp(means).round(2), end="")
    assert len(means) == 5 and np.abs(means).max() < np.log(FACTOR)


@pytest.mark.long
def test_a_sheared_crack_in_a_sandstone(tmp_path):
    found = ratios(sheared(tmp_path, SANDSTONE, "5MPa", [70, 160, 400]))
    assert len(found) == 3 and np.abs(np.log(found)).max() < np.log(FACTOR)


@pytest.mark.long
def test_the_tensile_crack_of_a_split_disc(tmp_path):
    disc = {"specimen.diameter": "0.4mm", "specimen.height": "0.2mm", "test.kind": "brazilian",
            "test.drainage": "dry", "stage": "[{displacement=8um}]", "test.sample_at": "[3um,5um,8um]"}
    found = ratios(simulate(make_lattice(tmp_path, disc)))
    assert len(found) == 3 and np.abs(np.log(found)).max() < np.log(FACTOR)
