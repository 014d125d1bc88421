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
from validation_figures import draw_calibrated, draw_curves, draw_sizes


def renew_page(root: Path, study: Study, graded: list[Run], variants: list[Run]) -> None:
    larger = [run for run in graded if run.row["variant"] in predictions.FINE_ZONES]
    calibrated = [run for run in graded if run.row["variant"] in predictions.OPENINGS]
    path = root / "docs/validation.md"
    page = path.read_text(encoding="utf-8")
    for name, text in {"inventory": comparisons.inventory(study),
                       "side-by-side": comparisons.side_by_side(study),
                       "papers-table": comparisons.papers_table(study),
                       "core": predictions.core(study),
                       "larger": predictions.larger(study, Study(larger).rows),
                       "calibrated": predictions.calibrated(Study(calibrated).rows),
                       "size-claims": claims.size_claims(study),
                       "confinement-claims": claims.confinement_claims(study),
                       "band": claims.band(study),
                       "sensitivity": comparisons.sensitivity(Study(variants).rows)}.items():
        page = fill(page, name, text)
    draw_curves(study, root / "docs/images/validation-curves.png")
    draw_sizes(study, larger, root / "docs/images/validation-sizes.png")
    if calibrated:
        draw_calibrated(calibrated, root / "docs/images/validation-calibrated.png")
    path.write_text(page, encoding="utf-8")
    print(f"{path}: {len(study.runs)} runs of the study, {len(graded)} graded and {len(variants)} variants")


def update(arguments: argparse.Namespace) -> None:
    """New tables wait in a draft folder until the page has been made of them, so a failure loses no run."""
    data, tables = arguments.root / "data", []
    with tempfile.TemporaryDirectory() as draft:
        for name, read, source, with_curves in (
                ("study.csv", read_study, arguments.scale, True),
                ("study_graded.csv", read_variants, arguments.graded, True),
                ("sensitivity.csv", read_variants, arguments.variants, False)):
            path = data / name
            if source:
                kept = read_kept(path) if arguments.add else []
                path = Path(draft, name)
                keep(path, kept + read(source), with_curves)
            # Read back, so that the page has the tables' rounded values.
            tables.append(read_kept(path))
        study, graded, variants = tables
        renew_page(arguments.root, Study(study), graded, variants)
        for path in Path(draft).iterdir():
            shutil.copyfile(path, data / path.name)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scale", type=Path, nargs="?", help="the scale.h5 of the paper's study")
    parser.add_argument("--graded", type=Path, metavar="FOLDER", help="study.sh's folder of graded specimens")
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
