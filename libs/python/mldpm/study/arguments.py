"""The command line."""
import argparse

from ..shell import Parser

USAGE = """\
Plans the jobs of a study for the Makefile and the Snakefile, which start it themselves.
Usage: mldpm-study [OPTIONS] ACTION [WORD...]

Arguments:
  plan [NAME=VALUE...]      Check a study's settings, write its jobs into its folder as JSON, and print where
  preview [NAME=VALUE...]   The same for a dry run, which does not calibrate the case to a table
  make PROGRAM              Take the Makefile's settings from the environment, and run that Make on the jobs
  compare SCALE.csv DATA    Print a study's fits beside the paper's tables, which lie in the folder DATA

Options:
  -h,--help                 Print this help
  --version                 Print the version
  --threads N               The cores that a plan's jobs share; by default each job has a node of its own

Examples:
  mldpm-study plan out=results case=rock.toml sizes=0.5mm seeds="1 2"
"""
WORDS = {"plan": None, "preview": None, "make": 1, "compare": 2}


def parse(version: str) -> argparse.Namespace:
    parser = Parser(USAGE, single=[], repeated=[])
    options = parser.options(version)
    options.action, *options.words = options.files or [""]
    if options.action not in WORDS or WORDS[options.action] not in (None, len(options.words)):
        parser.error("give one of the actions, with its words")
    if options.output:
        parser.error("--output has no use here")
    return options
