"""The look that all figures share, and their rendering. Each is one panel, a journal's column wide."""
import base64
import io
import math
import os
import re
from dataclasses import dataclass
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter
from PIL import Image

from ..arrays import Array
from .measurements import Laboratory
from .quantities import Quantity

# Okabe and Ito's palette, without the yellow that is faint on white and the black of the laboratory.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"]
DASHES = ["-", (0, (5, 1.5)), (0, (1, 1)), (0, (5, 1.5, 1, 1.5))]
MARKERS = "os^vPX<"
LABORATORY_MARKERS, LABORATORY_GREYS = "Dph*", ["black", "#777777", "#aaaaaa"]
# So many measurements along one curve are a log, and are drawn as a line.
LEAST_LOGGED = 15
# A logarithmic axis that spans a smaller factor than this has ticks at 2 and 5 as well as at the decades.
DECADE_TICKS_FROM = 300
WIDTH, HEIGHT, LEGEND_ROW = 3.5, 2.7, 0.17  # inches
# In the page, a picture has this resolution, and loses some detail if it would take more bytes than this.
PAGE_DPI, MOST_LOSSLESS_BYTES = 160, 12_000
# Without dates, so that equal results give equal files.
METADATA: dict[str, dict[str, None]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}

matplotlib.rcdefaults()
matplotlib.rcParams.update({
    "font.size": 8.5, "legend.fontsize": 7.5, "xtick.labelsize": 8,
    "ytick.labelsize": 8, "axes.spines.top": False, "axes.spines.right": False, "axes.grid": True,
    "axes.axisbelow": True, "grid.color": "#e8e8e8", "grid.linewidth": 0.5, "axes.linewidth": 0.7,
    "lines.linewidth": 1.2, "lines.markersize": 4, "legend.frameon": False, "legend.columnspacing": 1.2,
    "legend.handletextpad": 0.5, "axes.formatter.use_mathtext": True, "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-4, 5), "pdf.fonttype": 42, "svg.hashsalt": "mldpm", "savefig.dpi": 300})


@dataclass
class Plot:
    name: str
    caption: str
    axes: Axes


@dataclass
class Picture:
    name: str
    subject: str
    caption: str
    files: dict[str, bytes]  # by suffix
    for_page: bytes  # a lighter SVG


def literal(text: str) -> str:
    """Keeps matplotlib from reading a user's text as a formula."""
    return text.replace("$", r"\$").replace("σ′c", r"$\sigma^\prime_\mathrm{c}$")


def colour(style: int) -> str:
    return COLOURS[style % len(COLOURS)]


def line(style: int) -> dict[str, Any]:
    """Series differ in their dashes too, for print in grey."""
    return {"color": colour(style), "linestyle": DASHES[(style + style // 12) % len(DASHES)]}


def marker(style: int) -> dict[str, Any]:
    return {"color": colour(style), "marker": MARKERS[style % len(MARKERS)], "linestyle": "none"}


def new_axes(x: Quantity, y: Quantity, subject: str = "") -> Axes:
    """A journal sets a figure's `subject` in its caption, so it is kept as the axes' label and not drawn."""
    axes = Figure(figsize=(WIDTH, HEIGHT), layout="constrained").subplots()
    axes.set(xlabel=x.heading, ylabel=y.heading, label=subject)
    axes.locator_params(nbins=7, steps=[1, 2, 5, 10])
    return axes


def logarithmic_y(axes: Axes) -> None:
    """Call this once all is drawn. Values that are not positive are left out."""
    if axes.dataLim.y1 <= 0:
        return
    axes.set_yscale("log", nonpositive="mask")
    bottom, top = axes.get_ylim()
    if 3 < top / bottom < DECADE_TICKS_FROM:
        axes.yaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), major_formatter="{x:g}",
                       minor_formatter=NullFormatter())


def diamonds(axes: Axes, x: Array, y: Array, edge: str) -> None:
    """Measured points in the colour of what they belong to, in the axes' units."""
    if len(x):
        axes.plot(x, y, "D", color=edge, markerfacecolor="white", markersize=4.5, zorder=5)


def overlay(axes: Axes, laboratory: Laboratory, x: Quantity, y: Quantity, is_curve: bool = False,
            **conditions: float) -> bool:
    """Draws the measurements that meet the conditions, and says whether there were any."""
    found = list(laboratory.by_file(x.name, y.name, **conditions))
    names = [os.path.basename(label) for label in laboratory.labels]
    for place, across, up in found:
        name = names[place] if names.count(names[place]) == 1 else laboratory.labels[place]
        style: dict[str, Any] = {"marker": LABORATORY_MARKERS[place % len(LABORATORY_MARKERS)],
                                 "linestyle": "none",
                                 "markerfacecolor": "white", "markersize": 4.5 if len(across) < 40 else 2}
        if is_curve and len(across) >= LEAST_LOGGED:
            style = {"linestyle": DASHES[place % len(DASHES)], "linewidth": 0.9}
        # A legend leaves out a label that starts with an underscore.
        label = "Laboratory" if len(names) == 1 else literal(re.sub("^_", " _", name))
        axes.plot(across / x.size, up / y.size, color=LABORATORY_GREYS[place % len(LABORATORY_GREYS)],
                  label=label, zorder=5, **style)
    return bool(found)


def add_legend(axes: Axes) -> None:
    """Below the axes, where it hides no curve. The figure grows to hold it."""
    entries: dict[str, Any] = {}
    for each in axes.figure.axes:
        handles, labels = each.get_legend_handles_labels()
        entries.update(zip(labels, handles))
    if not entries:
        return
    longest = max(len(label.replace(literal("σ′c"), "sc")) for label in entries)
    columns = 1 if longest > 24 else 2 if longest > 12 or len(entries) == 4 else 3
    room = LEGEND_ROW * math.ceil(len(entries) / columns) + 0.05
    width, height = axes.figure.get_size_inches()
    axes.figure.set_size_inches(width, height + room)
    share = room / (height + room)
    axes.figure.get_layout_engine().set(rect=(0, share, 1, 1 - share))
    axes.figure.legend(entries.values(), entries.keys(), loc="lower center", ncol=columns, borderaxespad=0)


def saved(axes: Axes, suffix: str, **options: float) -> bytes:
    stream = io.BytesIO()
    axes.figure.savefig(stream, format=suffix, metadata=METADATA[suffix], **options)
    return stream.getvalue()


def compressed(png: re.Match[bytes]) -> bytes:
    """The address of a picture inside an SVG, as WebP if it is large."""
    content, stream = base64.b64decode(png[1]), io.BytesIO()
    if len(content) <= MOST_LOSSLESS_BYTES:
        return png[0]
    Image.open(io.BytesIO(content)).save(stream, "webp", quality=80)
    return b"data:image/webp;base64," + base64.b64encode(stream.getvalue())


def render(plot: Plot, formats: list[str]) -> Picture:
    add_legend(plot.axes)
    # Each drawing refines the layout, so the page's comes first, and is the same whatever the formats.
    streamlines = plot.axes.collections if plot.axes.images else []
    for lines in streamlines:
        lines.set_rasterized(True)
    svg = re.sub(rb'data:image/png;base64,([^"]*)', compressed, saved(plot.axes, "svg", dpi=PAGE_DPI))
    for lines in streamlines:
        lines.set_rasterized(False)
    files = {suffix: saved(plot.axes, suffix) for suffix in formats}
    return Picture(plot.name, plot.axes.get_label(), plot.caption, files, re.sub(rb" *\n\s*", b" ", svg))
