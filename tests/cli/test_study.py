"""Miniature studies through the Makefile and the Snakefile."""
import csv
import os
import re
import shutil
import signal
import subprocess
from pathlib import Path

import h5py
import pytest

from conftest import BIN, ROOT, datasets, run, summary
from ranks import needs_mpi
from studies import (ENGINES, ENGINES_WITH_LONG, FOLDER, ONE_RUN, WORKFLOWS, contents, environment,
                     needs_snakemake, planned, planned_on_slurm, start, study, wait_for, words, written)

FITS = {"scale.h5", "scale.csv"}
ROCK = ('[specimen]\nshape = "cylinder"\ndiameter = "3 mm"\nsize = ["1 mm", "1 mm", "1 mm"]\n'
        '[grains]\nvolume_fraction = 0.5\n'
        '[solid]\ntensile_strength = "10 MPa"\n[test]\neffective_confinement = "1 MPa"\n'
        '[solver]\nsteps = 1000\n')


def results_of(*folders):
    return {f"{folder}/{name}" for folder in folders for name in ["run.h5", "post.h5", "curves.csv"]}


def by_hand(size, seed, confinement, *case):
    """The history of one run, made without a workflow."""
    mesh = run("gen", *case, {"specimen.diameter": size, "specimen.seed": seed,
                              "test.effective_confinement": confinement}).stdout
    run("run", "-o", "by-hand.h5", input=run("dual", input=mesh).stdout)
    return datasets("by-hand.h5")


@needs_snakemake
def test_make_and_snakemake_write_the_same_files_as_the_tools_do():
    Path("rock.toml").write_text(ROCK)
    settings = dict(case="rock.toml", sizes="0.15mm 0.17mm", seeds="2", confinements="2.8MPa 9.3MPa",
                    radius="1 in", cores=2)
    study("make", "scale.csv", out="make", **settings)
    study("snakemake", "scale.csv", out="snakemake", **settings)

    specimens = ["0.15mm/seed-2", "0.17mm/seed-2"]
    tests = [f"{specimen}/{confinement}" for specimen in specimens for confinement in ["2.8MPa", "9.3MPa"]]
    expected = {"inputs/mesh.toml", "inputs/test.toml", "inputs/scale.txt", *FITS,
                *(f"{specimen}/lattice.h5" for specimen in specimens), *results_of(*tests)}
    assert set(written("make")) == set(written("snakemake")) == expected
    for name in expected:
        assert contents(Path("make", name)) == contents(Path("snakemake", name)), name

    assert datasets("make/0.17mm/seed-2/9.3MPa/run.h5") == by_hand("0.17mm", 2, "9.3MPa", "rock.toml")
    run("scale", *(f"make/{test}/post.h5" for test in tests), "--predict-radius", "25.4mm",
        "--csv", "fits.csv")
    assert Path("fits.csv").read_text() == Path("make/scale.csv").read_text()

    # So either takes over the other's folder.
    before = written("make"), written("snakemake")
    study("snakemake", "scale.csv", out="make", **settings)
    study("make", "scale.csv", out="snakemake", **settings)
    assert (written("make"), written("snakemake")) == before


@pytest.mark.parametrize("engine", ENGINES_WITH_LONG)
def test_a_change_redoes_what_depends_on_it_and_no_more(engine):
    settings = {**ONE_RUN, "case": "rock.toml"}
    case = Path("rock.toml")

    def redone(**changes):
        settings.update(changes)
        before = written()
        study(engine, "scale.csv", **settings)
        return {name for name, time in written().items()
                if before.get(name) != time and not name.startswith("inputs/")}

    mesh, second = "0.15mm/seed-1/lattice.h5", "0.15mm/seed-1/9.3MPa"
    case.write_text(ROCK)
    assert redone() == {mesh, *results_of(FOLDER), *FITS}
    assert redone(confinements="2.8MPa 9.3MPa") == results_of(second) | FITS
    assert redone(radius="5mm") == FITS
    assert redone(confinements="2.8MPa") == FITS
    with open("results/scale.csv") as fits:
        assert {float(row["effective_confinement_Pa"]) for row in csv.DictReader(fits)} == {2.8e6}

    # Neither a dry run of another case, nor another spelling, nor a key that the lists override is a change.
    case.write_text(ROCK.replace("0.5", "0.45"))
    assert "mldpm-dual" in study(engine, "-n", "-p" if engine == "snakemake" else "-k", **settings)
    case.write_text("# a comment\n" + ROCK.replace("10 MPa", "0.01 GPa").replace("3 mm", "4 mm"))
    assert redone(radius="0.5cm", checkpoint_every="1h") == set()

    # A key that is taken out goes back to its default, though the mesh was made while it was set.
    case.write_text(ROCK.replace('tensile_strength = "10 MPa"', ""))
    assert redone() == results_of(FOLDER) | FITS
    assert datasets(f"results/{FOLDER}/run.h5") == by_hand("0.15mm", 1, "2.8MPa", case)

    # A run that was off the list meanwhile has missed that change.
    assert redone(confinements="9.3MPa") == results_of(second) | FITS

    for large in [mesh, f"{second}/run.h5"]:
        Path("results", large).unlink()
    assert redone(radius="6mm") == FITS

    # Even with those files gone, and in a case that is older than the results.
    case.write_text(ROCK.replace("0.5", "0.45"))
    os.utime(case, (0, 0))
    assert redone() == {mesh, *results_of(second), *FITS}


