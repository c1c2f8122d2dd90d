"""From a program's files to an analysis folder: read, replay, and write all or nothing."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from riskproj.analysis.questions.control import control
from riskproj.analysis.study.loading import load_analysis
from riskproj.errors import InputError, listing
from riskproj.importers import facts
from riskproj.importers.assessment import Assessment, Bootstrap, Uncertainty, Year, plain_name
from riskproj.importers.options import Options
from riskproj.importers.programs import Program, read_source
from riskproj.importers.replay import Replay, replay
from riskproj.importers.writer.advice import Advice, advice_for
from riskproj.importers.writer.folder import ANALYSIS, DRAWS, Contents, analysis_files, csv_bytes
from riskproj.importers.writer.padding import Members, padded, require_alike
from riskproj.importers.writer.plan import extended
from riskproj.importers.writer.point import at_point
from riskproj.importers.writer.saving import TrialError, save
from riskproj.progress import tracked

_HISTORY, _REPLAY = "history.csv", "replay.csv"


@dataclass(frozen=True)
class Imported:
    analysis: Path
    program: Program
    options: Options
    advice: Advice | None
    members: Members
    """As they were written. A single source is one member."""
    replay: Replay
    bootstrap_source: Path | None

    @property
    def first(self) -> Assessment:
        return next(iter(self.members.values()))

    @property
    def uncertainty(self) -> Uncertainty:
        return facts.weakest_uncertainty(self.members)

    @property
    def history(self) -> tuple[Year, ...]:
        return facts.history(self.members)

    @property
    def notes(self) -> tuple[str, ...]:
        return facts.notes(self.members, self.options.point)

    @property
    def warnings(self) -> tuple[str, ...]:
        return facts.warnings(self.members, self.replay, self.program.title)

    def to_dict(self) -> dict[str, Any]:
        """The document of `riskproj import --json`."""
        document = {
            "analysis": str(self.analysis),
            "program": self.program.name,
            "uncertainty": self.uncertainty,
            "notes": self.notes,
            "warnings": self.warnings,
            "history": [facts.record(year) for year in self.history],
            "spawners_unit": self.first.spawning.unit,
            "replay": {"status": self.replay.status, "largest_error": self.replay.largest_error},
            "advice_year": self.advice and self.advice.year,
            "risk_year": self.advice and self.advice.risk_year,
            "members": list(self.members) if len(self.members) > 1 else [],
        }
        if self.bootstrap_source:
            copy = self.analysis.with_name(self.first.bootstrap.name if self.first.bootstrap else DRAWS)
            document |= {"bootstrap": str(copy), "bootstrap_source": str(self.bootstrap_source)}
        return document


def import_assessment(
    sources: Sequence[Path],
    folder: Path,
    options: Options | None = None,
    program: str | None = None,
    force: bool = False,
) -> Imported:
    """Write `folder`/analysis.toml and the files that it names. Several sources make an ensemble."""
    options = options or Options()
    found = [read_source(source, options, program) for source in tracked("Reading", sources)]
    read = dict(zip(_member_names(sources), (assessment for _, assessment in found), strict=True))
    program_found, first = found[0]
    source_of_rows = first.bootstrap.source if first.bootstrap else None
    try:
        done = Imported(folder / ANALYSIS, program_found, options, *_prepared(read, options), source_of_rows)
        kept = [*sources, source_of_rows] if source_of_rows else sources
        save(_files(done), folder, kept, force, partial(_check_that_it_runs, done.first.bootstrap))
    except TrialError as error:
        blame = f"{listing(sources, 2)}: gives an analysis that cannot run"
        raise InputError(*(f"{blame}: {problem}" for problem in error.problems)) from None
    return done


def _prepared(read: Members, options: Options) -> tuple[Advice | None, Members, Replay]:
    """The members as they are to be written; or their plainer readings, if those replay more closely."""
    advice = _advice(read, options)
    last_year = max(advice.risk_year if advice else 0, *(member.last_year for member in read.values()))
    members = padded({name: extended(member, last_year) for name, member in read.items()})
    members = {name: at_point(member) if options.point else member for name, member in members.items()}
    replayed = replay(members)
    if replayed.status == "differs" and any(member.fallback for member in read.values()):
        with suppress(InputError):
            plainer = _prepared({name: member.fallback or member for name, member in read.items()}, options)
            if plainer[-1].pairs and plainer[-1].worst.error < replayed.worst.error:
                return plainer
    return advice, members, replayed


def _member_names(sources: Sequence[Path]) -> list[str]:
    """Each source's name; with that of its folder where names are alike, and failing that with a number."""
    paths = [source.resolve() for source in sources]
    own = [path.name if path.is_dir() else path.name.partition(".")[0] for path in paths]
    for names in (own, [path.parent.name for path in paths]):
        plain = [plain_name(name) for name in names]
        if max(Counter(map(str.casefold, plain)).values()) == 1:
            return plain
    return [f"{plain_name(name)}_{number}" for number, name in enumerate(own, 1)]


def _advice(members: Members, options: Options) -> Advice | None:
    if not any(member.questions for member in members.values()):
        each = {name: advice_for(member, options) for name, member in members.items()}
        require_alike("first years", {name: member.start_year for name, member in members.items()})
        require_alike("advice years, which --advice-year would set,", {name: own.year for name, own in each.items()})
        latest = max(each.values(), key=lambda own: own.risk_year)
        return replace(latest, has_interim=any(own.has_interim for own in each.values()))
    origin = next(member.origin for member in members.values() if member.questions)
    if len(members) > 1:
        raise InputError(f"{origin}: asks its own questions, so it cannot be a member of an ensemble; import it alone")
    if options.advice_year is not None or options.interim_catch_t is not None:
        raise InputError(
            f"{origin}: states its own catches and questions, so takes no --advice-year or --interim-catch"
        )
    return None


def _files(done: Imported) -> dict[str, bytes]:
    files, first, error = {}, done.first, done.replay.largest_error
    if done.history:
        records = [facts.record(year) for year in done.history]
        files[_HISTORY] = csv_bytes([list(records[0]), *(list(record.values()) for record in records)])
    if done.replay.pairs:
        files[_REPLAY] = csv_bytes(done.replay.rows())
    keys = {
        "program": done.program.name,
        "origin": facts.origin(done.members),
        "uncertainty": done.uncertainty,
        "history_file": _HISTORY if done.history else None,
        "replay_status": done.replay.status,
        "replay_error": error and float(f"{error:.2g}"),
        "replay_file": _REPLAY if done.replay.pairs else None,
        "warnings": done.warnings or None,
    }
    title = first.title if len(done.members) == 1 else f"An ensemble of {listing(done.members, 3)}"
    contents = Contents(title, done.notes, done.advice, done.replay.caught, keys, is_random=not done.options.point)
    return analysis_files(done.members, contents) | files


def _check_that_it_runs(bootstrap: Bootstrap | None, folder: Path) -> None:
    study = load_analysis(folder / ANALYSIS)
    if study.spec.limit:
        control(study, update=False)
    if bootstrap and study.draws.count != bootstrap.rows:
        cure = "write its numbers with decimal points"
        raise InputError(f"{bootstrap.source}: its first row could be taken for a header; {cure}")
