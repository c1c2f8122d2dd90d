"""The tables that say where an analysis comes from: the members of an ensemble, and an imported assessment."""

from typing import Annotated, Literal

from pydantic import Discriminator, Tag

from riskproj.analysis.spec.recruitment import Level
from riskproj.analysis.spec.stock import table_or_plain
from riskproj.analysis.spec.values import Number, key
from riskproj.draws.source import DrawsSource
from riskproj.files.settings import Settings


class DrawnSpec(Settings):
    """What an analysis, or one member of its ensemble, reads from other files."""

    draws: Annotated[
        Annotated[str, Tag("<plain>")] | Annotated[DrawsSource, Tag("<table>")], Discriminator(table_or_plain)
    ] = key("The file of draws, or a table that says how to read them.", "")
    at_age_file: str | None = key("A table of named quantities by age, with a row for each year.", None)

    @property
    def source(self) -> DrawsSource:
        if isinstance(self.draws, str):
            return DrawsSource.model_validate({"file": self.draws} if self.draws else {})
        return self.draws


class MemberSpec(DrawnSpec):
    """One set of draws in an ensemble."""

    weight: Number = key("Its prior weight, relative to the others', however many draws it has.", 1.0, gt=0)
    variables: dict[str, Number] = key("Its own values of some variables.", {})


class AssessmentSpec(Settings):
    """Facts about the assessment behind the draws. None of them changes a projection."""

    program: str | None = key("The program that made it.", None)
    origin: str | None = key("Its version and files, in words.", None)
    uncertainty: Literal["mcmc", "hessian", "iterations", "bootstrap", "none"] | None = key(
        "Where the spread of the draws comes from.", None
    )
    history_file: str | None = key("A table of the assessed years.", None)
    unfished: Level | None = key("Unfished spawners, to show the stock as a share of them.", None)
    replay_status: Literal["agrees", "differs", "none"] = key("How its own forecast was reproduced.", "none")
    replay_error: Number | None = key("The largest relative difference from that forecast.", None, ge=0)
    replay_file: str | None = key("A table of that forecast beside ours.", None)
    warnings: tuple[str, ...] = key("Warnings to repeat with every result.", ())
