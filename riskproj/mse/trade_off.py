"""The trade-off between sardine and anchovy catch under both accepted risks (OMP-08, Figure 3)."""

from dataclasses import dataclass
from functools import partial
from typing import Literal

from riskproj.mse.procedure import Candidate
from riskproj.mse.running import MEAN_CATCH, Score, risk_key
from riskproj.mse.search import Line, Scorer, check_direction, last_met
from riskproj.mse.spec import ANCHOVY, TradeOffSpec

HALVINGS = 6


@dataclass(frozen=True)
class Point:
    """One pair of parameter values, and what it gives."""

    sardine_value: float
    anchovy_value: float
    sardine_catch_t: float
    sardine_catch_se_t: float
    anchovy_catch_t: float
    anchovy_catch_se_t: float
    sardine_risk: float
    sardine_risk_se: float
    anchovy_risk: float
    anchovy_risk_se: float


@dataclass(frozen=True)
class Curve:
    sardine_accepted_risk: float
    anchovy_accepted_risk: float
    points: tuple[Point, ...]
    """From the least sardine along the most anchovy to the corner, then down. Empty if nothing meets both risks."""
    corner: Point | None
    """The most sardine that keeps the most anchovy."""


@dataclass(frozen=True)
class TradeOff:
    model: str
    rule: str
    sardine_parameter: str
    anchovy_parameter: str
    sardine_follow: dict[str, float]
    """Other parameters, and the multiple of the sardine one at which each was kept."""
    anchovy_follow: dict[str, float]
    sardine_risk_name: str
    anchovy_risk_name: str
    status: Literal["met", "unreachable"]
    sardine_risk_at_zero: float
    anchovy_risk_at_zero: float
    curve: Curve
    added: Curve | None
    """If unreachable, the curve on which a stock that is out of reach may have its `added_risk` above no catch."""
    grid: tuple[Point, ...]

    @property
    def offered(self) -> Curve:
        return self.added or self.curve


def candidate(spec: TradeOffSpec, model: str, rule: str, anchovy_value: float, sardine_value: float) -> Candidate:
    changes = spec.sardine.changes(sardine_value) | spec.anchovy.changes(anchovy_value)
    return Candidate(model, rule, tuple(changes.items()))


def trade_off(scorer: Scorer, spec: TradeOffSpec) -> TradeOff:
    search = _Search(scorer, spec)
    pairs = [(alpha, beta) for alpha in spec.anchovy.values for beta in spec.sardine.values]
    no_catch, lowest, *_ = scorer([Candidate(search.model, None), *(search.at(*pair) for pair in pairs)])
    check_direction(scorer, search.betas_at(spec.anchovy.values[0]), search.risks[0], "trade_off.sardine")
    check_direction(scorer, search.alphas_at(spec.sardine.values[0]), search.risks[1], "trade_off.anchovy")
    accepted = [fishery.accepted_risk or 0.0 for fishery in search.fisheries]
    curve, added = search.curve(accepted), None
    at_zero = [no_catch[key].value for key in search.risks]
    if curve.corner is None:
        wider = [
            limit if lowest[key].value <= limit else max(limit, min(zero + fishery.added_risk, 1.0))
            for limit, key, zero, fishery in zip(accepted, search.risks, at_zero, search.fisheries, strict=True)
        ]
        added = search.curve(wider) if wider != accepted else None
    return TradeOff(
        search.model,
        search.rule,
        spec.sardine.parameter,
        spec.anchovy.parameter,
        spec.sardine.follow,
        spec.anchovy.follow,
        search.fisheries[0].risk,
        search.fisheries[1].risk,
        "met" if curve.corner else "unreachable",
        at_zero[0],
        at_zero[1],
        curve,
        added,
        tuple(search.point(*pair) for pair in pairs),
    )


class _Search:
    """α stands for the anchovy parameter and β for the sardine one, whichever they are."""

    def __init__(self, scorer: Scorer, spec: TradeOffSpec) -> None:
        loop = scorer.experiment.spec
        self.scorer, self.spec, self.stocks = scorer, spec, (loop.stock, ANCHOVY)
        self.model, self.rule = loop.subject(spec)
        self.at = partial(candidate, spec, self.model, self.rule)
        self.fisheries = [loop.fishery(self.model, stock) for stock in self.stocks]
        self.risks = [(stock, risk_key(f.risk)) for stock, f in zip(self.stocks, self.fisheries, strict=True)]

    def betas_at(self, alpha: float) -> Line:
        return Line(partial(self.at, alpha), self.spec.sardine.values)

    def alphas_at(self, beta: float) -> Line:
        return Line(lambda alpha: self.at(alpha, beta), self.spec.anchovy.values)

    def point(self, alpha: float, beta: float) -> Point:
        score = self.scorer.known(self.at(alpha, beta))
        keys = [*((stock, MEAN_CATCH) for stock in self.stocks), *self.risks]
        return Point(beta, alpha, *(number for key in keys for number in score[key]))

    def curve(self, accepted: list[float]) -> Curve:
        """Find the highest α that meets both risks, and then for it and each α below, the highest β."""

        def meets(score: Score) -> bool:
            return all(score[key].value <= limit for key, limit in zip(self.risks, accepted, strict=True))

        alphas, betas = self.spec.anchovy.values, self.spec.sardine.values
        (top,) = last_met(self.scorer, [self.alphas_at(betas[0])], meets, HALVINGS)
        if top is None:
            return Curve(accepted[0], accepted[1], (), None)
        self.scorer([self.at(top, beta) for beta in betas])
        alphas = [top, *(alpha for alpha in reversed(alphas) if alpha < top)]
        highest = last_met(self.scorer, [self.betas_at(alpha) for alpha in alphas], meets, HALVINGS)
        edge = [self.point(alpha, beta) for alpha, beta in zip(alphas, highest, strict=True) if beta is not None]
        corner = max(edge, key=lambda point: (point.anchovy_catch_t, point.sardine_catch_t))
        level = [self.point(corner.anchovy_value, beta) for beta in betas if beta < corner.sardine_value]
        return Curve(accepted[0], accepted[1], (*level, *edge[edge.index(corner) :]), corner)
