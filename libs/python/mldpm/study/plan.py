"""The jobs of a study. Every path is relative to its folder, and safe in a Makefile and in a shell."""
import os
import shlex
from dataclasses import dataclass

from .. import files
from ..case import Case
from .entries import CONFINEMENT, DIAMETER, LISTS, SEED, SLIP, refusal
from .settings import Study

# Cylinders in direct shear default to the study of Li et al. (2018), and all specimens to its seeds.
PAPER = {"sizes": "0.5mm 0.8mm 1.2mm 1.6mm".split(), "seeds": "1 2 3".split(),
         "confinements": "2.8MPa 9.3MPa 14.5MPa".split()}
# The folder of a specimen that has no diameter.
OWN_SIZE = "specimen"


@dataclass(frozen=True)
class Job:
    rule: str
    outputs: list[str]
    inputs: list[str]
    command: str  # the workflow adds a solve's time between checkpoints, whose change must redo nothing
    case: str = ""  # of the run whose size sets the job's cost, as TOML


def is_papers_test(case: Case) -> bool:
    return case["specimen.shape"].plain == "cylinder" and "shear-band" in case.traits


def small_sizes(case: Case) -> list[str]:
    """The paper's two smallest, in proportion to the grains. A smaller crack conducts too little."""
    least = max(20 * case.number("grains.min_diameter"), 8 * case.number("grains.max_diameter"))
    return [f"{1e3 * factor * least / 3:.4g}mm" for factor in (5, 8)]


def entries_of(name: str, study: Study, case: Case) -> list[str]:
    """A list as it was given, or else the value that the case sets, the paper's list, or the default."""
    key = LISTS[name][0]
    if name in study.lists and not case[key].applies:
        raise refusal(f"{study.case_name} has a specimen or a kind of test without {key}.",
                      f"Leave the {name} out.")
    if name in study.lists:
        return study.lists[name]
    if not case[key].set and study.closure and name == "sizes":
        return small_sizes(case)
    if not case[key].set and (name == "seeds" or (is_papers_test(case) and not study.closure)):
        return PAPER[name]
    if not case[key].applies:
        return [OWN_SIZE if name == "sizes" else "0MPa"]
    return [case[key].plain.replace(" ", "")]


def size_settings(size: str, study: Study, case: Case) -> dict[str, str]:
    """The specimen keeps its proportions."""
    if size == OWN_SIZE:
        return {}
    if is_papers_test(case):
        if case["specimen.height"].set and len(entries_of("sizes", study, case)) > 1:
            raise refusal(
                f"{study.case_name} sets specimen.height, so the specimens would not be geometrically "
                "similar.", "Leave the key out, and the height follows the diameter.")
        return {DIAMETER: size}
    factor = Case().changed({DIAMETER: size}).number(DIAMETER) / case.number(DIAMETER)
    scaled = ["specimen.height"] * case.has_own_height
    if case["specimen.bore_diameter"].set and case["specimen.bore_diameter"].applies:
        scaled.append("specimen.bore_diameter")
    return {DIAMETER: size} | {key: f"{1e3 * factor * case.number(key):.12g}mm" for key in scaled}


def parts_of(case: Case) -> tuple[str, str]:
    """The mesh's and the test's keys, less those that the lists set."""
    is_default_shape = case["specimen.shape"].plain == "cylinder"
    return case.mesh_and_test([DIAMETER, SEED, CONFINEMENT, *["specimen.shape"] * is_default_shape])


def note_on_files(study: Study, case: Case) -> str:
    """A comment for the mesh's case, which changes with the files that the specimen is read from."""
    if not case["specimen.file"].applies:
        return ""
    path = case["specimen.file"].plain
    paths = files.of_specimen(path)
    # Otherwise a file that is missing only for a while would outdate every result.
    if not any(map(os.path.isfile, paths)):
        raise refusal(f"{study.case_name}: there is no specimen at {path}.",
                      "Put its files back, or correct specimen.file.")
    return f"# from files with the hash {files.fingerprint(paths)}\n"


def can_be_fitted(case: Case, confinements: list[str]) -> bool:
    """Whether mldpm-scale has a size law or an envelope for these runs."""
    is_triaxial = "triaxial-compression" in case.traits and case["test.wall"].plain != "rigid"
    bore = case["specimen.bore_diameter"]
    is_cut = case["specimen.notch_depth"].value or (bore.set and bore.applies)
    is_prism = case["specimen.shape"].plain in ("cylinder", "box") and not is_cut
    return is_papers_test(case) or (is_triaxial and is_prism and len(confinements) > 1)


