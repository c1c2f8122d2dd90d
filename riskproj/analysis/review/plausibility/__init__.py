"""Warnings about inputs that are allowed but probably not meant."""

from riskproj.analysis.review import weightless
from riskproj.analysis.review.plausibility import gaps, scale, unused, zeros
from riskproj.analysis.review.plausibility.sample import Sample
from riskproj.analysis.study.study import Study
from riskproj.analysis.study.subsample import members


def warnings(study: Study) -> list[str]:
    """Each member of an ensemble is looked at alone, and is named unless the warning holds for all."""
    by_member = {name: _of_one(alone) for name, alone in (members(study) or {"": study}).items()}
    found = [
        line if all(line in lines for lines in by_member.values()) else f"members.{name}: {line}"
        for name, own in by_member.items()
        for line in own
    ]
    return list(dict.fromkeys([*found, *weightless.check(study, weightless.quotas(study.model.orders))]))


def _of_one(study: Study) -> list[str]:
    sample = Sample.of(study)
    return [
        warning for check in (*scale.CHECKS, *gaps.CHECKS, *zeros.CHECKS, *unused.CHECKS) for warning in check(sample)
    ]
