"""Sheets as a Markdown and a LaTeX document. Each table carries any notice, as it may be copied out alone."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from riskproj.files.plain import one_line
from riskproj.report.common.markup import escape, markdown_table
from riskproj.report.common.sheet import Sheet
from riskproj.report.common.text import column_parts

_LATEX = str.maketrans(
    {sign: f"\\{sign}" for sign in "&%$#_{}"}
    | {sign: f"{{{sign}}}" for sign in "[]*"}  # after a row's end these would be read as its options
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "`": r"\textasciigrave{}",
        '"': r"\textquotedbl{}",
    }
)
_PREAMBLE = r"""% The tables need only booktabs and longtable. For letters beyond Latin, use lualatex.
\documentclass[10pt]{article}
\usepackage[a4paper,landscape,margin=18mm]{geometry}
\usepackage{iftex}
\ifPDFTeX\usepackage[T1]{fontenc}\fi
\usepackage{booktabs,longtable}
\setlength{\parindent}{0pt}
\setlength{\parskip}{6pt}
\setlength{\LTleft}{0pt}
\begin{document}"""
_LONGEST_LABEL, _MOST_COLUMNS = 60, 8


def markdown_document(title: str, paragraphs: Sequence[str], sheets: Sequence[Sheet], notice: str | None) -> str:
    parts = [f"# {escape(title)}", *map(escape, paragraphs)]
    for sheet in sheets:
        over = f"Columns: {sheet.over}." if sheet.over else ""
        table = markdown_table(sheet.header, sheet.rows, range(sheet.labels, len(sheet.header)))
        parts += [f"## {escape(sheet.title)}", escape(f"{sheet.caption} {over}"), table, escape(_note(sheet, notice))]
    return "\n\n".join(filter(None, parts)) + "\n"


def latex_document(title: str, paragraphs: Sequence[str], sheets: Sequence[Sheet], notice: str | None) -> str:
    parts = [_PREAMBLE, rf"\section*{{{latex(title)}}}", *map(latex, paragraphs)]
    for sheet in (part for each in sheets for part in in_parts(each)):
        parts += [rf"\subsection*{{{latex(sheet.title)}}}", latex(sheet.caption), _latex_table(sheet)]
        parts.append(rf"{{\footnotesize {latex(note)}\par}}" if (note := _note(sheet, notice)) else "")
    return "\n\n".join(filter(None, [*parts, r"\end{document}"])) + "\n"


def in_parts(sheet: Sheet) -> Iterator[Sheet]:
    """Cut a table that is too wide for paper into even parts, each with the rows' labels."""
    headings = sheet.header[sheet.labels :]
    parts = column_parts(headings, [0] * len(headings), 2 * _MOST_COLUMNS)
    for part, columns in enumerate(parts):
        start, stop = sheet.labels + columns.start, sheet.labels + columns.stop
        header, *rows = ([*row[: sheet.labels], *row[start:stop]] for row in (sheet.header, *sheet.rows))
        cut = replace(sheet, header=header, rows=rows, note=sheet.note if part == len(parts) - 1 else "")
        yield (
            replace(cut, name=f"{sheet.name}-{part + 1}", title=f"{sheet.title}, continued", caption="")
            if part
            else cut
        )


def latex(text: str) -> str:
    """Return `text` on one line, so that LaTeX prints it as it is."""
    return one_line(text).translate(_LATEX).replace("--", "-{}-").replace("--", "-{}-")


def _latex_table(sheet: Sheet) -> str:
    def line(cells: Sequence[str]) -> str:
        return " & ".join(map(latex, cells)) + r" \\"

    numbers = len(sheet.header) - sheet.labels
    longest = [max((len(row[at]) for row in sheet.rows), default=0) for at in range(sheet.labels)]
    columns = "".join("p{12cm}" if each > _LONGEST_LABEL else "l" for each in longest) + "r" * numbers
    over = [rf"{'& ' * sheet.labels}\multicolumn{{{numbers}}}{{c}}{{{latex(sheet.over)}}} \\"] if sheet.over else []
    head = [rf"\begin{{longtable}}{{{columns}}}", r"\toprule", *over, line(sheet.header), r"\midrule", r"\endhead"]
    return "\n".join([*head, *map(line, sheet.rows), r"\bottomrule", r"\end{longtable}"])


def _note(sheet: Sheet, notice: str | None) -> str:
    return " ".join(filter(None, [sheet.note, notice]))
