"""Checks the single values and the lists that a study's settings hold."""
import re

from ..case import Case
from ..messages import InputError

# Each list's key, and an example.
LISTS = {"sizes": ("specimen.diameter", "0.5mm 0.8mm"), "seeds": ("specimen.seed", "1 2 3"),
         "confinements": ("test.effective_confinement", "2.8MPa 9.3MPa")}
DIAMETER, SEED, CONFINEMENT = (key for key, _ in LISTS.values())
SLIP = "test.slip_past_peak"


def refusal(cause: str, cure: str) -> InputError:
    return InputError(f"{cause}\n  {cure}")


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
    entries = text.split()
    cure = f'Separate the entries by spaces, with none before a unit, as in "{example}".'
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
