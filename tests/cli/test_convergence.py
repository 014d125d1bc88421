"""The direct-shear defaults are converged. `pytest -s --long` prints the figures."""
import numpy as np
import pytest

from pipeline import make_lattice, simulate, within


def answers(result):
    """The peak, and the permeability at 16 and 24 um."""
    return np.array([result.post["peak_stress"],
                     *(sample["permeability"] for sample in result.post["samples"])])


@pytest.mark.long
@pytest.mark.parametrize("confinement", ["2.8MPa", "14.5MPa"])
def test_finer_settings_do_not_move_the_mean_over_seeds(tmp_path, confinement):
    """Cracking amplifies any change, so one specimen says little. Each seed is compared with itself, and the
    mean's standard error must be small enough for a bias of the tolerance's size to show."""
    case = {"test.effective_confinement": confinement}
    shifts = {}
    for seed in range(1, 9):
        lattice = make_lattice(tmp_path, {"specimen.seed": seed})
        default = simulate(lattice, case)
        for key, value in [("steps", 2 * default.run["steps"]), ("flow_steps", 2 * default.run["flow_steps"]),
                           ("contact_stiffness", 0.5)]:
            changed = simulate(lattice, case, {f"solver.{key}": value})
            shifts.setdefault(key, []).append(np.log(answers(changed) / answers(default)))
    means = {key: np.mean(rows, axis=0) for key, rows in shifts.items()}
    errors = {key: np.std(rows, axis=0, ddof=1) / np.sqrt(len(rows)) for key, rows in shifts.items()}
    for key in shifts:
        print(f"\n  {key}: {np.round(100 * means[key], 1)} +- {np.round(100 * errors[key], 1)} %", end="")
    tolerances = np.array([0.03, 0.1, 0.1])
    for key in shifts:
        assert np.all(np.abs(means[key]) < tolerances) and np.all(2 * errors[key] < tolerances), key


@pytest.mark.long
def test_the_lazy_law_does_not_move_the_mean_over_seeds(tmp_path):
    lattices = (make_lattice(tmp_path, {"specimen.seed": seed}) for seed in range(1, 9))
    lazy, full = np.mean([[answers(simulate(lattice, keys)) for keys in ({}, {"solver.law_tolerance": 0})]
                          for lattice in lattices], axis=0)
    for name, found, expected, tolerance in zip(["peak", "at 16 um", "at 24 um"], lazy, full,
                                                [0.01, 0.05, 0.05]):
        within(name, found, expected, tolerance)


@pytest.mark.long
@pytest.mark.parametrize("confinement", ["2.8MPa", "14.5MPa"])
def test_with_one_platen_friction_the_peak_does_not_depend_on_the_pace(tmp_path, confinement):
    """With two coefficients it does: a slow platen sticks and slips, and drags more than a sliding one."""
    case = {"test.effective_confinement": confinement, "test.static_friction": 0.15,
            "test.kinetic_friction": 0.15}
    lattice = make_lattice(tmp_path, {"specimen.seed": 1})
    default = simulate(lattice, case)
    slow = simulate(lattice, case, {"solver.steps": 5 * default.run["steps"]})
    within("five times the steps: peak", slow.post["peak_stress"], default.post["peak_stress"], 0.03)
