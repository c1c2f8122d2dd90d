"""The results of a run as plain tables."""

from dataclasses import asdict
from typing import Any

from riskproj.analysis.results.run import Findings
from riskproj.analysis.study.study import Study
from riskproj.report.common.records import Records


def run_records(found: Findings) -> Records:
    """The lists of the run's JSON, by the name of their table."""
    document = found.to_dict()
    advice = document["advice"] or {}
    rule = {"rule": advice["rule"], "rule_tac_t": advice.get(found.advice.tac_output)} if found.advice else {}
    return {
        "limits": document["limits"],
        "other_draws": [
            {"name": each["name"], "title": each["title"], **limit}
            for each in document.get("other_draws", [])
            for limit in each["limits"]
        ],
        "risks": [{"name": name, **risk} for name, risk in document["risks"].items()],
        **{f"table_{name}": cells for name, cells in document["tables"].items()},
        "predictions": [{"name": name, **each} for name, each in document["predictions"].items()],
        "years": document["years"],
        "final": [document["final"]] if document["final"] else [],
        "decision_table": document["decision_table"],
        **{name: document.get(name, []) for name in ("fleets", "recruits", "numbers", "members")},
        "history": _history(found.study),
        "replay": [asdict(each) for each in found.study.assessed.replay] if found.study.assessed else [],
        "advice": [{**each, **rule} for each in advice.get("recommendations", [])],
        "rule_table": advice.get("table") or [],
    }


def _history(study: Study) -> list[dict[str, Any]]:
    if not (study.assessed and (past := study.assessed.history)):
        return []
    unit = study.model.spawners.unit if study.model.spawners else "t"
    names = [{"years": "year", "recruits": "recruits_billions"}.get(name, name) for name in vars(past)]
    rows = zip(*(each.tolist() for each in vars(past).values()), strict=True)
    return [{**dict(zip(names, row, strict=True)), "spawners_unit": unit} for row in rows]
