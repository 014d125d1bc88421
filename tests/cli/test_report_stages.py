"""mldpm-report's choice of figures by traits, and its loading programmes, from post files made with h5py."""
import shlex
from pathlib import Path

import h5py
import numpy as np
import pytest
from pytest import approx

from conftest import refused, run
from pages import Page
from synthetic import MILLIDARCY

from mldpm.report import chapters, measurements as laboratory, reader, run_tables, series

SHEAR = ["strength", "shear-band", "through-flow"]
AXIAL = ["strength", "uniform-axial-stress", "through-flow"]
ROWS_PER_STAGE, SECONDS_PER_STAGE = 20, 600
# Displacement in um, stress in MPa and confinement in MPa: at the start, and then at the end of each stage.
ONE_WAY = [(0, 0, 10), (16, 30, 10)]
CYCLE = [*ONE_WAY, (16, 36, 20), (16, 24, 5), (15, 1, 5), (15, 1, 5)]
CYCLE_CASE = ('[[stage]]\ndisplacement = "16 um"\n[[stage]]\neffective_confinement = ["20 MPa", "5 MPa"]\n'
              '[[stage]]\nstress = "1 MPa"\n[[stage]]\nduration = "10 min"\n')
FORTY_STAGES = [*ONE_WAY, *((16 + stage / 4 - 3 * (stage % 2), 2 if stage % 2 else 30 - stage / 4,
                             20 if stage % 2 else 5) for stage in range(1, 40))]


def aperture(displacement, confinement):
    """In um, from um and MPa."""
    return displacement / 2 * (1 - confinement / 40)


def permeability(displacement, confinement):
    """In mD, from um and MPa."""
    return displacement**2 * np.exp(-confinement / 5)


def write_post(path, ends=ONE_WAY, kind="direct-shear", traits=SHEAR, case="", seed=1, box=False, no_drop=()):
    """A post file whose loads run straight from each of `ends` to the next.

    `traits=None` leaves that attribute out. The stages in `no_drop` have no pressure drop.
    """
    progress = np.arange(ROWS_PER_STAGE * (len(ends) - 1) + 1) / ROWS_PER_STAGE
    u, stress, confinement = (np.interp(progress, range(len(ends)), column) for column in zip(*ends))
    stage = np.maximum(np.ceil(progress), 1).astype(int)
    still = np.isin(stage, no_drop)
    curves = {"time": progress * SECONDS_PER_STAGE, "stage": stage, "displacement": u * 1e-6,
              "stress": stress * 1e6, "effective_confinement": confinement * 1e6,
              "aperture": aperture(u, confinement) * 1e-6,
              "permeability": np.where(still, np.nan, permeability(u, confinement) * MILLIDARCY),
              "inflow": 1.1e-12 * (1 + u), "outflow": 1e-12 * (1 + u), "mean_pressure": 1e6 + 0 * u,
              "axial_strain": -u * 2e-3, "lateral_strain": u * 3e-4,
              **({"strain_x": u * 5e-4, "strain_y": u * 1e-4} if box else {})}
    history = {"time": curves["time"], "stage": stage, "inlet_pressure": np.where(still, 0.5e6, 1.5e6),
               "outlet_pressure": 0.5e6 + 0 * u}
    stages = {name: curves[name][ROWS_PER_STAGE::ROWS_PER_STAGE] for name in [
        "stage", "time", "displacement", "stress", "effective_confinement", "aperture", "permeability"]}
    samples = {name: values[:1] for name, values in stages.items()}
    text = f'[specimen]\nseed = {seed}\n[test]\nkind = "{kind}"\nvelocity = "0.01 um/s"\n{case}'
    with h5py.File(path, "w") as file:
        file.attrs.update({"stage": "post", "format_version": 1, "software_version": "1.1.0", "case": text,
                           "resolved_case": text, "commands": ["mldpm-post"]})
        for group, columns in [("curves", curves), ("run/history", history), ("stages", stages),
                               ("samples", samples)]:
            for name, values in columns.items():
                file[f"{group}/{name}"] = values
        file.create_group("summary").attrs.update({
            "height": 0.5e-3, "effective_confinement": confinement[0] * 1e6, "peak_stress": max(stress) * 1e6,
            **({} if box else {"diameter": 0.5e-3})})
        checks = file.create_group("run/summary")
        if traits is not None:
            checks.attrs["traits"] = np.array(traits, dtype=h5py.string_dtype())
        section = file.create_group("sections/0")
        section.attrs.update({name: curves[name][-1] for name in ["time", "displacement", "stage"]})
        section.update({"x": [-1e-4, 1e-4], "z": [1e-4, 3e-4], "crack_opening": [[0, 1e-6], [2e-6, 0]]})
    return str(path)


