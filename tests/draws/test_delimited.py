import gzip

import numpy as np
import openpyxl
import pytest

from riskproj.errors import InputError

SAVED = {
    "clean": '"N[1,2]",M\n1500.5,0.25\n-2,0.001\n',
    "brackets without quotes": "N[1,2],M\n1500.5,0.25\n-2,0.001\n",
    "semicolons": "N[1,2];M\r\n1500,5;0,25\r\n-2;0,001\r\n",
    "grouped thousands": "N[1,2];M\n1.500,5;0,25\n-2;1,0E-03\n",
    "quoted decimal commas": '"N[1,2]",M\n"1500,5","0,25"\n-2,"0,001"\n',
    "tabs and old Mac line ends": "N[1,2]\tM\r1500.5\t0.25\r-2\t0.001\r",
    "runs of spaces": "  N[1, 2]     M\n  1500.5   0.25\n      -2  0.001\n",
    "spaces and decimal commas": "N[1,2] M\n1500,5 0,25\n-2 0,001\n",
    "case and spaces": " n[1, 2] ; m \n1500.5;0.25\n\u22122;0.001",
    "R's write.csv": '"","N.1.2.","M"\n"1",1500.5,0.25\n"2",-2,0.001\n',
    "R's write.table": '"N.1.2." "M"\n"1" 1500.5 0.25\n"2" -2 0.001\n',
    "title and blanks": "Run 7, base case;;;\n;;;\n;N[1,2];;M\n;1500.5;;0.25\n\n;-2;;0.001\n;;;\n",
    "Excel's hint and a footnote": "sep=;\nN[1,2];M\n1500.5;0.25\n-2;0.001\nSource: the 2015 assessment\n",
    "Fortran": "N[1,2] M\n1.5005D+03 2.5d-001\n-2. 1.0-003\n",
    "numpy's savetxt": "# N[1,2] M\n1.5005e+03 2.5e-01\n-2 1e-3\n",
}


@pytest.mark.parametrize("form", SAVED)
@pytest.mark.parametrize("encode", [str.encode, lambda text: gzip.compress(text.encode("utf-16"))])
def test_a_table_gives_the_same_draws_however_it_was_saved(put, load, form, encode):
    put("x.dat", encode(SAVED[form]))
    draws = load(["N[1,2]", "M"], file="x.dat")
    assert {name: list(x) for name, x in draws.columns.items()} == {"N[1,2]": [1500.5, -2], "M": [0.25, 0.001]}
    assert (len(draws.names), draws.notes, draws.warnings, draws.draw) == (2, (), (), None)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a;b\n1,234;5\n2,345;6\n", "line 2: a is '1,234', where the ',' may be a decimal mark"),
        ("a;b\n0,5;5\n0,7;6\n1.234;7\n", "line 4: a is '1.234'"),
        ("a,b\n1,2\n1_0,3\n", "line 3: a is '1_0', which is not a number"),
        ("a,b\n1,2\n3,inf\n", "line 3: b is infinite"),
        ("a,b\n1,2\n#N/A,3\n4,5\n,6\n", r"line 3: a is missing \(likewise line 5\).*drop_missing"),
        ("a,b\nNA,NA\n1,2\n3,4\n", "line 2: a is missing"),
        ("a,b,c\n1,2,3\n4,5\n6,7,8\n", "line 3: has 2 cells"),
        ("a,b\n1,2\n3,4\n5,6,7\n", "line 4: has 3 cells"),
        ("a,b\n0.5,1.5,2.5\n3.5,4.5,5.5\n", "line 2: has 3 cells"),
        ("1.5 2.5\n1.5 2.5 3.5\n4.5 5.5 6.5\n", "line 1: has 2 cells"),
        (",a,b\n1,1.5,2\n2,2.5,4\nMean,2,3\n", "line 4: is a row of 'Mean'"),
        ("a,a\n1,2\n3,4\n", "more than one column could be a"),
        ("a,b\n12,5,3\n17,25,4\n", "line 2: has 3 cells.*needs quotes"),
        ("a,b\n", "holds no draws"),
    ],
)
def test_a_doubtful_table_is_refused_with_its_line(put, load, text, message):
    put("x.csv", text)
    with pytest.raises(InputError, match=message):
        load(file="x.csv")


@pytest.mark.parametrize(("decimal", "value"), [(",", 1.234), (".", 1234)])
def test_a_stated_decimal_mark_settles_the_doubt(put, load, decimal, value):
    put("x.csv", "a;b\n1,234;5\n2,345;6\n")
    assert load(file="x.csv", decimal=decimal).columns["a"][0] == value


def test_a_stated_code_page_spells_the_names(put, load):
    put("x.csv", "łosoś,b\n1,2\n".encode("cp1250"))
    assert load(file="x.csv", encoding="cp1250").names == ("łosoś", "b")


