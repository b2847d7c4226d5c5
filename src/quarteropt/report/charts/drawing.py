"""Small matplotlib charts as inline SVG, legible on a phone. Users' text is never read as a formula."""

import io
import math
import re
import warnings

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from quarteropt.language import Language

# Okabe and Ito's colours, which stay apart for colour-blind readers.
BLUE, ORANGE, GREEN, RED, GREY, YELLOW = "#0072b2", "#e69f00", "#009e73", "#d55e00", "#8c8c8c", "#f5d76e"
USE_COLOURS = {"space_heating": ORANGE, "hot_water": BLUE}
WIDTH_INCHES = 4.8


def panels(language: Language, across: str, *up: str, height: float = 2.9) -> list[Axes]:
    """One panel per vertical label, above a shared horizontal axis. Labels end in their unit."""
    figure = Figure(figsize=(WIDTH_INCHES, height * len(up)))
    stack = list(figure.subplots(len(up), sharex=True, squeeze=False)[:, 0])
    for axes, label in zip(stack, up, strict=True):
        axes.set_ylabel(label)
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(axis="y", color="#e5e5e5")
        axes.set_axisbelow(True)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(FuncFormatter(lambda value, _: language.amount(value)))
    stack[-1].set_xlabel(across)
    return stack


def svg(axes: Axes) -> str:
    """Finish the figure that `axes` is in."""
    figure, text = axes.get_figure(root=True), io.StringIO()
    assert figure is not None
    legend_rows = [_legend(panel) for panel in figure.axes]
    _lay_out(figure, legend_rows)
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "quarteropt"}), warnings.catch_warnings():
        # The browser draws the text, in any script.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure.savefig(text, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    drawn = text.getvalue()
    # Every figure numbers its groups from 1, and ids must be unique in a page.
    return re.sub(r'<g id="[^"]*"', "<g", drawn[drawn.index("<svg") :])


def _legend(panel: Axes) -> int:
    """Put any labels above the panel, and count their rows."""
    if not (labels := panel.get_legend_handles_labels()[1]):
        return 0
    columns = 2 if sum(map(len, labels)) > 40 else len(labels)
    panel.legend(
        loc="lower left", bbox_to_anchor=(0, 1), ncols=columns, frameon=False, fontsize=9,
        borderpad=0, handlelength=1.2, columnspacing=1.2,
    )  # fmt: skip
    return math.ceil(len(labels) / columns)


def _lay_out(figure: Figure, legend_rows: list[int]) -> None:
    """Margins in inches, from the labels' lengths. A layout engine would take most of the report's time."""
    digits = max(
        len(label)
        for panel in figure.axes
        for label in panel.yaxis.get_major_formatter().format_ticks(list(panel.yaxis.get_majorticklocs()))
    )
    left, right, bottom, height = 0.38 + 0.088 * digits, 0.3, 0.48, figure.get_figheight()
    gaps = [0.12 + 0.19 * rows for rows in legend_rows]
    each, top = (height - bottom - sum(gaps)) / len(gaps), height
    for panel, gap in zip(figure.axes, gaps, strict=True):
        top -= gap + each
        panel.set_position(
            (left / WIDTH_INCHES, top / height, 1 - (left + right) / WIDTH_INCHES, each / height)
        )
        # Given places spare matplotlib from measuring the ticks to find them.
        panel.yaxis.set_label_coords((0.18 - left) / (WIDTH_INCHES - left - right), 0.5)
        panel.xaxis.set_label_coords(0.5, -0.28 / each)
        panel.set_title("", y=1)