class Plan:
    def __init__(self, study: Study, version: str) -> None:
        self.study, self.heading = study, f"# for mldpm {version}\n"
        self.inputs: dict[str, str] = {}  # by their names in inputs/
        self.jobs: dict[str, Job] = {}  # by their first outputs
        self.goals = ["report.html"]
        self.law_files = study.closure.files if study.closure else {}
        reported = [file for name, case in study.variants.items() for file in self.add_variant(name, case)]

        against = [f"--against {study.swept_key}"] if study.swept_key else []
        slips = [f"--past-peak {self.slips()}"] if study.fitted_slips else []
        lists = [" ".join(entries_of(name, study, next(iter(study.variants.values())))) for name in LISTS]
        sweep = [" ".join([*against, *study.variants])] if against else []
        law = [" ".join(self.law_options(""))] if study.closure else []
        lists_file = self.add_input("scale.txt", "\n".join([study.radius, *lists, *slips, *sweep, *law, ""]))
        self.add(Job("report", ["report.html"], [*reported, lists_file],
                     " ".join(["mldpm-report", *reported, *against, "-o report.html"])))

    def add(self, job: Job) -> str:
        self.jobs.setdefault(job.outputs[0], job)
        return job.outputs[0]

    def add_input(self, name: str, text: str) -> str:
        self.inputs[name] = text
        copy = f"inputs/{name}"
        return self.add(Job("accept", [copy], [f".requested/{name}"],
                            f"cp .requested/{name} {copy}.partial && mv {copy}.partial {copy}"))

    def slips(self) -> str:
        return ",".join(slip[SLIP].plain.replace(" ", "") for slip in self.study.fitted_slips)

    def law_options(self, variant: str) -> list[str]:
        """The words that make mldpm-scale write the fracture's law into a variant's folder."""
        options = self.study.closure.options if self.study.closure else {}
        paths = {option: os.path.join(variant, file) for option, file in self.law_files.items()}
        return [word for pair in (options | paths).items() for word in pair]

    def add_test_cases(self, name: str, case: Case, confinements: list[str]) -> dict[str, tuple[str, Case]]:
        """Returns each confinement's test file and whole case. Only a closure makes them differ."""
        def add(label: str, whole: Case) -> tuple[str, Case]:
            return self.add_input(f"{label}-test.toml".lstrip("-"), self.heading + parts_of(whole)[1]), whole

        if not (closure := self.study.closure):
            return dict.fromkeys(confinements, add(name, case))
        closure.check_rises_above(confinements)
        return {own: add(f"{name}-{own}", closure.programme(case, own)) for own in confinements}

    def add_variant(self, name: str, case: Case) -> list[str]:
        """Returns the files that the report takes."""
        for key, entry in case.keys.items():
            if entry.unused and not entry.applies:
                raise refusal(f'{self.study.case_name}: {key} does not apply to test.kind = "{case.kind}".',
                              "Leave it out, or choose a test.kind that takes it.")
        mesh_text = parts_of(case)[0]
        # Variants share their meshes, unless the swept key changes those.
        mesh_name = name * (mesh_text != parts_of(self.study.case)[0])
        mesh_case = self.add_input(f"{mesh_name}-mesh.toml".lstrip("-"),
                                   self.heading + note_on_files(self.study, case) + mesh_text)
        confinements = entries_of("confinements", self.study, case)
        tests = self.add_test_cases(name, case, confinements)
        posts = []
        for size in entries_of("sizes", self.study, case):
            settings = size_settings(size, self.study, case)
            sized = {file: "".join(whole.changed(settings).mesh_and_test())
                     for file, whole in dict(tests.values()).items()}
            for seed in entries_of("seeds", self.study, case):
                sets = " ".join(f"--set {key}={value}" for key, value in (settings | {SEED: seed}).items())
                lattice = f"{mesh_name}/{size}/seed-{seed}/lattice.h5".lstrip("/")
                self.add(Job("mesh", [lattice], [mesh_case],
                             f"mldpm-gen {mesh_case} {sets} | mldpm-dual -o {lattice}",
                             next(iter(sized.values()))))
                posts += [self.add_test(f"{name}/{size}/seed-{seed}/{confinement}".lstrip("/"), lattice,
                                        file, confinement, sized[file])
                          for confinement, (file, _) in tests.items()]
        return [self.add_fits(name, posts)] if can_be_fitted(case, confinements) else posts

    def add_test(self, folder: str, lattice: str, test_case: str, confinement: str, sized: str) -> str:
        # With exec, the SIGTERM that a workflow passes on reaches the solver, which then saves its
        # checkpoint.
        run = self.add(Job("solve", [f"{folder}/run.h5"], [lattice, test_case],
                           f"exec mldpm-run {lattice} --case {test_case} --set {CONFINEMENT}={confinement} "
                           f"--checkpoint {folder}/run.checkpoint -o {folder}/run.h5", sized))
        results = [f"{folder}/post.h5", f"{folder}/curves.csv"]
        self.goals += results
        return self.add(Job("post", results, [run],
                            f"mldpm-post {run} -o {results[0]} --csv {results[1]} >/dev/null", sized))

    def add_fits(self, name: str, posts: list[str]) -> str:
        results = [os.path.join(name, file) for file in ["scale.h5", "scale.csv", *self.law_files.values()]]
        self.goals += results[1:]
        slips = ["--past-peak", self.slips()] if self.study.fitted_slips else []
        return self.add(Job("scale", results, ["inputs/scale.txt", *posts],
                            shlex.join(["mldpm-scale", *posts, "--predict-radius", self.study.radius, *slips,
                                        *self.law_options(name), "-o", results[0], "--csv", results[1]])))
