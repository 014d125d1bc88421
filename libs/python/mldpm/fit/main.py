"""The driver: check the files, read, fit, write."""
import argparse
import json
import os

from .. import files
from ..case import Case
from ..messages import InputError, printable, say
from ..shell import Launch, prepare_numerics
from . import arguments


def check_files(options: argparse.Namespace, inputs: list[str]) -> None:
    outputs = [options.output, *filter(None, [options.report])]
    files.check_standard_output(options.output, "the fitted case", options.json and not options.dry_run)
    if options.report:
        files.check_standard_output(options.report, "the report", options.json)
    places = [*map(os.path.realpath, outputs + [options.work] * bool(options.work))]
    if len(set(places)) < len(places) or sum(map(files.is_standard_output, outputs)) > 1:
        raise InputError("-o, --report and --work must all differ.\n  Give each its own name.")
    for output in outputs:
        files.check_output(output, inputs, is_case=output == options.output)


def main(launch: Launch) -> None:
    options = arguments.parse(launch.version)
    files.check_standard_input(options.files, "Name the case and the table.")
    check_files(options, options.files)
    os.environ["PATH"] = os.pathsep.join([str(launch.folder), *os.get_exec_path()])
    case = Case.read(options.case)
    named_files = files.of_specimen(case["specimen.file"].plain)
    check_files(options, [*named_files, *filter(None, [case["fluid.table"].plain])])

    # Imported late, so that --help is quick and works without the modules.
    prepare_numerics()
    from . import free_keys, table_rows, understood
    from .trials import Bench
    table = table_rows.read(options.table, options.column, case)
    check_files(options, table.curve_files)
    for warning in table.warnings:
        say(f"warning: {warning}")
    bench = Bench(case, table.targets, options.seeds)
    choice = free_keys.choose(options.free, bench.case, bench.targets)
    for warning in bench.warnings + choice.warnings:
        say(f"warning: {warning}")
    warnings = table.warnings + bench.warnings + choice.warnings
    if options.dry_run:
        print(json.dumps(understood.as_json(bench.targets, choice, warnings)) if options.json else
              printable(understood.as_text(table.readings, bench.targets, choice)), flush=True)
        return
    if not options.quiet:
        say(understood.as_text(table.readings, bench.targets, choice))

    from . import calibration, summary
    from .runner import Runner
    if options.report:
        from . import page  # a missing module must show before the runs, and not after them
    cores = options.threads or case.threads
    with Runner(options.work, files.fingerprint(named_files), cores, options.quiet) as runner:
        result = calibration.calibrate(bench, runner, choice)
    for warning in result.warnings:
        say(f"warning: {warning}")
    result.warnings[:0] = warnings

    written = {options.output: summary.case_text(result, table.file, launch.version)}
    if options.report:
        written[options.report] = page.page(result, table.file, launch.version)
    files.write_all({path: text.encode(errors="surrogateescape") for path, text in written.items()}, None)
    if options.json:
        print(json.dumps(summary.as_json(result)), flush=True)
    elif not any(map(files.is_standard_output, written)):
        print(summary.as_text(result), flush=True)
    elif not options.quiet:
        say(f"fitted\n{summary.as_text(result)}")
