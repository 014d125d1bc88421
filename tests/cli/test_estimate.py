"""mldpm-gen --estimate, against the mesh and the run that follow."""
from pathlib import Path

import pytest

from conftest import refused, run, summary
from pipeline import make_lattice, simulate, within

SMALL = {"specimen.diameter": "0.25mm"}


@pytest.mark.parametrize("case", [
    {**SMALL, "test.drainage": "dry"},
    {**SMALL, "grains.min_diameter": "10um", "grains.max_diameter": "40um", "test.kind": "tension"},
    {**SMALL, "test.kind": "compression", "test.drainage": "undrained", "test.displacement": "0.3um"},
    {**SMALL, "test.kind": "tension", "solver.inertia": "dynamic", "test.velocity": "0.1m/s",
     "test.displacement": "0.1um", "test.drainage": "dry"},
    {"specimen.shape": "box", "specimen.size": "[0.15mm,0.2mm,0.4mm]", "test.kind": "hydrostatic"},
    {"specimen.shape": "hollow-cylinder", "specimen.diameter": "0.3mm", "specimen.height": "0.1mm",
     "test.kind": "tension"},
    {"specimen.diameter": "0.4mm", "specimen.height": "0.25mm", "grains.fine_width": "80um",
     "test.displacement": "3um", "test.drainage": "dry"},
])
def test_the_estimate_is_near_the_run(tmp_path, case):
    estimate = summary("gen", case, "--estimate")
    assert not list(Path().iterdir())
    result = simulate(make_lattice(tmp_path, case))
    within("facets", estimate["facets"], result.run["facets"], 0.15)
    within("steps", estimate["steps"], result.run["steps"], 0.3)


def test_a_specimen_too_large_for_this_machine_has_an_estimate():
    large = {"specimen.diameter": "12mm"}
    assert summary("gen", large, "--estimate")["memory"] > 1e11
    assert b"memory" in run("gen", large, "--estimate").stdout
    assert "-o" in refused("gen", "--estimate", "-o", "mesh.h5")
