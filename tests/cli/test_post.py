"""mldpm-post on runs whose answers are known."""
import csv
import io
import re
from pathlib import Path

import h5py
import numpy as np
import pytest

from conftest import datasets, refused, run, summary
from synthetic import DISPLACEMENT, BALANCES, DENSITY_RATIO, MILLIDARCY, write_run


def close(expected):
    return pytest.approx(expected, rel=1e-12, abs=0)


def test_summary_holds_the_peak_and_the_samples():
    write_run("run.h5")
    found = summary("post", "run.h5")
    samples, [stage], last = (found.pop(name) for name in ["samples", "stages", "last"])
    assert found.pop("peak_passed") is True
    # The stress is within 2 % of its peak from 2.5 to 3.5 um, and still falls at the end.
    assert found == close({"diameter": 0.5e-3, "height": 0.5e-3, "effective_confinement": 2.8e6,
                           "peak_force": 7.5, "peak_stress": 30e6, "peak_displacement": 3e-6,
                           "intact_permeability": 0.92e-20, "slip_origin": 3e-6})
    assert len(samples) == 2 and last == samples[1]
    assert stage == {"stage": 1, "effective_confinement": 2.8e6,
                     **{name: value for name, value in last.items() if name != "force"}}
    for sample, u in zip(samples, [16, 24]):
        # The made-up kinetic energy is four thirds of the elastic one.
        [doubt] = sample.pop("doubts")
        assert "not quasi-static" in doubt and "133 %" in doubt
        shape = u / 3 * np.exp(1 - u / 3)
        # This run is of release 1.0, which has only the momentary discharge.
        permeability = 1e-13 * (u / 24)**3
        transmissivity = (permeability - 0.92e-20) * np.pi * 0.5e-3 / 4
        assert sample == close({"displacement": u * 1e-6, "force": 7.5 * shape, "stress": 30e6 * shape,
                                "aperture": 0.8e-6 * u, "permeability": permeability, "time": 100 * u,
                                "apparent_permeability": permeability, "transmissivity": transmissivity,
                                "hydraulic_aperture": np.cbrt(12 * transmissivity),
                                "outflow": permeability * np.pi * 0.5e-3 / 4 * 1e6 / 8.9e-4 * DENSITY_RATIO})


def test_samples_between_rows_agree_with_numpy():
    history = write_run("run.h5", case='test.sample_at = ["0.1 um", "7.33 um"]')
    forces = [sample["force"] for sample in summary("post", "run.h5")["samples"]]
    assert forces == close(np.interp([0.1e-6, 7.33e-6], DISPLACEMENT, history["force"]))


def test_a_sample_that_was_never_reached_is_left_out_with_a_warning():
    write_run("run.h5", history={"displacement": DISPLACEMENT * 0.75})
    assert "24 um" in run("post", "run.h5", "--quiet", "-o", "post.h5").stderr
    with h5py.File("post.h5") as file:
        assert list(file["samples/displacement"]) == [16e-6]
        assert "24 um" in file["summary"].attrs["warnings"][0]


def test_table_is_in_laboratory_units_and_no_file_is_written():
    write_run("run.h5", permeability=250 * MILLIDARCY)
    table = run("post", input=Path("run.h5").read_bytes()).stdout.decode()
    assert re.search(r"^peak stress +30 MPa$", table, re.MULTILINE)
    last = [float(word) for word in re.search(r"^ +24 .*", table, re.MULTILINE)[0].split()]
    transmissivity = 250 * MILLIDARCY * np.pi * 0.5e-3 / 4
    assert last == pytest.approx([24, 60 * np.exp(-7), 240 * np.exp(-7), 19.2, 250, transmissivity,
                                  1e6 * np.cbrt(12 * transmissivity)], rel=5e-4, abs=0)
    assert list(Path().iterdir()) == [Path("run.h5")]


def test_table_says_when_the_peak_is_no_strength():
    write_run("run.h5", history={"force": DISPLACEMENT})
    assert b"no clear peak was passed" in run("post", "run.h5").stdout


def test_file_keeps_everything_but_the_mesh():
    history = write_run("run.h5")
    found = summary("post", "run.h5", "-o", "post.h5")
    with h5py.File("post.h5") as file, h5py.File("run.h5") as source:
        assert "mesh" not in file
        assert file.attrs["stage"] == "post"
        assert file.attrs["case"] == source.attrs["case"]
        assert list(file.attrs["commands"])[2:] == ["mldpm-run", "mldpm-post run.h5 -o post.h5 --json"]
        for name, units, values in [("displacement", "m", DISPLACEMENT),
                                    ("stress", "Pa", history["force"] / 0.25e-6),
                                    ("aperture", "m", history["aperture"]),
                                    ("inflow", "m3/s", history["inflow"]),
                                    ("outflow", "m3/s", history["outflow"]),
                                    ("permeability", "m2", 1e-13 * (DISPLACEMENT / 24e-6)**3)]:
            assert file["curves"][name].attrs["units"] == units
            assert file["curves"][name][()] == close(values)
        for name, column in file["samples"].items():
            assert list(column) == [sample[name] for sample in found["samples"]]
        del found["samples"], found["stages"], found["last"]
        assert {name: file["summary"].attrs[name] for name in found} == found
        for name in BALANCES:
            assert np.array_equal(file["run/history"][name], history[name])
        assert file["run/summary"].attrs["energy_error"] == 0.01
        assert list(file["run/summary"].attrs["warnings"]) == ["suction of 3 MPa"]


