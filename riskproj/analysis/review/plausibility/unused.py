"""Names that are given, and then hidden by another or never read."""

from collections.abc import Iterator

from riskproj.analysis.model.quantity import variables_of
from riskproj.analysis.review.plausibility.sample import Sample
from riskproj.analysis.study.names import variables_named
from riskproj.errors import listing


def _shadowed_columns(sample: Sample) -> Iterator[str]:
    for name, value in sample.study.variables.items():
        if value != name and sample.scope.has(name):
            yield f"'{name}' is both a variable and a column of the draws; the variable is used"


def _variables(sample: Sample) -> Iterator[str]:
    """A variable that is changed but feeds nothing gives the same answer at every value."""
    spec, used = sample.study.spec, variables_of(*sample.scope.quantities)
    changed = {*sample.study.overrides, *(name for member in spec.members.values() for name in member.variables)}
    changed |= {name for _, names in variables_named(spec) for name in names}
    for name in (name for name in spec.variables if name in changed - used):
        yield f"nothing in the file uses the variable {name}, so changing it has no effect"


def _rows_by_age(sample: Sample) -> Iterator[str]:
    """A misspelt name in the at_age_file would leave the year before's values in force."""
    scope = sample.scope
    names = dict.fromkeys(name for file in scope.at_age_files for name in file.lines)
    if spare := [name for name in names if name not in scope.at_age_used]:
        found = f"at_age_file: no key reads the rows named {listing(spare, 12)}, so they are passed over"
        yield from sample.doubt("at_age_file", found)
    columns = {name.partition(".")[0] for name in sample.study.draws.names}
    read = {name.partition(".")[0] for name in sample.study.draws.columns}
    if hidden := [name for name in names if name in scope.at_age_used and name in columns - read]:
        found = f"at_age_file: its rows named {listing(hidden, 12)} are used, and not the draws' columns of that name"
        yield from sample.doubt("at_age_file", found)


CHECKS = _shadowed_columns, _variables, _rows_by_age
