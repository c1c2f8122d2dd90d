"""The text and binary files of Stan, BUGS, ADMB and Stock Synthesis, written out by hand."""

import struct

import pytest

from riskproj.errors import InputError


def stan(settings, values, adapted_after=None):
    rows = [f"-1,0,{value}" for value in values]
    if adapted_after is not None:
        rows.insert(adapted_after, "# Adaptation terminated\n# Step size = 0.8")
    comments = ["# stan_version_major = 2", *(f"#   {each}" for each in settings.split(";"))]
    return "\n".join([*comments, "lp__,divergent__,x.1", *rows, "#  Elapsed Time: 1 seconds\n"])


@pytest.mark.parametrize(
    ("settings", "warmup", "adapted_after"),
    [
        ("num_samples = 3;num_warmup = 1000 (Default);save_warmup = false (Default)", 0, 0),
        ("num_samples = 3;num_warmup = 2;save_warmup = true", 2, 2),
        ("num_samples = 9;num_warmup = 10;save_warmup = 1;thin = 3", 4, None),
        ("num_samples = 3;num_warmup = 10;save_warmup = 1;algorithm = fixed_param", 0, None),
        ("iter=10;warmup=5;save_warmup=1;thin=2", 3, None),
        ("iter=5;warmup=2;thin=1", 2, None),
        ("iter=5;warmup=2;save_warmup=0", 0, None),
    ],
)
def test_stan_warm_up_is_left_out_thinned_or_not(put, load, settings, warmup, adapted_after):
    put("x.csv", stan(settings, [99] * warmup + [1, 2, 3], adapted_after))
    draws = load(file="x.csv")
    assert (draws.names, draws.columns["x.1"].tolist(), draws.warnings) == (("x.1",), [1, 2, 3], ())
    assert bool(draws.notes) == bool(warmup)


def test_stan_chains_pasted_into_one_file_each_lose_their_warm_up(put, load):
    settings = "num_samples = 2;num_warmup = 1;save_warmup = 1"
    put("x.csv", stan(settings, [99, 1, 2], 1) + stan(settings, [99, 3, 4], 1))
    draws = load(file="x.csv")
    assert (draws.columns["x.1"].tolist(), draws.chain.tolist()) == ([1, 2, 3, 4], [1, 1, 2, 2])


@pytest.mark.parametrize("settings", ["num_samples = 9;num_warmup = 9;save_warmup = 1", "method = optimize"])
def test_stan_output_that_is_all_warm_up_or_an_optimum_holds_no_draws(put, load, settings):
    put("x.csv", stan(settings, [1, 2]))
    with pytest.raises(InputError, match="holds no draws"):
        load(file="x.csv")


def test_a_short_stan_run_and_its_divergences_are_reported(put, load):
    put("x.csv", stan("num_samples = 9", [1, 2]).replace("-1,0,2", "-1,1,2"))
    first, second = load(file="x.csv").warnings
    assert "has 2 of 9 draws" in first
    assert "1 draw ended in a divergence" in second


@pytest.mark.parametrize(
    "names", [("CODAindex.txt", "CODAchain{}.txt"), ("codaIndex.txt", "coda{}.txt"), ("m.ind", "m{}.out")]
)
def test_coda_variables_of_different_spans_meet_at_their_iterations(put, load, names):
    put(names[0], "a 1 3\nb[1,2]\t4\t5\n")
    for chain in (10, 2):
        put(names[1].format(chain), f"11 {chain}.1\n12 {chain}.2\n13 {chain}.3\n12 0.5\n13 0.75\n")
    for file in (names[0], ".", "*"):
        draws = load(file=file)
        assert draws.columns["a"].tolist() == [2.2, 2.3, 10.2, 10.3]
        assert draws.columns["b[1,2]"].tolist() == [0.5, 0.75] * 2
    assert draws.where("b[1,2]", 3).endswith(f"{names[1].format(10)}, line 5")


@pytest.mark.parametrize(
    ("chain", "message"),
    [
        ("1 5\n2 6\n1 7\n", "cut off"),
        ("1 5\n2 6\n1 7\n2 8\n1 9\n", "different runs"),
        ("1 5\n1 6\n1 7\n1 8\n", "another run"),
    ],
)
def test_a_coda_chain_must_fit_its_index(put, load, chain, message):
    put("CODAindex.txt", "a 1 2\nb 3 4\n")
    put("CODAchain1.txt", chain)
    with pytest.raises(InputError, match=message):
        load(file="CODAchain1.txt")


PSV = struct.pack("<i6d", 3, 10.0, 0.2, -0.3, 10.1, 0.1, -0.2)
STD = "index name value std.dev\n1 log_r0 1.0e+001 1e-1\n2 dev 2e-1 1e-1\n3 dev -3e-1 1e-1\n4 b0 5e3 9\n"
PAR = "# Number of parameters = 3 Objective function value = 1\n# log_r0:\n10\n{}# dev:\n 0.2\n -0.3\n"
NAMED, NUMBERED = ("log_r0", "dev[1]", "dev[2]"), ("column 1", "column 2", "column 3")


