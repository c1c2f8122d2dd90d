"""`riskproj schema`: the JSON Schema of the analysis file."""

from riskproj.cli.console import show_json

EXAMPLE = "riskproj schema > analysis.schema.json"


def command() -> None:
    """Print the JSON Schema of the analysis file, for editors."""
    from riskproj.analysis.spec.document import AnalysisSpec

    show_json({"$schema": "https://json-schema.org/draft/2020-12/schema", **AnalysisSpec.model_json_schema()})
