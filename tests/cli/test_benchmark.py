"""workflows/benchmark.py, against the seven LDPM codes of arXiv 2603.13190."""
import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

from conftest import BIN, ROOT
from pipeline import within

# The codes' median in MPa: the peak, if the curve has one, and then at the three places.
MEDIANS = {"dogbone": {"peak": 3.902, "0.01 mm": 3.01, "0.04 mm": 2.017, "0.09 mm": 0.61},
           "compression": {"peak": 60.42, "0.1 %": 34.44, "0.5 %": 58.33, "0.8 %": 52.98},
           "uniaxial-strain": {"0.5 %": 149.4, "2 %": 280.0, "4.5 %": 490.0}}


def benchmark(*arguments, status=0):
    done = subprocess.run([ROOT / "workflows/benchmark.py", *arguments], capture_output=True, text=True,
                          env={**os.environ, "PATH": f"{BIN}:{os.environ['PATH']}"})
    assert done.returncode == status, done.stderr
    return done


def test_quasi_static_runs_meet_the_codes_median(reference):
    results = json.loads(benchmark(reference / "benchmark", "--json").stdout)
    for case, medians in MEDIANS.items():
        rows = results[case]["stresses"]
        assert {row["at"]: row["median"] for row in rows} == pytest.approx(medians, rel=5e-4)
        for row in rows:
            within(f"{case} at {row['at']}", row["mldpm"], medians[row["at"]],
                   0.01 if row["at"] == "peak" else 0.04)
    assert Path("results/benchmark-quasi-static/benchmark.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.long
@pytest.mark.parametrize("case", MEDIANS)
def test_dynamic_runs_lie_within_the_codes_spread(reference, case):
    rows = json.loads(benchmark(reference / "benchmark", "--dynamic", "--only", case, "--json").stdout)
    assert [row["at"] for row in rows[case]["stresses"]] == list(MEDIANS[case])
    for row in rows[case]["stresses"]:
        assert 0.995 * row["lowest"] <= row["mldpm"] <= 1.005 * row["highest"], row


def test_the_table_and_folders_with_awkward_names(reference):
    shutil.copytree(reference / "benchmark/dogbone", "the $data's, #1/dogbone")
    table = benchmark("the $data's, #1", "--only", "dogbone", "-o", "out put").stdout
    assert "3.900 to 3.909, of 7" in table and Path("out put/benchmark.pdf").exists()


def test_missing_or_damaged_data_is_refused_before_any_run():
    assert "nowhere/dogbone lacks mesh-data-particles.dat" in benchmark("nowhere", status=2).stderr
    Path("data/dogbone").mkdir(parents=True)
    for name in ["mesh-data-particles.dat", "mesh-data-tets.dat", "OAS.csv"]:
        Path("data/dogbone", name).write_text("t,u,stress\n0,0,x\n")
    assert "OAS.csv is no curve" in benchmark("data", status=2).stderr
    assert not Path("results").exists()
