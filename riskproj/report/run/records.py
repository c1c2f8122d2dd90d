"""The results of a run as plain tables."""

from riskproj.analysis.results.run import Findings
from riskproj.report.common.records import Records


def run_records(found: Findings) -> Records:
    """The lists of the run's JSON, by the name of their table."""
    document = found.to_dict()
    advice = document["advice"] or {}
    return {
        "limits": document["limits"],
        "risks": [{"name": name, **risk} for name, risk in document["risks"].items()],
        **{f"table_{name}": cells for name, cells in document["tables"].items()},
        "predictions": [{"name": name, **each} for name, each in document["predictions"].items()],
        "years": document["years"],
        "final": [document["final"]] if document["final"] else [],
        "decision_table": document["decision_table"],
        "advice": advice.get("recommendations", []),
        "rule_table": advice.get("table") or [],
    }
