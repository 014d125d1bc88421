"""Files of mldpm-run, made with h5py from given curves, so that the analysis is tested without a solver."""
import h5py
import numpy as np

DISPLACEMENT = np.linspace(0, 24e-6, 97)
BALANCES = ["external_work", "fluid_work", "elastic_energy", "kinetic_energy", "dissipated_energy",
            "damping_work", "contact_work", "fluid_stored", "fluid_supplied", "fluid_moved"]
UNITS = {"time": "s", "displacement": "m", "force": "N", "aperture": "m", "inflow": "m3/s",
         "outflow": "m3/s", "mean_pressure": "Pa"}
# Of the default case.
VISCOSITY, PRESSURE_DROP, MATRIX_PERMEABILITY = 8.9e-4, 1e6, 1e-20
# The history counts water at zero pressure. It is this much denser at the mean of the two ends.
DENSITY_RATIO = 1 + 1e6 / 2.15e9
MILLIDARCY = 9.869233e-16


def write_run(path, diameter=0.5e-3, confinement=2.8e6, seed=1, peak=30e6, permeability=1e-13, case="",
              history=None, summary=None):
    """A direct-shear run that peaks at 3 um, and whose permeability is `permeability` * (u / 24 um)^3.

    `case` adds dotted TOML keys. `history` and `summary` replace entries, and drop those set to None.
    Returns the history.
    """
    u = DISPLACEMENT
    flow_area = np.pi * diameter**2 / 4
    outflow = permeability * (u / 24e-6)**3 * flow_area * PRESSURE_DROP / (VISCOSITY * diameter)
    outflow *= DENSITY_RATIO
    force = peak * diameter**2 * u / 3e-6 * np.exp(1 - u / 3e-6)
    columns = {"time": u / 1e-8, "displacement": u, "force": force,
               "aperture": 0.8 * u, "axial_strain": 0 * u, "lateral_strain": 0 * u, "inflow": 1.1 * outflow,
               "outflow": outflow, "mean_pressure": 1e6 + 0 * u,
               **{name: (number + 1) * u for number, name in enumerate(BALANCES)}, **(history or {})}
    attributes = {"steps": 1000, "flow_steps": 96, "facets": 360000, "debris_cells": 2, "wall_time": 3.0,
                  "mechanics_time": 2.0, "flow_time": 0.5, "kinetic_energy_ratio": 0.004,
                  "mass_error": 1e-7, "diameter": diameter, "height": diameter, "loaded_area": diameter**2,
                  "flow_area": flow_area, "intact_permeability": 0.92e-20, "energy_error": 0.01,
                  "warnings": np.array(["suction of 3 MPa"], dtype=h5py.string_dtype()), **(summary or {})}
    is_built_in = not any(key in case for key in ["test.kind", "test.displacement", "sample_at", "stage"])
    samples = 'test.sample_at = ["16 um", "24 um"]\n' if is_built_in else ""
    text = (f'specimen.diameter = "{diameter!r} m"\nspecimen.seed = {seed}\n'
            f'test.effective_confinement = "{confinement!r} Pa"\n{samples}{case}\n')
    with h5py.File(path, "w") as file:
        file.attrs.update({"stage": "run", "format_version": 1, "software_version": "1.0.0", "case": text,
                           "resolved_case": text, "commands": ["mldpm-gen", "mldpm-dual", "mldpm-run"]})
        file["mesh/nodes"] = np.zeros((4, 3))
        for name, values in columns.items():
            if values is not None:
                dataset = file.create_dataset(f"history/{name}", data=values)
                if name in UNITS:
                    dataset.attrs["units"] = UNITS[name]
        file.create_group("summary").attrs.update({k: v for k, v in attributes.items() if v is not None})
    return columns
