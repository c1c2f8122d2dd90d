"""Write a rule's results to a folder: JSON, Markdown, CSV and a figure."""

from pathlib import Path

from riskproj.files.output import staged_folder
from riskproj.files.plain import json_text
from riskproj.report.common.style import render, styled
from riskproj.report.rule.figure import rule_figure, sweep_figure
from riskproj.report.rule.text import as_markdown
from riskproj.rules.calculator import Calculation, Sweep


def write_rule(result: Calculation | Sweep, folder: Path) -> str:
    """Write all five files or none, and return the name that they share."""
    name = f"{result.rule}-sweep" if isinstance(result, Sweep) else f"{result.rule}-working"
    document = json_text(result.to_dict())
    with staged_folder(folder) as scratch, styled():
        (scratch / f"{name}.json").write_text(document, encoding="utf-8", newline="\n")
        (scratch / f"{name}.md").write_text(as_markdown(result, f"{name}.svg"), encoding="utf-8", newline="\n")
        result.to_frame().to_csv(scratch / f"{name}.csv", index=False, encoding="utf-8", lineterminator="\n")
        figure = sweep_figure(result) if isinstance(result, Sweep) else rule_figure(result)
        for kind in ("svg", "png"):
            (scratch / f"{name}.{kind}").write_bytes(render(figure, kind))
    return name
