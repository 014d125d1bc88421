"""The validation page's figures."""
from pathlib import Path

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

from measured_run import GRID, PUBLISHED, SAMPLES, share_of_core
from pooled_study import Study

# Okabe and Ito's palette, as in the report.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"]
matplotlib.rcParams.update({"font.size": 9, "axes.titlesize": 9, "legend.fontsize": 8, "lines.markersize": 4,
                            "legend.frameon": False, "axes.spines.top": False, "axes.spines.right": False,
                            "axes.prop_cycle": matplotlib.cycler(color=COLOURS)})


def save(figure: Figure, path: Path) -> None:
    figure.savefig(path, dpi=110)
    # A palette makes the file a third of the size.
    Image.open(path).convert("RGB").quantize(128, Image.Quantize.FASTOCTREE).save(path, optimize=True)


def finish(panel: Axes) -> None:
    """Puts a legend to its right, clear of the curves, with each label once."""
    handles, labels = panel.get_legend_handles_labels()
    entries = dict(zip(labels, handles))
    panel.legend(entries.values(), entries.keys(), loc="center left", bbox_to_anchor=(1, 0.5))


def draw_curves(study: Study, path: Path) -> None:
    figure = Figure(figsize=(10, 5), layout="constrained")
    panels = figure.subplots(2, len(study.confinements), sharey="row", squeeze=False)
    for confinement, (stress, aperture) in zip(study.confinements, panels.T):
        for index, size in enumerate(study.sizes):
            style = {"color": f"C{index}", "linewidth": 0.9, "label": f"D = {size:g} mm"}
            for run in study.runs_at(confinement, size):
                stress.plot(run.strain, run.curves["stress_MPa"], **style)
                aperture.plot(GRID, run.curves["aperture_um"], **style)
        stress.axhline(PUBLISHED.peak(confinement), color="k", linestyle="--", linewidth=0.9, label="paper")
        stress.set(title=f"{confinement:g} MPa", xlabel="u/D (%)")
        aperture.set(xlabel="u (µm)")
        if confinement == 14.5:
            aperture.plot(SAMPLES, [PUBLISHED.properties[f"aperture_at_{sample}um_and_14.5MPa"]["paper"]
                                    for sample in SAMPLES], "ks")
    panels[0, 0].set_ylabel("Shear stress (MPa)")
    panels[1, 0].set_ylabel("Aperture (µm)")
    finish(panels[0, -1])
    save(figure, path)


def draw_cores(study: Study, path: Path) -> None:
    """Each run's permeability, taken to the core, against its slip past the peak."""
    figure = Figure(figsize=(10, 3.2), layout="constrained")
    panels = figure.subplots(1, len(study.confinements), sharex=True, sharey=True, squeeze=False)[0]
    for confinement, panel in zip(study.confinements, panels):
        for index, size in enumerate(study.sizes):
            for run in study.runs_at(confinement, size):
                panel.plot(GRID - run.row["slip_origin_um"],
                           run.curves["permeability_mD"] * share_of_core(run.row), color=f"C{index}",
                           linewidth=0.9, label=f"D = {size:g} mm")
        panel.axhline(PUBLISHED.measured(confinement), color="k", linestyle=":", label="experiment")
        panel.set(title=f"{confinement:g} MPa", xlabel="Slip past the peak (µm)")
    panels[0].set(ylabel="The core's permeability (mD)", yscale="log", ylim=(1e-3, 100), xlim=(0, 30))
    finish(panels[-1])
    save(figure, path)
