"""Read the output folder of Stock Synthesis (SS3), versions 3.24 and 3.30."""

from pathlib import Path

from riskproj.importers.assessment import Assessment
from riskproj.importers.options import Options
from riskproj.importers.synthesis.folder import Folder, is_report

OPTIONS = ("object_name",)


def recognises(source: Path) -> bool:
    if source.is_dir():
        return Folder(source).find("Report.sso", "starter.ss") is not None
    return source.name.lower().startswith("report.sso") or is_report(source)


def read(source: Path, options: Options) -> Assessment:
    from riskproj.importers.synthesis.reading import read_run

    return read_run(source, options)
