"""Several invented stocks under general rules, and trade-offs between any two yields."""

import re

import numpy as np
import pandas as pd
import pytest

from riskproj.errors import InputError
from riskproj.mse import simulate
from riskproj.report.mse.sentences import findings

TWO_STOCKS = """
format = 1
years = 10

[stocks.dab]
analysis = "model.toml"
risk = "low"
accepted_risk = 0.3
survey = { on = "2000-11", of = "adults", cv = 0 }

[stocks.ling]
analysis = "model.toml"
draws = "ling.csv"
risk = "low"
accepted_risk = 0.3
survey = { on = "2000-11", of = "adults", cv = 0 }

[rules.both.stocks]
dab = { kind = "constant_harvest_rate", parameters = { harvest_rate = 0.2 } }
ling = { kind = "ramp", parameters = { harvest_rate = 0.1, upper_t = 1000 } }
"""
STEADY = {f"stocks.{name}.change": {"recruitment.steady.sigma": 0} for name in ("dab", "ling")}
GRID = {
    f"trade_off.{name}": {"parameter": f"{name}.harvest_rate", "between": [0, 0.75], "points": 4}
    for name in ("dab", "ling")
}
SURVIVAL = np.exp(-0.5)


def equilibrium_t(size, rate):
    """B = R s (20 + 30 q / (1 − q)), with s = exp(−M) and q = s (1 − h exp(M / 2))."""
    adults = SURVIVAL * (1 - rate * np.exp(0.25))
    return 10_000 * size * SURVIVAL * (20 + 30 * adults / (1 - adults))


@pytest.fixture
def two_stocks(toy):
    """Ling is the same fish as dab, but 1.2 times as many, and has another number of draws."""
    path = toy(draws=2, size=1.0)
    pd.DataFrame({"size": [1.2] * 3}).to_csv(path.with_name("ling.csv"), index=False)
    path.write_text(TWO_STOCKS, encoding="utf-8")
    return path


def test_each_stock_settles_at_the_equilibrium_of_its_own_rule(two_stocks, pick):
    found = simulate(two_stocks, changes=STEADY)
    assert [(each.stock, each.draws) for each in found.basis] == [("dab", 2), ("ling", 3)]
    for stock, size, rate in (("dab", 1, 0.2), ("ling", 1.2, 0.1)):
        final_t = pick(found, "final_biomass_t", rule="both", stock=stock).value
        assert final_t == pytest.approx(equilibrium_t(size, rate), rel=1e-3)


def test_the_corner_is_where_each_stocks_equilibrium_is_its_threshold(two_stocks, cli, tmp_path):
    found = simulate(two_stocks, changes=STEADY | GRID)
    corner = found.to_dict()["trade_off"]["curve"]["corner"]
    for stock, size in (("dab", 1), ("ling", 1.2)):
        rate = corner[f"{stock}_value"]
        assert equilibrium_t(size, rate) >= 170_000 > equilibrium_t(size, rate + 0.25 / 64)
    assert re.search(r"t of dab catch and [\d,]+ t of ling catch", findings(found)[0])


def test_stocks_share_no_random_numbers_and_their_order_is_immaterial(two_stocks, pick):
    same = {"stocks.ling.draws": "draws.csv", "trajectories_per_draw": 20}
    first = simulate(two_stocks, changes=same)
    text = two_stocks.read_text("utf-8").split("\n\n")
    two_stocks.write_text("\n\n".join([text[0], text[2], text[1], text[3]]), "utf-8")
    finals = [
        [pick(found, "final_biomass_t", rule="no catch", stock=stock).value for stock in ("dab", "ling")]
        for found in (first, simulate(two_stocks, changes=same))
    ]
    assert finals[0] == finals[1] and finals[0][0] != finals[0][1]


def test_a_stock_may_stand_beside_rival_models_with_a_function_of_its_own(toy, pick):
    more = '[stocks.dab]\nanalysis = "model.toml"\nrisk = "low"\nsurvey = { on = "2000-11", of = "adults", cv = 0 }\n'
    alone = pick(simulate(toy(draws=9)), "mean_catch_t", rule="share").value
    path = toy(f'{more}[rules.share.stocks.dab]\nkind = "python"\n', draws=9)
    found = simulate(path, rules={"share.dab": lambda survey_t, previous_tac_t: 700.0})
    catches = [pick(found, "mean_catch_t", rule="share", stock=stock).value for stock in ("stock", "dab")]
    assert catches == pytest.approx([alone, 700])


def test_a_trade_off_can_be_between_two_areas_of_one_stock(toy, pick):
    def axis(area, risk):
        return {
            "parameter": f"{area}.harvest_rate",
            "between": [0, 0.7],
            "points": 3,
            "yield": f"catch_t.{area}",
        } | risk

    changes = {"rules.share.areas": {"west": {"share": 0.3}, "south": {"share": 0.7}}}
    changes["trade_off"] = {"south": axis("south", {}), "west": axis("west", {"risk": "west", "accepted_risk": 0.5})}
    found = simulate(toy(two_areas=True, draws=50), changes=changes)
    for area, risk, side in zip(("south", "west"), ("low", "west"), found.trade_off.curve.corner, strict=True):
        assert side.catch_t == pytest.approx(pick(found, "mean_catch_t", rule="share (corner)", of=area).value)
        assert side.risk == pick(found, "risk", rule="share (corner)", of=risk).value


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"rules.both.stocks.ling": None}, "rules.both: the table 'stocks.ling' is missing"),
        ({"rules.both.stocks.lign": {"kind": "ramp"}}, "did you mean 'ling'"),
        ({"rules.both.kind": "ramp"}, "each stock's rule goes under"),
        ({"rules.both.stocks.dab.parameters.harvest_rate": 2}, "rules.both.stocks.dab.parameters"),
        ({"rules.both.stocks.dab": {"kind": "omp08"}}, "for the stock of .models. alone"),
        ({"tune": [{"parameter": "harvest_rate", "between": [0, 1]}]}, "as in 'dab.harvest_rate'"),
        (GRID | {"trade_off.ling.stock": "dab"}, "have the same yield"),
        (GRID | {"trade_off.ling.yield": "catch"}, "trade_off.ling.yield: there is no yield 'catch'"),
        (GRID | {"trade_off.ling.parameter": "dab.harvest_rate"}, "both of its tables vary"),
        (GRID | {"trade_off.ling.points": 1}, "trade_off.ling.points: should be"),
        ({"trade_off.dab": GRID["trade_off.dab"]}, "needs two tables"),
    ],
)
def test_a_file_of_several_stocks_is_refused_by_place(two_stocks, changes, message):
    with pytest.raises(InputError, match=message):
        simulate(two_stocks, changes=changes)


def test_only_the_pelagic_procedure_knows_the_species(root):
    files = [path for folder in ("mse", "report/mse") for path in (root / "riskproj" / folder).rglob("*.[ph]*")]
    sources = [path for path in files if path.suffix in (".py", ".html")]
    knowing = {path.parent.name for path in sources if re.search("(?i)sardine|anchovy", path.read_text("utf-8"))}
    assert knowing == {"pelagic"}
