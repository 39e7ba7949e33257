"""The candidates' scores against their rank: what `kinscan search --plot` draws, here with matplotlib."""

import io
import os
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._extras import optional
from ._tables.to_files import replacing
from ._values import PathLike

_BLUE, _GREY, _GREEN, _ORANGE = "#0072B2", "#999999", "#009E73", "#D55E00"
_TASK = "drawing the scores"


class Curve(NamedTuple):
    """The candidates at about 200 ranks for every factor of e. Ranks count from 1."""

    ranks: NDArray[np.float64]
    scores: NDArray[np.float64]
    probabilities: NDArray[np.float64] | None


def _draw(axes: Any, method: str, curve: Curve, matches: int, example_scores: NDArray[np.float64]) -> None:
    candidates = int(curve.ranks[-1]) if len(curve.ranks) else 0
    inside = curve.ranks <= matches
    if curve.probabilities is not None:
        axes.step(curve.ranks, curve.probabilities, where="pre", color=_GREEN, label="probability")
        axes.update_datalim([(1, 0), (1, 1)])
    for part, colour, size, label in ((inside, _BLUE, 4, "matches"), (~inside, _GREY, 2.5, "other rows")):
        if part.any():
            axes.plot(curve.ranks[part], curve.scores[part], "o", color=colour, markersize=size, label=label)
    scores = example_scores[~np.isnan(example_scores)]
    if len(scores) > 0:
        ranks = [curve.ranks[curve.scores > score].max(initial=0) + 1 for score in scores]
        axes.plot(ranks, scores, "D", color=_ORANGE, markersize=8, markerfacecolor="none", mew=1.5, label="examples")
    if matches > 0:
        axes.axvline(matches + 0.5, color="black", linestyle="--", linewidth=1, label="cut")
    axes.set_xscale("log")
    axes.set_xlim(0.8, 1.25 * (candidates + 1))
    axes.xaxis.set_major_formatter("{x:.0f}")
    axes.tick_params(axis="x", which="minor", labelbottom=False)
    axes.set_title(f"{method}: {matches} of {candidates} candidates match")
    axes.set_xlabel("Rank")
    axes.set_ylabel("Score" if curve.probabilities is None else "Score, and probability of belonging")
    axes.grid(color="#E4E4E4")
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="lower left")


def _as_png(figure: Any) -> bytes:
    picture = io.BytesIO()
    figure.savefig(picture, format="png")
    return picture.getvalue()


def plot_scores(
    method: str, curve: Curve, matches: int, example_scores: NDArray[np.float64], path: PathLike | None, axes: Any
) -> Any:
    kind = None if path is None else os.path.splitext(path)[1].lower()
    if kind not in (None, ".png", ".svg", ".pdf"):
        raise ValueError("the plot needs a name that ends in .png, .svg or .pdf")
    if axes is None:
        # Without pyplot, the figure needs no display and is freed with its last reference.
        axes = optional("matplotlib.figure", "plot", _TASK).Figure((8, 5), layout="constrained").subplots()
        # A notebook shows a figure by itself only once pyplot has been used.
        axes.figure._repr_png_ = partial(_as_png, axes.figure)
    _draw(axes, method, curve, matches, example_scores)
    if path is not None and kind is not None:
        with replacing(path) as file:
            axes.figure.savefig(file, format=kind[1:], dpi=150)
    return axes.figure
