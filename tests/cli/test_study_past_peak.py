"""Studies whose runs end at a slip past their own peak, and are fitted there."""
import os
import re
from pathlib import Path

import h5py
import pytest
from pytest import approx

from studies import ENGINES_WITH_LONG, FOLDER, ONE_RUN, needs_snakemake, planned_on_slurm, study, written

FITS = {"scale.h5", "scale.csv"}
RESULTS = {f"{FOLDER}/{name}" for name in ["run.h5", "post.h5", "curves.csv"]}


def final_slip_and_displacement():
    """Of the study's one run, in um."""
    with h5py.File(f"results/{FOLDER}/post.h5") as file:
        displacement = file["curves/displacement"][-1]
        return (displacement - file["summary"].attrs["slip_origin"]) * 1e6, displacement * 1e6


def fitted_slips():
    with h5py.File("results/scale.h5") as file:
        return file["fits_past_peak/slip"][()] * 1e6


@pytest.mark.parametrize("engine", ENGINES_WITH_LONG)
def test_the_slips_reach_the_tools_and_a_change_redoes_what_depends_on_it(engine):
    Path("rock.toml").write_text('[test]\nslip_past_peak = "9 um"\n')
    settings = {**ONE_RUN, "case": "rock.toml"}

    def redone(**changes):
        settings.update(changes)
        before = written()
        study(engine, "scale.csv", **settings)
        return {name for name, time in written().items()
                if before.get(name) != time and not name.startswith("inputs/")}

    assert redone(slip_past_peak="4um", past_peak="2um 4um") == {"0.15mm/seed-1/lattice.h5", *RESULTS, *FITS}
    assert final_slip_and_displacement()[0] == approx(4, rel=0.05), "the setting overrides the case"
    assert fitted_slips() == approx([2, 4])

    assert redone(slip_past_peak="0.004mm", past_peak="2000nm,4um") == set()
    assert redone(past_peak="3um") == FITS
    assert fitted_slips() == approx([3])
    assert redone(slip_past_peak="5um") == RESULTS | FITS
    assert final_slip_and_displacement()[0] == approx(5, rel=0.05)


def test_a_run_also_reaches_the_cases_displacement():
    Path("rock.toml").write_text('[test]\ndisplacement = "8 um"\nsample_at = ["8 um"]\n')
    study("make", "scale.csv", case="rock.toml", slip_past_peak="1um", past_peak="3um", **ONE_RUN)
    assert final_slip_and_displacement()[1] == approx(8, rel=0.01)
    assert fitted_slips() == approx([3])


def test_without_the_slips_a_study_reads_the_inputs_that_release_1_0_wrote():
    """So a folder of that release is not redone for their sake."""
    study("make", "inputs/scale.txt", **ONE_RUN)
    assert Path("results/inputs/scale.txt").read_text() == "12.7 mm\n0.15mm\n1\n2.8MPa\n"


def test_a_stage_keeps_its_confinement():
    Path("rock.toml").write_text('[test]\neffective_confinement = "1 MPa"\n[[stage]]\n'
                                 'slip_past_peak = "4 um"\n[[stage]]\neffective_confinement = "5 MPa"\n')
    study("make", "inputs/test.toml", case="rock.toml", past_peak="6um", **ONE_RUN)
    kept = Path("results/inputs/test.toml").read_text()
    assert re.findall(r'effective_confinement = \[?"(.*)"', kept) == ["5 MPa"]


@pytest.mark.parametrize("settings, case, message", [
    ({"slip_past_peak": "15"}, "", 'the slip past the peak is "15"'),
    ({"slip_past_peak": "5um 10um"}, "", "Give one length"),
    ({"slip_past_peak": "15um"}, '[[stage]]\ndisplacement = "16 um"', "has stages"),
    ({"past_peak": "5 um"}, "", "cannot be one of the slips to fit at"),
    ({"past_peak": "0um"}, "", "cannot be one of the slips to fit at"),
    ({"past_peak": "5um,0.005mm"}, "", "are the same"),
    ({"slip_past_peak": "15um", "past_peak": "5um 1mm"}, "", "cannot be fitted at 1 mm"),
    ({"past_peak": "10um"}, '[test]\nslip_past_peak = "9 um"', "the runs end 9 um past")])
def test_bad_slips_are_refused_before_any_work(settings, case, message):
    Path("rock.toml").write_text(case)
    assert message in study("make", "-n", status=2, case="rock.toml", **settings)
    assert os.listdir() == ["rock.toml"]


@needs_snakemake
def test_a_longer_slip_asks_slurm_for_more_time():
    def minutes_beyond_the_base(slip):
        plan = planned_on_slurm(**{**ONE_RUN, "sizes": "1.6mm"}, slip_past_peak=slip)
        return int(re.search(r"rule solve:\n(?: .*\n)*? +resources: .*runtime=(\d+)", plan)[1]) - 5

    # Past the peak the steps lengthen, so four times the travel takes less than four times as long.
    assert 1.3 < minutes_beyond_the_base("80um") / minutes_beyond_the_base("8um") < 4
