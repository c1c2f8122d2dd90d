"""Facts that must hold for any analysis, tried on generated ones that mix all the engine's features."""

import copy
import csv
import io
import re
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from riskproj.analysis.questions.frames import flat
from riskproj.analysis.questions.years import projection, yearly_question
from riskproj.analysis.results.run import find_all
from riskproj.analysis.study.loading import build
from riskproj.report.common.records import tables
from riskproj.report.common.spreadsheets import csv_bytes
from riskproj.report.run.records import run_records
from riskproj.report.run.terminal import run_text

YEARS = (2025, 2026, 2027)
DRAWS = 7


class Generated:
    """A stock of about 100,000 t in `data`, with its `draws`. The variable x is the catch of 2026."""

    def __init__(self, seed, components=None, continuous=False, closed=False):
        self.rng = rng = np.random.default_rng(seed)
        self.closed, youngest = closed, self.pick(0, 1)
        self.ages = range(youngest, youngest + self.pick(3, 5))
        self.names = [f"c{n}" for n in range(components or self.pick(1, 2, 3))] if components != 1 else ["stock"]
        self.seasons = self.pick([12], [6, 6], [3, 4, 5])
        self.timing = "continuous" if continuous else self.pick(*["pulse", "continuous"] * 3, "monthly")
        size = 1 / len(self.ages) / len(self.names)
        self.draws = {f"numbers.{c}.{a}": size * rng.lognormal(0, 0.3, DRAWS) for c in self.names for a in self.ages}
        self.draws |= {"trigger_t": rng.uniform(4e4, 1.5e5, DRAWS), "h": rng.uniform(0.5, 0.9, DRAWS)}
        self.data = {
            "format": 1,
            "variables": {"x": {"unset": True}, "m": 1.0},
            "simulation": {"trajectories_per_draw": 3, "seed": seed},
            "stock": {
                "components": self.names,
                "ages": [youngest, self.ages[-1]],
                "start": "2025-01",
                "end": "2028-01",
                "seasons": self.seasons,
                "mortality": 0 if closed else "mortality",
                "weight": self.weights(),
                "mean_f_ages": f"{youngest + 1}+",
            },
            "at_age": {"mortality": {"by_season": [self.by_age(0.1, 0.5) for _ in self.seasons], "times": "m"}},
            "fleets": {name: self.fleet(name) for name in ("trawl", "line")},
            "biomass": {"spawners": {"maturity": [0, *self.by_age(0.5, 1)[1:]]}, "all": {}},
            "recruitment": {"r": self.recruitment()},
            "rules": {"r": self.rule()},
            "recruits": self.recruits(),
            "movement": self.movements(),
            "survival": [{"on": "2026-01", "log_sd": 0.1, "bias_correction": True}] * (not closed),
            "catch": [*(self.catch(year) for year in YEARS), self.catch(2026, {"tonnes": "x", "replaces": True})],
            "risks": {"low": {"on": "2027-01", "of": "spawners", "below": {"on": "2025-01", "times": 0.5}}},
            "limit": {"risk": "low", "solve": "x"},
            "years": {"spawners": "all", "below": 9e4, "tables": ["fleets", "recruits"]},
        }
        self.data["at_age"] |= {
            name: {"by_season": [self.by_age(0.2, 1) for _ in self.seasons], "random_walk": {"sd": 0.1}}
            for name in self.data["fleets"]
        }

    def pick(self, *options):
        return options[self.rng.integers(len(options))]

    def by_age(self, low, high):
        return self.rng.uniform(low, high, len(self.ages)).tolist()

    def weights(self):
        return [100.0] * len(self.ages) if self.closed else sorted(self.by_age(50, 150))

    def fleet(self, name):
        discards = {"retention": self.by_age(0.5, 1), "discard_mortality": 0.6, "discard_weight": self.weights()}
        return {"selectivity": name, "weight": self.weights(), **self.pick({}, discards)}

    def recruitment(self):
        error = self.pick(
            {"sigma": 0.5, "bias_correction": True, "autocorrelation": 0.4}, {"ratios": {"values": [0.5, 2]}}
        )
        steep = {"spawners": "spawners", "steepness": "h", "r0": 0.3, "b0": 1.2e5, **error}
        return self.pick(
            {"kind": "beverton_holt", **steep},
            {"kind": "shepherd", "c": 1.3, **steep},
            {"kind": "hockey_stick", "spawners": "spawners", "a": 0.3, "b": "trigger_t", **error},
            {"kind": "interpolate", "history": {"values": [0.1, 0.2, 0.6]}},
        )

    def rule(self):
        limits = self.pick({}, {"max_rise": 0.1, "max_drop": 0.1})
        kind, top = self.pick(
            ("ramp", "harvest_rate"), ("f_ramp", "fishing_mortality"), ("f_ramp", "mean_fishing_mortality")
        )
        parameters = {top: 0.15, "upper_t": "trigger_t", **limits}
        return {"kind": kind, "of": "spawners", "parameters": parameters, "every": self.pick(1, 2)}

    def recruits(self):
        months = [1, *np.cumsum(self.seasons[:-1]) + 1][: self.pick(1, 2)]
        shares = self.rng.dirichlet(np.ones(len(months) * len(self.names))).reshape(len(months), -1).tolist()
        return [
            {
                "on": f"2026-{month:02d}",
                "every_year_until": "2027-12",
                "model": "r",
                "shares": dict(zip(self.names, row, strict=True)),
            }
            for month, row in zip(months, shares, strict=True)
        ]

    def movements(self):
        pairs = [(a, b) for a in self.names for b in self.names if a != b and self.pick(True, False)]
        return [
            {"on": "2026-01", "every_year_until": "2027-01", "from": a, "to": b, "share": self.by_age(0, 0.3)}
            for a, b in pairs
        ]

    def catch(self, year, amount=None):
        quota = {"counts": self.pick("dead", "landings"), "split": self.pick("effort", "catch")}
        by_rule = {"rule": "r", "counts": "dead"}
        amount = amount and amount | quota
        amount = amount or self.pick(
            {"tonnes": 1.2e4, **quota},
            {"billions": 0.1, **quota},
            {"fishing_mortality": 0.2},
            {"mean_fishing_mortality": 0.15},
            {"mean_fishing_mortality": 0.15, "met_by": "median" if year == 2025 else "each"},
            {"leaves": {"of": "all", "level": 7e4}},
            by_rule,
            by_rule,
        )
        seasonal = self.timing != "monthly" and self.pick(True, False)
        shares = {
            name: self.rng.uniform(1, 3, len(self.seasons)).tolist() if seasonal else self.rng.uniform(1, 3)
            for name in ("trawl", "line")
        }
        return {
            "months": [f"{year}-01", f"{year}-12"],
            "timing": self.timing,
            "components": "all",
            "fleets": shares,
            **amount,
        }

    def study(self, **variables):
        return build(Path("generated.toml"), self.data, self.draws, variables, {})

    def changed(self):
        return copy.deepcopy(self)


