import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from riskproj.draws.normal import generator, normal_draws
from riskproj.errors import InputError

INLINE = {"names": ["a", "b"], "mean": [1, 20], "covariance": [[0.04], [-0.3, 9]]}


def made(mean, covariance, count=100_000, seed=1):
    return normal_draws(np.array(mean, float), np.array(covariance, float), count, generator(seed), "fit")


def test_draws_have_the_mean_and_covariance_whatever_their_units():
    sd, correlation = np.array([1e-6, 1, 1e9]), np.array([[1, 0.8, -0.3], [0.8, 1, 0], [-0.3, 0, 1]])
    draws = made(5 * sd, correlation * np.outer(sd, sd))
    assert_allclose(draws.values.mean(axis=0), 5 * sd, rtol=0.003)
    assert_allclose(np.cov(draws.values.T / sd[:, None]), correlation, atol=0.015)
    assert draws.notes == ()


def test_a_singular_covariance_keeps_its_exact_relations():
    draws = made([1, 2, 3, 7], [[1, 0, 1, 0], [0, 4, 4, 0], [1, 4, 5, 0], [0, 0, 0, 0]], 100)
    a, b, total, fixed = draws.values.T
    assert_allclose(total, a + b, atol=1e-12)
    assert (set(fixed), draws.notes) == ({7}, ())


def test_a_negative_eigenvalue_is_set_to_zero_and_reported():
    # Three equal correlations r have the eigenvalue 1 + 2r, so cannot be below -0.5.
    draws = made([0, 0, 0], 1.6 * np.eye(3) - 0.6)
    assert_allclose(np.cov(draws.values.T), 1.5 * np.eye(3) - 0.5, atol=0.015)
    assert (draws.negative_eigenvalues, draws.largest_change) == (1, pytest.approx(0.1))
    assert "1 negative eigenvalue, set to zero" in draws.notes[0]


def test_a_seed_repeats_its_draws_but_not_the_numbers_of_a_projection():
    first, again, other = (made([0], [[1]], 5, seed).values.ravel() for seed in (1, 1, 2))
    assert_array_equal(first, again)
    assert not {*first} & {*other, *np.random.default_rng(1).standard_normal(5)}


@pytest.mark.parametrize("covariance", [[[1, 0], [0, -1]], [[1, np.nan], [np.nan, 1]], [[1, 0.5], [0, 1]]])
def test_what_is_no_covariance_is_refused(covariance):
    with pytest.raises(InputError, match=r"^fit: "):
        made([0, 0], covariance)


@pytest.mark.parametrize(
    "table",
    [
        "name,mean,a,b\na,1,0.04,-0.3\nb,20,-0.3,9\n",
        "name,mean,a,b\na,1,0.04,\nb,20,-0.3,9\n",
        "\ufeffName;Mean;SD;b;a\r\na;1;0,2;-0,5;1\r\nb;20;3;1;\r\n",
    ],
)
def test_a_table_gives_the_same_draws_as_the_analysis_file(put, load, table):
    put("fit.csv", table)
    draws, inline = load(normal={"file": "fit.csv"}), load(normal=INLINE)
    assert_allclose(np.cov(draws.columns["a"], draws.columns["b"]), [[0.04, -0.3], [-0.3, 9]], rtol=0.05)
    assert_allclose(draws.columns["b"], inline.columns["b"])
    assert (draws.count, draws.draw, draws.warnings) == (10_000, None, ())
    assert "normal approximation" in draws.notice


def test_a_quantity_on_the_log_scale_has_the_median_exp_of_its_mean(load):
    normal = {"names": ["N[1]", "m"], "mean": [2, 0.2], "sd": [0.5, 0], "log": ["N[*]"]}
    draws = load(normal=normal, map=[{"from": "N[{age}]", "to": "numbers.{age}", "unit": "millions"}])
    assert_allclose(np.quantile(draws.columns["numbers.1"], [0.5, 0.8413]), np.exp([2, 2.5]) / 1000, rtol=0.03)
    assert set(draws.columns["m"]) == {0.2}
    assert "with no correlation" in draws.notice


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"mean": [1]}, "'mean' has 1 entries, but 'names' has 2"),
        ({"sd": [1, 1]}, "either 'covariance', or 'sd'"),
        ({"file": "x.csv"}, "either 'file', or 'names'"),
        ({"names": ["a", "a"]}, "'a' is empty or comes twice"),
        ({"covariance": [[1, 0], [1]]}, "row 2 of the matrix has 1 values"),
        ({"covariance": [[1], [0, -1]]}, "b with itself is -1, but a variance cannot be negative"),
        ({"covariance": [[1, 0.5], [0.2, 1]]}, "a with b is 0.5, but is different across the diagonal"),
        ({"covariance": [[1], [3, 4]]}, "a with b is 3, which is past a correlation of 1"),
        ({"covariance": [], "sd": [1, -2]}, "the sd of b is -2"),
        ({"covariance": [], "sd": [1, 2], "correlation": [[1], [0, 4]]}, "b with itself is 4, but must be 1"),
        ({"log": ["c"]}, "log: no quantity is named 'c'"),
        ({"log": True, "mean": [1, 5000]}, "b is under 'log', but its draws reach exp"),
        ({"names": [*"abc"], "mean": [0] * 3, "covariance": [[1], [0.9, 1], [0.9, -0.9, 1]]}, "contradict"),
    ],
)
def test_faulty_estimates_are_refused_by_name(load, change, message):
    with pytest.raises(InputError, match=rf"a.toml, .*normal.*{message}"):
        load(normal=INLINE | change)


def test_a_table_with_a_column_of_unknown_meaning_is_refused(put, load):
    put("fit.csv", "name,mean,sd,cv\na,1,0.1,0.1\n")
    with pytest.raises(
        InputError, match=r"fit.csv: has a column of numbers that is not name, mean, sd or a row's name: cv"
    ):
        load(normal={"file": "fit.csv"})
    put("fit.csv", "name,mean,sd,origin\na,1,0.1,survey\n")
    assert "columns of text left out: origin" in load(normal={"file": "fit.csv"}).notes
