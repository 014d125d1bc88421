"""Records what a release's tools offer, for tests/cli/test_releases.py.

    python3 tests/releases/record.py BINARIES DATA OUTPUT

BINARIES is the folder of the release's executables, DATA its data/ folder, and OUTPUT the folder to write.
The test observes today's tools with the same functions.
"""
import argparse
import csv
import dataclasses
import json
import re
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import h5py

TOOLS = ["gen", "dual", "run", "post", "scale", "report"]

# The settings of each recorded `mldpm-gen --print-case`. They reach keys and defaults that no example does.
PRINTED_CASES: dict[str, list[str]] = {
    "built_in": [],
    "tension": ["test.kind=tension", "solid.youngs_modulus=30GPa", "solid.poissons_ratio=0.2",
                "pores.skempton_coefficient=0.5"],
    "compression": ["test.kind=compression", "specimen.shape=box", "solver.inertia=dynamic"],
    "hydrostatic": ["test.kind=hydrostatic"],
    "consolidation": ["test.kind=consolidation"],
    "injection": ["test.kind=injection", "specimen.shape=hollow-cylinder"],
}

# Seeds and confinements of the smallest study that gives every key of mldpm-scale. Its values are not kept.
STUDY_RUNS = [(1, "2.8MPa"), (2, "2.8MPa"), (1, "9.3MPa")]
STUDY_CASE = ["specimen.diameter=0.15mm", "test.displacement=4um", "test.sample_at=4um", "solver.steps=1500"]


@dataclasses.dataclass
class Tools:
    """One build's executables."""
    folder: Path

    def run(self, tool: str, *arguments: str | Path) -> str:
        """Runs mldpm-TOOL, and returns its standard output."""
        words = [str(word) for word in (self.folder / f"mldpm-{tool}", *arguments)]
        done = subprocess.run(words, stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8",
                              timeout=900)
        if done.returncode != 0:
            raise RuntimeError(f"{' '.join(words)}: exit status {done.returncode}: {done.stderr}")
        return done.stdout

    def json_keys(self, tool: str, *arguments: str | Path) -> list[str]:
        """Runs mldpm-TOOL with --json, and returns its keys in order, nested ones as paths."""
        return list(flatten(json.loads(self.run(tool, *arguments, "--json"))))

    def flags(self, tool: str) -> list[str]:
        """The flags that --help lists. One that only a description or an example mentions does not count."""
        spellings = re.findall(r"^ {2,9}(-[\w-]+(?:, *-[\w-]+)*)", self.run(tool, "--help"), re.MULTILINE)
        return re.findall(r"-[\w-]+", " ".join(spellings))


def set_flags(settings: list[str]) -> list[str]:
    return [word for setting in settings for word in ("--set", setting)]


def flatten(table: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    """The values of nested tables and lists of tables, in order, by paths such as `samples.0.force`."""
    found = {}
    for key, value in table.items():
        if value and isinstance(value, list) and isinstance(value[0], dict):
            value = dict(enumerate(value))
        path = f"{prefix}{key}"
        found.update(flatten(value, f"{path}.") if isinstance(value, dict) else {path: value})
    return found


def contents(path: Path) -> dict[str, str]:
    """What an HDF5 file holds: each group, each attribute as OWNER@NAME, each dataset's type and unit."""
    found = {}

    def visit(name: str, item: Any) -> None:
        if isinstance(item, h5py.Dataset):
            found[name] = f"{item.dtype} {item.ndim}D {item.attrs.get('units', '')}".strip()
        else:
            found[name] = "group"
        found.update({f"{name}@{key}": "attribute" for key in item.attrs if key != "units"})

    with h5py.File(path, "r") as file:
        visit("/", file)
        file.visititems(visit)
    return found


def headings(path: Path) -> list[str]:
    with path.open(newline="", encoding="utf-8") as file:
        return next(csv.reader(file))


def observe_example(tools: Tools, case: Path, folder: Path, *settings: str) -> dict[str, Any]:
    """Takes a case with these KEY=VALUE through the first four tools, which write into `folder`."""
    files = {tool: folder / f"{tool}.h5" for tool in ("gen", "dual", "run", "post")}
    table = folder / "curves.csv"
    keys = {
        "gen": tools.json_keys("gen", case, *set_flags([*settings]), "-o", files["gen"]),
        "dual": tools.json_keys("dual", files["gen"], "-o", files["dual"]),
        "run": tools.json_keys("run", files["dual"], "-o", files["run"]),
        "post": tools.json_keys("post", files["run"], "-o", files["post"], "--csv", table),
    }
    with h5py.File(files["run"], "r") as file:
        history_columns, frames = list(file["history"]), len(file["frames"])
    return {"json_keys": keys, "csv_columns": headings(table),
            "files": {tool: contents(path) for tool, path in files.items()},
            "history_columns": history_columns, "frames": frames}


def observe_study(tools: Tools, data: Path, folder: Path) -> dict[str, Any]:
    """Takes a few tiny specimens through all six tools, which write into `folder`."""
    mesh, lattice, run, scale, table = (folder / name for name in
                                        ("gen.h5", "dual.h5", "run.h5", "scale.h5", "scale.csv"))
    posts = [folder / f"post{index}.h5" for index in range(len(STUDY_RUNS))]
    for (seed, confinement), post in zip(STUDY_RUNS, posts):
        tools.run("gen", *set_flags([*STUDY_CASE, f"specimen.seed={seed}"]), "-o", mesh)
        tools.run("dual", mesh, "-o", lattice)
        tools.run("run", lattice, "--set", f"test.effective_confinement={confinement}", "-o", run)
        tools.run("post", run, "-o", post)
    keys = {
        "post --vtk": tools.json_keys("post", run, "--vtk", folder / "fields"),
        "scale": tools.json_keys("scale", *posts, "-o", scale, "--csv", table),
        "report": tools.json_keys("report", scale, "--compare", data / "paper_experiments.csv",
                                  "-o", folder / "report.html"),
    }
    return {"json_keys": keys, "csv_columns": headings(table), "files": {"scale": contents(scale)}}


def write_json(path: Path, record: dict[str, Any]) -> None:
    path.write_text(json.dumps(record, separators=(",", ":")) + "\n", encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    for name in ("binaries", "data", "output"):
        parser.add_argument(name, type=Path)
    arguments = parser.parse_args()
    tools, output = Tools(arguments.binaries), arguments.output
    for name in ("cases", "examples"):
        (output / name).mkdir(parents=True, exist_ok=True)

    write_json(output / "flags.json", {tool: tools.flags(tool) for tool in TOOLS})
    for name, settings in PRINTED_CASES.items():
        text = tools.run("gen", "--print-case", *set_flags(settings))
        (output / "cases" / f"{name}.toml").write_text(text, encoding="utf-8")
    with tempfile.TemporaryDirectory() as folder:
        write_json(output / "study.json", observe_study(tools, arguments.data, Path(folder)))
        for case in sorted(arguments.data.glob("*.toml")):
            write_json(output / "examples" / f"{case.stem}.json", observe_example(tools, case, Path(folder)))


if __name__ == "__main__":
    main()
