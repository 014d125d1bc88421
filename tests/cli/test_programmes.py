"""Loading programmes: cycles, holds, stress control and changes of pressure."""
import h5py
import numpy as np
import pytest
from pytest import approx

from conftest import ROOT, datasets, refused, run
from pipeline import BIOT_COEFFICIENT, BULK_MODULUS, PERMEABILITY, VISCOSITY, make_lattice, simulate, within

DRY = {"test.drainage": "dry"}
COMPRESSION = {"test.kind": "compression"}
DRAINAGES = ["dry", "drained", "undrained"]


def stages(*tables):
    return {"stage": "[" + ",".join("{" + table + "}" for table in tables) + "]"}


def rows_of(result, stage):
    return np.flatnonzero(result.history["stage"] == stage)


def stress_of(result):
    return result.history["force"] * result.post["peak_stress"] / result.post["peak_force"]


def assert_balances_close_over_each_stage(result, held_back=0):
    """`held_back` is the water, by row, that the split has set aside for the next flow step."""
    history = result.history
    held = sum(history[name] for name in ["elastic_energy", "kinetic_energy", "dissipated_energy",
                                          "damping_work", "contact_work"])
    given = history["external_work"] + history["fluid_work"]
    unexplained = history["fluid_supplied"] - history["fluid_stored"] - held_back
    for stage in np.unique(history["stage"]):
        rows = rows_of(result, stage)
        first, last = max(rows[0] - 1, 0), rows[-1]
        # The measure is the work that went in and out, or the stored energy if the stage only holds.
        scale = max(np.abs(np.diff(given[first:last + 1])).sum(), 0.01 * history["elastic_energy"][last])
        within(f"energy of stage {stage}", np.diff((given - held)[[first, last]])[0] / scale, 0, 0.03, False)
        if moved := np.diff(history["fluid_moved"][[first, last]])[0]:
            lost = np.diff(unexplained[[first, last]])[0]
            # Trapped water moves only by rounding, so as in the run's own balance the measure has a floor.
            moved = max(moved, 1e-9 * np.abs(history["solid_volume_gain"]).max())
            within(f"water of stage {stage}", lost / moved, 0, 1e-5, False)


@pytest.fixture(scope="module")
def lattice(tmp_path_factory):
    return make_lattice(tmp_path_factory.mktemp("programmes"), {"specimen.diameter": "0.3mm"})


@pytest.mark.parametrize("drainage", DRAINAGES)
def test_an_elastic_cycle_closes(small_lattice, drainage):
    # Water that moves between pores dissipates energy. So it is trapped, or the loading is very slow.
    # Trapped water needs a back pressure, or the pores that swell would cavitate.
    trapped = {"pores.permeability": "0m2", "test.inlet_pressure": "5MPa", "test.outlet_pressure": "5MPa"}
    water = trapped if drainage == "undrained" else {"test.velocity": "1e-5um/s"}
    result = simulate(small_lattice, COMPRESSION, {"test.drainage": drainage}, water,
                      stages("displacement=[0.02um,0um]"))
    history, (loaded, unloaded) = result.history, result.post["stages"]
    assert (loaded["displacement"], unloaded["displacement"]) == approx((0.02e-6, 0), abs=1e-15)
    within("stress that is left", unloaded["stress"] / loaded["stress"], 0, 0.001, False)
    work = history["external_work"]
    within("work that is lost", work[-1] / work.max(), 0, 0.001, False)
    assert not result.run["warnings"]
    assert_balances_close_over_each_stage(result)


def test_a_cracked_specimen_reloads_to_the_force_that_it_left(lattice):
    result = simulate(lattice, DRY, {"test.effective_confinement": "9.3MPa"},
                      stages("displacement=8um", "stress=1MPa", "displacement=8um"))
    left, unloaded, back = result.post["stages"]
    assert left["stress"] < 0.8 * result.post["peak_stress"]
    within("unloaded stress", unloaded["stress"], 1e6, 0.01)
    within("stress on return", back["stress"], left["stress"], 0.05)
    assert_balances_close_over_each_stage(result)


@pytest.mark.parametrize("case", [
    {"test.drainage": "drained"},
    {"test.drainage": "undrained", **COMPRESSION},
    {**DRY, **COMPRESSION, "test.ends": "platens"},
], ids=["drained shear", "undrained grips", "dry platens"])
def test_stress_control_holds_its_target_while_the_confinement_changes(small_lattice, case):
    result = simulate(small_lattice, case, {"test.effective_confinement": "5MPa"},
                      stages("stress=10MPa", "duration=10min", "effective_confinement=12MPa", "stress=4MPa"))
    held = np.isin(result.history["stage"], [2, 3])
    within("largest departure", np.abs(stress_of(result)[held] / 10e6 - 1).max(), 0, 0.01, False)
    assert [end["stress"] for end in result.post["stages"]] == approx([10e6, 10e6, 10e6, 4e6], rel=0.01)
    assert [end["time"] for end in result.post["stages"]] == approx([60, 660, 720, 780])
    assert [end["effective_confinement"] for end in result.post["stages"]] == approx([5e6, 5e6, 12e6, 12e6])
    assert_balances_close_over_each_stage(result)