def found(study):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        return find_all(study)


def totals(
    generated,
    fields=("spawners_t", "catch_t", "landings_t", "fishing_mortality", "mean_fishing_mortality"),
    **variables,
):
    study = generated.study(**variables)
    ahead = projection(study, {}, *next(study.answer([yearly_question(study, {})])))
    rows = [*ahead.records(), ahead.final_record()]
    return np.array(
        [row[name][statistic] for row in rows for name in fields if name in row for statistic in ("mean", "sd")]
    )


def close_to(expected):
    return approx(expected, rel=1e-7, abs=1e-5)


@pytest.mark.parametrize("seed", range(0, 6))
def test_two_equal_halves_are_the_whole_stock(seed):
    whole = Generated(seed, components=1)
    halves = whole.changed()
    halves.data["stock"]["components"] = ["a", "b"]
    halves.draws |= {
        name.replace("stock", half): each / 2 for name, each in whole.draws.items() for half in "ab" if "stock" in name
    }
    for table in halves.data["recruits"]:
        table["shares"] = dict.fromkeys("ab", table["shares"]["stock"] / 2)
    assert totals(halves) == close_to(totals(whole))


@pytest.mark.parametrize("seed", range(10, 16))
def test_a_continuous_catch_is_the_same_from_two_like_fleets(seed):
    one = Generated(seed, continuous=True)
    two = one.changed()
    two.data["fleets"]["twin"] = two.data["fleets"]["trawl"]
    for shares in (table["fleets"] for table in two.data["catch"]):
        shares["twin"], shares["trawl"] = (np.multiply(shares["trawl"], part).tolist() for part in (0.3, 0.7))
    assert totals(two, x=9000) == close_to(totals(one, x=9000))


@pytest.mark.parametrize("seed", range(20, 26))
def test_fish_are_conserved(seed):
    document = found(Generated(seed, closed=True).study()).to_dict()
    entered = 1e5 * sum(row["billions"]["mean"] for row in document["recruits"])
    start, end = document["years"][0]["spawners_t"]["mean"], document["final"]["spawners_t"]["mean"]
    for rows in (document["years"], document["fleets"]):
        assert start + entered - sum(row["catch_t"]["mean"] for row in rows) == approx(end)


