"""The trade-off between two yields, each with a parameter that raises it and a risk to meet (OMP-08, Figure 3)."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal, NamedTuple

from riskproj.mse.experiment import Candidate
from riskproj.mse.running import Score, risk_key, yield_key
from riskproj.mse.search import Line, Scorer, accepted_risk, check_direction, last_met
from riskproj.mse.spec import TradeOffSpec

HALVINGS = 6


@dataclass(frozen=True)
class Axis:
    name: str
    stock: str
    series: str
    """The yield, such as `catch_t` or `catch_t.west`."""
    parameter: str
    follow: dict[str, float]
    """Other parameters, and the multiple of it at which each was kept."""
    risk_name: str
    risk_at_zero: float
    same_risk_as: str | None


class Side(NamedTuple):
    """One axis's parameter at a point, with its mean yield and its risk."""

    value: float
    catch_t: float
    catch_se_t: float
    risk: float
    risk_se: float


Point = tuple[Side, Side]


@dataclass(frozen=True)
class Curve:
    accepted_risks: Sequence[float]
    points: tuple[Point, ...]
    """From the least of the first yield along the most of the second to the corner, then down. It may be empty."""
    corner: Point | None
    """The most of the first yield that keeps the most of the second."""


@dataclass(frozen=True)
class TradeOff:
    model: str
    rule: str
    axes: Sequence[Axis]
    status: Literal["met", "unreachable"]
    curve: Curve
    added: Curve | None
    """If unreachable, the curve on which a risk that is out of reach may be `added_risk` above that of no catch."""
    grid: tuple[Point, ...]

    @property
    def offered(self) -> Curve:
        return self.added or self.curve

    def row(self, point: Point) -> dict[str, Any]:
        """A point as a flat record, with each field led by the name of its axis."""
        groups = ("value",), ("catch_t", "catch_se_t"), ("risk", "risk_se")
        return {name: value for fields in groups for name, value in self._named(point, *fields).items()}

    def to_dict(self) -> dict[str, Any]:
        def document(curve: Curve) -> dict[str, Any]:
            limits = {f"{a.name}_accepted_risk": r for a, r in zip(self.axes, curve.accepted_risks, strict=True)}
            return limits | {
                "points": list(map(self.row, curve.points)),
                "corner": curve.corner and self.row(curve.corner),
            }

        return {
            "model": self.model,
            "rule": self.rule,
            "axes": [{"name": axis.name, "stock": axis.stock, "yield": axis.series} for axis in self.axes],
            **self._named(self.axes, "parameter", "follow", "risk_name", "risk_at_zero", "same_risk_as"),
            "status": self.status,
            "curve": document(self.curve),
            "added": self.added and document(self.added),
            "grid": list(map(self.row, self.grid)),
        }

    def _named(self, pair: Sequence[object], *fields: str) -> dict[str, Any]:
        return {
            f"{a.name}_{field}": getattr(each, field)
            for a, each in zip(self.axes, pair, strict=True)
            for field in fields
        }


def candidate(spec: TradeOffSpec, found: TradeOff, point: Point) -> Candidate:
    changes = [spec.axes[axis.name].changes(side.value) for axis, side in zip(found.axes, point, strict=True)]
    return Candidate(found.model, found.rule, tuple((changes[0] | changes[1]).items()))


def trade_off(scorer: Scorer, spec: TradeOffSpec) -> TradeOff:
    search = _Search(scorer, spec)
    pairs = [(x, y) for y in search.ys for x in search.xs]
    no_catch, lowest, *_ = scorer([Candidate(search.model, None), *(search.at(*pair) for pair in pairs)])
    lines = search.along_x(search.ys[0]), search.along_y(search.xs[0])
    accepted, wider, axes = [], [], []
    for name, aim, line, risk, gain in zip(search.names, search.aims, lines, search.risks, search.yields, strict=True):
        check_direction(scorer, line, risk, gain, aim.place)
        limit, at_zero, axis = accepted_risk(scorer, aim), no_catch[risk].value, spec.axes[name]
        accepted.append(limit)
        wider.append(limit if lowest[risk].value <= limit else max(limit, min(at_zero + aim.fishery.added_risk, 1.0)))
        axes.append(
            Axis(name, aim.stock, axis.yield_, axis.parameter, axis.follow, aim.risk, at_zero, axis.same_risk_as)
        )
    curve = search.curve(accepted)
    added = search.curve(wider) if curve.corner is None and wider != accepted else None
    grid = tuple(search.point(*pair) for pair in pairs)
    return TradeOff(search.model, search.rule, axes, "met" if curve.corner else "unreachable", curve, added, grid)


class _Search:
    """x is the first parameter and y the second. They are in the order of their stocks, and then as written."""

    def __init__(self, scorer: Scorer, spec: TradeOffSpec) -> None:
        plan, self.scorer = scorer.experiment.plan, scorer
        self.model, self.rule = plan.subject(spec)
        aims, stocks = plan.aims(), list(plan.members(self.model))
        self.names = sorted(spec.axes, key=lambda name: stocks.index(aims[f"trade_off.{name}"].stock))
        self.aims = [aims[f"trade_off.{name}"] for name in self.names]
        self.xs, self.ys = (aim.control.values for aim in self.aims)
        self.risks = [risk_key(aim.stock, aim.risk) for aim in self.aims]
        self.yields = [
            yield_key(a.stock, spec.axes[name].yield_) for name, a in zip(self.names, self.aims, strict=True)
        ]

    def at(self, x: float, y: float) -> Candidate:
        changes = self.aims[0].control.changes(x) | self.aims[1].control.changes(y)
        return Candidate(self.model, self.rule, tuple(changes.items()))

    def along_x(self, y: float) -> Line:
        return Line(partial(self.at, y=y), self.xs)

    def along_y(self, x: float) -> Line:
        return Line(partial(self.at, x), self.ys)

    def point(self, x: float, y: float) -> Point:
        score, gains, risks = self.scorer.known(self.at(x, y)), self.yields, self.risks
        return Side(x, *score[gains[0]], *score[risks[0]]), Side(y, *score[gains[1]], *score[risks[1]])

    def curve(self, accepted: list[float]) -> Curve:
        """Find the highest y that meets both risks, and then for it and each y below, the highest x."""

        def meets(score: Score) -> bool:
            return all(score[key].value <= limit for key, limit in zip(self.risks, accepted, strict=True))

        (top,) = last_met(self.scorer, [self.along_y(self.xs[0])], meets, HALVINGS)
        if top is None:
            return Curve(accepted, (), None)
        self.scorer([self.at(x, top) for x in self.xs])
        ys = [top, *(y for y in reversed(self.ys) if y < top)]
        highest = last_met(self.scorer, [self.along_x(y) for y in ys], meets, HALVINGS)
        edge = [self.point(x, y) for x, y in zip(highest, ys, strict=True) if x is not None]
        corner = max(edge, key=lambda point: (point[1].catch_t, point[0].catch_t))
        level = [self.point(x, corner[1].value) for x in self.xs if x < corner[0].value]
        return Curve(accepted, (*level, *edge[edge.index(corner) :]), corner)
