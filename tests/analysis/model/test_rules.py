"""A rule makes one decision a year, and remembers what was last set."""

import math

import pytest
from pytest import approx

from riskproj import InputError


def catch(first, last=None, more='rule = "yearly"'):
    return f'[[catch]]\nmonths = ["{first}", "{last or first[:4] + "-12"}"]\n{more}\n'


def rule(parameters, kind="constant_harvest_rate", more=""):
    return f'[rules.yearly]\nkind = "{kind}"\nof = {{}}\nparameters = {{ {parameters} }}\n{more}\n'


CAPPED = rule("harvest_rate = 0.2, maximum_t = 12000")
BY_FLEET = '[fleets.line]\nselectivity = 1\n[years]\ntables = ["fleets"]\n'


def test_a_rule_named_in_two_seasons_sets_one_tac(ran):
    found = ran(CAPPED + catch("2025-01", "2025-06") + catch("2025-07"))
    assert found.yearly("catch_t") == approx([12_000])
    assert found.warned("catch[1], catch[2]", "rules.yearly", "share")


def test_shares_say_how_a_tac_is_divided_and_end_the_warning(ran):
    shares = [
        catch("2025-01", more=f'rule = "yearly"\nfleet = "{f}"\nshare = {s}')
        for f, s in (("trawl", 0.75), ("line", 0.25))
    ]
    found = ran(BY_FLEET + CAPPED + "".join(shares))
    assert [row["catch_t"]["median"] for row in found["fleets"]] == approx([9000, 3000])
    assert not found.warned("rules.yearly")


def test_shares_of_more_than_the_tac_are_refused(plain):
    with pytest.raises(InputError, match=r"catch\[1\], catch\[2\]: their shares of rules.yearly add up to 1.4"):
        plain(CAPPED + 2 * catch("2025-01", more='rule = "yearly"\nshare = 0.7'))


def test_components_that_name_one_rule_share_its_tac(ran):
    stock = '[stock]\ncomponents = ["a", "b"]\n'
    found = ran(stock + CAPPED + catch("2025-01", more='rule = { a = "yearly", b = "yearly" }'))
    assert (found.yearly("catch_t"), found.warned("one TAC")) == (approx([12_000]), True)


THREE_YEARS = '[stock]\nend = "2028-01"\n[[recruits]]\non = "2026-01"\nevery_year_until = "2028-01"\nbillions = 0.3\n'
LIMITED = rule("harvest_rate = 0.2, max_rise = 0.2, max_drop = 0.2", more="previous_tac_t = 12000")


@pytest.mark.parametrize("fixed", ["tonnes = 5000", f"harvest_rate = {5000 / 115_600}", "billions = 0.05"])
def test_limits_on_change_start_from_the_year_before_whatever_set_it(ran, fixed):
    found = ran(THREE_YEARS + LIMITED + catch("2025-01") + catch("2026-01", more=fixed) + catch("2027-01"))
    assert found.yearly("catch_t") == approx([14_400, 5000, 6000])


def test_a_rule_that_starts_after_a_fixed_year_remembers_it(ran):
    first = catch("2025-01", more="tonnes = 5000")
    found = ran(THREE_YEARS + rule("harvest_rate = 0.2, max_rise = 0.2") + first + catch("2026-01"))
    assert found.yearly("catch_t")[:2] == approx([5000, 6000])


def test_a_catch_that_replaces_a_rule_is_remembered(ran):
    plan = catch("2025-01", more='rule = "yearly"\nevery_year_until = "2027-12"')
    text = (
        THREE_YEARS
        + LIMITED
        + plan
        + catch("2026-01", more='tonnes = "x"\nreplaces = true')
        + "[variables]\nx = { unset = true }"
    )
    assert ran(text).yearly("catch_t") == approx([14_400, 17_280, 20_736])
    assert ran(text, {"x": 5000}).yearly("catch_t") == approx([14_400, 5000, 6000])


def test_a_catch_that_goes_on_beside_a_rule_is_no_part_of_its_tac(ran):
    yearly = 'every_year_until = "2026-12"\n'
    found = ran(
        THREE_YEARS
        + LIMITED
        + catch("2025-01", more=yearly + 'rule = "yearly"')
        + catch("2025-01", more=yearly + "tonnes = 100")
    )
    assert found.yearly("catch_t")[:2] == approx([14_500, 17_380])


def test_a_tac_holds_for_several_years(ran):
    plan = catch("2025-01", more='rule = "yearly"\nevery_year_until = "2028-12"')
    found = ran('[stock]\nend = "2029-01"\n' + rule("harvest_rate = 0.2", more="every = 2") + plan)
    assert (found.yearly("catch_t"), found.left) == (approx([20_000, 20_000, 12_000, 12_000]), approx(36_000))


