"""The driver: check the files, read, draw, write."""
import argparse
import json
import logging
import os
import signal
import sys
import warnings
from types import FrameType

from . import arguments, files
from .messages import Failure, InputError, say


def report(options: argparse.Namespace, version: str) -> None:
    inputs = options.files + options.compare
    files.check_streams(inputs, options.output, options.json)
    files.check_output(options.output, inputs)
    if options.figures:
        files.check_folder(options.figures, options.output)

    # Imported late, so that --help is quick and works without the modules.
    try:
        from . import laboratory, reader
        results = reader.read(options.files)
        biot_coefficient = results.runs[0].resolved.get("pores.biot_coefficient", 1) if results.runs else 1
        points = laboratory.read(options.compare, options.column, biot_coefficient)
        from . import canvas, chapters, page
    except ImportError as error:
        raise Failure(f"{sys.executable} cannot import {error.name}.\n  It must be Python 3.11 or later, "
                      "with h5py and matplotlib (on Debian: python3-h5py python3-matplotlib).") from error

    formats = ["svg", "png", "pdf"] if options.figures else ["svg"]
    drawn = {title: [canvas.render(plot, formats) for plot in plots]
             for title, plots in chapters.chapters(results, points)}
    pictures = [picture for chapter in drawn.values() for picture in chapter]
    text = page.page(results, points, drawn, version)

    figures = {os.path.join(options.figures, f"{picture.name}.{suffix}"): content
               for picture in pictures for suffix, content in picture.files.items() if options.figures}
    for path in figures:
        if os.path.realpath(path) == os.path.realpath(options.output):
            raise InputError(f"the page and a figure are both {path}.\n  Give the page another name.")
        if os.path.isdir(options.figures):
            files.check_output(path, inputs)
    files.write_all({**figures, options.output: text.encode(errors="replace")}, options.figures)

    for warning in points.warnings():
        say(f"warning: {warning}")
    if options.json:
        print(json.dumps({"runs": len(results.runs), "fits": sum(len(one.fits) for one in results.studies),
                          "figures": [picture.name for picture in pictures],
                          "laboratory_points": points.rows, "warnings": points.warnings(),
                          "fits_past_peak": sum(len(one.fits_past_peak) for one in results.studies),
                          "drawn_points": len(points.shown)}),
              flush=True)
    if not options.quiet:
        say(f"drew {len(pictures)} figures of {len(results.runs)} run{'s' * (len(results.runs) > 1)}"
            + (f" in {options.output}" if options.output != "-" else ""))


class Stopped(BaseException):
    """Carries a signal through the code that removes partial files."""


def stop(number: int, frame: FrameType | None) -> None:
    raise Stopped(number)


def main(version: str) -> int:
    os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
    # No window is opened, and a backend that a notebook has left here may not exist.
    os.environ.pop("MPLBACKEND", None)
    logging.disable(logging.WARNING)
    if not sys.warnoptions:
        warnings.simplefilter("ignore")
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, stop)
    try:
        report(arguments.parse(version), version)
    except Stopped as stopped:
        signal.signal(stopped.args[0], signal.SIG_DFL)
        signal.raise_signal(stopped.args[0])
    except Failure as failure:
        say(str(failure))
        return failure.status
    except Exception as error:
        if sys.flags.dev_mode:
            raise
        say(f"could not make the report: {error!r}.\n  PYTHONDEVMODE=1 shows where it failed.")
        return 1
    return 0
