"""`riskproj schema`: the JSON Schema of the analysis file."""

from riskproj.cli.console import show_json

EXAMPLE = "riskproj schema > analysis.schema.json"


def command() -> None:
    """Print the JSON Schema of the analysis file, for editors."""
    from riskproj.analysis.model.events import AnalysisFile

    show_json({"$schema": "https://json-schema.org/draft/2020-12/schema", **AnalysisFile.model_json_schema()})
