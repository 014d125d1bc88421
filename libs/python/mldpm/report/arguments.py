"""The command line."""
import argparse

from ..case import spelt_out
from ..shell import Parser

USAGE = """\
Turns results into one self-contained HTML page, and into figures for a paper.
Usage: mldpm-report [OPTIONS] [FILE...]

Arguments:
  FILE ...                  The files that mldpm-post and mldpm-scale wrote; by default standard input

Options:
  -h,--help                 Print this help
  --version                 Print the version
  -o,--output FILE          Write the page there; by default to standard output
  --figures DIR             Also write each figure there as PNG, SVG and PDF
  --compare TABLE           Overlay a laboratory's measurements, from CSV, text or .xlsx; may be repeated
  --column HEADING=MEANING  Say what a column of those is, as in "SigD (psi)=differential stress" or
                            "2=stress (kPa)"; may be repeated
  --against KEY             Plot the runs' results against this key of their cases
  --json                    Print the summary as one JSON object, in SI units
  -q,--quiet                Print no progress, only warnings and errors
  --threads N               Accepted as in the other tools; the drawing takes one thread

Examples:
  mldpm-report post.h5 -o report.html
  mldpm-report scale.h5 -o report.html --figures figures --compare laboratory.csv
"""


def parse(version: str) -> argparse.Namespace:
    """The options, with at least one input."""
    parser = Parser(USAGE, single=["figures", "against"], repeated=["compare", "column"])
    options = parser.options(version)
    options.files = options.files or ["-"]
    options.output = options.output or "-"
    options.against = options.against and spelt_out(options.against)
    if options.column and not options.compare:
        parser.error("--column needs a table from --compare")
    return options