@pytest.mark.parametrize(
    ("beside", "names"),
    [
        ({}, NUMBERED),
        ({"m.std": STD}, NAMED),
        ({"M.PAR": PAR.format("")}, NAMED),
        ({"m.par": PAR.format("# fixed:\n0.2\n")}, NUMBERED),
        ({"m.par": PAR.format("# fixed:\n0.2\n"), "m.std": STD}, NAMED),
        ({"m.par": PAR.format("").replace("= 3", "= 4"), "m.std": STD}, NUMBERED),
        ({"m.std": STD.replace("1.0e+001", "2.0e+001")}, NUMBERED),
        ({"m.std": STD.replace("b0", "dev")}, NUMBERED),
    ],
)
def test_psv_columns_take_names_only_from_the_same_fit(put, load, beside, names):
    put("m.psv", PSV)
    for name, text in beside.items():
        put(name, text)
    draws = load(file="m.psv")
    assert draws.names == names
    assert draws.columns[names[2]].tolist() == [-0.3, -0.2]


def test_a_psv_file_cut_off_within_a_draw_says_so(put, load):
    put("m.psv", PSV[:-5])
    draws = load(file="m.psv")
    assert draws.count == 1
    assert "cut off" in draws.warnings[0]


def sso(name, iterations, objective=7):
    return f"Iter Objective_function  {name} \n" + "".join(f"{i} {objective}.{i} {i}.5 \n" for i in iterations)


def test_stock_synthesis_files_join_by_iteration_though_equally_long(put, load):
    put("posteriors.sso", sso("SR_LN(R0)", [2, 4, 8]))
    put("derived_posteriors.sso", sso("SSB_2015", [2, 6, 8]))
    draws = load(file=".")
    assert draws.columns["SR_LN(R0)"].tolist() == draws.columns["SSB_2015"].tolist() == [2.5, 8.5]
    assert ["iteration 6" in draws.warnings[0], "iteration 4" in draws.warnings[1]] == [True, True]


def test_stock_synthesis_files_of_two_runs_do_not_join(put, load):
    put("posteriors.sso", sso("M", [2, 4]))
    put("derived_posteriors.sso", sso("SSB_2015", [2, 4], objective=8))
    with pytest.raises(InputError, match="different runs"):
        load(file=".")


def test_optimiser_rows_around_the_draws_are_left_out(put, load):
    put("x.sso", sso("A B C", [0]) + sso("M", [1, 2]) + sso("M", [0]) + sso("M extra", [0]))
    draws = load(file="x.sso")
    assert (draws.names, draws.draw.tolist()) == (("M",), [1, 2])
    assert draws.notes == ("3 optimiser rows (Iter 0) left out",)


def test_two_samples_in_one_sso_file_are_listed(put, load):
    put("x.sso", sso("M", [1, 2]) + sso("M", [1, 2, 3]))
    with pytest.raises(InputError, match="several runs: run 1, run 2"):
        load(file="x.sso")
    assert load(file="x.sso", object="2").count == 3


VECTORS = "Endyr+1= 2015\nrun mceval objfun Numbers Area Sex Ages: 0 1\nrun mceval objfun F_yr 2014 \n" + "".join(
    f"5 {i} 9.5 N_at_Age  1 1  {i}10 {i}11\n5 {i} 9.5 N_at_Age  1 2  {i}20 {i}21\n5 {i} 9.5 F/Fmsy  0.{i}25\n"
    for i in (11, 12, 13)
)


def test_numbers_at_age_of_two_sexes_can_be_added(put, load):
    put("v.sso", VECTORS + "6 0 9.1 N_at_Age  1 1  1 1\n6 0 9.1 F/Fmsy_stdev 0.1\n")
    entry = {"from": "N_at_Age[1,{sex},{age}]", "to": "numbers.cod.{age}", "unit": "billions", "sum": True}
    draws = load(file="v.sso", map=[entry])
    assert draws.names == ("numbers.cod.0", "numbers.cod.1", "F_yr[2014]")
    assert draws.columns["numbers.cod.1"].tolist() == [1111 + 1121, 1211 + 1221, 1311 + 1321]
    assert draws.where("F_yr[2014]", 1).endswith("line 9")


def test_vectors_cut_anywhere_in_the_last_draw_keep_the_others_and_say_so(put, load):
    for end in range(VECTORS.index("5 13") + 1, len(VECTORS) - 1):
        put("v.sso", VECTORS[:end])
        draws = load(file="v.sso")
        assert draws.columns["F_yr[2014]"].tolist() == [0.1125, 0.1225], VECTORS[:end]
        assert "cut off" in draws.warnings[0]
