"""A specimen has the elastic constants that its case gives."""
import numpy as np
import pytest

from conftest import SMALL
from elasticity import along_the_axis, compliance
from pipeline import make_lattice, simulate, within

CORE = {"specimen.diameter": "0.15mm", "test.kind": "compression", "test.ends": "sliding",
        "test.drainage": "dry"}
ELASTIC = {"test.displacement": "0.06um"}
SEEDS = [1, *(pytest.param(seed, marks=pytest.mark.long) for seed in (2, 3))]
SHALE = {"youngs_modulus": 30e9, "poissons_ratio": 0.2, "youngs_modulus_along": 75e9,
         "poissons_ratio_along": 0.25}


def keys(**constants):
    return {f"solid.{name}": f"{value}Pa" if "modulus" in name else value for name,
            value in constants.items()}


def rock(ratio):
    return keys(youngs_modulus=30e9, poissons_ratio=ratio)


def check(post, modulus, ratio):
    within("E", post["youngs_modulus"], modulus, 0.02)
    within("nu", post["poissons_ratio"], ratio, 0.01, relative=False)


@pytest.fixture(scope="module", params=SEEDS)
def core(request, tmp_path_factory):
    return make_lattice(tmp_path_factory.mktemp("core"), CORE, {"specimen.seed": request.param})


@pytest.mark.parametrize("ratio", [0.1, 0.25, 0.35, 0.45])
def test_any_poissons_ratio(core, ratio):
    check(simulate(core, rock(ratio), ELASTIC).post, 30e9, ratio)


@pytest.mark.parametrize("dip", [0, 45, 90])
@pytest.mark.parametrize("along", [48e9, 75e9])
def test_transverse_isotropy(core, along, dip):
    constants = SHALE | {"youngs_modulus_along": along}
    check(simulate(core, keys(dip=dip, **constants), ELASTIC).post, *along_the_axis(dip, **constants))


def test_gauges_at_mid_height_between_platens(core):
    check(simulate(core, rock(0.35), ELASTIC, {"test.ends": "platens"}).post, 30e9, 0.35)


def test_a_load_on_another_axis_meets_the_turned_compliance(tmp_path):
    """The lattice is measured along z alone. A strike of 90 degrees swaps x and y."""
    box = make_lattice(tmp_path, {"specimen.shape": "box", "specimen.size": "[0.25mm,0.25mm,0.25mm]"})
    history = simulate(box, keys(dip=70, strike=90, **SHALE),
                       {"test.kind": "hydrostatic", "test.drainage": "dry", "test.load": "5MPa"}).history
    y, x, z = -5e6 * compliance(70, **SHALE).sum(axis=1)
    for name, expected in [("strain_x", x), ("strain_y", y), ("axial_strain", z)]:
        within(name, history[name][-1], expected, 0.03 * abs(y), relative=False)


@pytest.mark.long
def test_graded_grains(tmp_path):
    graded = make_lattice(tmp_path, CORE, {"specimen.diameter": "0.6mm", "grains.fine_width": "0.1mm"})
    check(simulate(graded, rock(0.35), ELASTIC).post, 30e9, 0.35)
    check(simulate(graded, keys(dip=45, **SHALE), ELASTIC).post, *along_the_axis(45, **SHALE))


def test_undrained_moduli_and_skemptons_coefficient(tmp_path):
    bulk, shear, biot, storage = 30e9 / 0.9, 30e9 / 2.7, 0.8, 60e9
    undrained = bulk + biot**2 * storage
    lattice = make_lattice(tmp_path, SMALL, rock(0.35), {
        "test.kind": "compression", "test.ends": "sliding", "test.drainage": "undrained",
        "pores.biot_coefficient": biot, "pores.biot_modulus": f"{storage}Pa"})
    post = simulate(lattice, ELASTIC).post
    within("E", post["youngs_modulus"], 9 * undrained * shear / (3 * undrained + shear), 0.03)
    within("nu", post["poissons_ratio"], (3 * undrained - 2 * shear) / (6 * undrained + 2 * shear), 0.03)
    history = simulate(lattice, {"test.kind": "hydrostatic", "test.load": "10MPa"}).history
    within("B", history["mean_pressure"][-1] / 10e6, biot * storage / undrained, 0.03)
    within("K", -10e6 / (history["axial_strain"] + 2 * history["lateral_strain"])[-1], undrained, 0.03)


@pytest.mark.parametrize("kind", ["compression", "tension"])
def test_the_strength_hardly_depends_on_the_ratio(core, kind):
    low, high = (simulate(core, rock(ratio), {"test.kind": kind}) for ratio in (0.15, 0.4))
    within("strength", high.post["peak_stress"], low.post["peak_stress"], 0.1)
    assert high.post["peak_passed"] and high.run["energy_error"] < 1e-3


@pytest.mark.parametrize("ratio, more", [
    (0.35, {}), (0.45, {}), (0.45, {"solver.damping": 0}),
    (0.35, {"bedding.spacing": "0.1mm", "bedding.thickness": "0.03mm", "bedding.youngs_modulus": "1GPa",
            "bedding.poissons_ratio": 0.45})], ids=["0.35", "0.45", "undamped", "soft-layers"])
def test_nothing_rings(core, ratio, more):
    """An added strain that fed the vibrations would give off work, and the damping's would be negative."""
    history = simulate(core, rock(ratio), ELASTIC, more).history
    late = slice(len(history["time"]) // 2, None)
    assert (history["damping_work"][late] > -1e-3 * history["elastic_energy"][late]).all()
    assert np.all(history["kinetic_energy"][late] < 0.01 * history["elastic_energy"][late])
    assert history["damping_work"][-1] < 0.02 * history["elastic_energy"][-1]


def test_a_high_intermediate_stress_strengthens_a_box(tmp_path):
    """As Mogi (1971) found. It does less than the same stress on all sides."""
    box = make_lattice(tmp_path, {"specimen.shape": "box", "specimen.size": "[0.15mm,0.15mm,0.3mm]",
                                  "test.kind": "compression", "test.drainage": "dry", "test.ends": "sliding",
                                  "test.effective_confinement": "20MPa", "test.slip_past_peak": "0.5um"})
    conventional = simulate(box).post["peak_stress"]
    for share in [0.3, 0.8]:
        stress = f"{20e6 + share * conventional}Pa"
        result = simulate(box, {"test.intermediate_confinement": stress})
        all_round = simulate(box, {"test.effective_confinement": stress})
        assert conventional < result.post["peak_stress"] < all_round.post["peak_stress"]
        assert result.run["energy_error"] < 1e-3
