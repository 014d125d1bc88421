"""Every command of the README and of the job pages, run as it is written."""
import os
import re
import subprocess
from pathlib import Path

import pytest
from pytest import approx

from conftest import BIN, ROOT
from pages import Page

import mldpm  # conftest has put it on the path

pytestmark = pytest.mark.long


def blocks(page):
    return re.findall(r"```sh\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


def follow(commands):
    """In a folder that looks like the checkout. Returns the warnings."""
    for name, folder in {"data": ROOT / "data", "workflows": ROOT / "workflows", "build": BIN.parent}.items():
        Path(name).symlink_to(folder)
    done = subprocess.run(["bash", "-eo", "pipefail", "-c", "".join(commands)], stdin=subprocess.DEVNULL,
                          capture_output=True, text=True,
                          env={**os.environ, "PATH": f"{BIN}:{os.environ['PATH']}"})
    assert done.returncode == 0, done.stderr
    return re.findall(r"warning: (.*)", done.stderr)


def test_the_readme():
    set_up, *commands = blocks("README.md")
    # test_install.py runs the first of these in a clone, and the second is what runs this.
    assert re.findall(r"(?m)^(\S+) +#", set_up) == ["workflows/quickstart.sh", "tests/run.sh"]
    assert len(set_up.splitlines()) == 2
    assert not follow(block for block in commands if block not in blocks("docs/law.md"))
    assert "[specimen]" in Path("rock.toml").read_text()


def test_predict_a_cracks_permeability():
    follow(blocks("docs/permeability.md"))
    assert set(Page("report.html").numbers("Laboratory (mD)")) == {6.6, 3.4, 0.57}
    last = [fit["predicted"] for fit in mldpm.read("scale.h5").summary["fits_past_peak"]
            if fit["slip"] == approx(15e-6)]
    assert len(last) == 3 and last == sorted(last, reverse=True)


def test_calibrate_a_rock():
    assert not follow(blocks("docs/calibration.md"))
    fit = Page("fit.html")
    assert fit.column("Use") == ["fitted"] * 6 + ["predicted"]
    assert fit.numbers("Simulated") == approx([35, 0.18, 9, 80, 140, 240, 190], rel=0.05)


def test_make_a_joint_slip():
    follow(blocks("docs/joints.md"))
    slips = [stage["joint_slip"] for stage in mldpm.read("slip.h5").summary["stages"]]
    assert slips[8] < 0.1e-3 and slips[10] == approx(0.5e-3, rel=0.2)


def test_fracture_a_block():
    assert not follow(blocks("docs/fracturing.md"))
    found = mldpm.read("block.h5").summary
    assert found["fracture_azimuth_deg"] == approx(90, abs=15)
    assert 15e6 < found["closure_pressure"] < found["breakdown_pressure"]


def test_measure_with_gas():
    assert not follow(blocks("docs/gas.md"))
    for stage in mldpm.read("pulses.h5").summary["stages"][::2]:
        assert stage["apparent_permeability"] / stage["permeability"] == approx(1 + 2 / 7.25, rel=0.02)


def test_export_a_law():
    assert not [warning for warning in follow(blocks("docs/law.md")) if "quasi-static" in warning]
    assert "ROCKTAB" in Path("results/rock.inc").read_text()
    assert "WillisRichardsPermeability" in Path("results/fracture.xml").read_text()
    assert mldpm.read("results/scale.h5").fracture_law.transmissivity(10e-6, 10e6) > 0