def interrupt(engine, number, **settings):
    """Signals the workflow's process group once its run has saved a checkpoint."""
    process = start(words(engine, "scale.csv", checkpoint_every="0s", **settings))
    try:
        wait_for(Path(f"results/{FOLDER}/run.checkpoint").exists, process)
    finally:
        os.killpg(process.pid, number)
    assert process.wait(timeout=300) != 0
    assert not Path(f"results/{FOLDER}/run.h5").exists()


@pytest.mark.parametrize("engine", ENGINES_WITH_LONG)
def test_an_interrupted_study_resumes_but_not_into_another_case(engine):
    interrupt(engine, signal.SIGINT, **ONE_RUN)
    shutil.copytree("results", "edited")

    assert "resuming from" in study(engine, "scale.csv", **ONE_RUN)
    assert datasets(f"results/{FOLDER}/run.h5") == by_hand("0.15mm", 1, "2.8MPa")
    assert not Path(f"results/{FOLDER}/run.checkpoint").exists()

    Path("rock.toml").write_text('[solid]\nfriction = 0.3\n')
    assert "starts afresh" in study(engine, "scale.csv", out="edited", case="rock.toml", **ONE_RUN)
    assert datasets(f"edited/{FOLDER}/run.h5") == by_hand("0.15mm", 1, "2.8MPa", "rock.toml")


def test_make_refuses_a_folder_in_use_and_passes_sigterm_on():
    process = start(words("make", "scale.csv", checkpoint_every="0s", **ONE_RUN))
    try:
        wait_for(Path(f"results/{FOLDER}/run.checkpoint").exists, process)
        assert "another Make is at work" in study("make", status=2, **ONE_RUN)
    finally:
        process.terminate()
        process.wait(timeout=300)
    assert "stopped at" in Path("log").read_text()


def with_watched_solver():
    """An environment in which each run notes in `threads` how many it takes, and later gives back."""
    Path("bin").mkdir()
    script = Path("bin/mldpm-run")
    script.write_text('#!/bin/sh\n[ "$1" = --version ] && exec "$SOLVER" "$@"\n'
                      'echo "$OMP_NUM_THREADS" >>"$NOTES"\nOMP_NUM_THREADS=1 "$SOLVER" "$@" || exit\n'
                      'echo "-$OMP_NUM_THREADS" >>"$NOTES"\n')
    script.chmod(0o755)
    # A relative folder on the PATH, too.
    return environment(PATH=f"bin:{BIN}:{os.environ['PATH']}", SOLVER=str(BIN / "mldpm-run"),
                       NOTES=str(Path("threads").resolve()), OMP_NUM_THREADS=None)


@pytest.mark.parametrize("flag, cores, seeds, each", [
    ("-j1", 4, "1", 4), ("-j8", 5, "1 2", 2), ("-j8", 2, "1 2 3", 1), ("-j", 2, "1 2 3", 1)])
def test_make_shares_out_the_cores(flag, cores, seeds, each):
    study("make", flag, "scale.csv", cores=cores, env=with_watched_solver(), **{**ONE_RUN, "seeds": seeds})
    changes = [int(word) for word in Path("threads").read_text().split()]
    assert [change for change in changes if change > 0] == [each] * len(seeds.split())
    assert max(sum(changes[:end]) for end in range(len(changes))) <= cores


def planned_solves(*flags, **settings):
    """From Snakemake's dry run, the threads, megabytes and minutes of each solve, by its folder."""
    text = planned(*flags, env=environment(OMP_NUM_THREADS=None), **settings)
    plan = {}
    for job in re.findall(r"rule solve:\n(?: .*\n)+", text):
        threads = re.search(r"threads: (\d+)", job)
        plan[re.search(r"output: (\S+)/run.h5", job)[1]] = (
            int(threads[1]) if threads else 1,
            *(int(re.search(name + r"=(\d+)", job)[1]) for name in ["mem_mb", "runtime"]))
    return plan