def test_csv_has_the_curves_to_the_last_bit_in_any_locale():
    write_run("run.h5")
    run("post", "run.h5", "-o", "post.h5", "--csv", "curves é.csv", env={"LC_ALL": "de_DE.UTF-8"})
    header, *rows = csv.reader(io.StringIO(Path("curves é.csv").read_text()))
    assert header[:6] == ["displacement_m", "stress_Pa", "aperture_m", "inflow_m3_s", "outflow_m3_s",
                          "permeability_m2"]
    with h5py.File("post.h5") as file:
        assert np.array_equal(np.array(rows, dtype=float).T, list(file["curves"].values()))


@pytest.mark.parametrize("target", ["-", "/dev/stdout"])
def test_a_file_on_standard_output_takes_the_place_of_the_table(target):
    write_run("run.h5")
    run("post", "run.h5", "-o", "post.h5", "--csv", "curves.csv")
    assert run("post", "run.h5", "--csv", target).stdout == Path("curves.csv").read_bytes()
    Path("piped.h5").write_bytes(run("post", "run.h5", "-o", target).stdout)
    assert datasets("piped.h5") == datasets("post.h5")
    assert "standard output" in refused("post", "run.h5", "--csv", target, "--json")


def test_a_dry_run_has_no_permeability_anywhere():
    write_run("run.h5", case='test.drainage = "dry"',
              summary={"intact_permeability": None, "mass_error": None})
    assert "permeability" not in str(summary("post", "run.h5", "-o", "post.h5", "--csv", "curves.csv"))
    assert "permeability" not in Path("curves.csv").read_text()
    assert not [name for name in datasets("post.h5") if "permeability" in name]


def test_a_kind_from_a_later_release_is_read_by_its_traits():
    write_run("run.h5", case='test.kind = "torsion"\ntest.displacement = "24 um"',
              summary={"traits": np.array(["strength"], dtype=h5py.string_dtype())})
    found = summary("post", "run.h5")
    assert [found["peak_stress"], found["slip_origin"]] == close([30e6, 3e-6])
    assert "permeability" not in found["last"]


@pytest.mark.parametrize("kind, sign", [("tension", 1), ("compression", -1)])
def test_elastic_constants_of_a_bar_that_yields(kind, sign):
    strain = DISPLACEMENT / 0.5e-3
    elastic = np.minimum(strain, 0.01)
    stress, volume = 60e9 * elastic, 0.5e-3**3
    write_run("run.h5", case=f'test.kind = "{kind}"\ntest.displacement = "24 um"', history={
        "force": stress * 0.25e-6, "axial_strain": sign * strain,
        "lateral_strain": -sign * (0.22 * elastic + 0.5 * (strain - elastic)),
        "elastic_energy": volume * stress * elastic / 2,
        "dissipated_energy": volume * stress * (strain - elastic)})
    found = summary("post", "run.h5")
    assert [found["youngs_modulus"], found["poissons_ratio"]] == close([60e9, 0.22])


@pytest.mark.parametrize("change, cause", [
    ({"history": {"force": None}}, "force"),
    ({"history": {"force": DISPLACEMENT * np.nan}}, "force"),
    ({"history": {"force": DISPLACEMENT[1:]}}, "length"),
    ({"summary": {"loaded_area": 0.0}}, "cross-section"),
    ({"summary": {"height": np.inf}}, "height"),
    ({"case": "test.colour = 1"}, "test.colour"),
])
def test_a_run_that_cannot_be_used_leaves_no_output(change, cause):
    write_run("run.h5", **change)
    assert cause in refused("post", "run.h5", "-o", "post.h5", "--csv", "curves.csv")


def test_one_bad_output_path_leaves_the_other_output_as_it_was():
    write_run("run.h5")
    Path("post.h5").write_text("old")
    assert "absent" in refused("post", "run.h5", "-o", "post.h5", "--csv", "absent/curves.csv")
    assert Path("post.h5").read_text() == "old"


def test_its_own_file_is_refused_as_input():
    write_run("run.h5")
    run("post", "run.h5", "-o", "post.h5")
    assert "mldpm-run" in refused("post", "post.h5")
