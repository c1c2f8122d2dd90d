"""Draws of the quantities that a projection needs, whether they come from MCMC or from the Hessian."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from riskproj.arrays import Floats
from riskproj.importers.assessment import Uncertainty
from riskproj.importers.synthesis.estimates import Run

_TILT_STEPS = 30
_LEAST_FISHING = 0.02
"""Lets the cohorts of a stock that is hardly fished still be scaled to its spawners."""


@dataclass(frozen=True, eq=False)
class Sample:
    """Draws by SS3's labels and in its units, with what is to be said of them."""

    kind: Uncertainty = "none"
    values: Mapping[str, Floats] = field(default_factory=dict)
    numbers: Floats | None = None
    """At the start, of shape (components, ages, draws), if the files hold them."""
    order: Mapping[str, Floats] = field(default_factory=dict)
    """The columns `chain` and `draw`."""
    files: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def cohort_labels(run: Run) -> list[str]:
    """What `rescaled_numbers` uses."""
    start = run.layout.start_year
    return [f"ssb_{start}", "recr_virgin", *(f"recr_{start - age}" for age in range(1, run.layout.ages))]


def rescaled_numbers(run: Run, numbers: Floats, output: Floats, values: Mapping[str, Floats]) -> Floats:
    """Give each draw numbers at age that fit its recruits and its spawners; shape (components, ages, draws).

        N′[a] = N[a] × R′[a] / R[a] × exp(λ c[a])

    R[a] is the cohort's recruits, c[a] the fishing mortality that it has met so far, and λ is such that
    Σ N′ × `output` stands to Σ N × `output` as the drawn spawners do to the estimated ones.
    """
    layout, start = run.layout, run.layout.start_year
    labels = [f"recr_{start - max(age, 1)}" for age in range(layout.ages)]
    labels = [label if label in values else "recr_virgin" for label in labels]
    count = len(values[f"ssb_{start}"])
    ratios = np.array([values[label] / run.positive(label) if label in values else np.ones(count) for label in labels])
    scaled, fished = numbers[:, :, None] * ratios, _fishing_so_far(run, numbers)[:, :, None]
    wanted = np.log((numbers * output).sum() * values[f"ssb_{start}"] / run.positive(f"ssb_{start}"))
    parts, tilt = scaled * output[:, :, None], np.zeros(count)
    for _ in range(_TILT_STEPS):  # Newton's method on the logarithm, which is convex and rising in λ
        tilted = parts * np.exp(tilt * fished)
        total = tilted.sum(axis=(0, 1))
        step = (wanted - np.log(total)) * total / (tilted * fished).sum(axis=(0, 1))
        tilt += np.clip(step, -5 / fished.max(), 5 / fished.max())
        if np.abs(step).max() < 1e-9:
            break
    return scaled * np.exp(tilt * fished)


def _fishing_so_far(run: Run, numbers: Floats) -> Floats:
    """How far each morph's survival per recruit falls short of a virgin stock's, on logs and rising with age."""
    layout, virgin_recruits = run.layout, run.positive("recr_virgin")
    years = [layout.start_year - age for age in range(layout.ages)]
    recruits = np.array([run.recruits(year) if year >= layout.first_year else virgin_recruits for year in years])
    morphs = np.array([c.morph for c in layout.components])
    together = (morphs[:, None] == morphs).astype(float)
    virgin, now = together @ layout.numbers_at(layout.first_year - 2) / virgin_recruits, together @ numbers / recruits
    shortfall = np.divide(virgin, now, out=np.ones_like(now), where=(now > 1e-100) & (virgin > 0))
    return np.maximum.accumulate(np.clip(np.log(shortfall), _LEAST_FISHING, 30), axis=1)


def mortality_labels(run: Run) -> dict[tuple[int, int], str]:
    """The one parameter that scales M, by sex and growth pattern; empty where M has several, or changes over time."""
    labels = [label for label in run.parameters if label.startswith("natm")]
    found = [re.fullmatch(r"natm.*_(fem|mal)_gp_?(\d+)", label) for label in labels]
    by_morph = {(1 if each[1] == "fem" else 2, int(each[2])): each[0] for each in found if each}
    return by_morph if len(by_morph) == len(labels) and (1, 1) in by_morph else {}


def are_offsets(run: Run) -> bool:
    """Whether the parameters of males and of other growth patterns are log ratios to the first females'."""
    return re.search(r"Using_offset_approach_#:_[23]", run.report.text) is not None


def mortality_ratios(run: Run, values: Mapping[str, Floats]) -> dict[str, Floats]:
    """Each component's drawn M over its estimated M; empty if M is the same in all draws."""
    labels, is_offset = mortality_labels(run), are_offsets(run)
    if not (drawn := [values[label] for label in labels.values() if label in values]):
        return {}

    def ratio(label: str) -> Floats:
        estimate, is_first = run.value(label) or 0.0, label == labels[1, 1]
        own = values.get(label, np.full_like(drawn[0], estimate))
        if is_offset and not is_first:
            return ratio(labels[1, 1]) * np.exp(own - estimate)
        if estimate > 0:
            return own / estimate
        return np.ones_like(own) if is_first else ratio(labels[1, 1])  # it is set to follow the females'

    return {c.name: ratio(labels.get((c.sex, c.pattern), labels[1, 1])) for c in run.layout.components}
