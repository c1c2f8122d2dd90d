"""Each kind of slip is caught by whatever route it comes."""

import pytest
from pytest import approx

from riskproj import InputError

YEAR = '[[catch]]\nmonths = ["2025-01", "2025-12"]\n'
SEXES = '[stock]\ncomponents = ["f", "m"]\n'
ENTER = '[[recruits]]\non = "2026-01"\n'
CONSTANT = '[recruitment.{}]\nkind = "constant"\nsigma = 0\na = {}\n'
PAST = {f"s.{2018 + n}": [s] for n, s in enumerate((20, 40, 60))} | {f"r.{2018 + n}": [0.3] for n in range(5)}
FITTED = '[recruitment.r]\nkind = "hockey_stick"\nspawners = {}\nsigma = 0\n'
FITTED += 'fit = { spawners = "s", recruits = "r", years = [2018, 2020]%s }\n'


def test_components_that_each_toss_for_a_mixture_are_warned_of(ran):
    models = CONSTANT.format("low", 0.1) + CONSTANT.format("high", 0.5)

    def both(model):
        return ran(SEXES + models + "".join(f'{ENTER}component = "{each}"\nmodel = {model}\n' for each in "fm"))

    assert both("{ low = 0.5, high = 0.5 }").warned("recruits[1], recruits[2]", "deviation of its own")
    assert not both('"low"').warned("deviation")


def test_shares_of_a_year_class_written_as_a_ratio_are_warned_of(ran):
    def found(share):
        return ran(SEXES + CONSTANT.format("r", 0.1) + ENTER + f'model = "r"\nshares = {{ f = {share}, m = {share} }}')

    assert found(1).warned("recruits[1].shares", "2 year classes")
    assert not found(0.5).warned("shares")


def test_a_fit_needs_a_lag_where_its_recruits_enter_above_the_youngest_age(ran):
    def found(lag):
        stock = '[stock]\nages = [0, 2]\nstart_ages = "2"\nnumbers = 1\n'
        more = "past_spawners_t = { 2024 = 50000 }\n" + ENTER + 'model = "r"\nage = 2'
        return ran(stock + FITTED % lag + more, draws=PAST)

    assert found("").warned("recruitment.r.fit", "lag = 2")
    assert not found(", lag = 2").warned("lag")


def test_past_spawners_beside_a_fit_are_held_to_scale(ran):
    def found(tonnes):
        more = f'past_spawners_t = {{ 2024 = {tonnes} }}\n[[recruits]]\non = "2025-03"\nmodel = "r"'
        return ran(FITTED % ", lag = 1" + more, draws=PAST)

    assert found(90).warned("recruitment.r.past_spawners", "about 90 t")
    assert not found(90_000).warned("past_spawners")


def test_a_geometric_mean_is_not_lowered_in_silence(ran):
    model = '[recruitment.r]\nkind = "mean"\nmean = "geometric"\nhistory.values = [0.1, 0.4]\nsigma = 0.6\n'
    assert ran(ENTER + 'model = "r"\n' + model + "bias_correction = true").warned("recruitment.r", "median")
    assert not ran(ENTER + 'model = "r"\n' + model + "bias_correction = false").warned("median")


def test_recruits_that_enter_before_spawning_are_not_their_own_parents_in_silence(ran):
    def found(mature):
        text = '[stock]\nages = [0, 2]\nstart_ages = "1+"\n[recruitment.r]\nkind = "hockey_stick"\na = 1\nb = 1e5\n'
        text += f"sigma = 0\nspawners = {{ month = 6, maturity = [{mature}, 1, 1] }}\n"
        return ran(text + '[[recruits]]\non = "2025-01"\nmodel = "r"\nbefore_spawning = true')

    assert found(0.5).warned("recruits[1]", "own parents")
    assert not found(0).warned("own parents")


