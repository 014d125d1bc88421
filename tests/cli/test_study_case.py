"""What a study takes from its case: the values that it sets, and the files that it names."""
import itertools
import os
import re
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from meshes import export, read_mesh
from studies import ENGINES, study, written

OWN = '[specimen]\ndiameter = "0.2 mm"\nseed = 7\n[test]\neffective_confinement = "20 MPa"\n'
SURFACE = '[specimen]\nshape = "surface"\nfile = "a.obj"\nseed = 1\n[test]\nkind = "compression"\n'
MESH = "specimen/seed-1/lattice.h5"


@pytest.mark.parametrize("case, settings, sizes, seeds, confinements", [
    (OWN, {}, "0.2", "7", "20"),
    (OWN, {"sizes": "0.3mm", "seeds": "1 2", "confinements": "5MPa"}, "0.3", "1 2", "5"),
    (OWN, {"sweep": "specimen.seed", "values": "4 5"}, "0.2", "4 5", "20"),
    ('[specimen]\ndiameter = "0.5 mm"\nheight = "1 mm"', {}, "0.5", "1 2 3", "2.8 9.3 14.5"),
    ("[specimen]\nseed = 0", {}, "0.5 0.8 1.2 1.6", "0", "2.8 9.3 14.5"),
    ('[test]\neffective_confinement = "0 MPa"', {}, "0.5 0.8 1.2 1.6", "1 2 3", "0"),
    (OWN + 'kind = "compression"', {}, "0.2", "7", "20"),
    (OWN.replace("seed = 7", "") + 'kind = "compression"', {}, "0.2", "1 2 3", "20")])
def test_the_command_comes_before_the_case_and_that_before_the_paper(case, settings, sizes, seeds,
                                                                     confinements):
    Path("rock.toml").write_text(case)
    plan = study("make", "-n", case="rock.toml", **settings)
    assert set(re.findall(r"-o (\S+)mm/seed-(\d+)/(\S+)MPa/run.h5", plan)) == set(
        itertools.product(sizes.split(), seeds.split(), confinements.split()))


def write_box(name, width):
    """A surface of 0.15 mm along y and z. The file seems older than any result."""
    corners = itertools.product([0, width], [0, 0.15], [0, 0.15])
    faces = ["1 2 4 3", "5 7 8 6", "1 5 6 2", "3 4 8 7", "1 3 7 5", "2 6 8 4"]
    Path(name).write_text("".join([*(f"v {x} {y} {z}\n" for x, y, z in corners),
                                   *(f"f {face}\n" for face in faces)]))
    os.utime(name, (0, 0))


def width_of(mesh):
    """In mm."""
    return 1e3 * np.ptp(read_mesh(f"results/{mesh}")[0][:, 0])


@pytest.mark.parametrize("engine", ENGINES)
def test_an_edited_surface_is_meshed_again_and_a_touched_one_is_not(engine):
    Path("rock.toml").write_text(SURFACE)
    for width in [0.15, 0.2]:
        write_box("a.obj", width)
        study(engine, MESH, case="rock.toml")
        assert width_of(MESH) == approx(width)
    before = written()
    Path("a.obj").touch()
    study(engine, MESH, case="rock.toml")
    assert written() == before


def test_a_sweep_over_files_redoes_only_the_edited_one():
    Path("rock.toml").write_text(SURFACE.replace("a.obj", "absent.obj"))
    meshes = [f"file-{name}.obj/{MESH}" for name in "ab"]
    settings = {"case": "rock.toml", "sweep": "specimen.file", "values": "a.obj b.obj"}
    write_box("a.obj", 0.15)
    write_box("b.obj", 0.15)
    study("make", *meshes, **settings)
    before = written()
    write_box("b.obj", 0.2)
    study("make", *meshes, **settings)
    assert written()[meshes[0]] == before[meshes[0]]
    assert list(map(width_of, meshes)) == approx([0.15, 0.2])


def test_an_edited_file_of_an_imported_mesh_is_read_again(small_mesh):
    Path("rock.toml").write_text('[specimen]\nshape = "ldpm-mesh"\nfile = "rock"\nunit = "m"\nseed = 1\n'
                                 '[grains]\nmin_diameter = "15 um"\n')
    widths = []
    for stretch in [1, 1.1]:
        export(small_mesh, change=lambda nodes: stretch * nodes)
        study("make", MESH, case="rock.toml")
        widths.append(width_of(MESH))
    assert widths[1] == approx(1.1 * widths[0])


def test_a_case_that_names_no_file_gets_no_hash():
    study("make", "inputs/mesh.toml")
    assert re.fullmatch(r"# for mldpm \S+\n[^#]*", Path("results/inputs/mesh.toml").read_text())


def test_a_blocks_mesh_has_the_bore_and_the_fine_zone_that_its_test_implies():
    Path("rock.toml").write_text(
        '[specimen]\nshape = "box"\nsize = ["0.8 mm", "0.8 mm", "0.08 mm"]\nseed = 1\n'
        '[grains]\nfine_width = "0.2 mm"\n[test]\nkind = "injection"\n'
        'effective_confinement = "20 MPa"\nintermediate_confinement = "10 MPa"\n')
    study("make", "-n", case="rock.toml")
    (mesh,) = {path.read_text() for path in Path().rglob("mesh.toml")}
    assert re.search(r'bore_diameter = "(100 um|0.1 mm)"', mesh) and 'fine_normal = "y"' in mesh
