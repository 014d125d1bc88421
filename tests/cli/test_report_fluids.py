"""mldpm-report and mldpm-study with reservoirs, a gas and a fluid's table."""
import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
from pytest import approx

import mldpm
from conftest import BIN, ROOT, refused, run, summary
from pages import Page

NANODARCY = 9.869233e-22
PULSE = {"specimen.diameter": "0.15mm", "test.kind": "pulse-decay", "pores.stress_sensitivity": "0.05 1/MPa"}


def post(name, keys):
    stream = run("gen", PULSE | keys).stdout
    for tool in ["dual", "run"]:
        stream = run(tool, input=stream).stdout
    return summary("post", "-o", name, input=stream)


def test_each_pulse_shows_its_pressures_its_decay_and_its_permeability():
    stages = ('[{inlet_pressure="5.5 MPa"}, {effective_confinement="20 MPa"}, '
              '{inlet_pressure="5.5 MPa", outlet_pressure="5 MPa"}]')
    result = post("post.h5", {"fluid.phase": "gas", "stage": stages})
    page = Page(run("report", "post.h5").stdout)
    (_, inlet), (_, outlet) = page.curves("pulse-decay-reservoirs-run1")
    assert [inlet[0], outlet[0], inlet[-1]] == approx([5.5, 5, outlet[-1]], rel=0.01)
    pulses = result["stages"][::2]
    lines = page.curves("pulse-decay-decay-run1", log_y=True)
    for (time, difference), pulse in zip(lines, pulses, strict=True):
        halfway, last = np.interp([time[-1] / 2, time[-1]], time, np.log(difference))
        assert (halfway - last) / (time[-1] / 2) == approx(pulse["decay_rate"], rel=0.03)
    assert page.numbers("Decay rate (1/s)") == approx([result["decay_rate"]], rel=0.005)
    first, ramp, second = page.column("Apparent permeability (nD)", beside="Stage")
    expected = [one["apparent_permeability"] / NANODARCY for one in pulses]
    assert [float(first), float(second)] == approx(expected, rel=0.005)
    assert ramp == "–"


def test_a_fluids_table_is_named_in_labels_and_travels_in_the_script():
    for gas in ["nitrogen", "methane"]:
        shutil.copy(ROOT / f"data/fluids/{gas}.csv", ".")
        post(f"{gas}.h5", {"fluid.table": f"{gas}.csv"})
    assert "same file as the input" in refused("report", "methane.h5", "-o", "methane.csv")
    page = Page(run("report", "nitrogen.h5", "methane.h5").stdout)
    labels = page.column("Specimen")
    assert "table = nitrogen.csv" in labels[0] and "kPa" not in "".join(labels)
    case = mldpm.read("nitrogen.h5").case
    assert case["pores"]["stress_sensitivity"] == approx(5e-8, abs=0)
    assert np.all(np.diff(case["fluid"]["pressures"]) > 0)
    for gas in ["nitrogen", "methane"]:
        Path(f"{gas}.csv").unlink()
    subprocess.run(["bash", "-e", "-c", page.texts["script"]], check=True, capture_output=True,
                   env=os.environ | {"PATH": f"{BIN}:{os.environ['PATH']}"})
    assert mldpm.read("post-1.h5").summary["decay_rate"] == mldpm.read("nitrogen.h5").summary["decay_rate"]
