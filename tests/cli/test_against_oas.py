"""The concrete cube box50, against the independent LDPM code OAS (Brno, commit 77960849)."""
import numpy as np
import pytest

from pipeline import make_lattice, simulate, within

CONCRETE = {
    "solid.normal_modulus": "60273MPa", "solid.shear_coupling": 0.25, "solid.tensile_strength": "3.44MPa",
    "solid.shear_strength": "8.944MPa", "solid.characteristic_length": "500mm",
    "solid.softening_exponent": 0.4, "solid.friction": 0.4, "solid.density": "2338kg/m3",
    "test.kind": "tension", "test.drainage": "dry", "solver.kinematics": "small-strain",
}

COMPACTING = {
    "solid.compressive_yield_strength": "150MPa", "solid.initial_hardening_ratio": 0.4,
    "solid.final_hardening_ratio": 0.1, "solid.transitional_strain_ratio": 4,
    "solid.deviatoric_strain_threshold": 1, "solid.deviatoric_damage": 5,
    "solid.volumetric_strain_offset": 0.1, "solid.volumetric_deviatoric_coupling": 0,
    "solid.densification_ratio": 1, "solid.transitional_stress": "600MPa", "solid.asymptotic_friction": 0,
    "solver.inertia": "dynamic",
}


@pytest.fixture(scope="module")
def box50(reference, tmp_path_factory):
    prefix = str(next((reference / "box50").glob("*-data-tets.dat"))).split("-data-")[0]
    mesh = {"specimen.shape": "ldpm-mesh", "specimen.file": prefix, "specimen.unit": "mm",
            "grains.min_diameter": "6mm"}
    return make_lattice(tmp_path_factory.mktemp("box50"), {**mesh, **CONCRETE})


def test_elastic_modulus(box50):
    result = simulate(box50, {"test.displacement": "1um"})
    within("Young's modulus", result.post["youngs_modulus"], 35329.35e6, 0.001)


@pytest.mark.parametrize("velocity, peak, later, work", [
    ("20mm/s", 9252.6, [6450, 1865, 497], 0.30038),
    ("5mm/s", 9245.9, [6404, 1865, 498], 0.29930),
])
def test_tension(box50, velocity, peak, later, work):
    result = simulate(box50, {"solver.inertia": "dynamic", "test.velocity": velocity,
                              "test.ramp_time": "0.4ms", "test.displacement": "0.1mm",
                              "test.sample_at": "[0.02mm,0.05mm,0.1mm]"})
    within("peak force", result.post["peak_force"], peak, 0.005)
    for sample, force in zip(result.post["samples"], later, strict=True):
        within(f"force at {sample['displacement']:g} m", sample["force"], force, 0.02)
    force, displacement = result.history["force"], result.history["displacement"]
    within("work", np.sum((force[1:] + force[:-1]) / 2 * np.diff(displacement)), work, 0.01)
    within("energy balance", result.run["energy_error"], 0, 0.01, relative=False)


def test_hydrostatic_compaction(box50):
    """OAS had the same forces and moments on the surface nodes, and a step of 0.8 us."""
    result = simulate(box50, COMPACTING,
                      {"test.kind": "hydrostatic", "test.load": "400MPa", "test.duration": "2.4ms"})
    time, axial = result.history["time"], result.history["axial_strain"]
    volume = axial + 2 * result.history["lateral_strain"]
    for pressure, expected_volume, expected_axial in [
            (100, -0.0052788, -0.0018419), (200, -0.0145530, -0.0052952),
            (300, -0.0265438, -0.0096287), (400, -0.0377788, -0.0136385)]:
        at = 2.4e-3 * pressure / 400
        within(f"change of volume at {pressure} MPa", np.interp(at, time, volume), expected_volume, 0.03)
        within(f"axial strain at {pressure} MPa", np.interp(at, time, axial), expected_axial, 0.03)
    within("energy balance", result.run["energy_error"], 0, 0.01, relative=False)


def test_confined_compression(box50):
    """OAS raised the confinement over 0.8 ms and held it for 0.2 ms. Its stresses include the confinement."""
    result = simulate(box50, COMPACTING, {
        "test.kind": "compression", "test.effective_confinement": "100MPa", "test.velocity": "500mm/s",
        "test.ramp_time": "0.4ms", "test.displacement": "1mm", "test.sample_at": "[0.1mm,0.25mm,0.5mm,1mm]"})
    for sample, stress in zip(result.post["samples"], [146.73e6, 183.22e6, 228.79e6, 268.97e6], strict=True):
        added = sample["force"] / 0.05 ** 2
        within(f"added stress at {sample['displacement']:g} m", added, stress - 100e6, 0.03)
    within("energy balance", result.run["energy_error"], 0, 0.01, relative=False)
