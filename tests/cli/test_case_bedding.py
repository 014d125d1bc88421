"""Bedding on its way through the tools, the report and a study."""
import os
import subprocess
import tomllib
from pathlib import Path

import h5py

from conftest import BIN, refused, run
from pages import Page
from studies import FOLDER, ONE_RUN, study

TINY = {"specimen.diameter": "0.15mm", "solver.steps": 1000}
LAYERED = """[[bedding]]
dip = "60°"
spacing = "80 um"
thickness = "30 um"
[bedding.solid]
tensile_strength = "6 MPa"
[[bedding]]
spacing = "0.1 mm"
thickness = "20 um"
"""
GIVEN = [{"dip": 60, "spacing": "80 um", "thickness": "30 um", "tensile_strength": "6 MPa"},
         {"spacing": "0.1 mm", "thickness": "20 um"}]


def case_in(path, name="case"):
    with h5py.File(path) as file:
        return tomllib.loads(file.attrs[name])


def test_one_mesh_serves_for_every_bedding_and_the_runs_are_told_apart():
    Path("rock.toml").write_text(LAYERED, encoding="utf-8")
    lattice = run("dual", input=run("gen", "rock.toml", TINY).stdout).stdout
    for name, changes in [("steep", {}), ("gentle", {"bedding.dip": "30deg"}), ("plain", {"bedding": "[]"})]:
        run("post", "-o", f"{name}.h5", input=run("run", changes, input=lattice).stdout)
    assert case_in("steep.h5")["bedding"] == GIVEN
    assert [(family["dip"], family["tensile_strength"]) for family in
            case_in("gentle.h5", "resolved_case")["bedding"]] == [(30, "6 MPa"), (0, "12 MPa")]
    assert "bedding" not in case_in("plain.h5", "resolved_case")

    assert "bedding.1.dip is 60 against 30" in refused("scale", "steep.h5", "gentle.h5", "-o", "scale.h5")
    assert "2 families against 0" in refused("scale", "steep.h5", "plain.h5", "-o", "scale.h5")

    page = Page(run("report", "steep.h5", "gentle.h5").stdout)
    assert set(page.column("Specimen")) == {f"D = 0.15 mm, bedding.dip = {dip}" for dip in (30, 60)}
    script = Page(run("report", "steep.h5").stdout).texts["script"]
    subprocess.run(["sh", "-ec", script], check=True, capture_output=True,
                   env={**os.environ, "PATH": f"{BIN}:{os.environ['PATH']}"})
    assert case_in("post-1.h5", "resolved_case") == case_in("steep.h5", "resolved_case")


def test_a_study_keeps_bedding_out_of_its_meshes():
    Path("rock.toml").write_text(LAYERED, encoding="utf-8")
    study("make", "scale.csv", case="rock.toml", **ONE_RUN)
    assert "bedding" not in Path("results/inputs/mesh.toml").read_text()
    assert case_in(f"results/{FOLDER}/run.h5")["bedding"] == GIVEN