def backwards(value):
    """Every table, and every list of tables, in the opposite order."""
    if isinstance(value, dict):
        return {key: backwards(each) for key, each in reversed(value.items())}
    return (
        [backwards(each) for each in reversed(value)]
        if value and isinstance(value, list) and isinstance(value[0], dict)
        else value
    )


@pytest.mark.parametrize("seed", range(30, 36))
def test_the_order_of_tables_and_components_is_immaterial(seed):
    forward = Generated(seed)
    reverse = forward.changed()
    reverse.data = backwards(forward.data)
    reverse.data["stock"]["components"] = forward.names[::-1]
    assert totals(reverse) == close_to(totals(forward))


@pytest.mark.parametrize("seed", range(40, 46))
def test_the_same_stock_in_other_units_gives_the_same_tonnes(seed):
    ours = Generated(seed)
    theirs = ours.changed()
    theirs.draws = {
        name.replace("numbers", "n"): each * 1e6 ** name.startswith("n") for name, each in ours.draws.items()
    }
    theirs.data["draws"] = {"map": [{"from": "n.{c}.{a}", "to": "numbers.{c}.{a}", "unit": "thousands"}]}
    lighter = ours.changed()  # a thousand times the fish, at a thousandth of the weight
    lighter.draws = {name: each * 1000 ** name.startswith("n") for name, each in ours.draws.items()}
    for table in (lighter.data["stock"], *lighter.data["fleets"].values()):
        table |= {key: [each / 1000 for each in table[key]] for key in ("weight", "discard_weight") if key in table}
    lighter.data["recruitment"]["r"]["times"] = 1000
    for table in (table for table in lighter.data["catch"] if "billions" in table):
        table["billions"] *= 1000
    expected = close_to(totals(ours))
    assert totals(theirs) == expected and totals(lighter) == expected


@pytest.mark.parametrize("seed", range(50, 56))
def test_a_scenario_gives_what_a_run_of_its_own_does(seed):
    generated = Generated(seed)
    alone = [totals(generated, ["catch_t"], m=m, x=x)[::2] for m in (0.5, 1) for x in (0, 9000)]
    generated.data["years"]["scenarios"] = {"m": [0.5, 1], "x": [0, 9000]}
    assert [row["catch_t"]["mean"] for row in found(generated.study()).to_dict()["decision_table"]] == close_to(
        np.ravel(alone)
    )


@pytest.mark.parametrize("seed", range(60, 65))
def test_a_limit_meets_its_risk_and_a_little_more_does_not(seed):
    generated = Generated(seed)
    generated.data["limit"]["added"] = 0.3
    [limit] = found(generated.study()).limits
    del generated.data["limit"]["added"]
    accepted = limit.risk_at_zero + 0.3
    if limit.status == "met":
        at, above = (found(generated.study(x=limit.value * each)).risks["low"].risk for each in (1, 1 + 1e-6))
        assert at <= accepted < above
    else:
        assert found(generated.study(x=1e9)).risks["low"].risk <= accepted


@pytest.mark.parametrize("seed", range(70, 71))
def test_the_size_of_a_block_changes_nothing(seed):
    generated = Generated(seed)
    generated.data["simulation"]["trajectories_per_draw"] = 300
    study = generated.study()
    small = replace(study, engine=replace(study.engine, block=2048))
    assert len(small.engine.blocks()) > len(study.engine.blocks())
    assert found(small).to_dict() == found(study).to_dict()


@pytest.mark.parametrize("seed", range(80, 82))
def test_json_csv_and_text_agree(seed):
    generated = Generated(seed)
    generated.data["years"]["scenarios"] = {"x": [9000]}
    results = found(generated.study())
    document, text = results.to_dict(), run_text(results)
    files = {
        table.name: list(csv.DictReader(io.StringIO(csv_bytes(table, None).decode("utf-8-sig"))))
        for table in tables(run_records(results))
    }
    for name in ("years", "decision_table", "fleets", "recruits"):
        for record, row in zip(document[name], files[name], strict=True):
            numbers = {key: value for key, value in flat(record).items() if isinstance(value, float)}
            assert {key: float(row[key]) for key in numbers} == approx(numbers)
    printed = [float(word.replace(",", "")) for word in re.findall(r"\d[\d,]*", text)]
    for record in (*document["years"], document["final"], document["decision_table"][0]["final"]):
        assert any(each == approx(record["spawners_t"]["median"], rel=0.005) for each in printed)
