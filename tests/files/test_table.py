import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from riskproj.errors import InputError
from riskproj.files.numerals import Marks
from riskproj.files.table import read_table


@pytest.fixture
def table(tmp_path):
    def read(text):
        (tmp_path / "t.csv").write_bytes(text.encode())
        return read_table(tmp_path / "t.csv")

    return read


@pytest.mark.parametrize(
    "text",
    [
        "year,area,total_t,cv\n1984,west coast,36453,\n1985,south,1234567,0.46\n",
        'Year,Area,Total t,CV\n1984,west coast,"36,453",NA\n1985,south,"1,234,567",0.46\n',
        "November survey\n\nyear;area;total_t;cv\n1984;west coast;36 453;\n1985;south;1 234 567;0,46\n",
        "year\tarea\ttotal_t\tcv\n1984\twest coast\t36453\n1985\tsouth\t1234567\t0.46\nSource: a report\n",
        'year area total_t cv\n1984 "west coast" 36453 NA\n# revised\n1985 south 1234567 .46\n',
    ],
)
def test_text_columns_and_empty_cells_survive_every_dialect(table, text):
    found = table(text)
    assert found.integers("year").tolist() == [1984, 1985]
    assert found.text("area") == ("west coast", "south")
    assert found.numbers("total_t").tolist() == [36453, 1234567]
    np.testing.assert_equal(found.numbers("cv", allow_missing=True), [np.nan, 0.46])


def test_every_bad_cell_of_a_column_is_named_with_its_line(table):
    with pytest.raises(InputError) as refusal:
        table("# note\nyear,t\n1984,5\n\n1985,\n1986,about 7\n").numbers("t")
    causes = [problem.partition("t.csv, ")[2] for problem in refusal.value.problems]
    assert causes == ["line 5: t is missing", "line 6: t is 'about 7', which is not a number"]


def test_a_last_row_with_only_its_label_is_not_taken_for_a_footnote(table):
    assert table("area,t\nwest,5\nsouth,\n").text("area") == ("west", "south")


def test_a_wrong_name_gets_the_nearest_right_one(table):
    with pytest.raises(InputError, match="did you mean 'total_t'"):
        table("year,total_t\n1984,5\n").numbers("total")


@given(st.floats(allow_nan=False))
def test_any_float_is_read_back_exactly_with_either_decimal_mark(value):
    assert Marks(".").number(repr(value)) == Marks(",").number(repr(value).replace(".", ",")) == value


@pytest.mark.parametrize("text", ["area,t\nwest,n.a.\nsouth,3\n", "area;t;note\nwest;n.a.;x\nsouth;3,5;y\n"])
def test_a_first_row_with_no_numbers_is_named_as_the_cause_of_a_missing_column(table, text):
    with pytest.raises(InputError, match=r"line 2: t is 'n\.a\.'; a row with no numbers is taken for the header"):
        table(text).numbers("t")


def test_a_title_as_wide_as_the_table_is_still_passed_over(table):
    assert table("Cod survey,May\narea,t\nwest,2\nsouth,3\n").numbers("t").tolist() == [2, 3]
