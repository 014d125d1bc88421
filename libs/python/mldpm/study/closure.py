"""The settings of a study that measures the fracture's law, and the loading programme that they stand for."""
import json
from dataclasses import dataclass

from ..case import Case
from .entries import CONFINEMENT, SLIP, check_list, refusal, with_value

# For each setting that goes to mldpm-scale: a key that takes the same kind of value, and an example.
EXPORT_SETTINGS = {"slip": (SLIP, "15um"), "normal_stress": ("solid.shear_strength", "40MPa"),
                   "fracture_spacing": (SLIP, "1m")}
LAW_FILES = {"--law": "law.csv", "--geos": "fracture.xml", "--rocktab": "rock.inc"}


def stress_of(confinement: str) -> float:
    return Case().changed({CONFINEMENT: confinement}).number(CONFINEMENT)


@dataclass(frozen=True)
class Closure:
    stresses: list[float]  # the effective confinements to step through, rising, in Pa
    options: dict[str, str]  # those of mldpm-scale that the settings give

    @property
    def files(self) -> dict[str, str]:
        """The files to write, by the option of mldpm-scale that names each."""
        return {option: name for option, name in LAW_FILES.items()
                if option != "--rocktab" or "--normal-stress" in self.options}

    def check_rises_above(self, confinements: list[str]) -> None:
        lowest = min(confinements, key=stress_of)
        if self.stresses[-1] <= stress_of(lowest):
            raise refusal(f"no entry of the closure is above the confinement of {lowest}, so the crack would "
                          "never be closed.", "Add a higher entry, or shear at a lower confinement.")

    def programme(self, case: Case, confinement: str) -> Case:
        """The case with stages that shear at this confinement, and then raise it and lower it again."""
        own = stress_of(confinement)
        higher = [stress for stress in self.stresses if stress > own]
        stresses = [f"{stress / 1e6:.12g} MPa" for stress in [*higher, *[own, *higher][-2::-1]]]
        slips = [f"{1e6 * final_slip(case) * (third / 3):.12g} um" for third in (1, 2, 3)]
        targets = {"slip_past_peak": slips, "effective_confinement": stresses}
        stages = [f"{{{key} = {json.dumps(values)}}}" for key, values in targets.items() if values]
        return case.changed({"stage": f"[{', '.join(stages)}]"}, without=[SLIP])


def final_slip(case: Case) -> float:
    """How far past its peak each specimen is sheared."""
    return case.number(SLIP if case[SLIP].set else "grains.min_diameter")


def check_case(case: Case, name: str) -> None:
    if case["specimen.shape"].plain != "cylinder" or "shear-band" not in case.traits:
        raise refusal(f"{name} is not a cylinder in direct shear, which the fracture's law is measured on.",
                      "Change the case, or leave the closure out.")
    if case["test.drainage"].plain != "drained":
        raise refusal(f"{name} is not drained, so no steady flow would measure its crack.",
                      "Leave test.drainage out of the case.")
    if case.has_stages:
        raise refusal(f"{name} has stages, which the closure would replace.", "Leave one of them out.")
    if case["test.displacement"].set:
        raise refusal(f"{name} sets test.displacement, but with a closure the runs end past their own peaks.",
                      "Leave the key out, and give slip_past_peak instead, in capitals for Make.")


def check(texts: dict[str, str]) -> Closure | None:
    """Returns None for a study without the setting `closure`."""
    given = [name for name in EXPORT_SETTINGS if texts[name]]
    if not texts["closure"]:
        for name in given:
            raise refusal(f"{name} serves the fracture's law, which this study does not measure.",
                          'Add closure="10MPa 20MPa 30MPa", in capitals for Make.')
        return None
    if ("normal_stress" in given) != ("fracture_spacing" in given):
        raise refusal("rock.inc needs both the total stress on the fractures and the distance between them.",
                      "Give them as in normal_stress=40MPa fracture_spacing=1m, in capitals for Make.")
    options = {}
    for name in given:
        key, example = EXPORT_SETTINGS[name]
        value = with_value(key, texts[name], f'{name} is "{texts[name]}".',
                           f"Give one value above 0 with its unit, such as {example}.")
        options[f"--{name.replace('_', '-')}"] = value[key].plain.replace(" ", "")
    steps = check_list("closure's confinements", CONFINEMENT, texts["closure"], "10MPa 20MPa")
    return Closure(sorted(step.number(CONFINEMENT) for step in steps), options)
