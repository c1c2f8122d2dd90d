import io
import zipfile

from riskproj.report.common.documents import in_parts, latex, latex_document
from riskproj.report.common.records import Table, safe_names
from riskproj.report.common.sheet import Sheet
from riskproj.report.common.spreadsheets import csv_bytes, workbook_bytes
from riskproj.report.run.page.report import _shortened


def test_names_that_windows_would_take_for_one_file_stay_apart():
    names = safe_names(["table_a", "table_A", "table_a/b", "table_a:b", "t" * 40, "t" * 41])
    assert names == ["table_a", "table_A-2", "table_a_b", "table_a_b-2", "t" * 31, "t" * 25 + "-2"]


def test_csv_quotes_formulas_but_not_negative_numbers():
    table = Table("t", ["@name", "value"], [["-1+2", -1.5], ["a,b", None]])
    assert csv_bytes(table, None) == b"'@name,value\n'-1+2,-1.5\n\"a,b\",\n"


def test_csv_beyond_ascii_has_the_mark_that_excel_needs():
    assert csv_bytes(Table("t", ["é"], [[1]]), None) == b"\xef\xbb\xbf\xc3\xa9\n1\n"


def test_a_workbook_holds_no_clock_time():
    with zipfile.ZipFile(io.BytesIO(workbook_bytes(["title"], [Table("t", ["a"], [[1]])], None))) as book:
        assert {entry.date_time[0] for entry in book.infolist()} == {1980}
        assert book.read("docProps/core.xml").count(b"1980-01-01") == 2


def test_latex_runs_no_command_of_the_users():
    assert latex(r"\input{x} ^^5c --- ~") == (
        r"\textbackslash{}input\{x\} \textasciicircum{}\textasciicircum{}5c -{}-{}- \textasciitilde{}"
    )


def test_a_latex_table_has_a_column_for_each_cell():
    sheet = Sheet("s", "T", "", ["catch", "0", "1"], [["[a]", "1%", "2"]], over="share")
    lines = latex_document("Title", [], [sheet], None).splitlines()
    start = lines.index(r"\begin{longtable}{lrr}")
    assert lines[start + 2 : start + 4] == [r"& \multicolumn{2}{c}{share} \\", r"catch & 0 & 1 \\"]
    assert r"{[}a{]} & 1\% & 2 \\" in lines


def test_a_wide_table_is_cut_without_losing_a_column():
    years = [str(year) for year in range(20)]
    parts = list(in_parts(Sheet("s", "T", "", ["catch", *years], [["none", *years]])))
    assert [len(part.header) for part in parts] == [8, 8, 7]
    assert [cell for part in parts for cell in part.rows[0][1:]] == years
    assert {part.rows[0][0] for part in parts} == {"none"}


def test_a_table_too_long_for_the_page_says_so():
    sheet = _shortened(Sheet("s", "T", "", ["catch", "risk"], [["1", "0.5"]] * 10_000), 20_000)
    assert 100 < len(sheet.rows) < 1000
    assert f"first {len(sheet.rows)} rows" in sheet.note
