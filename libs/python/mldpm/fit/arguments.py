"""The command line."""
import argparse

from ..shell import Parser

USAGE = """\
Calibrates a rock to a laboratory's table of tests, and writes the fitted case.
Usage: mldpm-fit [OPTIONS] CASE TABLE

Arguments:
  CASE                      The grains, the specimen's diameter, the fixed values and the starting point
  TABLE                     One row for each test, from CSV, text or .xlsx

Options:
  -h,--help                 Print this help
  --version                 Print the version
  -o,--output FILE          Write the fitted case there; by default to standard output
  --free KEY[=LOW..HIGH]    Fit this key of solid, pores, a joint or a layer, within any bounds; may be
                            repeated. By default, those that the table can determine
  --column HEADING=MEANING  Say what a column is, as in "SigD (psi)=peak stress"; may be repeated
  --dry-run                 Show how the table is understood and what would be fitted, and run nothing
  --seeds N                 Fit the mean of this many specimens (default 1)
  --work DIR                Keep the runs there, so that the same command resumes
  --report FILE             Write an HTML page with the measured and the simulated results
  --json                    Print the summary as one JSON object, in SI units
  -q,--quiet                Print no progress, only warnings and errors
  --threads N               How many runs go side by side; by default one for each core

Examples:
  mldpm-fit rock.toml tests.csv --dry-run
  mldpm-fit rock.toml tests.csv -o fitted.toml --report fit.html --work runs
  mldpm-fit rock.toml tests.csv --free solid.shear_strength --free solid.friction=0..0.8 -o fitted.toml
"""


def parse(version: str) -> argparse.Namespace:
    parser = Parser(USAGE, single=["seeds", "work", "report"], repeated=["free", "column"])
    parser.add_argument("--dry-run", action="store_true")
    options = parser.options(version)
    if len(options.files) != 2:
        parser.error("give a case and a table")
    options.case, options.table = options.files
    options.seeds = parser.count("seeds", options.seeds) or 1
    options.output = options.output or "-"
    return options
