"""mldpm-run-mpi gives what mldpm-run gives. The expected values are the serial program's."""
import shutil

import h5py
import numpy as np
import pytest

from conftest import BIN, ROOT, datasets, run, summary
from pipeline import NORMAL_MODULUS, make_lattice, within
from ranks import finish, needs_mpi, run_on, start_ranks

pytestmark = needs_mpi
COUNTS = [2, *(pytest.param(count, marks=pytest.mark.long) for count in [1, 3, 4])]
every_count = pytest.mark.parametrize("count", COUNTS)


@pytest.fixture(scope="module")
def lattice(tmp_path_factory):
    return make_lattice(tmp_path_factory.mktemp("mpi"), {"specimen.diameter": "0.3mm"})


def history(path):
    with h5py.File(path) as file:
        return {name: column[()] for name, column in file["history"].items()}


def structure(path):
    """All that a file has but its values."""
    found = []

    def visit(name, item):
        is_group = isinstance(item, h5py.Group)
        stored = list(item) if is_group else (item.dtype, item.shape, item.chunks, item.fletcher32)
        found.append((name, stored, sorted(item.attrs), item.attrs.get("units")))

    with h5py.File(path) as file:
        visit("/", file)
        file.visititems(visit)
    return found


def fields(path):
    columns = ["force", "displacement", "aperture", "inflow", "outflow", "mean_pressure", "bore_pressure",
               "elastic_energy"]
    with h5py.File(path) as file:
        last = f"frames/{len(file['frames']) - 1}"
        names = [f"history/{name}" for name in columns if name in file["history"]]
        return {name: file[name][()] for name in [*names, f"{last}/pressure", f"{last}/node_displacement"]}


def assert_as_serial(count, *arguments):
    """Ranks add the forces in another order, and friction and local damping amplify that rounding. Its
    measure is the serial program's answer to a change in the modulus' last digit, in single precision."""
    serial = summary("run", *arguments, "-o", "serial.h5")
    assert run_on(count, *arguments, "-o", "ranks.h5")["steps"] == serial["steps"]
    assert structure("ranks.h5") == structure("serial.h5")
    expected, found = fields("serial.h5"), fields("ranks.h5")

    def distance(other, name):
        return np.abs(other[name] - expected[name]).max()

    unexplained = list(expected)
    # Only about half of such changes make a node slip at another step, so it may take several.
    for factor in [1 - 2e-7, 1 + 2e-7, 1 - 4e-7, 1 + 4e-7]:
        run("run", *arguments, {"solid.normal_modulus": f"{factor * NORMAL_MODULUS}Pa"}, "-o", "rounded.h5")
        rounded = fields("rounded.h5")
        unexplained = [name for name in unexplained if not distance(found, name)
                       <= 10 * distance(rounded, name) + 1e-5 * np.abs(expected[name]).max()]
        if not unexplained:
            break
    assert not unexplained


def test_the_serial_program_needs_no_mpi():
    assert b"libmpi" in (BIN / "mldpm-run-mpi").read_bytes()
    assert b"libmpi" not in (BIN / "mldpm-run").read_bytes()


def test_one_rank_is_the_serial_program(small_lattice):
    case = {"solver.steps": 1000}
    run("run", small_lattice, case, "-o", "serial.h5")
    run_on(1, small_lattice, case, "-o", "ranks.h5")
    assert datasets("ranks.h5") == datasets("serial.h5")


@every_count
def test_elastic_constants_and_intact_permeability(lattice, count):
    case = {"test.kind": "compression", "test.displacement": "0.1um", "test.inlet_pressure": "1MPa",
            "solver.flow_steps": 4, "solver.law_tolerance": 0}
    serial = summary("run", lattice, case, "-o", "serial.h5") | summary("post", "serial.h5")
    ranks = run_on(count, lattice, case, "-o", "ranks.h5") | summary("post", "ranks.h5")
    for name in ["youngs_modulus", "poissons_ratio", "intact_permeability"]:
        within(name, ranks[name], serial[name], 1e-5)


def assert_shears_as_serial(lattice, count):
    """Rounding alone changes the path of the crack."""
    serial_run = lattice.with_name("serial.h5")
    if not serial_run.exists():
        run("run", lattice, "-o", serial_run)
    balances = run_on(count, lattice, "-o", "ranks.h5")
    print(f"\n{count} ranks leave {balances['energy_error']:.1g} and {balances['mass_error']:.1g}", end="")
    serial, ranks = summary("post", serial_run), summary("post", "ranks.h5")
    within("peak", ranks["peak_stress"], serial["peak_stress"], 0.01)
    assert balances["energy_error"] < 1e-3 and balances["mass_error"] < 1e-5
    assert history("ranks.h5")["contacts"][-1] > 0
    assert structure("ranks.h5") == structure(serial_run)
    for ours, expected in zip(ranks["samples"], serial["samples"], strict=True):
        within("permeability", ours["permeability"], expected["permeability"], 0.15)


def test_a_small_specimen_cracks_on_two_ranks(lattice):
    assert_shears_as_serial(lattice, 2)


@pytest.fixture(scope="module")
def built_in(tmp_path_factory):
    return make_lattice(tmp_path_factory.mktemp("built-in"))


