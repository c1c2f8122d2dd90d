"""Warnings about inputs that are allowed but probably not meant."""

from riskproj.analysis.review import weightless
from riskproj.analysis.review.plausibility import gaps, scale
from riskproj.analysis.review.plausibility.sample import Sample
from riskproj.analysis.study.study import Study


def warnings(study: Study) -> list[str]:
    sample = Sample.of(study)
    found = [warning for check in (*scale.CHECKS, *gaps.CHECKS) for warning in check(sample)]
    return list(dict.fromkeys([*found, *weightless.check(study, weightless.quotas(study.model.orders))]))
