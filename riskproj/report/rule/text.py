"""A rule's working, or a sweep of it, as terminal text and as Markdown."""

from collections.abc import Iterator, Mapping
from typing import Any

from riskproj.report.common.markup import escape, markdown_table, text_table
from riskproj.report.common.text import fitted_table, fold, width, wrapped
from riskproj.rules.calculator import Calculation, Sweep
from riskproj.rules.working import Stage, Step

_INFERRED = "Inferred: the papers do not publish the formulas behind these results."
_LEAST_FOR_NOTES = 30


def as_text(result: Calculation | Sweep) -> str:
    lines = [wrapped(result.title), "", *(f"  {line}" for line in text_table(_given(result), right=[1])), ""]
    if isinstance(result, Sweep):
        lines += fitted_table(list(map(_words, result.columns)), _cells(result), labels=len(result.swept))
        return "\n".join([*lines, "", wrapped(_INFERRED)] if result.inferred else lines)
    rows = text_table([_row(step)[:2] for stage in result.stages for step in stage.steps], right=[1])
    margin, starts = max(map(len, rows)) + 4, iter(rows)
    for stage in result.stages:
        lines += [_heading(stage), *(line for step in stage.steps for line in _step(step, next(starts), margin)), ""]
    return "\n".join([*lines, *map(wrapped, _closing(result))]).rstrip()


def _step(step: Step, start: str, margin: int) -> Iterator[str]:
    """Its note stands in a column beside it, or below it where the terminal is narrow."""
    start = f"{'=' if step.output else ' '} {start}"
    if width() - margin >= _LEAST_FOR_NOTES:
        yield from fold(step.note, width(), start.ljust(margin), " " * margin)
    else:
        yield from filter(None, [start, wrapped(step.note, " " * 6)])


def _words(name: str) -> str:
    """Such as 'west initial TAC (t)'."""
    words = {"tac": "TAC", "tab": "TAB", "t": "(t)", "bn": "(billions)", "g": "(g)"}
    return " ".join(words.get(word, word) for word in name.split("_"))


def as_markdown(result: Calculation | Sweep, figure: str) -> str:
    """The page, with a link to the file `figure`."""
    parts = [f"# {escape(result.title)}", *(f"**Warning:** {escape(text)}" for text in result.warnings)]
    if given := _given(result):
        parts += ["## Inputs", markdown_table(["Name", "Value", "Note"], given, right=[1])]
    if isinstance(result, Sweep):
        parts += [
            "## Results",
            markdown_table(result.columns, _cells(result), right=range(len(result.columns))),
        ]
        parts += [_INFERRED] if result.inferred else []
    else:
        for stage in result.stages:
            table = markdown_table(["Step", "Value", "Working"], [_row(step) for step in stage.steps], right=[1])
            parts += [f"## {escape(_heading(stage))}", table]
        parts += [escape(line) for line in _closing(result)]
    return "\n\n".join([*parts, f"![The rule's results]({figure})"]) + "\n"


def _given(result: Calculation | Sweep) -> list[list[str]]:
    if isinstance(result, Sweep):
        groups = [(result.held, "")]
    else:
        groups = [
            (result.inputs, ""),
            ({name: result.parameters[name] for name in result.changed}, "parameter"),
        ]
    return [
        [name, _as_given(value), note]
        for values, note in groups
        for name, value in values.items()
        if not isinstance(value, Mapping)
    ]


def _as_given(value: Any) -> str:
    is_year = isinstance(value, int) and value < 10_000
    return str(value) if isinstance(value, str) or is_year else f"{value:,.10g}"


def _cells(result: Sweep) -> list[list[str]]:
    def cell(name: str, value: Any) -> str:
        if value is None or name in result.swept:
            return "" if value is None else f"{value:.0f}" if name == "year" else _as_given(value)
        return f"{value:,.0f}" if name.endswith("_t") else f"{value:.4f}"

    columns = result.columns
    return [[cell(name, row.get(name)) for name in columns] for row in result.rows]


def _heading(stage: Stage) -> str:
    return stage.title + (" (inferred)" if stage.inferred else "")


def _row(step: Step) -> list[str]:
    digits = {"t": 0, "bn": 3}.get(step.unit, 4)
    return [
        step.label,
        "" if step.value is None else f"{step.value:,.{digits}f} {step.unit}".rstrip(),
        step.note,
    ]


def _closing(result: Calculation) -> list[str]:
    waiting = [f"Not worked: {title}. It needs {', '.join(needs)}." for title, needs in result.waiting.items()]
    return waiting + ([_INFERRED] if result.inferred else [])
