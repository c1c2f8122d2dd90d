import numpy as np
import pandas as pd
import pytest

from riskproj.mse import simulate
from riskproj.mse.statistics import Biomass, Group, catch_change, statistics
from riskproj.risk.weights import Layout, Weights


def equal(count):
    return Weights(np.ones(count), Layout(count))


def test_the_yearly_change_stays_finite_through_a_closure():
    catch = np.array([[100.0, 100, 0], [120, 0, 0], [80, 50, 0]])
    assert catch_change(catch) == pytest.approx([30 / 100, 75 / 50, 0])


def test_the_worst_tenth_is_those_whose_biomass_comes_lowest_against_their_own_threshold():
    threshold = np.arange(1.0, 21)  # so the last two of twenty are the worst
    counts = np.array([[5.0], [30], [40]]) * np.ones(20)
    biomass = {"low": Biomass(counts, counts[0], threshold, np.full(20, 80.0), years=2, is_repeat=False)}
    series = {"catch_t": np.array([threshold, 3 * threshold])}
    found = {name: (a.value, w.value) for name, _, a, w in statistics(equal(20), series, {}, biomass)}
    assert found["mean_catch_t"] == pytest.approx((21, 39))
    assert found["median_catch_t"][1] == pytest.approx((20 + 57) / 2)
    assert found["lowest_to_threshold"][1] == pytest.approx((30 / 19 + 30 / 20) / 2)
    assert [found[name][0] for name in ("lowest_to_start", "final_to_start", "final_to_capacity")] == [6, 8, 0.5]


def test_stated_errors_match_the_scatter_of_repeated_samples():
    random, estimates = np.random.default_rng(3), []
    for _ in range(400):
        rank = random.normal(size=1000)
        series = rank + random.normal(size=(4, 1000))  # years of one trajectory are alike
        weights = Weights(random.uniform(0.2, 1, 1000), Layout(1000))
        groups = Group.everyone(weights), Group.lowest(weights, rank)
        estimates.append([each for group in groups for each in (group.mean(rank), group.median(series))])
    values, errors = np.transpose(estimates, (2, 1, 0))
    assert errors.mean(axis=1) == pytest.approx(values.std(axis=1), rel=0.12)
    assert values[2].mean() == pytest.approx(-1.755, abs=0.01)  # the mean of a normal's lowest tenth


@pytest.mark.parametrize("nothing", [0, 1e-300])
def test_a_ratio_to_nothing_is_null(toy, cli, nothing):
    rows = cli("mse", toy(draws=20), "--set", f"models.toy.capacity={nothing}", "--json").json["statistics"]
    assert {row["value"] for row in rows if row["statistic"] == "final_to_capacity"} == {None}


def test_trajectories_of_one_draw_do_not_count_as_independent(toy, pick):
    steady = {"models.toy.change": {"recruitment.steady.sigma": 0}}
    once, often = (simulate(toy(), changes=steady | {"trajectories_per_draw": n}) for n in (1, 120))
    expected, found = (pick(each, "final_biomass_t", rule="no catch") for each in (once, often))
    assert (found.value, found.se) == pytest.approx((expected.value, expected.se))
    assert len(often.trajectories) == 2 * 3 * 10  # rules, examples and years, though they lie in two blocks


def test_sardine_carries_the_weights_of_the_anchovy_draws_that_it_meets(root, tmp_path, pick):
    anchovy = pd.read_parquet(root / "chains/anchovy-2007.parquet")
    anchovy.assign(log_weight=np.where(anchovy.index == 7, 0.0, -1000)).to_parquet(tmp_path / "one.parquet")
    changes = {"anchovy.draws": str(tmp_path / "one.parquet"), "rules.OMP-04": None, "trajectories_per_draw": 1}
    found = simulate(root / "analyses/omp08-mse.toml", changes=changes)
    assert [each.effective_draws for each in found.basis] == [1, 1]
    log = found.to_frame("trajectories").query("rule == 'OMP-08' and stock == 'sardine'")
    assert pick(found, "mean_bycatch_t", rule="OMP-08").value == pytest.approx(log["bycatch_t"].mean())
    assert any("a few draws carry" in each for each in found.warnings)
