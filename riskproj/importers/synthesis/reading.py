"""Put the parts of one run together."""

from dataclasses import replace
from pathlib import Path

from riskproj.arrays import Floats
from riskproj.errors import InputError
from riskproj.importers.assessment import Assessment, Year
from riskproj.importers.options import Options
from riskproj.importers.parts import AtAge
from riskproj.importers.synthesis import benchmarks, biology, checks
from riskproj.importers.synthesis.columns import WORDS, Columns
from riskproj.importers.synthesis.control_rule import ANCHORS, RulePlan, own_f, read_rule
from riskproj.importers.synthesis.estimates import Run
from riskproj.importers.synthesis.folder import Folder, find_report
from riskproj.importers.synthesis.forecast_file import ForecastFile, read_forecast_file
from riskproj.importers.synthesis.forecast_report import read_forecast_report
from riskproj.importers.synthesis.layout import Fishery, read_layout
from riskproj.importers.synthesis.plan import Planner
from riskproj.importers.synthesis.recruitment import changing_curve, read_curve, read_recruitment
from riskproj.importers.synthesis.report import Report
from riskproj.importers.synthesis.selection import Selection
from riskproj.importers.synthesis.settlement import read_settling, starting_numbers
from riskproj.importers.synthesis.spawning import read_output, sex_changes
from riskproj.importers.synthesis.uncertainty import Sample


def read_run(source: Path, options: Options) -> Assessment:
    if options.point and options.object_name is not None:
        raise InputError(f"{source}: --object picks a run of MCMC draws, and --point uses none; leave one out")
    report = Report(find_report(source))
    folder, warnings = Folder(report.path.parent), checks.convergence(report)
    layout = read_layout(report)
    run = Run(report, layout)
    settings, unread = _settings(folder, run)
    planner, printed = Planner(run, settings), read_forecast_report(folder.find("Forecast-report.sso"), layout)
    selection, settling, curve = Selection(run), read_settling(run), read_curve(run)
    output, rule = read_output(run, selection, folder), read_rule(planner, printed)
    recruitment, recruitment_notes = read_recruitment(run, curve, settling, settings)
    rates = biology.mortality(run, layout.years) * layout.stretch[:, None, None]
    moves = biology.movements(run)
    labels = {"r0": "recr_virgin", "virgin_t": "ssb_virgin", **curve.labels}
    labels |= {ANCHORS[rule.anchor]: rule.anchor} if rule.anchor else {}
    notes = [*output.notes, *recruitment_notes, *checks.approximations(run)]

    effort = planner.usual_effort + sum(map(run.effort, range(layout.end_year, layout.last_year + 1)))
    effort += 0 if printed.full_effort is None else printed.full_effort
    reference: dict[str, object] = {}
    if benchmarks.has_benchmarks(run):
        labels |= {"unfished_t": "ssb_unfished", **benchmarks.curve_columns(run)}
        effort += (pattern := benchmarks.benchmark_effort(planner, printed))
        reference = {"allocation": planner.shares(pattern), "recruitment": benchmarks.benchmark_curve(curve)}
        reference |= {"spr": [target]} if (target := benchmarks.spr_target(planner, printed)) else {}
        reference |= {"recruit_shares": shares} if (shares := benchmarks.recruit_shares(run, settling)) else {}
        reference |= benchmarks.other_biology(run, selection, output, _active(run, effort))
        notes += benchmarks.remarks(planner, printed, _active(run, effort))

    first_output = output.per_fish[0, 0] * output.female_share + output.males
    columns = Columns(run, labels, starting_numbers(layout, settling), first_output)
    sample = Sample() if options.point else columns.sample(folder, options)
    files = [report.path.name, *([settings.path.name] if settings else []), *sample.files]
    warnings += [*checks.completeness(report), *checks.oddities(run), *changing_curve(run), *output.warnings]
    warnings += [*unread, *printed.warnings]
    assessment = Assessment(
        program="synthesis",
        title=f"{folder.path.resolve().name}, from Stock Synthesis",
        origin=f"Stock Synthesis {report.version}: {', '.join(files)}",
        ages=(0, layout.ages - 1),
        components=tuple(c.name for c in layout.components),
        start_year=layout.start_year,
        last_year=planner.last_year,
        point=columns.point(),
        mortality=AtAge("Natural_Mortality", biology.rows(rates, layout.start_year, layout.components)),
        spawning=output.spawning(layout),
        fleets=tuple(map(selection.fleet, _active(run, effort))),
        recruitment=recruitment,
        plan=(),
        history=_history(run, selection),
        forecast=tuple(map(run.year, layout.years)),
        season_months=layout.months,
        timing="pulse" if layout.is_pulse else "continuous",
        movements=moves + sex_changes(run, bool(moves)),
        unfished="unfished_t" if "unfished_t" in labels else "virgin_t",
        reference=reference,
        labels=WORDS,
        notes=tuple(notes),
        warnings=tuple(warnings),
    )
    assessment = columns.with_draws(assessment, sample, planner)
    if assessment.plan:
        return assessment  # each draw has its own catches
    if settings and settings.implementation_sd > 0:
        note = "The implementation error of forecast.ss is not carried over: each catch is taken as set."
        assessment = replace(assessment, notes=(note, *assessment.notes))
    reason = "The control rule of forecast.ss does not repeat this report's forecast here."
    fallback = _following(assessment, own_f(planner, reason)) if rule.keys else None
    return replace(_following(assessment, rule), fallback=fallback)


def _history(run: Run, selection: Selection) -> tuple[Year, ...]:
    years = map(run.year, range(run.layout.first_year, run.layout.end_year + 1))
    if not run.layout.is_pulse:
        return tuple(years)
    return tuple(replace(y, fishing_mortality=selection.pulse_mortality(y.year, run.effort(y.year))) for y in years)


def _following(assessment: Assessment, rule: RulePlan) -> Assessment:
    return replace(assessment, plan=rule.plan, rule=rule.keys, notes=rule.notes + assessment.notes)


def _settings(folder: Folder, run: Run) -> tuple[ForecastFile | None, list[str]]:
    """SS3 rewrites its input as forecast.ss_new, which still fits the report after forecast.ss has been edited."""
    problems: list[str] = []
    for path in filter(None, (folder.find("forecast.ss"), folder.find("forecast.ss_new"))):
        try:
            return read_forecast_file(path, run.layout, run.report.version), problems
        except InputError as error:
            problems.append(f"{str(error).replace(str(path), path.name)}. So it is not used.")
    return None, problems


def _active(run: Run, effort: Floats) -> list[Fishery]:
    """Fleets that fish in neither the last year, the forecast nor the benchmarks are left out."""
    areas = {c.area for c in run.layout.components}
    return [f for f, own in zip(run.layout.fisheries, effort, strict=True) if own.any() and f.area in areas]
