"""Describe a file of draws, as text for a terminal or as a document for JSON."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from riskproj.draws.diagnostics import ESS_LIMIT, R_HAT_LIMIT, Summary, chain_lengths, summarise
from riskproj.draws.groups import Group
from riskproj.draws.sample import APPROXIMATION, counted
from riskproj.draws.table import Draws
from riskproj.draws.whole import Contents
from riskproj.errors import listing

_HEADINGS = ("variable", "count", "mean", "sd", "MC error", "R-hat", "bulk ESS", "tail ESS", "indices")


@dataclass(frozen=True)
class Inspection:
    contents: Contents
    draws: Draws
    variables: dict[str, Summary]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]

    def to_document(self) -> dict[str, Any]:
        lengths = chain_lengths(self.draws)
        return {
            "source": self.contents.source,
            "file_format": self.contents.format,
            "chains": len(lengths),
            "draws": self.draws.count,
            "chain_lengths": lengths,
            "order_known": self.draws.draw is not None,
            "variables": {name: asdict(summary) for name, summary in self.variables.items()},
            "groups": [asdict(group) for group in self.contents.groups],
            "notice": self.draws.notice,
            "notes": self.notes,
            "warnings": self.warnings,
        }

    def to_text(self, every_variable: bool = False) -> str:
        """One line for each group, which shows its worst diagnostics; or one for each variable."""
        lengths = chain_lengths(self.draws)
        each = f"{min(lengths):,}" + (f" to {max(lengths):,}" if max(lengths) > min(lengths) else "")
        chains = f" in {len(lengths):,} chains of {each}" if len(lengths) > 1 else " in 1 chain"
        size = counted(self.draws.count, "draw") + ("" if self.draws.chain is None else chains)
        groups = [Group(name, (name,), {}) for name in self.variables] if every_variable else self.contents.groups
        lines = [f"{self.contents.source}: {self.contents.format}"]
        lines += [f"{size}, {counted(len(self.variables), 'variable')}", ""]
        lines += _aligned([_HEADINGS, *map(self._line, groups)])
        if len(groups) < len(self.variables):
            lines += ["", "A group shows its worst R-hat and ESS. Add --all for a line for each variable."]
        notes = [*filter(None, [self.draws.notice]), *self.notes]
        return "\n".join([*lines, *[""] * bool(notes), *(f"note: {note}" for note in notes)])

    def _line(self, group: Group) -> list[str]:
        found = [self.variables[name] for name in group.names]
        own = [_figure(value, ".5g") for value in (found[0].mean, found[0].sd)] + [_figure(found[0].mcse_mean, ".2g")]
        return [
            group.pattern,
            f"{len(found):,}",
            *(own if len(found) == 1 else [""] * 3),
            _figure(max(_known([each.r_hat for each in found])), ".3f"),
            _figure(min(_known([each.ess_bulk for each in found])), ",.0f"),
            _figure(min(_known([each.ess_tail for each in found])), ",.0f"),
            group.describe_indices(),
        ]


def inspect_draws(contents: Contents, draws: Draws) -> Inspection:
    variables, remarks = summarise(draws)
    warnings = list(draws.warnings)
    doubtful = [name for name, summary in variables.items() if summary.doubtful]
    if doubtful and APPROXIMATION not in (draws.notice or ""):
        warnings.append(
            f"R-hat is above {R_HAT_LIMIT} or the effective sample size below {ESS_LIMIT} for "
            f"{len(doubtful):,} of {counted(len(variables), 'variable')} ({listing(doubtful, 3)}); "
            "run the chains longer, or drop more burn-in"
        )
    notes = dict.fromkeys([*draws.notes, *contents.remarks, *remarks])
    return Inspection(contents, draws, variables, tuple(notes), tuple(warnings))


def _known(values: list[float]) -> list[float]:
    return [value for value in values if not math.isnan(value)] or [math.nan]


def _figure(value: float, style: str) -> str:
    return "-" if math.isnan(value) else format(value, style)


def _aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """Set the first and last columns to the left and the figures between them to the right."""
    widths = [min(max(len(row[at]) for row in rows), 40) for at in range(len(_HEADINGS))]
    return [
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:-1], widths[1:-1]), row[-1]]).rstrip() for row in rows
    ]
