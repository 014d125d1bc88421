"""The driver: check the files, read, draw, write."""
import json
import os

from .. import files
from ..messages import InputError, say
from ..shell import Launch, prepare_numerics
from . import arguments


def main(launch: Launch) -> None:
    options = arguments.parse(launch.version)
    inputs = options.files + options.compare
    files.check_standard_input(inputs, "Name the files of mldpm-post or mldpm-scale.")
    files.check_standard_output(options.output, "the page", options.json)
    if files.is_standard_output(options.output) and os.isatty(1):
        raise InputError("the page would go to a terminal.\n  Name a file, as in -o FILE.")
    files.check_output(options.output, inputs)
    if options.figures:
        files.check_folder(options.figures, options.output)

    # Imported late, so that --help is quick and works without the modules.
    prepare_numerics()
    from . import measurements, reader
    results = reader.read(options.files)
    for run in results.runs:
        inputs += files.of_specimen(run.resolved.get("specimen.file", ""))
        inputs += filter(None, [run.resolved.get("fluid.table")])
    files.check_output(options.output, inputs)
    biot_coefficient = results.runs[0].resolved.get("pores.biot_coefficient", 1) if results.runs else 1
    points = measurements.read(options.compare, options.column, biot_coefficient)
    from . import canvas, chapters, page

    formats = ["svg", "png", "pdf"] if options.figures else []
    drawn = {chapter: [canvas.render(plot, formats) for plot in plots]
             for chapter, plots in chapters.chapters(results, points, options.against)}
    pictures = [picture for chapter in drawn.values() for picture in chapter]
    text = page.page(results, points, drawn, launch.version)

    figures = {os.path.join(options.figures, f"{picture.name}.{suffix}"): content
               for picture in pictures for suffix, content in picture.files.items()}
    for path in figures:
        if os.path.realpath(path) == os.path.realpath(options.output):
            raise InputError(f"the page and a figure are both {path}.\n  Give the page another name.")
        if os.path.isdir(options.figures):
            files.check_output(path, inputs)
    files.write_all({**figures, options.output: text.encode(errors="replace")}, options.figures)

    warnings = points.warnings()
    if options.against and not any("sweep" in picture.name for picture in pictures):
        warnings.append(
            f"nothing is drawn against {options.against}, since no runs of one kind differ in it.")
    for warning in warnings:
        say(f"warning: {warning}")
    if options.json:
        print(json.dumps({"runs": len(results.runs), "fits": sum(len(one.fits) for one in results.studies),
                          "figures": [picture.name for picture in pictures],
                          "laboratory_points": points.rows, "warnings": warnings,
                          "fits_past_peak": sum(len(one.fits_past_peak) for one in results.studies),
                          "drawn_points": len(points.shown)}),
              flush=True)
    if not options.quiet:
        say(f"drew {len(pictures)} figures of {len(results.runs)} run{'s' * (len(results.runs) > 1)}"
            + (f" in {options.output}" if options.output != "-" else ""))
