"""mldpm-scale's envelopes of triaxial runs, on made-up peaks, and their figures."""
import h5py
import numpy as np
import pytest

from conftest import refused, run, summary
from pages import Page, make_post
from pipeline import simulate
from synthetic import DISPLACEMENT

LEVELS = [0, 5e6, 20e6, 45e6]
ANGLE, COHESION = np.radians(38), 21e6
STRENGTH, M = 120e6, 14


def mohr_coulomb(minor):
    return 2 * COHESION * np.tan(np.pi / 4 + ANGLE / 2) + minor * np.tan(np.pi / 4 + ANGLE / 2)**2


def hoek_brown(minor):
    return minor + np.sqrt(M * STRENGTH * minor + STRENGTH**2)


def posts(major, levels=LEVELS, case="", shape=(0, 1, 0.4, 0.4)):
    """Runs whose stress goes through `shape` times the peak, at 0, 3, 8 and 24 um."""
    curve = np.interp(DISPLACEMENT, [0, 3e-6, 8e-6, 24e-6], shape)
    return [make_post(f"{level:g}.h5", confinement=float(level), case=f'test.kind = "compression"\n{case}',
                      history={"force": (major(level) - level) * 0.5e-3**2 * curve,
                               "axial_strain": -DISPLACEMENT / 0.5e-3,
                               "lateral_strain": DISPLACEMENT**2 / 1e-8})
            for level in levels]


def test_mohr_coulomb_from_the_principal_stresses():
    fitted = summary("scale", *posts(mohr_coulomb))
    assert fitted["mohr_coulomb"] == pytest.approx({"friction_angle_deg": 38, "cohesion": COHESION}, rel=1e-6)
    assert fitted["fits"] == fitted["fits_past_peak"] == fitted["warnings"] == []


def test_hoek_brown():
    files = posts(hoek_brown)
    fitted = summary("scale", *files, "-o", "scale.h5")
    assert fitted["hoek_brown"] == pytest.approx({"compressive_strength": STRENGTH, "m": M}, rel=1e-6)
    with h5py.File("scale.h5", "r") as file:
        assert file["summary"].attrs["hoek_brown_m"] == fitted["hoek_brown"]["m"]
    table = run("scale", *files).stdout.decode()
    assert "compressive strength   120 MPa" in table and "apparatus" not in table


def test_direct_shear_keeps_its_line_and_is_labelled_as_the_apparatus():
    files = [make_post(f"{level:g}.h5", confinement=level, peak=20e6 + level) for level in [2e6, 9e6]]
    fitted = summary("scale", *files, "-o", "scale.h5")
    assert fitted["mohr_coulomb"]["friction_angle_deg"] == pytest.approx(45) and "hoek_brown" not in fitted
    assert "the shear apparatus's, not the rock's" in run("scale", *files).stdout.decode()
    assert "the apparatus's and not the rock's" in Page(run("report", "scale.h5").stdout).texts["body"]


def test_peaks_that_were_not_passed_give_no_envelope():
    assert "has not softened" in refused("scale", *posts(mohr_coulomb, shape=(0, 0.5, 0.8, 1)))


def test_undrained_peaks_lie_on_the_envelope_in_effective_stress():
    """The made-up pore pressure is 1 MPa above the ports', which takes 0.6 MPa off every stress."""
    files = posts(lambda total: mohr_coulomb(total - 0.6e6) + 0.6e6, case='test.drainage = "undrained"')
    fitted = summary("scale", *files)
    assert fitted["mohr_coulomb"] == pytest.approx({"friction_angle_deg": 38, "cohesion": COHESION}, rel=1e-6)
    assert fitted["warnings"] == []


def test_a_shear_line_leaves_out_a_peak_that_was_not_passed():
    files = [make_post(f"{level:g}.h5", confinement=level, peak=20e6 + level) for level in [2e6, 9e6]]
    rising = make_post("rising.h5", confinement=15e6, history={"force": DISPLACEMENT})
    assert summary("scale", *files, rising)["mohr_coulomb"]["friction_angle_deg"] == pytest.approx(45)


def test_hoek_and_brown_weigh_each_peak_by_its_own_size():
    minor = np.array(LEVELS)
    fitted = summary("scale", *posts(lambda minor: 88e6 + 7 * minor))["hoek_brown"]
    squares = (88e6 + 6 * minor)**2
    slope, intercept = np.polyfit(minor, squares, 1, w=1 / squares)
    assert fitted == pytest.approx({"compressive_strength": intercept**0.5, "m": slope / intercept**0.5})


def test_an_envelope_that_hoek_and_brown_miss():
    assert "misses the peak of" in run("scale", *posts(lambda minor: 50e6 + minor + minor**2 / 4e6)).stderr


def test_peaks_too_steep_for_hoek_and_brown():
    fitted = summary("scale", *posts(lambda minor: 10e6 + 8 * minor, [20e6, 45e6]))
    assert "hoek_brown" not in fitted and "too steeply" in fitted["warnings"][0]


def test_what_gives_no_envelope():
    first, second = posts(mohr_coulomb, LEVELS[:2])
    assert "only one confinement" in refused("scale", first)
    assert "triaxial runs do not follow" in refused("scale", first, second, "--past-peak", "5um")


def test_a_rigid_wall_gives_no_envelope(small_lattice):
    result = simulate(small_lattice, {"test.kind": "compression", "test.wall": "rigid",
                                      "test.drainage": "dry", "test.displacement": "0.02um"})
    run("post", result.path, "-o", "post.h5")
    assert "with no rigid wall" in refused("scale", "post.h5")
    figures = Page(run("report", "post.h5", *posts(mohr_coulomb)).stdout).figures
    assert {"compression-uniaxial-strain", "compression-stress", "compression-strength"} <= figures.keys()


def test_the_report_draws_envelopes_residuals_circles_and_volumetric_strain():
    run("scale", *posts(hoek_brown), "-o", "scale.h5")
    page = Page(run("report", "scale.h5").stdout)
    assert page.numbers("Compressive strength (MPa)") == [120] and page.numbers("m") == [M]
    minor = np.array(LEVELS) / 1e6
    major = hoek_brown(minor * 1e6) / 1e6

    line, curve, (_, peaks), (_, residuals) = page.curves("compression-strength")
    assert peaks == pytest.approx(major - minor, abs=0.1)
    assert residuals == pytest.approx(0.4 * (major - minor), abs=0.1)
    assert line[1] == pytest.approx(np.polyval(np.polyfit(minor, major - minor, 1), line[0]), abs=0.1)
    assert curve[1] == pytest.approx(hoek_brown(curve[0] * 1e6) / 1e6 - curve[0], abs=0.1)

    _, envelope, *circles = page.curves("compression-mohr-circles")
    for (x, y), low, high in zip(circles, minor, major, strict=True):
        assert np.hypot(x - (low + high) / 2, y) == pytest.approx((high - low) / 2, abs=0.1)
        # The envelope touches each circle.
        distance = np.hypot(envelope[0] - (low + high) / 2, envelope[1])
        assert distance.min() == pytest.approx((high - low) / 2, rel=0.002)

    strain, volume = page.curves("compression-volumetric-strain")[0]
    assert volume == pytest.approx(strain - 0.5 * strain**2, abs=0.01)