@needs_snakemake
def test_both_default_to_the_papers_study_and_larger_jobs_ask_for_more():
    sizes = ["0.5mm", "0.8mm", "1.2mm", "1.6mm"]
    papers = {f"{size}/seed-{seed}/{confinement}MPa"
              for size in sizes for seed in "123" for confinement in [2.8, 9.3, 14.5]}
    assert set(re.findall(r"-o (\S+)/run.h5", study("make", "-n"))) == papers

    local = planned_solves(cores=4)
    assert set(local) == papers
    assert {threads for threads, _, _ in local.values()} == {1}

    cluster = planned_solves("--profile", WORKFLOWS / "slurm", cores=None)
    threads, megabytes, minutes = zip(*(cluster[f"{size}/seed-1/2.8MPa"] for size in sizes))
    assert threads[0] == 1
    for column in threads, megabytes, minutes:
        assert all(smaller < larger for smaller, larger in zip(column, column[1:]))
    assert not written()


@needs_snakemake
def test_each_job_asks_slurm_for_what_its_tool_demands():
    plan = planned_on_slurm(**{**ONE_RUN, "sizes": "3mm"})
    estimate = summary("gen", {"specimen.diameter": "3mm"}, "--estimate")
    for rule in ["mesh", "solve"]:
        asked = re.search(rf"rule {rule}:\n(?: .*\n)*? +resources: .*mem_mb=(\d+)", plan)[1]
        assert estimate["memory"] < 1e6 * int(asked) < 2 * estimate["memory"]


@needs_snakemake
def test_the_manuals_way_to_set_a_runs_time_has_a_unit():
    """Some versions of Snakemake 9 take a bare number for seconds."""
    setting = re.search(r"--set-resources (solve:runtime=\d+[hm])`", (ROOT / "docs/studies.md").read_text())
    [(_, _, minutes)] = planned_solves("--set-resources", setting[1], **ONE_RUN).values()
    assert minutes == 120


def stand_in_for_slurm(monkeypatch, *kinds):
    """Each kind of node is its partition as sinfo prints it, its count, and its words in scontrol's line."""
    nodes = [(partition, text) for partition, count, text in kinds for _ in range(count)]
    listings = {"sinfo": [f"{partition} n{k}" for k, (partition, _) in enumerate(nodes)],
                "scontrol": [f"NodeName=n{k} {text} State=IDLE" for k, (_, text) in enumerate(nodes)]}
    Path("bin").mkdir()
    for name, lines in listings.items():
        Path("bin", name).write_text("\n".join(["#!/bin/sh", "cat <<END", *lines, "END\n"]))
        Path("bin", name).chmod(0o755)
    monkeypatch.setenv("PATH", f"{Path('bin').resolve()}:{os.environ['PATH']}")
    monkeypatch.delenv("SBATCH_PARTITION", raising=False)


@needs_snakemake
@needs_mpi
@pytest.mark.parametrize("cores", ["CPUEfctv=28 CPUTot=32 CPUSpecList=28-31", "CPUTot=32 CoreSpecCount=2"])
def test_a_job_asks_for_nothing_that_a_node_reserves(monkeypatch, cores):
    """The run needs 7 GB and asks for 10.5, which is two nodes of 6 GB and 28 usable cores."""
    stand_in_for_slurm(monkeypatch,
                       ("only*", 4, f"{cores} RealMemory=9000 MemSpecLimit=3000 ThreadsPerCore=2"))
    plan = planned_on_slurm(**{**ONE_RUN, "sizes": "3mm"})
    solve = re.search(r"rule solve:\n(?: .*\n)+", plan)[0]
    assert {"machines=2", "mem_mb=6000", "ranks_per_machine=4"} <= set(re.split(r"[, \n]+", solve))
    assert "threads: 7\n" in solve
    assert max(map(int, re.findall(r"mem_mb=(\d+)", plan))) == 6000


@needs_snakemake
@needs_mpi
@pytest.mark.parametrize("partition, nodes", [("", 3), ("large", 1)])
def test_a_run_that_outgrows_the_partitions_nodes_gets_several(monkeypatch, partition, nodes):
    """The run needs 7 GB, and asks for half as much again."""
    stand_in_for_slurm(monkeypatch, ("small*", 10, "CPUTot=32 RealMemory=4000"),
                       ("small*", 1, "CPUTot=32 RealMemory=5000"), ("large", 2, "CPUTot=32 RealMemory=9000"))
    monkeypatch.setenv("SBATCH_PARTITION", partition)
    plan = planned_on_slurm(**{**ONE_RUN, "sizes": "3mm"})
    resources = re.search(r"rule solve:\n(?: .*\n)*? +resources: (.*)", plan)[1].split(", ")
    assert {f"machines={nodes}", f"mem_mb={9000 if partition else 4000}"} <= set(resources)
    assert ("srun mldpm-run-mpi" in plan) == (nodes > 1)


