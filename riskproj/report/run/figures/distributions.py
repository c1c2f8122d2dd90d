"""Histograms of biomasses, of what surveys would see, and of the surveys' biases."""

from collections.abc import Iterator

from riskproj.analysis.model.events.recruits import Recruits
from riskproj.analysis.model.survey import Seen
from riskproj.analysis.questions import predictions
from riskproj.analysis.results.run import Findings
from riskproj.analysis.study.study import Study
from riskproj.report.common import numbers, plot
from riskproj.report.common.plot import TAIL_WORDS, Plot, label
from riskproj.report.common.sheet import capital
from riskproj.report.common.style import INK, MUTED, PALETTE, thousands
from riskproj.report.run import sentences
from riskproj.report.run.figures import context

SHARE = "Share of draws"
_MOST_BIASES = 6


def on_dates(found: Findings) -> Iterator[Plot]:
    """The file's [distributions]."""
    study, note = context.for_figures(found.study)
    for name, spec in study.spec.distributions.items():
        readings, place = study.model.distributions[name], f"distributions.{name}.scenarios"
        probes = list(map(Seen, readings))
        answers = [study.answer_one(study.case(each, place), probes, spec.update) for each in spec.scenarios]
        edges = plot.bin_edges([(weights, each) for weights, arrays in answers for each in arrays])
        figure, axes = plot.panels(len(answers), 1, 2.0, sharex=True, sharey=True)
        for panel, changes, (weights, arrays) in zip(axes, spec.scenarios, answers, strict=True):
            for index, (reading, tonnes) in enumerate(zip(readings, arrays, strict=True)):
                plot.histogram(panel, weights, tonnes, edges, reading.words(), **plot.line_style(index))
            panel.set_title(label(context.scenario_words(study, changes), 80), fontsize=9.5)
        for panel in axes:
            plot.chance_axis(panel, SHARE)
        axes[-1].set_xlabel(" or ".join(dict.fromkeys(context.measure_words(each.measure.unit) for each in readings)))
        plot.legend(figure, 1)
        caption = plot.joined("True values, with no survey bias.", context.weighting_words(study, spec.update))
        yield Plot(f"distribution_{name}", spec.title or name, plot.joined(caption, TAIL_WORDS, note), figure)


def predicted(found: Findings) -> Iterator[Plot]:
    """The file's [predictions], each beside what was observed."""
    study, note = context.for_figures(found.study)
    for name, question in predictions.questions(study).items():
        result = found.predictions[name]
        weights, (tonnes,) = study.answer_one(question.case, question.probes, question.update)
        marks = [
            ("median", result.biomass_t.median, PALETTE[0], "--"),
            ("published median", result.published_median_t, MUTED, ":"),
            ("observed", result.observed_t, INK, "-"),
        ]
        figure, [axes] = plot.panels(1, height_in=2.2)
        edges = plot.bin_edges([(weights, tonnes)], [value for _, value, *_ in marks if value is not None])
        plot.histogram(axes, weights, tonnes, edges, None, color=PALETTE[0])
        for words, value, colour, dashes in marks:
            if value is not None:
                axes.axvline(
                    value, color=colour, linestyle=dashes, label=f"{words}: {numbers.rough(value)} {result.unit}"
                )
        plot.chance_axis(axes, SHARE)
        axes.set_xlabel(f"{context.measure_words(result.unit)}, as predicted")
        plot.legend(figure)
        what = "; ".join(
            filter(
                None, [capital(sentences.columns_in_words(study, result.what)), sentences.held(study, result.variables)]
            )
        )
        caption = plot.joined(f"{what}.", context.weighting_words(study, result.updated), TAIL_WORDS, note)
        yield Plot(f"prediction_{name}", f"{result.title}: the prediction", caption, figure)


def survey_biases(found: Findings) -> Iterator[Plot]:
    study, note = context.for_figures(found.study)
    columns = {name: study.engine.columns[name] for name in _bias_columns(study)}
    varying = [name for name, values in columns.items() if values.min() < values.max()][:_MOST_BIASES]
    if not varying:
        return
    weights, _ = study.answer_one(study.case(), [])
    samples = [(weights, study.layout.spread(columns[name], len(weights.values))) for name in varying]
    edges = plot.bin_edges(samples, from_zero=False)
    figure, [axes] = plot.panels(1, height_in=2.4)
    for index, (name, sample) in enumerate(zip(varying, samples, strict=True)):
        plot.histogram(axes, *sample, edges, sentences.input_words(study, name), **plot.line_style(index))
    plot.chance_axis(axes, SHARE)
    thousands(axes.xaxis, 8)
    axes.set_xlabel("Survey estimate as a multiple of the true amount")
    plot.legend(figure)
    caption = plot.joined("A bias below 1 means that a survey misses fish.", context.weighting_words(study, False))
    yield Plot("survey_biases", "Survey biases", plot.joined(caption, TAIL_WORDS, note), figure)


def _bias_columns(study: Study) -> list[str]:
    """The columns behind the biases of surveys, predictions and observed recruits."""
    model = study.model
    biases = [each.bias for each in (*(survey.predicted for survey in model.surveys), *model.predictions.values())]
    biases += [bias for event in model.events if isinstance(event, Recruits) for _, bias in event.given.values()]
    terms = [term for bias in biases if bias for term in bias.leaves if not term.derived]
    names = [study.variables[term.name] if term.is_variable else term.name for term in terms]
    return [name for name in names if isinstance(name, str) and name in study.engine.columns]
