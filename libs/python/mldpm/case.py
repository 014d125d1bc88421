"""A case as mldpm-gen understands it. No key, default or range is written down a second time here."""
import json
import re
import subprocess
import tomllib
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from .messages import Failure, InputError

MESH_SECTIONS = ("specimen", "grains")
# The tools fill these from the file that fluid.table names, whenever a case names one.
FLUID_COLUMNS = ("fluid.pressures", "fluid.densities", "fluid.viscosities")


def cause_in(messages: bytes, is_own_case: bool = True) -> str:
    """A tool's error, without its name and without the warnings before it."""
    found = re.split(r"(?m)^mldpm-\w+: ", messages.decode(errors="replace"))
    cause = next((text.rstrip() for text in found if text and not text.startswith("warning: ")), "")
    # The user has not seen the lines of a case that this package wrote.
    return re.sub(r"^standard input:\d+: ", "", cause) if is_own_case else cause


def ask_gen(*arguments: str, case_text: str | None = None) -> Any:
    """The JSON that mldpm-gen prints. Raises InputError with its message."""
    try:
        done = subprocess.run(["mldpm-gen", *arguments], capture_output=True,
                              input=None if case_text is None else case_text.encode(errors="surrogateescape"))
    except ValueError as error:  # a zero byte, or a letter that the locale lacks
        raise InputError(f"{arguments[-1]!a} cannot be handed to a program.\n  Retype it.") from error
    except OSError as error:
        raise Failure(f"cannot start mldpm-gen: {error.strerror}.\n  Put its folder on the PATH.") from error
    if done.returncode != 0:
        cause = cause_in(done.stderr, is_own_case=case_text is not None) or "mldpm-gen failed."
        raise (InputError if done.returncode == 2 else Failure)(cause)
    return json.loads(done.stdout)


@dataclass(frozen=True)
class Key:
    """One entry of `mldpm-gen --describe`. Numbers are in SI units."""

    set: bool
    applies: bool
    unused: bool  # whether it is set, but a run would refuse it or warn of it
    text: str = ""  # its value as TOML, whether set or the default
    value: float | None = None
    xyz: Mapping[str, float] | None = None  # of a key that takes three lengths
    unit: str = ""
    low: float | None = None  # only a key that takes one number has a range
    high: float = float("inf")
    low_is_allowed: bool = True
    high_is_allowed: bool = True

    @property
    def plain(self) -> str:
        """The value without the quotes of a string."""
        return str(tomllib.loads(f"key = {self.text}")["key"]) if self.text.startswith('"') else self.text


def spelt_out(name: str) -> str:
    """A key as the tools spell it, from a name in any letter case, or without the number of a first table."""
    return re.sub(r"^(bedding|joint|borehole|stage)\.(?!\d)", r"\1.1.",
                  re.sub(r"[- ]", "_", name.strip().lower()))


def to_toml(texts: Mapping[str, str]) -> str:
    """Keys such as "solid.friction" and "stage.2.stress", in mldpm's order, under their headings."""
    lines, section = [], ""
    for name, text in texts.items():
        own, _, leaf = name.rpartition(".")
        if own != section:
            section = own
            lines.append(f"[[{own.partition('.')[0]}]]" if "." in own else f"[{own}]")
        lines.append(f"{leaf} = {text}")
    return "".join(f"{line}\n" for line in lines)


class Case:
    def __init__(self, *arguments: str, text: str | None = None) -> None:
        described = ask_gen("--describe", *arguments, case_text=text)
        self.keys = {name: Key(**entry) for name, entry in described["keys"].items()}
        self.traits: list[str] = described["traits"]
        self.threads: int = described["threads"]
        # The facets' constants, also where they follow from the rock's.
        self.normal_modulus: float = described["normal_modulus"]
        self.shear_coupling: float = described["shear_coupling"]
        # The drained constants, the last two under load along z. The plain lattice has its formulas'.
        self.bulk_modulus: float = described["bulk_modulus"]
        self.youngs_modulus: float = described["nominal_youngs_modulus"]
        self.poissons_ratio: float = described["nominal_poissons_ratio"]

    @staticmethod
    def read(path: str | None) -> "Case":
        """The built-in case if there is no path."""
        return Case("--", path) if path else Case()

    def __getitem__(self, name: str) -> Key:
        return self.keys[name]

    def number(self, name: str) -> float:
        """Of a key that has a value."""
        value = self.keys[name].value
        assert value is not None, name
        return value

    @property
    def kind(self) -> str:
        return self["test.kind"].plain

    @property
    def has_stages(self) -> bool:
        return any(name.startswith("stage.") for name in self.keys)

    @property
    def dip_keys(self) -> list[str]:
        """Those that turn the rock's own bedding: its plane of isotropy, its first layers and joint."""
        return [name for name in ["solid.dip", "bedding.1.dip", "joint.1.dip"]
                if name in self.keys and self[name].text]

    @property
    def has_own_height(self) -> bool:
        """Whether a cylinder's height is set, or its kind of test gives it another than its diameter."""
        height = self["specimen.height"]
        return height.applies and (height.set or height.value != self["specimen.diameter"].value)

    def without_unused(self) -> "Case":
        return self.changed({}, [name for name, key in self.keys.items() if key.unused])

    def given(self, without: Collection[str] = ()) -> dict[str, str]:
        """The keys that are set, less those that `without` names or holds the section of."""
        # A joint needs no key at all, so its dip keeps its table in the case.
        return {name: key.text for name, key in self.keys.items()
                if (key.set or re.fullmatch(r"joint\.\d+\.dip", name)) and name not in without
                and name.partition(".")[0] not in without}

    def changed(self, changes: Mapping[str, str | float], without: Collection[str] = ()) -> "Case":
        """A number among the changes is in SI units, and a text is as --set takes it."""
        texts = {name: value if isinstance(value, str) else f"{value:.12g} {self[name].unit}".strip()
                 for name, value in changes.items()}
        try:
            return Case("-", *(f"--set={name}={text}" for name, text in texts.items()),
                        text=to_toml(self.given(without)))
        except InputError as error:
            raise InputError(str(error).removeprefix("--set: ")) from error

    def mesh_and_test(self, without: Collection[str] = ()) -> tuple[str, str]:
        """The case in two parts, for mldpm-gen and for mldpm-run, so that many tests can share a mesh."""
        # These defaults follow the rock and the test, of which the mesh's part says nothing.
        derived = ["grains.largest_scale", "grains.fine_normal", *["specimen.height"] * self.has_own_height,
                   *["specimen.bore_diameter"] * (self["specimen.shape"].plain == "box")]
        mesh = {name: key.text for name, key in self.keys.items()
                if name.startswith(MESH_SECTIONS) and name not in without and key.text and key.applies
                and (key.set or name in derived)}
        return to_toml(mesh), to_toml(self.given([*without, *MESH_SECTIONS]))

    def full_name(self, name: str) -> str:
        """Raises InputError if the case has no such key."""
        plain = spelt_out(name)
        if plain not in self.keys:
            table = re.match(r"(bedding|joint)\.\d+\.", plain)
            if not table or f"{table[0]}dip" in self.keys:
                # mldpm-gen knows the nearest name.
                self.changed({name: "0"})
            raise InputError(f"the case has no {name}.\n  Add it to the case first.")
        return plain
