"""A study's settings, checked before any job starts."""
import re
from dataclasses import dataclass

from ..case import Case
from ..messages import InputError
from . import closure
from .closure import Closure
from .entries import LISTS, SLIP, check_distinct, check_list, refusal, with_value

DEFAULTS = {
    "out": "results", "case": "", "sizes": None, "seeds": None, "confinements": None, "sweep": "",
    "values": "", "slip_past_peak": "", "past_peak": "", "radius": "12.7mm", "checkpoint_every": "5min",
    "table": "", "closure": "", "slip": "", "normal_stress": "", "fracture_spacing": ""}


@dataclass(frozen=True)
class Study:
    out: str
    case_name: str
    case: Case
    lists: dict[str, list[str]]  # those that were given; the others depend on the case
    swept_key: str
    variants: dict[str, Case]  # by the name of their folder, which is empty without a sweep
    radius: str
    fitted_slips: list[Case]
    checkpoint_every: str
    closure: Closure | None


def sweep(case: Case, key: str, entries: list[str]) -> dict[str, Case]:
    variants = []
    for entry in entries:
        try:
            variants.append(case.changed({key: entry}))
        except InputError as error:
            hint = "\n  Separate the values by spaces, with none before a unit." * ("unit" in str(error))
            raise InputError(f'"{entry}" cannot be one of the values: {error}{hint}') from error
    if not any(variant[key].applies for variant in variants):
        raise refusal(f"{key} has no effect on this specimen and kind of test.", "Sweep another key.")
    names = [re.sub(r"[^A-Za-z0-9.+-]+", "_", f"{key.rpartition('.')[2]}-{entry}")[-80:] for entry in entries]
    check_distinct("values", entries, [variant[key].text for variant in variants])
    check_distinct("values' folders", entries, names)
    return dict(zip(names, variants))


def read_case(path: str, slip: str, fitted: Case | None) -> Case:
    if slip:
        with_value(SLIP, slip, f'the slip past the peak is "{slip}".',
                   "Give one length above 0 with its unit, such as 15um.")
    case = fitted or Case.read(path)
    if slip and case.has_stages:
        raise refusal(f"{path} has stages, which would replace the slip past the peak.",
                      "Leave the setting out, and give one of the stages a slip_past_peak.")
    if slip and not case[SLIP].applies:
        raise refusal(f"{path} has a kind of test without a peak to run past.", "Leave the setting out.")
    return case.changed({SLIP: slip}) if slip else case


def check_slips_reached(case: Case, slips: list[Case]) -> None:
    """Where the slip alone ends the runs, it is known beforehand that none gets further."""
    if case[SLIP].set and not case["test.displacement"].set and not case.has_stages:
        for slip in slips:
            if slip.number(SLIP) > (1 + 1e-9) * case.number(SLIP):
                raise refusal(
                    f"the runs end {case[SLIP].plain} past their peaks, so they cannot be fitted at "
                    f"{slip[SLIP].plain}.", "Fit at smaller slips, or run them further.")


def check(given: dict[str, str], fitted: Case | None = None) -> Study:
    """`fitted` takes the place of the case that the settings name."""
    for name in given.keys() - DEFAULTS.keys():
        raise refusal(f'there is no setting "{name}".', f"Choose from {', '.join(DEFAULTS)}.")
    texts = {name: text for name, text in (DEFAULTS | given).items() if text is not None}
    if not texts["out"]:
        raise refusal("the output folder has no name.", "Give one, such as results.")
    if bool(texts["sweep"]) != bool(texts["values"].split()):
        raise refusal("a sweep needs both a key and its values.",
                      'Give them as in sweep=solid.friction values="0.1 0.2", in capitals for Make.')
    case = read_case(texts["case"], texts["slip_past_peak"], fitted)

    key = case.full_name(texts["sweep"]) if texts["sweep"] else ""
    own_list = next((name for name, (listed, _) in LISTS.items() if listed == key), None)
    if own_list in given:
        raise refusal(f"both the sweep and the {own_list} set {key}.", "Leave one of them out.")
    if own_list:
        texts[own_list] = texts["values"]
    variants = sweep(case, key, texts["values"].split()) if key and not own_list else {"": case}
    for name in filter(texts.__contains__, LISTS):
        check_list(name, LISTS[name][0], texts[name], LISTS[name][1])

    radius = with_value("specimen.height", texts["radius"], f'the radius is "{texts["radius"]}".',
                        "Give a length above 0 with its unit, such as 12.7mm.")
    with_value("test.ramp_time", texts["checkpoint_every"],
               f'the time between checkpoints is "{texts["checkpoint_every"]}".',
               "Give a time with its unit, such as 5min.")
    # Commas may separate these too, as mldpm-scale takes them.
    slips = (check_list("slips to fit at", SLIP, texts["past_peak"].replace(",", " "), "5um 10um")
             if texts["past_peak"] else [])
    steps = closure.check(texts)
    for variant in variants.values():
        if steps:
            closure.check_case(variant, texts["case"] or "the case")
            variant = variant.changed({SLIP: closure.final_slip(variant)})
        check_slips_reached(variant, slips)
    return Study(texts["out"], texts["case"], case,
                 {name: texts[name].split() for name in LISTS if name in texts}, key, variants,
                 radius["specimen.height"].plain, slips, texts["checkpoint_every"], steps)
