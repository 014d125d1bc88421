#!/usr/bin/python3
"""Records new runs in data/, and renews docs/validation.md's tables and figures from all that are there."""
import argparse
import shutil
import sys
import tempfile
from pathlib import Path

import claims
import comparisons
import predictions
from checkout import ROOT
from kept_runs import keep, read_kept
from markdown_blocks import fill
from measured_run import Run, read_study, read_variants
from pooled_study import Study
from validation_figures import draw_cores, draw_curves


def renew_page(root: Path, study: Study, others: list[Run], variants: list[Run]) -> None:
    paper, calibrated, larger = (Study([run for run in others if run.row["variant"] == name])
                                 for name in ("paper", "calibrated", "larger"))
    path = root / "docs/validation.md"
    page = path.read_text(encoding="utf-8")
    for name, text in {"inventory": comparisons.inventory(study, paper),
                       "side-by-side": comparisons.side_by_side(study, paper),
                       "papers-table": comparisons.papers_table(study, paper),
                       "core": predictions.core(study),
                       "larger": predictions.larger(study, larger),
                       "calibrated": predictions.calibrated(calibrated),
                       "size-claims": claims.size_claims(study),
                       "confinement-claims": claims.confinement_claims(study),
                       "sensitivity": comparisons.sensitivity(Study(variants).rows)}.items():
        page = fill(page, name, text)
    draw_curves(study, root / "docs/images/validation-curves.png")
    draw_cores(Study(study.runs + larger.runs), root / "docs/images/validation-sizes.png")
    if calibrated.runs:
        draw_cores(calibrated, root / "docs/images/validation-calibrated.png")
    path.write_text(page, encoding="utf-8")
    print(f"{path}: {len(study.runs)} runs of the study, {len(others)} others and {len(variants)} variants")


def update(arguments: argparse.Namespace) -> None:
    """New tables wait in a draft folder until the page has been made of them, so a failure loses no run."""
    data, tables = arguments.root / "data", []
    with tempfile.TemporaryDirectory() as draft:
        for name, read, source, with_curves in (
                ("study.csv", read_study, arguments.scale, True),
                ("study_others.csv", read_variants, arguments.others, True),
                ("sensitivity.csv", read_variants, arguments.variants, False)):
            path = data / name
            if source:
                kept = read_kept(path) if arguments.add else []
                path = Path(draft, name)
                keep(path, kept + read(source), with_curves)
            # Read back, so that the page has the tables' rounded values.
            tables.append(read_kept(path))
        study, others, variants = tables
        renew_page(arguments.root, Study(study), others, variants)
        for path in Path(draft).iterdir():
            shutil.copyfile(path, data / path.name)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scale", type=Path, nargs="?", help="the scale.h5 of study.sh's defaults")
    parser.add_argument("--others", type=Path, metavar="FOLDER", help="study.sh's folder of that name")
    parser.add_argument("--variants", type=Path, metavar="FOLDER", help="the folder of variants.sh")
    parser.add_argument("--add", action="store_true",
                        help="keep a table's other runs; by default the given ones replace them all")
    parser.add_argument("--root", type=Path, default=ROOT, metavar="FOLDER",
                        help="the folder with the docs/ and data/ to renew; by default this source tree")
    try:
        update(parser.parse_args())
    except (OSError, ValueError) as error:
        sys.exit(f"{parser.prog}: {error}")


if __name__ == "__main__":
    main()
