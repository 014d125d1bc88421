"""The size of every unit in SI, by dimension. The build writes units.json with `mldpm-gen --units`."""
import json
import math
import unicodedata
from pathlib import Path

POUND_FORCE = 0.45359237 * 9.80665
UNITS: dict[str, dict[str, float]] = json.loads(Path(__file__).with_name("units.json").read_bytes()) | {
    # Only tables and figures have these dimensions. A case gives its ratios and its angles as plain numbers.
    "ratio": {"%": 1e-2, "percent": 1e-2, "-": 1, "": 1, "microstrain": 1e-6, "ue": 1e-6, "uε": 1e-6,
              "um/m": 1e-6, "millistrain": 1e-3, "mstrain": 1e-3, "mm/m": 1e-3, "‰": 1e-3, "mm/mm": 1,
              "m/m": 1, "in/in": 1},
    "angle": {"°": 1, "deg": 1, "degrees": 1, "": 1},
    "force": {"N": 1, "kN": 1e3, "MN": 1e6, "daN": 10, "kgf": 9.80665, "lb": POUND_FORCE, "lbs": POUND_FORCE,
              "lbf": POUND_FORCE, "kip": 1e3 * POUND_FORCE, "kips": 1e3 * POUND_FORCE},
    "other": {"uJ": 1e-6, "1/mm": 1e3, "1/s": 1, "mPa·nL": 1e-15}}
SIZES = {unit: size for sizes in UNITS.values() for unit, size in sizes.items()}
MILLIDARCY = SIZES["mD"]


def units_of(dimension: str, usual: str) -> dict[str, float]:
    """The units of a dimension, with the one that a laboratory would use first."""
    return {usual: SIZES[usual]} | UNITS[dimension]


def size_of(unit: str) -> float:
    """The size of a unit that a page shows, such as "µm²" or "mD·mm". Raises KeyError for any other."""
    plain = unicodedata.normalize("NFKC", unit.replace("µ", "u"))
    return SIZES.get(plain) or math.prod(SIZES[factor] for factor in plain.split("·"))


def to_si(value: object) -> object:
    """A case's value as a tool wrote it, such as "15 um", as a number. Any other value stays as it is."""
    if isinstance(value, list):
        return [to_si(item) for item in value]
    number, _, unit = str(value).partition(" ")
    try:
        return float(f"{float(number) * SIZES[unit]:.15g}") if unit else value
    except (KeyError, ValueError):
        return value
