"""A study's settings, checked before any job starts."""
import re
from dataclasses import dataclass

from ..case import Case
from ..messages import InputError

DEFAULTS = {
    "out": "results", "case": "", "sizes": None, "seeds": None, "confinements": None, "sweep": "",
    "values": "", "slip_past_peak": "", "past_peak": "", "radius": "12.7mm", "checkpoint_every": "5min"}
# Each list's key, and an example.
LISTS = {"sizes": ("specimen.diameter", "0.5mm 0.8mm"), "seeds": ("specimen.seed", "1 2 3"),
         "confinements": ("test.effective_confinement", "2.8MPa 9.3MPa")}
SLIP = "test.slip_past_peak"


def refusal(cause: str, cure: str) -> InputError:
    return InputError(f"{cause}\n  {cure}")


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


def with_value(key: str, text: str, cause: str, cure: str) -> Case:
    """The built-in case with one value, which the tools check and spell in their own way."""
    try:
        return Case().changed({key: text})
    except InputError as error:
        raise refusal(cause, cure) from error


def check_distinct(name: str, entries: list[str], meanings: list[str]) -> None:
    for place, meaning in enumerate(meanings):
        if (first := meanings.index(meaning)) < place:
            raise refusal(f"{entries[first]} and {entries[place]} are the same, among the {name}.",
                          "Leave one out.")


def check_list(name: str, key: str, text: str, example: str) -> list[Case]:
    """The entries become the names of folders, and words in commands."""
    entries, cure = text.split(
    ), f'Separate the entries by spaces, with none before a unit, as in "{example}".'
    if not entries or "\n" in text:
        raise refusal(f"{name} must be a list on one line, and not empty.", cure)
    # The spelling comes first, since a tool would answer "0.5 mm" by asking for just that.
    for entry in entries:
        if not re.fullmatch(r"\.?[0-9][0-9A-Za-z.+µμ-]*", entry):
            raise refusal(f'"{entry}" cannot be one of the {name}.',
                          "Give it without a sign." if entry[0] in "+-" else cure)
    cases = [with_value(key, entry, f'"{entry}" cannot be one of the {name}.', cure) for entry in entries]
    check_distinct(name, entries, [case[key].text for case in cases])
    return cases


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


def read_case(path: str, slip: str) -> Case:
    if slip:
        with_value(SLIP, slip, f'the slip past the peak is "{slip}".',
                   "Give one length above 0 with its unit, such as 15um.")
    case = Case.read(path)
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


def check(given: dict[str, str]) -> Study:
    for name in given.keys() - DEFAULTS.keys():
        raise refusal(f'there is no setting "{name}".', f"Choose from {', '.join(DEFAULTS)}.")
    texts = {name: text for name, text in (DEFAULTS | given).items() if text is not None}
    if not texts["out"]:
        raise refusal("the output folder has no name.", "Give one, such as results.")
    if bool(texts["sweep"]) != bool(texts["values"].split()):
        raise refusal("a sweep needs both a key and its values.",
                      'Give them as in sweep=solid.friction values="0.1 0.2", in capitals for Make.')
    case = read_case(texts["case"], texts["slip_past_peak"])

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
    for variant in variants.values():
        check_slips_reached(variant, slips)
    return Study(texts["out"], texts["case"], case,
                 {name: texts[name].split() for name in LISTS if name in texts}, key, variants,
                 radius["specimen.height"].plain, slips, texts["checkpoint_every"])