@pytest.mark.parametrize(
    ("upper", "column"), [('"trigger_t"', "trigger_t"), ('{ column = "kt", times = 0.001 }', "kt")]
)
def test_a_rule_takes_its_trigger_from_each_draw(ran, upper, column):
    text = rule(f"harvest_rate = 0.2, upper_t = {upper}", "ramp") + catch("2025-01")
    found = ran(text, draws={column: [80_000, 125_000, 200_000]})
    assert (found.yearly("catch_t"), found.yearly("catch_t", "mean")) == (approx([16_000]), approx([46_000 / 3]))


def test_a_draw_whose_parameters_are_out_of_order_is_refused(ran):
    text = rule('harvest_rate = 0.2, lower_t = "a_t", upper_t = "b_t"', "ramp") + catch("2025-01")
    with pytest.raises(InputError, match=r"rules.yearly.parameters: lower_t \(6\) is above upper_t \(5\)"):
        ran(text, draws={"a_t": [1, 6, 8], "b_t": [2, 5, 9]})


def baranov(f, m=0.2):
    return 100_000 * f / (f + m) * -math.expm1(-f - m)


@pytest.mark.parametrize(
    ("parameters", "tonnes"),
    [
        ("upper_t = 200000", baranov(0.15)),
        ("upper_t = 50000, buffer = { 2025 = 0.5, 2026 = 1 }", baranov(0.15)),
        ('lower_t = 50000, upper_t = 200000, form = "40:10"', baranov(0.3 * (50 / 150) * (200 / 100))),
        ("lower_t = 150000, upper_t = 200000, floor = 0.1", baranov(0.03 * 100 / 150)),
        ('buffer = 0.5, buffer_on = "catch"', baranov(0.3) / 2),
        ("maximum_t = 10000", 10_000),
    ],
)
def test_a_rule_sets_f(ran, parameters, tonnes):
    found = ran(
        "[stock]\nmortality = 0.2\n" + rule(f"fishing_mortality = 0.3, {parameters}", "f_ramp") + catch("2025-01")
    )
    assert found.yearly("catch_t") == approx([tonnes])


def test_a_rule_on_f_in_two_seasons_gives_the_year_its_f(ran):
    found = ran(rule("fishing_mortality = 0.3", "f_ramp") + catch("2025-01", "2025-03") + catch("2025-04"))
    assert found.left == approx(100_000 * math.exp(-0.3))


def test_a_rule_can_see_the_spawners_that_its_full_f_would_leave(ran):
    text = rule("fishing_mortality = 0.4, upper_t = 100000", "f_ramp", "look_ahead = true") + catch("2025-01")
    found = ran(text.replace("of = {}", "of = { fishing_before = 0.5 }"))
    assert found.yearly("fishing_mortality") == approx([0.4 * math.exp(-0.2)])


def test_a_previous_tac_that_differs_from_last_years_catch_is_kept_with_a_warning(ran):
    def after(tonnes):
        return ran(THREE_YEARS + LIMITED + catch("2025-01", more=f"tonnes = {tonnes}") + catch("2026-01"))

    assert after(5000).yearly("catch_t")[1] == approx(14_400)
    assert after(5000).warned("previous_tac_t", "catch[1]") and not after(12_000).warned("previous_tac_t")


@pytest.mark.parametrize(
    "catches",
    [
        catch("2025-01", more='rule = "yearly"\nshare = 0.5'),
        catch("2025-01", "2025-06") + catch("2025-07") + catch("2025-07", more='tonnes = "x"\nreplaces = true'),
    ],
)
def test_a_share_of_a_rule_on_f_is_taken_once_when_the_f_becomes_a_tac(ran, catches):
    text = "variables.x = 0\n" + rule("fishing_mortality = 0.3, maximum_t = 1e6", "f_ramp") + catches
    assert ran(text).yearly("catch_t") == approx([baranov(0.15, m=0)])


@pytest.mark.parametrize("counts", ["landings", "dead"])
@pytest.mark.parametrize(
    "fixed",
    [
        "harvest_rate = 0.1",
        'tonnes = 10000\ncounts = "dead"',
        'tonnes = 5000\ncounts = "landings"',
        'billions = 0.1\ncounts = "dead"',
    ],
)
def test_limits_on_change_compare_landings_with_landings_and_dead_with_dead(ran, fixed, counts):
    plan = catch("2025-01", more=fixed) + catch("2026-01", more=f'rule = "yearly"\ncounts = "{counts}"')
    found = ran(THREE_YEARS + "[fleets.trawl]\nretention = 0.5\n" + rule("harvest_rate = 0.3, max_rise = 0.2") + plan)
    assert found.yearly("landings_t")[:2] == approx([5000, 6000])
