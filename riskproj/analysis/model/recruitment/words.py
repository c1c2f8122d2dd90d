"""A recruitment model in words."""

from riskproj.analysis.model.recruitment.models import Recruitment


def words(model: Recruitment) -> str:
    """Completes 'recruits enter, ...'."""
    spec = model.spec
    if model.stages:
        edges = [f" up to spawners of {edge.words({})}" for edge in model.thresholds]
        return ", and ".join(words(stage) + edge for stage, edge in zip(model.stages, [*edges, " above"], strict=True))
    if model.past and spec.kind != "mean":
        return f"{spec.kind}d from {len(model.past.years)} past values"
    return f"from {_expected(model)}, {_error(model)}"


def _expected(model: Recruitment) -> str:
    if model.past:
        return f"the {model.spec.mean} mean of {len(model.past.years)} past values"
    what = f"a {'capped ' * (model.cap is not None)}{model.curve.label} curve" if model.curve else "a constant"
    return what + (f" fitted to each draw's {model.fit.years[0]} to {model.fit.years[-1]}" if model.fit else "")


def _error(model: Recruitment) -> str:
    spec = model.spec
    if not model.is_random:
        return "without error"
    if spec.ratios is not None:
        return "times a resampled past ratio to it"
    if spec.error == "normal":
        return "with truncated normal error"
    if model.fit and spec.bias_correction:
        return "with lognormal error that keeps the mean of the data"
    return f"with lognormal error about its {'mean' if spec.bias_correction else 'median'}"
