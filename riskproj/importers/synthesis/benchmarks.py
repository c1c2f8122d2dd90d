"""The keys of [reference]: where SS3's benchmarks use other averages than the last year of its forecast.

The report holds those averages under the year that is three before its first.
"""

from collections.abc import Sequence

import numpy as np

from riskproj.arrays import Floats
from riskproj.importers.parts import AtAge, Recruitment
from riskproj.importers.synthesis import biology
from riskproj.importers.synthesis.estimates import Run
from riskproj.importers.synthesis.forecast_report import ForecastReport
from riskproj.importers.synthesis.layout import Component, Fishery
from riskproj.importers.synthesis.plan import Planner
from riskproj.importers.synthesis.recruitment import Curve
from riskproj.importers.synthesis.report import ROUNDING
from riskproj.importers.synthesis.selection import Selection
from riskproj.importers.synthesis.settlement import Settling, tidy
from riskproj.importers.synthesis.spawning import Output

_SOURCE = "The benchmarks' average"


def has_benchmarks(run: Run) -> bool:
    return (run.value("ssb_unfished") or 0) > 0 and (run.value("recr_unfished") or 0) > 0


def benchmark_effort(planner: Planner, printed: ForecastReport) -> Floats:
    run, settings = planner.run, planner.settings
    if printed.benchmark_effort is not None:
        return printed.benchmark_effort
    if settings and settings.benchmark_years is None:
        return planner.usual_effort
    first, last = settings.benchmark_years if settings and settings.benchmark_years else (run.layout.end_year,) * 2
    return np.sum([run.effort(year) for year in range(first, last + 1)], axis=0)


def spr_target(planner: Planner, printed: ForecastReport) -> float | None:
    """With neither file, the target still shows where SS3 was told to take it for MSY."""
    run = planner.run
    target = planner.settings.spr_target if planner.settings else printed.spr_target
    if target is None and is_msy_at_spr(run):
        target = round(run.value("spr_msy") or 0, 3)
    return target if target and 0.01 <= target < 1 else None


def is_msy_at_spr(run: Run) -> bool:
    return bool(run.value("ssb_msy")) and run.value("ssb_msy") in (run.value("ssb_spr"), run.value("ssb_sprtgt"))


def remarks(planner: Planner, printed: ForecastReport, fisheries: Sequence[Fishery]) -> list[str]:
    """Where `riskproj reference` may not give what SS3 printed."""
    notes = []
    if is_msy_at_spr(planner.run):
        notes.append("SS3's MSY here is the yield at its target SPR. `riskproj reference` gives both points.")
    if len(fisheries) > 1 and planner.settings is None and printed.benchmark_effort is None:
        notes.append(f"Reference points take the fleets' relative F from {planner.run.layout.end_year}; SS3's may not.")
    if any(fishery.is_bycatch for fishery in fisheries):
        notes.append("Reference points scale the F of bycatch with that of other fleets; SS3 may hold it fixed.")
    return notes


def curve_columns(run: Run) -> dict[str, str]:
    """The derived quantities that anchor the benchmarks' curve, by our name for each."""
    is_stated = (run.value("r0_for_srr_bench") or 0) > 0
    r0, b0 = ("r0_for_srr_bench", "ssb_for_srr_bench") if is_stated else ("recr_unfished", "ssb_unfished")
    return {"benchmark_r0": r0, "benchmark_b0_t": b0}


def benchmark_curve(curve: Curve) -> Recruitment:
    source = "The curve of SS3's benchmarks, with no cap, multiplier or error"
    return Recruitment(source, curve.keys("benchmark_r0", "benchmark_b0_t") | {"sigma": 0})


def benchmark_mortality(run: Run) -> Floats:
    title = "Natural_Mortality_Bmark" if run.report.find("Natural_Mortality_Bmark") else "Natural_Mortality"
    return biology.mortality(run, [run.layout.first_year - 3], title)


def other_biology(run: Run, selection: Selection, output: Output, fisheries: Sequence[Fishery]) -> dict[str, object]:
    layout, year = run.layout, [run.layout.first_year - 3]

    def at_age(values: Floats, components: Sequence[Component]) -> AtAge:
        return AtAge(_SOURCE, biology.rows(values, layout.start_year, components))

    keys: dict[str, object] = {}
    if _differs(rates := benchmark_mortality(run), biology.mortality(run, [layout.last_year])):
        keys["mortality"] = at_age(rates * layout.stretch[:, None, None], layout.components)
    if _differs(per_fish := selection.output(year), output.per_fish[-1:]):
        keys["spawners"] = {"weight" if output.is_mass else "per_fish": output.at_age(per_fish, layout, _SOURCE)}
    fleets = {}
    for fishery in fisheries:
        average, last = selection.catching(fishery, year), selection.catching(fishery, [layout.last_year])
        names = ("selectivity", "weight", "discard_weight")[: 2 + last.has_discards]
        changed = [name for name in names if _differs(getattr(average, name), getattr(last, name))]
        if changed and average.selectivity.any():
            fleets[fishery.name] = {n: at_age(getattr(average, n), selection.fished_by(fishery)) for n in changed}
    return keys | ({"fleets": fleets} if fleets else {})


def recruit_shares(run: Run, settling: Settling) -> list[dict[str, float]] | None:
    """The forecast's shares, with each settlement's scaled to its benchmark average; None if they are the same."""
    layout, averages = run.layout, _average_distribution(run)
    rates = benchmark_mortality(run)[0, layout.spawning_season - 1]
    females: dict[tuple[int, int, int], float] = {}
    for c, share in (pair for shares in settling.shares.values() for pair in shares.items() if pair[0].sex == 1):
        females[_place(c)] = females.get(_place(c), 0) + share

    def scale(c: Component, age: int) -> float:
        if _place(c) not in averages or _place(c) not in females:
            return 1.0
        share, delay = averages[_place(c)]
        return float(share * np.exp(rates[layout.components.index(c), age] * delay) / females[_place(c)])

    scales = {c: scale(c, entry.age) for entry, shares in settling.shares.items() for c in shares}
    if not _differs(np.array(list(scales.values())), np.ones(1)):
        return None
    return [{c.name: tidy(share * scales[c]) for c, share in shares.items()} for shares in settling.shares.values()]


def _place(c: Component) -> tuple[int, int, int]:
    return c.pattern, c.settlement, c.area


def _average_distribution(run: Run) -> dict[tuple[int, int, int], tuple[float, float]]:
    """The females' share of recruits, and the time into its season, by growth pattern, settlement and area."""
    report = run.report
    if report.find("RECRUITMENT_DIST_Bmark"):
        table = report.table("RECRUITMENT_DIST_Bmark", "area")
        share = "recr_dist_f" if "recr_dist_f" in table.names else "frac/sex"
        return {
            (line.whole("gp"), line.whole("settle_timing#"), line.whole("area")): (
                line.number(share),
                line.number("time_w/in_seas", least=-2),
            )
            for line in table
        }
    if report.find(title := "RECRUITMENT_DIST_BENCHMARK_from_years"):
        lines = [line for line in report.table(title, "area") if line.whole("sex") == 1]
        return {(line.whole("gp"), line.whole("seas"), line.whole("area")): (line.number("value"), 0) for line in lines}
    return {}


def _differs(one: Floats, other: Floats) -> bool:
    return not np.allclose(one, other, rtol=ROUNDING, atol=0)
