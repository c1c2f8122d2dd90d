"""The few lines with which an import ends, for a scientist to check at a glance."""

import textwrap
from collections.abc import Iterator

from riskproj.errors import listing
from riskproj.importers.facts import origin
from riskproj.importers.importing import Imported
from riskproj.importers.writer.advice import level_at_point, level_words

_WIDTH, _LABEL = 100, 13
_UNCERTAINTY = {
    "mcmc": "{} draws from the program's MCMC",
    "hessian": "approximate: {} draws from the Hessian",
    "iterations": "the stock's {} iterations",
    "bootstrap": "{} bootstrap rows",
    "none": "none from the assessment itself, so every risk is too low",
}


def summary_text(done: Imported) -> str:
    lines = [f"note: {note}" for note in done.notes] + [""] * bool(done.notes)
    lines.append(f"Wrote {done.analysis}")
    for label, text in _rows(done):
        first, later = f"  {label:<{_LABEL}}", " " * (2 + _LABEL)
        lines += textwrap.wrap(text, _WIDTH, initial_indent=first, subsequent_indent=later, break_on_hyphens=False)
    command = f'limit "{done.analysis}" --risk 0.2' if done.advice else f'run "{done.analysis}"'
    return "\n".join([*lines, f"Next: riskproj {command}"])


def _rows(done: Imported) -> Iterator[tuple[str, str]]:
    first = done.first
    yield "From", origin(done.members)
    if len(done.members) > 1:
        yield "Ensemble", f"{len(done.members)} members: {listing(done.members)}"
    yield "Structure", _structure(done)
    if assessed := [year for year in done.history if year.spawners is not None]:
        last, unit = assessed[-1], first.spawning.unit
        interval = " (90%: {} to {})".format(*map(_amount, last.spawners_interval)) if last.spawners_interval else ""
        yield "Spawners", f"{_amount(last.spawners or 0)} {unit} in {last.year}{interval}"
    rows = sum(max(map(len, member.draws.values()), default=0) for member in done.members.values())
    yield "Uncertainty", _UNCERTAINTY[done.uncertainty].format(f"{first.bootstrap.rows if first.bootstrap else rows:,}")
    if advice := done.advice:
        yield "Advice", f"the catch of {advice.year}, in a projection of {first.start_year}-{first.last_year}"
        level = level_words(first)
        if len(done.members) == 1 and (value := level_at_point(first)):
            level += f" ({_amount(value)} {first.spawning.unit})"
        yield "Risk", f"spawners in {advice.risk_year} below {level}"
        yield "", "This level is provisional: review it under [risks]."
    yield "Replay", _replay(done)


def _structure(done: Imported) -> str:
    first = done.first
    parts = [f"ages {first.ages[0]}-{first.ages[1]}{'+' * first.plus_group}"]
    if len(first.components) > 1:
        parts.append(f"{len(first.components)} components ({listing(first.components, 2)})")
    parts.append(f"{len(first.fleets)} fleet{'s' * (len(first.fleets) > 1)}")
    features = {
        f"{len(first.season_months)} seasons": len(first.season_months) > 1,
        "discards": any(fleet.has_discards for fleet in first.fleets),
        "movement": first.movements,
        "fishing in pulses": first.timing == "pulse",
        "a control rule": first.rule,
    }
    return ", ".join([*parts, *(name for name, is_there in features.items() if is_there)])


def _replay(done: Imported) -> str:
    replay = done.replay
    if replay.status == "none":
        return f"none: the files hold no forecast of {done.program.title} to compare with"
    if replay.status == "differs":
        return f"DIFFERS from the program's forecast, by {100 * replay.worst.error:.2g}% in {replay.worst.words}"
    error = replay.largest_error or 0.0
    size = f"{error:.2%}" if error >= 1e-4 else f"{error:.1e}"
    mean = "mean " * done.first.forecast_is_mean
    return f"agrees to {size} with its {mean}{replay.compared}"


def _amount(value: float) -> str:
    return f"{value:,.0f}" if 100 <= value < 1e8 else f"{value:.4g}"
