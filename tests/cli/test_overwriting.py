"""No command replaces what it cannot make again."""
import shutil
import subprocess
from pathlib import Path

import h5py
import pytest

from conftest import BIN, ROOT, refused, run
from pages import make_post
from synthetic import write_run


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def assert_spared(name, tool, *arguments, **options):
    before = contents()
    assert name in refused(tool, *arguments, **options)
    assert contents() == before


@pytest.mark.parametrize("option", ["-o", "--csv"])
def test_a_glob_after_an_output_option(option):
    posts = [make_post(f"post-{seed}.h5", seed=seed) for seed in [1, 2, 3]]
    assert_spared("post-1.h5", "scale", option, *posts)
    for name in ["a.h5", "b.h5"]:
        write_run(name)
    assert_spared("a.h5", "post", option, "a.h5", "b.h5")
    assert_spared("a.h5", "post", option, "a.h5", input=Path("a.h5").read_bytes())


@pytest.mark.parametrize("user_block", [0, 1024])
def test_no_tool_replaces_another_stage_or_another_programs_hdf5(small_mesh, small_lattice, user_block):
    h5py.File("theirs.h5", "w", userblock_size=user_block).close()
    write_run("run.h5")
    shutil.copy(small_mesh, "mesh.h5")
    Path("link.h5").symlink_to("run.h5")
    for target in ["theirs.h5", "run.h5", "link.h5"]:
        assert_spared(target, "gen", "-o", target)
        assert_spared(target, "dual", small_mesh, "-o", target)
    for target in ["theirs.h5", "mesh.h5"]:
        assert_spared(target, "gen", "--print-case", "-o", target)
        assert_spared(target, "run", small_lattice, "-o", target)
        assert_spared(target, "report", make_post("post.h5"), "-o", target)


def test_only_a_case_replaces_a_case(small_mesh):
    Path("rock.toml").write_text("specimen.seed = 2\n")
    write_run("run.h5")
    assert_spared("rock.toml", "gen", "-", "-o", "rock.toml", input=Path("rock.toml").read_bytes())
    make_post("post.h5")
    for words in [("dual", small_mesh, "-o"), ("post", "run.h5", "--csv"), ("report", "post.h5", "-o")]:
        assert_spared("rock.toml", *words, "rock.toml")
    run("gen", "--print-case", "-o", "rock.toml")


def test_a_tool_replaces_its_own_output(small_mesh):
    for _ in range(2):
        run("dual", small_mesh, "-o", "lattice.h5")


def test_no_tool_replaces_a_file_that_its_case_names():
    for name in ["notched_prism.toml", "notched_prism.obj"]:
        shutil.copy(ROOT / "data" / name, name)
    run("gen", "notched_prism.toml", "-o", "mesh.h5")
    run("dual", "mesh.h5", "-o", "lattice.h5")
    run("run", "lattice.h5", {"solver.steps": 50}, "-o", "run.h5")
    run("post", "run.h5", "-o", "post.h5")
    Path("peak.csv").write_text("test,peak stress (MPa)\ntension,5\n")
    for words in ["gen notched_prism.toml -o", "gen notched_prism.toml --print-case -o", "dual mesh.h5 -o",
                  "run lattice.h5 -o", "run lattice.h5 -o new.h5 --checkpoint", "post run.h5 -o",
                  "post run.h5 --csv", "scale post.h5 --csv", "report post.h5 -o",
                  "fit notched_prism.toml peak.csv -o",
                  "fit notched_prism.toml peak.csv -o new.toml --report"]:
        assert_spared("notched_prism.obj", *words.split(), "notched_prism.obj")


@pytest.mark.parametrize("name", ["inputs/test.toml", "report.html", "scale.csv",
                                  "0.2mm/seed-1/2.8MPa/curves.csv"])
@pytest.mark.parametrize("words", [
    ["make", "-f", ROOT / "workflows" / "Makefile", "OUT=.", "SEEDS=1", "SIZES=0.2mm"],
    ["snakemake", "-s", ROOT / "workflows" / "Snakefile", "--cores", "1", "--config", "out=.", "seeds=1",
     "sizes=0.2mm"]], ids=["make", "snakemake"])
def test_a_study_spares_a_file_that_it_did_not_write(words, name, monkeypatch):
    if not shutil.which(words[0]):
        pytest.skip(f"{words[0]} is not installed")
    monkeypatch.setenv("PATH", str(BIN), prepend=":")
    if name == "scale.csv":  # a dry run must not make the file the study's
        subprocess.run([words[0], "-n", *words[1:]], capture_output=True, check=True)
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text("# mine\n")
    for _ in range(2 if words[0] == "make" else 1):  # a refusal must not make the file the study's
        done = subprocess.run(words, capture_output=True, text=True)
        assert done.returncode != 0 and name in done.stderr
    assert Path(name).read_text() == "# mine\n"


def test_the_benchmark_spares_a_figure_that_it_did_not_draw(reference):
    Path("benchmark.png").write_text("mine")
    done = subprocess.run([ROOT / "workflows" / "benchmark.py", reference / "benchmark", "-o", "."],
                          capture_output=True, text=True)
    assert done.returncode == 2 and "benchmark.png" in done.stderr
    assert contents() == {Path("benchmark.png"): b"mine"}
