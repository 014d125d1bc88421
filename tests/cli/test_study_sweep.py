"""Studies of other kinds of test, and studies that sweep a key."""
import os
import re
from pathlib import Path

import h5py
import numpy as np
import pytest
from pytest import approx

from conftest import refused, run
from pages import Page
from studies import ENGINES_WITH_LONG, ONE_RUN, study, written

TENSION = ('[specimen]\nshape = "box"\nsize = ["0.15 mm", "0.15 mm", "0.2 mm"]\n'
           '[test]\nkind = "tension"\ndrainage = "dry"\n[solver]\nsteps = 3000\n')


def planned(case, **settings):
    Path("rock.toml").write_text(case)
    return study("make", "-n", case="rock.toml", seeds="1", **settings)


@pytest.mark.parametrize("engine", ENGINES_WITH_LONG)
def test_a_sweep_shares_its_mesh_and_its_report_plots_against_the_key(engine):
    Path("rock.toml").write_text(TENSION)
    settings = {"case": "rock.toml", "seeds": "1", "sweep": "solid.tensile_strength"}
    study(engine, values="6MPa 0.009GPa", **settings)
    before = written()
    assert [name for name in before if name.endswith("lattice.h5")] == ["specimen/seed-1/lattice.h5"]

    study(engine, values="6MPa 0.009GPa 12MPa", **settings)
    assert {name for name, time in written().items() if name.endswith(".h5") and before.get(name) != time
            } == {f"tensile_strength-12MPa/specimen/seed-1/0MPa/{stage}.h5" for stage in ["run", "post"]}
    page = Page("results/report.html")
    [(strength, peak)] = page.curves("tension-sweep-peak-stress")
    assert "Tensile strength (MPa)" in page.labels("tension-sweep-peak-stress")
    assert np.sort(strength) == approx([6, 9, 12], abs=0.01)
    assert peak == approx(strength, rel=0.2), "a lattice is about as strong in tension as its facets"
    flat = run("report", *Path("results").rglob("post.h5"), "--against", "Solid.Friction")
    assert "nothing is drawn against solid.friction" in flat.stderr
    assert "no run has that key" in refused("report",
                                            *Path("results").rglob("post.h5"), "--against", "solid.fiction")


@pytest.mark.long
def test_a_sweep_of_a_choice_fits_each_value_and_compares_the_cores():
    study("make", sweep="pores.crack_opening", values="facet volume-conserving", cores=2, **ONE_RUN)
    for value in ["facet", "volume-conserving"]:
        with h5py.File(f"results/crack_opening-{value}/scale.h5") as file:
            assert f'crack_opening = "{value}"' in file.attrs["resolved_case"]
    assert {"facet", "volume-conserving"} <= set(
        Page("results/report.html").labels("core-permeability-sweep"))


def test_a_key_of_the_mesh_gets_a_mesh_for_each_value():
    text = planned(TENSION, sweep="grains.volume_fraction", values="0.4 0.5")
    assert re.findall(r"mldpm-dual -o (\S+)/specimen", text) == ["volume_fraction-0.4", "volume_fraction-0.5"]


def test_cores_keep_their_proportions_and_give_an_envelope():
    case = '[specimen]\ndiameter = "0.2 mm"\nheight = "0.4 mm"\n[test]\nkind = "compression"\n'
    text = planned(case, sizes="0.2mm 300um", sweep="test.effective_confinement", values="0MPa 5MPa")
    assert "specimen.diameter=300um --set specimen.height=0.6mm" in text
    assert "mldpm-report scale.h5 --against test.effective_confinement" in text
    assert "mldpm-scale" not in planned(case), "one confinement gives none"


def test_graded_grains_suit_the_studys_rock():
    planned('[grains]\nfine_width = "0.2 mm"\n[solid]\ncharacteristic_length = "0.2 mm"\n')
    assert 1 < float(re.search(r"largest_scale = (.*)",
                               Path("results/.requested/mesh.toml").read_text())[1]) < 8


@pytest.mark.parametrize("settings, case, message", [
    ({"sweep": "solid.friction"}, "", "both a key and its values"),
    ({"sweep": "solid.frictoin", "values": "0.1"}, "", "solid.friction"),
    ({"sweep": "solid.friction", "values": "0.1 0.10"}, "", "are the same"),
    ({"sweep": "solid.shear_strength", "values": "10 MPa"}, "", '"10" cannot be one of the values'),
    ({"sweep": "test.span", "values": "1mm"}, "", "has no effect"),
    ({"sweep": "specimen.seed", "values": "1", "seeds": "2"}, "", "both the sweep and the seeds"),
    ({"sizes": "1mm"}, TENSION, "Leave the sizes out"),
    ({"confinements": "1MPa"}, '[test]\nkind = "brazilian"', "Leave the confinements out")])
def test_bad_settings_are_refused_before_any_work(settings, case, message):
    Path("rock.toml").write_text(case)
    assert message in study("make", "-n", status=2, case="rock.toml", **settings)
    assert os.listdir() == ["rock.toml"]