@pytest.mark.long
@pytest.mark.parametrize("count", [1, 2, 3, 4])
def test_direct_shear(built_in, count):
    assert_shears_as_serial(built_in, count)


SQUEEZE = {"test.kind": "compression", "test.displacement": "0.1um", "test.inlet_pressure": "1MPa"}
SMALL = {"specimen.diameter": "0.2mm"}
BOX = {"specimen.shape": "box", "specimen.size": "[0.2mm, 0.2mm, 0.2mm]"}
# Each stops short of a running crack, which would amplify the rounding.
CASES = {
    "injection": [ROOT / "data/injection.toml", {"test.flow_rate": "1e-13m3/s", "test.duration": "1s"}],
    "consolidation": [ROOT / "data/consolidation.toml", {"solver.flow_scheme": "crank-nicolson"}],
    "bending": [ROOT / "data/bending.toml", {"test.displacement": "0.05um"}],
    "brazilian": [ROOT / "data/brazilian.toml", SMALL,
                  {"specimen.height": "0.1mm", "test.displacement": "0.05um"}],
    "undrained": [ROOT / "data/hydrostatic.toml", SMALL, {"pores.biot_law": "damage"}],
    "compaction": [ROOT / "data/compaction.toml", SMALL],
    "plain law": [ROOT / "data/compaction.toml",
                  {"specimen.diameter": "0.12mm", "solver.facet_law": "plain"}],
    "dynamic": [SMALL, {"test.kind": "tension", "solver.inertia": "dynamic", "test.velocity": "10mm/s",
                        "test.displacement": "0.01um"}],
    "rigid wall": [SMALL, SQUEEZE, {"test.wall": "rigid", "solver.flow_solver": "direct"}],
    "true triaxial": [BOX, SQUEEZE,
                      {"test.effective_confinement": "2MPa", "test.intermediate_confinement": "5MPa",
                       "test.ends": "platens", "pores.crack_opening": "volume-conserving"}],
    "own constants": [ROOT / "data/anisotropy.toml", SMALL,
                      {"test.displacement": "0.05um", "test.drainage": "undrained",
                       "solid.compressive_yield_strength": "2MPa"}],
    "tight layers": [ROOT / "data/bedding.toml", {"test.displacement": "0.02um",
                                                  "bedding.1.permeability": "0m2",
                                                  "solver.flow_scheme": "steady"}],
    "joint": [SMALL, {"test.kind": "compression", "test.ends": "sliding", "test.displacement": "0.05um",
                      "test.confining_pressure": "4MPa", "test.inlet_pressure": "1MPa",
                      "test.frame_stiffness": "5kN/mm",
                      "joint": '[{dip=50,dilation_angle=5,hydraulic_aperture="1um",max_closure="0.1um"}]',
                      "borehole": '[{port="inlet",x="-40um",depth="0.15mm",diameter="10um"},'
                                  '{port="outlet",x="40um",depth="0.15mm",diameter="10um"}]'}],
    "gas": [ROOT / "data/pulse_decay.toml"],
    "block": [ROOT / "data/block.toml", {"stage": '[{duration="1ms",flow_rate="0.1uL/min"}]'}],
    "graded": [{"specimen.diameter": "0.4mm", "grains.fine_width": "80um", "test.displacement": "0.2um"}],
}


@every_count
@pytest.mark.parametrize("name", CASES)
def test_every_kind_and_option(tmp_path, name, count):
    lattice = make_lattice(tmp_path, *CASES[name])
    steps = {} if name == "dynamic" else {"solver.steps": 700, "solver.flow_steps": 20}
    assert_as_serial(count, lattice, steps)


def test_a_mesh_in_any_order_gets_its_frames_in_that_order(small_mesh):
    shutil.copy(small_mesh, "mesh.h5")
    chance = np.random.default_rng(1)
    with h5py.File("mesh.h5", "r+") as file:
        mesh = file["mesh"]
        order = chance.permutation(len(mesh["nodes"]))
        for name in ["nodes", "radius"]:
            mesh[name][...] = mesh[name][()][order]
        mesh["tets"][...] = chance.permutation(np.argsort(order)[mesh["tets"][()]])
    run("dual", "mesh.h5", "-o", "lattice.h5")
    with h5py.File("lattice.h5", "r+") as file:
        del file["mesh/facet_area"]
    assert_as_serial(3, "lattice.h5", SQUEEZE)
    assert datasets("ranks.h5")["mesh/facet_area"] == datasets("serial.h5")["mesh/facet_area"]


def test_a_programme_with_stress_control(small_lattice, tmp_path):
    (tmp_path / "case.toml").write_text('[test]\nkind = "compression"\ninlet_pressure = "1 MPa"\n'
                                        '[[stage]]\nstress = ["20 MPa", "5 MPa"]\n'
                                        '[[stage]]\neffective_confinement = "4 MPa"\n')
    assert_as_serial(2, small_lattice, "--case", "case.toml")


def test_threads_within_the_ranks_change_no_bit(lattice):
    for threads in [1, 2]:
        finish(start_ranks(2, lattice, {"solver.steps": 600}, "--threads", threads, "-o", f"{threads}.h5"))
    assert datasets("2.h5") == datasets("1.h5")