@pytest.mark.parametrize("kind, stress", [("direct-shear", 80), ("tension", 40), ("compression", 1000)])
def test_a_stress_out_of_reach_ends_the_run_with_its_results(small_lattice, kind, stress):
    case = {"test.kind": kind, **DRY}
    result = simulate(small_lattice, case, stages(f"stress={stress}MPa", "duration=1min"))
    assert f"cannot reach or hold the stress of stage 1, {stress} MPa" in result.messages
    assert [end["stage"] for end in result.post["stages"]] == [1]
    within("peak", result.post["peak_stress"], simulate(small_lattice, case).post["peak_stress"], 0.1)


def test_true_triaxial_strains_follow_hookes_law(tmp_path):
    box = make_lattice(tmp_path, {"specimen.shape": "box", "specimen.size": "[0.3mm,0.3mm,0.3mm]"})
    uniaxial = simulate(box, DRY, COMPRESSION, {"test.displacement": "0.02um"}).post
    result = simulate(box, DRY, COMPRESSION,
                      stages("effective_confinement=1MPa,intermediate_confinement=8MPa,stress=11MPa"))
    # The axial stress is what the end adds to the confinement.
    stress = -np.array([1e6, 8e6, 12e6])
    modulus, ratio = uniaxial["youngs_modulus"], uniaxial["poissons_ratio"]
    expected = ((1 + ratio) * stress - ratio * stress.sum()) / modulus
    for name, strain in zip(["strain_x", "strain_y", "axial_strain"], expected):
        within(name, result.history[name][-1], strain, 0.03)


def test_a_test_cut_into_three_stages_has_the_same_peak(lattice):
    whole = simulate(lattice, {"test.displacement": "8um"})
    cut = simulate(lattice, stages("displacement=[0.5um,3um,8um]"))
    within("peak", cut.post["peak_stress"], whole.post["peak_stress"], 0.01)
    assert [end["displacement"] for end in cut.post["stages"]] == approx([0.5e-6, 3e-6, 8e-6], rel=1e-9)
    with h5py.File(cut.path, "r") as file:
        assert [frame.attrs["stage"] for frame in file["frames"].values()] == [1, 2, 3]


@pytest.mark.long
def test_confinement_closes_a_sheared_crack(lattice):
    result = simulate(lattice, "--case", ROOT / "data" / "stress_cycling.toml",
                      {"specimen.diameter": "0.3mm"})
    ends = result.post["stages"]
    assert [end["displacement"] for end in ends] == approx([16e-6] * 5, rel=1e-9)
    assert [end["effective_confinement"] for end in ends] == approx([9.3e6, 14.5e6, 20e6, 5e6, 9.3e6])
    for name in ["aperture", "permeability"]:
        first, higher, highest, lowest, again = (end[name] for end in ends)
        assert first > higher > highest < lowest > again
    assert result.post["last"]["permeability"] == ends[-1]["permeability"]
    assert_balances_close_over_each_stage(result)


def test_a_crack_that_closes_may_push_the_platen_back(small_lattice):
    result = simulate(small_lattice, DRY, stages('displacement="16um"', 'stress="2MPa"',
                                                 'effective_confinement="20MPa"'))
    _, unloaded, confined = result.post["stages"]
    assert confined["effective_confinement"] == approx(20e6)
    assert confined["displacement"] < unloaded["displacement"]
    within("stress", confined["stress"], 2e6, 0.01)


@pytest.mark.parametrize("scheme, is_doubted", [("backward-euler", True), ("steady", False)])
def test_a_permeability_read_while_the_pores_give_off_water_is_doubted(small_lattice, scheme, is_doubted):
    case = {"test.displacement": "0.1um", "test.inlet_pressure": "1kPa", "solver.flow_scheme": scheme}
    last = simulate(small_lattice, COMPRESSION, case).post["last"]
    assert (abs(last["apparent_permeability"] / PERMEABILITY - 1) > 0.2) == is_doubted
    assert any("not steady" in doubt for doubt in last["doubts"]) == is_doubted


def test_the_discharge_follows_a_change_of_the_port_pressures(small_lattice):
    result = simulate(small_lattice, {"test.kind": "hydrostatic", "test.effective_confinement": "2MPa"},
                      stages("inlet_pressure=3MPa,outlet_pressure=1MPa", "duration=10min"))
    diameter = height = 0.2e-3
    intact = result.post["intact_permeability"]
    within("intact permeability", intact, PERMEABILITY, 0.15)
    within("discharge", result.history["outflow"][-1],
           intact * np.pi * diameter ** 2 / 4 * 2e6 / (VISCOSITY * height), 0.005)
    within("mean pressure", result.history["mean_pressure"][-1], 2e6, 0.02)
    assert result.history["effective_confinement"] == approx(2e6)
    # The solid answers a change of pressure one flow step late, by a swelling of V b^2 / K times that change.
    flow_steps = result.history["flow_interpolated"] == 0
    change = np.zeros(len(flow_steps))
    change[np.flatnonzero(flow_steps)[1:]] = np.diff(result.history["mean_pressure"][flow_steps])
    volume = np.pi * diameter ** 2 / 4 * height
    assert_balances_close_over_each_stage(result, volume * BIOT_COEFFICIENT ** 2 / BULK_MODULUS * change)


