"""The direct-shear defaults are converged. `pytest -s --long` prints the figures."""
import numpy as np
import pytest

from pipeline import make_lattice, simulate, within


def permeabilities(result):
    return np.array([sample["permeability"] for sample in result.post["samples"]])


@pytest.mark.long
@pytest.mark.parametrize("confinement", ["2.8MPa", "14.5MPa"])
def test_finer_settings_move_less_than_seeds_do(tmp_path, confinement):
    case = {"test.effective_confinement": confinement}
    lattices = [make_lattice(tmp_path, {"specimen.seed": seed}) for seed in [1, 2, 3, 4]]
    default, *others = (simulate(lattice, case) for lattice in lattices)
    scatter = np.std(np.log([permeabilities(result) for result in [default, *others]]), axis=0, ddof=1)
    for change in [{"solver.steps": 2 * default.run["steps"]},
                   {"solver.flow_steps": 2 * default.run["flow_steps"]},
                   {"solver.contact_stiffness": 0.5}]:
        changed = simulate(lattices[0], case, change)
        within(f"{change}: peak", changed.post["peak_stress"], default.post["peak_stress"], 0.03)
        for moved, allowed in zip(np.log(permeabilities(changed) / permeabilities(default)), scatter):
            within("log of the permeability, against the seeds' deviation", moved, 0, allowed, relative=False)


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