def test_a_survival_of_fish_that_have_yet_to_enter_is_warned_of(ran):
    def found(on):
        return ran(f'[[survival]]\non = "{on}"\nfactor = [0.5, 1, 1]\n[[recruits]]\non = "2025-06"\nbillions = 0.1')

    assert found("2025-06").warned("survival[1]", "recruits[1]")
    assert not found("2025-07").warned("survival[1]")


def test_independent_starting_errors_are_warned_of_in_any_component(ran):
    table = '[at_age.{}]\nvalues = 0.3\ncv = 0.3\nredraw = "trajectory"\n'
    text = SEXES + 'numbers = { f = "a", m = "b" }\n' + table.format("a") + "correlation = 1\n" + table.format("b")
    assert ran(text).warned("at_age.b", "average out") and not ran(text).warned("at_age.a")


def test_recruits_in_millions_are_seen_beside_a_large_plus_group(ran):
    def found(billions):  # 20 billion is only 20 times the stock, but 1,000 times a year class
        return ran("[stock]\nnumbers = [0.02, 0.02, 0.96]\n" + ENTER + f"billions = {billions}")

    assert found(20).warned("recruits[1].billions", "20 times")
    assert not found(0.2).warned("in billions?")


def test_a_lost_maturity_or_height_is_warned_of(ran):
    def found(*maturity):
        return ran('[years]\nspawners.maturity = "p"', draws={f"p.{age}": [p] for age, p in enumerate(maturity, 1)})

    assert found(0.5, 1, 0).warned("p.3 is zero in every draw")
    assert not found(0, 0, 1).warned("zero")
    assert ran(CONSTANT.format("r", '"r0"') + ENTER + 'model = "r"', draws={"r0": [0]}).warned("r0 is zero")


def test_rows_by_age_that_are_unread_or_hide_the_draws_are_warned_of(ran, tmp_path):
    (tmp_path / "ages.csv").write_text("name,year,age_1,X2,3+\nw,2024,50,50,50\nww,2025,90,90,90\n", encoding="utf-8")
    text = 'at_age_file = "ages.csv"\n[stock]\nweight = "w"\n'
    assert ran(text).warned("at_age_file", "ww", "passed over") and not ran(text).warned("draws' columns")
    assert ran(text, draws={"w": [100]}).warned("at_age_file", "not the draws' columns")


def test_a_member_in_the_wrong_unit_is_named(ran, tmp_path):
    (tmp_path / "a.csv").write_text("w\n100\n101\n102\n", encoding="utf-8")
    (tmp_path / "b.csv").write_text("w\n0.1\n", encoding="utf-8")
    found = ran('members = { a.draws = "a.csv", b.draws = "b.csv" }\n[stock]\nweight = "w"\n' + YEAR + "tonnes = 90")
    assert found.warned("members.b: ", "weights in kg") and not found.warned("members.a")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (ENTER + "billions = {}", "'billions' names no component"),
        (CONSTANT.format("r", 1) + ENTER + 'model = "r"\nshares = {}', "'shares' names no component"),
        ('[recruitment.r]\nkind = "stages"\nspawners = {}\nmodels = []\nthresholds = [1]', r"recruitment\.r\.models"),
        ('[at_age.x]\nvalues = 1\ncv = 0.1\nredraw = "year"\nmax = 1\nrandom_walk.sd = 1', "'max' .* random_walk"),
        ("[at_age.wieght]\ntimes = 2", r"at_age\.wieght: has no values"),
        ('[stock]\nweight = "2 * w"\n[at_age.w]\nvalues = 50', r"stock\.weight: .* at_age\.w\.times"),
    ],
)
def test_what_has_no_meaning_is_refused(plain, text, cause):
    with pytest.raises(InputError, match=cause):
        plain(text)


def test_a_label_may_name_a_column_that_nothing_reads(ran):
    assert ran('[labels]\nblim = "the limit"', draws={"blim.2024": [1]}).left == approx(100_000)


