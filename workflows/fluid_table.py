#!/usr/bin/env python3
"""Prints a table for `fluid.table`, from CoolProp (Bell et al. 2014), which must be installed.

The tables in data/fluids came from these commands, with CoolProp 7.1.0:

    workflows/fluid_table.py Nitrogen 40 > data/fluids/nitrogen.csv
    workflows/fluid_table.py Methane 40 > data/fluids/methane.csv
    workflows/fluid_table.py CO2 40 > data/fluids/co2.csv
"""
import argparse
import math

import CoolProp

LOWEST, HIGHEST = 1e3, 1e8
# Between two rows, a straight line misses the density and the mobility by less than this share.
TOLERANCE = 3e-4
# The storage follows the density's slope, which changes by less than this share from row to row.
SLOPE_TOLERANCE = 0.02
# Where the fluid boils no line is straight enough, so two rows are at least this ratio apart.
CLOSEST = 1.0005


def properties(fluid: str, kelvin: float, pressure: float) -> tuple[float, float]:
    density, viscosity = (CoolProp.CoolProp.PropsSI(name, "P", pressure, "T", kelvin, fluid) for name in "DV")
    return density, viscosity


def pressures_above(fluid: str, kelvin: float, low: float, high: float) -> list[float]:
    """The pressures of the rows after `low`, up to and with `high`."""
    middle = float(f"{(low + high) / 2:.6g}")
    densities, viscosities = zip(*(properties(fluid, kelvin, pressure) for pressure in (low, middle, high)))
    mobilities = [density / viscosity for density, viscosity in zip(densities, viscosities)]
    is_straight = all(math.isclose(2 * between, first + last, rel_tol=TOLERANCE)
                      for first, between, last in (densities, mobilities))
    is_even = math.isclose(densities[1] - densities[0], densities[2] - densities[1],
                           rel_tol=SLOPE_TOLERANCE / 2)
    if (is_straight and is_even) or high < CLOSEST * low:
        return [high]
    return pressures_above(fluid, kelvin, low, middle) + pressures_above(fluid, kelvin, middle, high)


def main() -> None:
    parser = argparse.ArgumentParser(description="Prints a fluid's table, from 1 kPa to 100 MPa absolute.")
    parser.add_argument("fluid", help="its name in CoolProp, such as Helium")
    parser.add_argument("celsius", type=float, help="the temperature")
    arguments = parser.parse_args()
    fluid, kelvin = arguments.fluid, arguments.celsius + 273.15
    print(f"# {fluid} at {arguments.celsius:g} C from CoolProp {CoolProp.__version__}: "
          f"workflows/fluid_table.py {fluid} {arguments.celsius:g}")
    print("pressure (MPa),density (kg/m3),viscosity (uPa s)")
    for pressure in [LOWEST, *pressures_above(fluid, kelvin, LOWEST, HIGHEST)]:
        density, viscosity = properties(fluid, kelvin, pressure)
        print(f"{pressure / 1e6:.6g},{density:.7g},{viscosity * 1e6:.6g}")


if __name__ == "__main__":
    main()
