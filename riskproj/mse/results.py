"""What a closed-loop test gives."""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any, Literal

from riskproj.errors import InputError, suggest
from riskproj.files.plain import json_ready
from riskproj.mse.performance import PERCENTILES, Course
from riskproj.mse.statistics import Statistic
from riskproj.mse.trade_off import TradeOff
from riskproj.mse.tuning import Tuning
from riskproj.risk.limit import Z_90

if TYPE_CHECKING:
    import pandas as pd

FORMAT = 1
Table = Literal["statistics", "years", "trajectories", "tuning", "curve", "grid"]
TABLES: tuple[Table, ...] = ("statistics", "years", "trajectories", "tuning", "curve", "grid")


@dataclass(frozen=True)
class Basis:
    """What one stock's results rest on, under one operating model."""

    model: str
    stock: str
    draws: int
    trajectories: int
    effective_draws: float
    pareto_k: float | None
    risk: str
    """The name of the risk that counts most."""
    accepted_risk: float | None


@dataclass(frozen=True)
class Verdict:
    """How one rule does for one stock in one operating model, on the risk that counts most."""

    model: str
    rule: str
    stock: str
    risk: float
    mean_catch_t: float
    meets: bool | None
    """None if no accepted risk is set."""
    is_close: bool
    """Whether the accepted risk lies within the risk's 90% Monte Carlo interval."""


@dataclass(frozen=True, eq=False)
class Simulation:
    """The results of a closed-loop test. Masses are tonnes, and `se` is a Monte Carlo standard error."""

    title: str
    years: tuple[int, int]
    """Those of the first and the last TAC."""
    seed: int
    basis: tuple[Basis, ...]
    statistics: tuple[Statistic, ...]
    courses: tuple[Course, ...]
    trajectories: tuple[dict[str, str | float], ...]
    """Each year's surveys, TACs and catches in a few single trajectories."""
    tuning: tuple[Tuning, ...]
    trade_off: TradeOff | None
    notes: tuple[str, ...]
    """The closed-loop file's own."""
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]
    notices: tuple[str, ...]

    @property
    def verdicts(self) -> list[Verdict]:
        found = []
        for basis in self.basis:
            mine = [each for each in self.statistics if (each.model, each.stock) == (basis.model, basis.stock)]
            catches = {each.rule: each.value for each in mine if (each.statistic, each.of) == ("mean_catch_t", None)}
            for risk in (each for each in mine if (each.statistic, each.of) == ("risk", basis.risk)):
                limit = basis.accepted_risk
                meets = None if limit is None else risk.value <= limit
                is_close = limit is not None and abs(risk.value - limit) < Z_90 * risk.se
                found.append(
                    Verdict(basis.model, risk.rule, basis.stock, risk.value, catches[risk.rule], meets, is_close)
                )
        return found

    def rows(self, table: Table = "statistics") -> list[dict[str, Any]]:
        """One of the results as flat records; none if the file did not ask for it."""
        if table not in TABLES:
            raise InputError(f"there is no table '{table}'{suggest(table, TABLES)}")
        if table == "trajectories":
            return [dict(row) for row in self.trajectories]
        if table == "years":
            return [row for course in self.courses for row in _yearly(course)]
        if table == "tuning":
            return [_flat(each, each is not first) for first in self.tuning for each in (first, first.added) if each]
        if table == "statistics":
            return [asdict(each) for each in self.statistics]
        if self.trade_off is None:
            return []
        if table == "grid":
            return [self.trade_off.row(point) for point in self.trade_off.grid]
        curve, added = self.trade_off.offered, self.trade_off.added is not None
        return [self.trade_off.row(point) | {"corner": point == curve.corner, "added": added} for point in curve.points]

    def to_frame(self, table: Table = "statistics") -> "pd.DataFrame":
        """The same as a DataFrame."""
        import pandas as pd

        return pd.DataFrame(self.rows(table))

    def to_dict(self) -> dict[str, Any]:
        """The document that `riskproj mse --json` prints."""
        return json_ready({
            "format": FORMAT,
            "title": self.title,
            "years": self.years,
            "seed": self.seed,
            "basis": [asdict(each) for each in self.basis],
            "verdicts": [asdict(each) for each in self.verdicts],
            "statistics": self.rows(),
            "tuning": [asdict(each) for each in self.tuning],
            "trade_off": self.trade_off and self.trade_off.to_dict(),
            "notes": self.notes,
            "assumptions": self.assumptions,
            "warnings": self.warnings,
            "notices": self.notices,
        })  # fmt: skip


def _yearly(course: Course) -> list[dict[str, Any]]:
    names = {name: getattr(course, name) for name in ("model", "rule", "stock", "quantity", "of")}
    unit = {} if course.unit == "t" else {"spawners_unit": course.unit}
    return [
        names | unit | {"year": year} | {f"p{level}": value for level, value in zip(PERCENTILES, column, strict=True)}
        for year, column in zip(course.years, course.percentiles_t.T.tolist(), strict=True)
    ]


def _flat(tuning: Tuning, added: bool) -> dict[str, Any]:
    low, high = tuning.interval or (None, None)
    row = {name: value for name, value in asdict(tuning).items() if name != "interval"}
    row["follow"] = "; ".join(f"{name} = {times:g} * {tuning.parameter}" for name, times in tuning.follow.items())
    return row | {"interval_low": low, "interval_high": high, "added": added}