def plots(*paths):
    """The figures by name, before they are rendered, which is what takes a report's time."""
    drawn = chapters.chapters(reader.read(list(paths)), laboratory.Laboratory())
    return {plot.name: plot for _, chapter in drawn for plot in chapter}


def tables(*paths):
    """The page's opening tables alone."""
    return Page("".join(run_tables.run_tables(reader.read(list(paths)))).encode())


@pytest.fixture(scope="module")
def cycled(tmp_path_factory):
    """The whole page of a sheared specimen that is confined, released, unloaded and held, and its plots."""
    folder = tmp_path_factory.mktemp("cycled")
    post = write_post(folder / "post.h5", CYCLE, case=CYCLE_CASE, no_drop=[5])
    (folder / "points.csv").write_text("confinement_MPa,permeability_mD,aperture_um\n12,20,5\n")
    return Page(run("report", post, "--compare", folder / "points.csv").stdout), plots(post)


@pytest.mark.parametrize("kind, traits, expected", [
    ("direct-shear", SHEAR, ["stress", "aperture", "permeability", "discharge", "together"]),
    ("tension", AXIAL, ["stress", "lateral-strain", "permeability", "pore-pressure"]),
    ("hydrostatic", ["all-round-pressure", "through-flow"], ["compaction", "pore-pressure"]),
    ("consolidation", ["held-load"], ["pore-pressure", "settlement"])])
def test_traits_choose_the_figures_and_a_file_without_them_has_those_of_its_kind(kind, traits, expected):
    for name, given in [(kind, None), ("new", traits)]:
        drawn = plots(write_post("post.h5", kind=name, traits=given))
        assert list(drawn) == [f"{name}-{figure}" for figure in [*expected, "section-crack-opening-run1"]]


def test_a_test_with_only_a_strength_gets_stress_against_displacement_whatever_its_name():
    post = write_post("post.h5", kind="injection", traits=["strength", "a-later-trait"])
    drawn = plots(post)
    assert list(drawn)[:-1] == [f"injection-{name}" for name in [
        "stress-displacement", "stress", "displacement", "mean-pressure", "outflow"]]
    assert drawn["injection-stress-displacement"].axes.lines[0].get_xydata()[-1] == approx([16, 30])
    assert tables(post).column("Peak stress (MPa)") == ["≥ 30.0"]


def test_table_of_the_stages(cycled):
    page, _ = cycled
    u, stress, confinement = np.array(CYCLE[1:]).T
    assert page.numbers("Stage") == [1, 2, 3, 4, 5]
    assert page.numbers("Time (s)") == [600, 1200, 1800, 2400, 3000]
    assert page.numbers("Displacement (µm)") == approx(u)
    assert page.numbers("Shear stress (MPa)") == approx(stress)
    assert page.numbers("Effective confinement (MPa)") == approx(confinement)
    assert page.numbers("Aperture (µm)") == approx(aperture(u, confinement), rel=5e-3)
    assert page.column("Permeability (mD)") == [*(f"{k:#.3g}" for k in permeability(u, confinement)[:4]), "–"]
    assert page.numbers("Inlet pressure (MPa)") == [1.5, 1.5, 1.5, 1.5, 0.5]


def test_each_stage_of_the_loops_starts_where_the_last_one_ended(cycled):
    page, drawn = cycled
    lines = drawn["direct-shear-loops-run1"].axes.lines
    ends = np.array(CYCLE)[:, :2]
    assert np.array([line.get_xydata()[0] for line in lines]) == approx(ends[:-1])
    assert np.array([line.get_xydata()[-1] for line in lines]) == approx(ends[1:])
    assert {f"Stage {stage}" for stage in range(1, 6)} <= set(page.labels("direct-shear-loops-run1"))
    assert drawn["direct-shear-loops-detail-run1"].axes.dataLim.intervalx == approx([15, 16])


@pytest.mark.parametrize("law, scale", [(permeability, "log"), (aperture, "linear")])
def test_only_the_stages_that_change_the_confinement_are_drawn_against_it(cycled, law, scale):
    page, drawn = cycled
    name = f"direct-shear-confinement-{law.__name__}-run1"
    axes = drawn[name].axes
    assert axes.get_yscale() == scale
    assert [(line.get_label(), *line.get_xdata()[[0, -1]]) for line in axes.lines] == [("Rising", 10, 20),
                                                                                       ("Falling", 20, 5)]
    for line in axes.lines:
        assert line.get_ydata() == approx(law(16, line.get_xdata()))
    assert {"Rising", "Falling", "Laboratory"} <= set(page.labels(name))