@pytest.mark.parametrize("header", ["1984,1985,1986", "0,1,2", "draw,1990,2000"])
def test_years_and_ages_can_be_the_header(put, load, header):
    put("x.csv", f"{header}\n1,20.5,7\n2,30.5,9\n")
    draws = load(file="x.csv")
    assert (draws.count, draws.names[-1]) == (2, header.split(",")[-1])


def test_a_column_that_is_not_wanted_may_hold_anything(put, load):
    put("x.csv", 'a,remark,b\n1,fine,NA\n2,"odd, this",inf\n')
    assert load(["a"], file="x.csv").columns["a"].tolist() == [1, 2]


def test_a_row_that_a_killed_run_cut_off_is_left_out_and_reported(put, load):
    put("x.csv", "a,b,c\n1,2,3\n4,5,6\n7,8")
    draws = load(file="x.csv")
    assert draws.count == 2
    assert "x.csv, line 4: the file is cut off" in draws.warnings[0]


def test_a_samplers_last_number_that_lost_digits_is_not_used(put, load):
    put("x.mcmc", "a b\n1 1.25e+006\n2 1.35e+006\n3 1.45e+0")
    assert load(file="x.mcmc").columns["b"].tolist() == [1.25e6, 1.35e6]


def test_mceval_text_loses_optimiser_rows_and_lists_its_runs(put, load):
    put("x.mcmc", "a b\n9 9\na b\n1 2\n3 4\na b\n5 6\n7 8\n")
    with pytest.raises(InputError, match="several runs: run 1, run 2"):
        load(file="x.mcmc")
    draws = load(file="x.mcmc", object="run 2")
    assert draws.columns["a"].tolist() == [5, 7]
    assert "1 row left out" in draws.warnings[0]


@pytest.mark.parametrize(
    ("text", "chain", "draw"),
    [
        ("x\n5\n6\n", None, None),
        ("Draw,x\n10,5\n20,6\n", [1, 1], [10, 20]),
        ("chain,x\nb,5\na,6\nb,7\n", [1, 2, 1], [1, 1, 2]),
        (".chain,.iteration,.draw,x\n1,1,1,5\n2,1,2,6\n", [1, 2], [1, 1]),
        ("iter,x\n1,5.5\n2,6.5\n1,7.5\n2,8.5\n", [1, 1, 2, 2], [1, 2, 1, 2]),
        ("draw,x\n3,5\n3,5\n7,6\n", None, None),
    ],
)
def test_the_order_of_draws_is_known_only_where_the_table_gives_it(put, load, text, chain, draw):
    put("x.csv", text)
    draws = load(file="x.csv")
    assert draws.names == ("x",)
    assert [None if each is None else each.tolist() for each in (draws.chain, draws.draw)] == [chain, draw]


def test_lines_are_still_right_past_the_first_block(put, load):
    values = np.arange(90_000) / 7
    put("x.csv", "a,b\n" + "".join(f"{value!r},1\n" for value in values.tolist()))
    draws = load(["a"], file="x.csv")
    assert np.array_equal(draws.columns["a"], values)
    assert draws.where("a", 89_999).endswith("x.csv, line 90001")


def test_a_workbook_lists_its_sheets_of_numbers_and_keeps_row_numbers(tmp_path, load):
    book = openpyxl.Workbook()
    book.active.append(["Notes on the runs"])
    for title, value in [("base", 1.234), ("high M", "0,5")]:
        sheet = book.create_sheet(title)
        for row in [["Posterior draws"], [], [None, "a", "b"], [None, value, 2], [None, 3, None], [None, 4, 5]]:
            sheet.append(row)
    book.save(tmp_path / "x.xlsx")
    with pytest.raises(InputError, match="several sheets with numbers: base, high M"):
        load(file="x.xlsx")
    assert load(["a"], file="x.xlsx", object="base").columns["a"].tolist() == [1.234, 3, 4]
    assert load(["a"], file="x.xlsx", object="High M").columns["a"].tolist() == [0.5, 3, 4]
    with pytest.raises(InputError, match="line 5: b is missing"):
        load(file="x.xlsx", object="base")


@pytest.mark.parametrize("text", ["a,b,c\n1,2,3\n4,5,7\n", "a b\n1990 2000\n1991 35\n"])
def test_a_first_row_that_looks_like_labels_is_data_under_a_header_of_words(put, load, text):
    put("x.csv", text)
    assert load(["a", "b"], file="x.csv").count == 2


def test_rows_of_three_digit_numbers_are_not_read_as_thousands(tmp_path):
    from riskproj import read_draws

    (tmp_path / "numbers.txt").write_text("1000 500 250\n500 250 125\n", encoding="utf-8")
    assert read_draws(tmp_path / "numbers.txt").to_numpy().tolist() == [[1000, 500, 250], [500, 250, 125]]
