"""Rivals to the draws of an analysis, such as those of another model that fits as well."""

from riskproj.analysis.spec.values import key
from riskproj.files.settings import Settings


class OtherDrawsSpec(Settings):
    """Other draws that pass the same checks. The answer gives its range over these and the analysis's own."""

    file: str = key("Read as with --draws, but relative to the analysis file.", min_length=1)
    title: str | None = key("A few words on how they differ; the table's name unless given.", None)