def test_a_change_of_confinement_in_intact_rock_leaves_the_later_flow_free(small_lattice):
    programme = stages("effective_confinement=14.5MPa", "displacement=16um")
    result, steady = (simulate(small_lattice, programme, {"solver.flow_scheme": scheme})
                      for scheme in ["backward-euler", "steady"])
    within("outflow", result.history["outflow"][-1], result.history["inflow"][-1], 0.001)
    within("permeability", result.post["last"]["permeability"], steady.post["last"]["permeability"], 0.25)
    assert not result.history["flow_is_stabilised"].any()
    assert_balances_close_over_each_stage(result)


def test_a_shut_in_bore_loses_its_pressure_without_a_breakdown(tmp_path):
    hollow = make_lattice(tmp_path, {"specimen.shape": "hollow-cylinder", "specimen.diameter": "0.3mm",
                                     "specimen.bore_diameter": "0.1mm", "specimen.height": "0.1mm"})
    result = simulate(hollow, {"test.kind": "injection", "solver.flow_steps": 40},
                      stages("flow_rate=5e-15m3/s,duration=1s", "flow_rate=0m3/s,duration=5s"))
    history, pumped = result.history, rows_of(result, 1)[-1]
    assert history["inflow"][pumped] == 5e-15 and history["inflow"][-1] == 0
    assert history["bore_pressure"][-1] < 0.01 * history["bore_pressure"][pumped]
    assert "breakdown_pressure" not in result.post
    assert_balances_close_over_each_stage(result)


@pytest.mark.parametrize("displacement", [None, 1e-6, 9e-6])
def test_slip_past_peak_counts_from_the_peak(small_lattice, displacement):
    also = {"test.displacement": f"{displacement}m"} if displacement else {}
    result = simulate(small_lattice, DRY, {"test.slip_past_peak": "3um"}, also)
    stress, travel = stress_of(result), result.history["displacement"]
    near_peak = travel[stress >= 0.98 * stress.max()]
    origin = (near_peak[0] + near_peak[-1]) / 2
    assert result.post["slip_origin"] == approx(origin)
    assert 0 <= result.post["last"]["displacement"] / max(origin + 3e-6, displacement or 0) - 1 + 1e-9 < 0.005
    assert np.all(np.diff(travel) > 0) and not result.run["warnings"]


@pytest.mark.parametrize("drainage", DRAINAGES)
def test_a_programme_resumes_to_the_same_bits(small_lattice, drainage):
    case = [{"test.drainage": drainage, "solver.steps": 1000, "solver.flow_steps": 4},
            stages("slip_past_peak=1um", "stress=2MPa", "effective_confinement=5MPa", "displacement=4um")]
    run("run", small_lattice, *case, "-o", "unbroken.h5")
    saving = ["-o", "run.h5", "--checkpoint", "saved", "--max-time"]
    stops = 0
    # The allowance grows, so that a slow machine gets past the set-up too.
    while run("run", small_lattice, *case, *saving, f"{10 * stops}ms", status=None).returncode == 75:
        stops += 1
    assert stops > 0 and datasets("run.h5") == datasets("unbroken.h5")


@pytest.mark.parametrize("case, words", [
    (stages("stress=1MPa,displacement=1um"), "cannot go with"),
    (stages(""), "names nothing to do"),
    (stages("intermediate_confinement=1MPa"), "does not apply"),
    (stages("flow_rate=1ml/min"), "does not apply"),
    (stages("displacement=[1um,2um],effective_confinement=[1MPa,2MPa,3MPa]"), "has 2 values"),
    (stages("displacement=16mm"), "more than the specimen's height"),
    ({**DRY, **stages("inlet_pressure=1MPa")}, "no water"),
])
def test_a_programme_that_cannot_be_run_is_refused(small_lattice, case, words):
    assert words in refused("run", small_lattice, case, "-o", "run.h5")


@pytest.mark.parametrize("rock", [{}, {"solid.compressive_yield_strength": "60MPa"}], ids=["shale", "porous"])
def test_the_plain_law_gives_the_vectorised_ones_run(small_lattice, rock):
    case = {"test.displacement": "2um", "solver.steps": 500, "solver.flow_steps": 4, **rock}
    vectorised, plain = (simulate(small_lattice, case, {"solver.facet_law": law}).history
                         for law in ["vectorised", "plain"])
    assert plain["dissipated_energy"][-1] > 0.2 * plain["external_work"][-1]
    assert not np.array_equal(plain["force"], vectorised["force"])
    for name, tolerance in [("force", 0.01), ("elastic_energy", 0.02), ("outflow", 0.1)]:
        assert plain[name] == approx(vectorised[name], abs=tolerance * vectorised[name].max()), name
