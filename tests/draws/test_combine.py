import pytest

from riskproj.errors import InputError


@pytest.mark.parametrize("settings", [{"file": "c*.csv"}, {"file": "."}, {"chains": ["c2.csv", "c10.csv"]}])
def test_chains_are_stacked_by_column_name_and_each_loses_its_burn_in(put, load, settings):
    put("c2.csv", "a,b\n9,9\n1,2\n")
    put("c10.csv", "B,A\n8,8\n4,3\n6,5\n")
    draws = load(**settings, burn_in=1)
    assert (draws.columns["a"].tolist(), draws.chain.tolist()) == ([1, 3, 5], [1, 2, 2])
    assert draws.where("a", 2).endswith("c10.csv, line 4")


def test_a_copied_chain_is_reported(put, load):
    for name in ("c1.csv", "c1 - Copy.csv"):
        put(name, "a\n1\n2\n")
    assert "count twice" in load(file=".").warnings[0]


def test_a_join_matches_chain_and_iteration_whatever_the_order_of_rows(put, load):
    put("a.csv", "chain,draw,a\n1,1,11\n1,2,12\n2,1,21\n")
    put("b.csv", "chain,draw,b\n2,1,21\n2,2,22\n1,1,11\n")
    draws = load(join=["a.csv", "b.csv"])
    assert draws.columns["a"].tolist() == draws.columns["b"].tolist() == [11, 21]
    assert draws.where("b", 0).endswith("b.csv, line 4")


def test_files_without_names_join_by_row_and_map_by_their_own_positions(put, load):
    put("a.mcst", "1.5 2.5\n3.5 4.5\n")
    put("b.mcrt", "5.5 6.5\n7.5 8.5\n")
    draws = load(["r"], join=["a.mcst", "b.mcrt"], map=[{"file": "b.mcrt", "columns": 2, "to": "r"}])
    assert draws.columns["r"].tolist() == [6.5, 8.5]


@pytest.mark.parametrize(
    ("key", "second", "message"),
    [
        ("join", "b\n1\n2\n3\n", "equally many rows"),
        ("join", "draw,b\n7,1\n8,2\n", "no iteration in common"),
        ("join", "draw,b\n0,1\n1,2\n", "one counts draws from 0, the other from 1"),
        ("join", "draw,a\n1,1\n2,2\n", "more than one column could be a"),
        ("chains", "draw,b\n1,1\n2,2\n", "not a chain of the same run"),
        ("chains", "a,log_weight\n1,0\n", "a.csv: has no log_weight"),
    ],
)
def test_files_that_do_not_belong_together_are_refused(put, load, key, second, message):
    put("a.csv", "draw,a\n1,5\n2,6\n")
    put("b.csv", second)
    with pytest.raises(InputError, match=message):
        load(**{key: ["a.csv", "b.csv"]})
