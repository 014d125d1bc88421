"""The command line."""
import argparse
import sys
from typing import NoReturn

from .messages import InputError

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
  --json                    Print the summary as one JSON object, in SI units
  -q,--quiet                Print no progress, only warnings and errors
  --threads N               Accepted as in the other tools; the drawing takes one thread

Examples:
  mldpm-report post.h5 -o report.html
  mldpm-report scale.h5 -o report.html --figures figures --compare laboratory.csv
"""


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}.\n  See mldpm-report --help.")


def parse(version: str) -> argparse.Namespace:
    """Answers --help and --version and exits, or returns the options with at least one input."""
    parser = Parser(add_help=False, allow_abbrev=False)
    parser.add_argument("files", nargs="*")
    for flags in [["-h", "--help"], ["--version"], ["--json"], ["-q", "--quiet"]]:
        parser.add_argument(*flags, action="store_true")
    for flags in [["-o", "--output"], ["--figures"], ["--compare"], ["--column"], ["--threads"]]:
        parser.add_argument(*flags, action="append", default=[])
    words = sys.argv[1:]
    end = words.index("--") if "--" in words else len(words)
    options = parser.parse_intermixed_args(words[:end])
    if options.help or options.version:
        print(USAGE if options.help else f"mldpm-report {version}\n", end="")
        sys.exit(0)

    for name in ["output", "figures", "threads"]:
        values = getattr(options, name)
        if len(values) > 1:
            parser.error(f"--{name} is given more than once")
        if values == [""]:
            parser.error(f"--{name} is empty")
        setattr(options, name, values[0] if values else None)
    if options.threads and not (options.threads.isdecimal() and options.threads.strip("0")):
        parser.error("--threads takes a whole number of 1 or more")
    options.files = options.files + words[end + 1:] or ["-"]
    options.output = options.output or "-"
    if options.column and not options.compare:
        parser.error("--column needs a table from --compare")
    if "" in options.compare:
        parser.error("--compare is empty")
    if "" in options.files:
        parser.error("a file's name is empty")
    return options