@needs_snakemake
@needs_mpi
def test_a_finished_run_is_not_redone_where_it_would_be_split(monkeypatch):
    study("snakemake", **ONE_RUN)
    assert "report.html" in written()
    stand_in_for_slurm(monkeypatch, ("tiny*", 100, "CPUTot=1 RealMemory=2"))
    assert "srun" in planned_on_slurm("--forceall", **ONE_RUN)
    assert "Nothing to be done" in planned_on_slurm(**ONE_RUN)


@pytest.mark.parametrize("engine", ENGINES)
def test_paths_are_only_text(engine):
    awkward = "-1.10 à #%:;{x}*'\" $(shell touch made) `touch made` $(touch made)"
    case = Path(awkward + ".toml")
    case.write_text(ROCK)
    workflows = shutil.copytree(WORKFLOWS, Path("a clone/workflows").resolve())
    goal = f"./{awkward}/scale.csv" if engine == "make" else "scale.csv"
    study(engine, goal, workflows=workflows, out=awkward, case=case, **ONE_RUN)
    with h5py.File(Path(awkward, "scale.h5")) as file:
        assert 'tensile_strength = "10 MPa"' in file.attrs["case"]
    assert not list(Path().rglob("made"))


@needs_snakemake
def test_a_path_that_a_job_script_would_expand_is_refused():
    text = study("snakemake", "-n", "--profile", WORKFLOWS / "slurm", out="a$b", cores=None, status=2)
    assert "cannot pass" in text and not Path("a$b").exists()


@pytest.mark.parametrize("settings, case, message", [
    ({"size": "1mm"}, "", 'no setting "SIZE"'),
    ({"sizes": "0.5 mm"}, "", '"mm" cannot be one of the sizes'),
    ({"sizes": "0.5"}, "", '"0.5" cannot be one of the sizes'),
    ({"confinements": "-1MPa"}, "", "without a sign"),
    ({"sizes": "0.5mm,0.8mm"}, "", "Separate the entries by spaces"),
    ({"sizes": "0.5mm 500um"}, "", "0.5mm and 500um are the same"),
    ({"seeds": ""}, "", "seeds must be a list"),
    ({"seeds": "1;touch made"}, "", "cannot be one of the seeds"),
    ({"confinements": "2.8mm"}, "", "cannot be one of the confinements"),
    ({"radius": "12.7"}, "", 'the radius is "12.7"'),
    ({"checkpoint_every": "often"}, "", "between checkpoints"),
    ({"case": "absent.toml"}, "", "absent.toml"),
    ({}, '[specimen]\nshape = "surface"\nfile = "absent.obj"', "there is no specimen at"),
    ({}, "[solid]\nfrictoin = 1", "rock.toml:2"),
    ({}, '[specimen]\nheight = "1 mm"', "geometrically similar")])
def test_bad_settings_are_refused_before_any_work(settings, case, message):
    Path("rock.toml").write_text(case)
    assert message in study("make", "-n", status=2, **{"case": "rock.toml", **settings})
    assert os.listdir() == ["rock.toml"]


def test_a_calling_makes_variables_are_not_taken_for_misspelt_settings():
    Path("Makefile").write_text('all:\n\t$(MAKE) -f "$$STUDY" SIZES=0.15mm\n')
    result = subprocess.run(["make", "-n", "CXX=clang++"], env=environment(STUDY=str(WORKFLOWS / "Makefile")),
                            capture_output=True, text=True)
    assert result.returncode == 0 and f"-o {FOLDER}/run.h5" in result.stdout, result.stderr


@needs_snakemake
@pytest.mark.parametrize("settings, message", [({"size": "1mm"}, 'no setting "size"'),
                                               ({"radius": 12.7}, 'the radius is "12.7"')])
def test_snakemake_refuses_alike(settings, message):
    assert message in study("snakemake", "-n", status=2, **settings)
    assert not Path("results").exists()


def test_tools_that_are_not_on_the_path_come_from_the_build_or_the_installed_tree():
    bare = environment(PATH="/usr/bin:/bin")
    if shutil.which("mldpm-gen", path=bare["PATH"]):
        pytest.skip("mldpm is installed on this system")
    workflows = shutil.copytree(WORKFLOWS, Path("clone/workflows"))
    Path("clone/CMakeLists.txt").touch()
    assert "neither on the PATH" in study("make", status=2, workflows=workflows, env=bare, **ONE_RUN)
    Path("clone/build").mkdir()
    Path("clone/build/bin").symlink_to(BIN)
    study("make", "results/scale.csv", workflows=workflows, env=bare, **ONE_RUN)

    subprocess.run(["cmake", "--install", BIN.parent, "--prefix", "prefix"], check=True, capture_output=True)
    study("make", workflows=Path("prefix/share/mldpm/workflows"), env=bare, out="installed", **ONE_RUN)
    assert Path("installed/scale.csv").read_text() == Path("results/scale.csv").read_text()
    assert Path("installed/report.html").exists()
