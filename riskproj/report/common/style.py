"""The one look of every figure, and saving that gives the same bytes on every run.

Draw and save inside `with styled():`. Nothing here uses pyplot, and the caller's settings are put back.
"""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, Literal

from riskproj.files.plain import one_line

if TYPE_CHECKING:
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure

# Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
PALETTE = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
DASHES = ("-", "--", ":", "-.")
INK, MUTED, GRID = "#262626", "#6B6B6B", "#E6E6E6"
SEQUENTIAL = "crest"  # seaborn's palette for ordered values


@contextmanager
def styled() -> Iterator[None]:
    """Apply the project's style for the length of the block, whatever the user's own settings are."""
    import matplotlib as mpl
    import matplotlib.style
    import seaborn as sns
    from cycler import cycler

    settings: Any = {
        **sns.axes_style("whitegrid"),
        **sns.plotting_context("notebook", font_scale=0.9),
        "axes.prop_cycle": cycler(color=PALETTE),
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.labelsize": 10,
        "xtick.labelsize": 9,
        "ytick.labelsize": 9,
        "axes.titlelocation": "left",
        "grid.color": GRID,
        "legend.frameon": False,
        "lines.linewidth": 1.8,
        # DejaVu Sans comes with matplotlib, so every machine draws alike. An SVG keeps its text as text, which is
        # small and can be searched and edited; a viewer without that font takes Verdana, which is as wide.
        "font.family": ["sans-serif"],
        "font.sans-serif": ["DejaVu Sans", "Verdana"],
        "svg.fonttype": "none",
        "svg.hashsalt": "riskproj",
    }
    with matplotlib.style.context("default"), mpl.rc_context(settings):
        yield


def new_figure(width_in: float = 7.0, height_in: float = 4.2) -> "Figure":
    """A figure that pyplot does not know of; call `subplots` on it."""
    from matplotlib.figure import Figure

    return Figure(figsize=(width_in, height_in), layout="constrained")


def literal(text: str) -> str:
    """Keep a user's text as typed: `$x_1$` is not read as maths, and a legend does not drop `_name`."""
    shown = one_line(text).replace("$", r"\$")
    return f"\u200b{shown}" if shown.startswith("_") else shown


def thousands(axis: "Axis", most_steps: int = 5) -> None:
    """Label an axis as 250,000 and not as 2.5e5."""
    from matplotlib.ticker import MaxNLocator

    axis.set_major_locator(MaxNLocator(most_steps, steps=[1, 2, 2.5, 5, 10]))
    axis.set_major_formatter(lambda value, _: f"{value:,.10g}" if abs(value) < 1e9 else f"{value:.4g}")


def render(figure: "Figure", kind: Literal["svg", "png"]) -> bytes:
    """The figure as the bytes of a file, with no date or version in them."""
    buffer = io.BytesIO()
    metadata = {"Date": None, "Creator": None} if kind == "svg" else {"Software": None}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the gap shows in the figure itself
        figure.savefig(buffer, format=kind, dpi=150, metadata=metadata)
    return buffer.getvalue()