def test_programme_shows_the_loads_that_change_against_time(cycled):
    page, _ = cycled
    (time, stress), (later, confinement), (_, inlet) = page.curves("direct-shear-programme-run1")
    times, (_, stresses, confinements) = SECONDS_PER_STAGE * np.arange(len(CYCLE)), zip(*CYCLE)
    assert stress == approx(np.interp(time, times, stresses), abs=0.01)
    assert confinement == approx(np.interp(later, times, confinements), abs=0.01)
    assert inlet[[0, -1]] == approx([1.5, 0.5], abs=0.01)


def test_the_other_figures_allow_for_a_programme(cycled):
    page, _ = cycled
    assert "at a time of 3000 s, in stage 5" in page.texts["direct-shear-section-crack-opening-run1"]
    assert "its value at the start" in page.texts["direct-shear-permeability"]
    assert page.numbers("σ′c at the peak (MPa)") == [20]
    assert "Time (s)" in page.labels("direct-shear-discharge")
    assert {"Time (s)", f"Permeability, 1 = {permeability(16, 5):.3g} mD"} <= set(
        page.labels("direct-shear-together"))


def test_the_script_sets_the_stages(cycled):
    words = shlex.split(cycled[0].texts["script"])
    assert [word for word in words if word.startswith("stage.")] == [
        'stage.1.displacement="16 um"', 'stage.2.effective_confinement=["20 MPa", "5 MPa"]',
        'stage.3.stress="1 MPa"', 'stage.4.duration="10 min"']


def test_forty_stages_of_a_box_get_a_colour_bar_and_three_strains():
    drawn = plots(write_post("post.h5", FORTY_STAGES, kind="compression", traits=AXIAL, box=True))
    loops, colour_bar = drawn["compression-loops-run1"].axes.figure.axes
    assert len({line.get_color() for line in loops.lines}) == 40 and not loops.get_legend_handles_labels()[1]
    assert colour_bar.get_ylabel() == "Stage" and colour_bar.get_ylim() == (1, 40)
    strains = {line.get_label(): line.get_ydata()[ROWS_PER_STAGE]
               for line in drawn["compression-strains-run1"].axes.lines}
    assert strains == approx({"Along x": 0.8, "Along y": 0.16, "Along z": -3.2})


def test_a_peak_is_drawn_at_the_confinement_under_which_it_came():
    drawn = plots(write_post("a.h5"), write_post("b.h5", [(0, 0, 10), (0, 0, 20), (16, 45, 20)], seed=2))
    assert drawn["direct-shear-strength"].axes.lines[0].get_xydata() == approx(np.array([[10, 30], [20, 45]]))


def test_a_permeability_may_be_missing_in_some_rows_in_all_or_as_a_column():
    never = write_post("never.h5", CYCLE, seed=2, no_drop=range(1, 6))
    assert not [name for name in plots(never) if "permeability" in name or "together" in name]
    with h5py.File(never, "r+") as file:
        del file["stages/permeability"]
    page = tables(write_post("always.h5", CYCLE), never)
    assert page.column("Permeability at 16 µm (mD)") == [f"{permeability(16, 10):.3g}"]
    assert ["Permeability (mD)" in table[0] for table in page.tables[-2:]] == [True, False]


def test_runs_are_told_apart_by_their_stages():
    def labels(*cases):
        paths = [write_post(f"{seed}.h5", CYCLE, case=case, seed=seed) for seed, case in enumerate(cases)]
        return [one.label for one in series.by_specimen(reader.read(paths).runs)]

    assert labels(CYCLE_CASE, CYCLE_CASE.replace("20 MPa", "30 MPa")) == [
        "D = 0.5 mm, as run 1", "D = 0.5 mm, as run 2"]
    assert tables("0.h5", "1.h5").column("Specimen")[1].endswith("confinement = 30 MPa → 5 MPa")
    assert labels(CYCLE_CASE, CYCLE_CASE.replace('"1 MPa', '"2 MPa')) == ["stage.3.stress = 1 MPa",
                                                                          "stage.3.stress = 2 MPa"]
    assert labels("", CYCLE_CASE, CYCLE_CASE) == ["D = 0.5 mm", "stages of run 2"]


def test_stages_out_of_order_are_refused():
    with h5py.File(write_post(Path("post.h5"), CYCLE), "r+") as file:
        file["curves/stage"][-1] = 1
    assert "not numbered in order" in refused("report", "post.h5")