@pytest.mark.parametrize("text", ["w.values = [100, 0]\n", "w = 100\n[years.scenarios]\nw = [100, 0]\n"])
def test_a_weight_of_zero_in_any_scenario_is_refused(plain, text):
    with pytest.raises(InputError, match=r"catch\[1\]: fleets\.trawl\.weight is 0"):
        plain("[variables]\n" + text + '[fleets.trawl]\nweight = "w"\n' + YEAR + "tonnes = 1000")


def test_a_component_that_a_catch_names_and_no_fleet_fishes_is_refused(plain):
    with pytest.raises(InputError, match=r"catch\[1\]\.components: names m, .* fleets\.trawl\.components"):
        plain(SEXES + '[fleets.trawl]\ncomponents = "f"\n' + YEAR + 'tonnes = 1000\ncomponents = ["f", "m"]')


def test_a_replacement_that_leaves_a_component_unfished_is_warned_of(ran):
    text = "[variables]\nc.unset = true\n" + SEXES + YEAR + "tonnes = { f = 1000, m = 2000 }\n"
    text += YEAR + "replaces = true\n"
    assert ran(text + 'tonnes.f = "c"').warned("catch[2]", "nothing then fishes m")
    assert not ran(text + 'tonnes = "c"\ncomponents = "all"').warned("replaces")


def test_one_past_value_or_the_ratios_in_the_wrong_unit_are_warned_of(ran):
    model = ENTER + 'model = "r"\n[recruitment.r]\n'
    assert ran(model + f'kind = "resample"\nhistory.values = {[0.5] * 19 + [500]}').warned("recruitment.r is 500 times")
    assert ran(model + 'kind = "constant"\na = 0.5\nratios.values = [200, 500]').warned("recruitment.r is 250 times")
    assert not ran(model + 'kind = "constant"\na = 0.5\nratios.values = [0.2, 5]').warned("in billions?")


def test_a_low_breakpoint_does_not_hide_a_history_in_the_wrong_unit(ran):
    def found(unit):
        draws = {f"s.{2018 + n}": [s * unit] for n, s in enumerate((5, 8, 60, 90))}
        draws |= {f"r.{2019 + n}": [r] for n, r in enumerate((0.2, 0.3, 0.3, 0.3))}
        fit = 'fit = { spawners = "s", recruits = "r", years = [2018, 2021], lag = 1 }'
        return ran(f'[years]\nbelow = "breakpoint"\n[breakpoint]\n{fit}', draws=draws)

    assert found(1000).warned("breakpoint.fit", "50 to 900 times today's")
    assert not found(1).warned("wrong unit")


def test_columns_may_leave_ages_out_of_a_biomass(ran):
    def found(*weights):
        survey = '[predictions.survey]\non = "2025-01"\nof.weight = "w"'
        return ran(survey, draws={f"w.{age}": [weight] for age, weight in enumerate(weights, 1)})

    assert found(100, 0, 100).warned("w.2 is zero in every draw")
    assert not found(0, 100, 0).warned("zero")


def test_fish_of_age_0_may_be_unborn_where_no_biomass_counts_them(ran):
    def found(ages):
        text = f'[stock]\nages = [0, 2]\nnumbers = "n"\n[years]\nspawners.ages = "{ages}"'
        return ran(text, draws={"n.0": [0], "n.1": [0.3], "n.2": [0.2]})

    assert found("all").warned("n.0 is zero in every draw")
    assert not found("2+").warned("zero")


def test_components_that_each_take_a_whole_curve_are_warned_of(ran):
    curve = '[recruitment.r]\nkind = "hockey_stick"\nspawners = {}\na = 0.4\nb = 20000\nsigma = 0\n'
    found = ran(SEXES + curve + "".join(f'{ENTER}component = "{each}"\nmodel = "r"\n' for each in "fm"))
    assert found.warned("recruits[1], recruits[2]", "more than once") and not found.warned("varies")
