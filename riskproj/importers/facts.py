"""What an import says about itself, over all its members: history, uncertainty, notes and warnings."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from statistics import median

from riskproj.errors import listing
from riskproj.importers.assessment import Assessment, Uncertainty, Year
from riskproj.importers.replay import Replay
from riskproj.importers.writer.padding import Members

_WEAKEST_FIRST: tuple[Uncertainty, ...] = ("none", "hessian", "bootstrap", "iterations", "mcmc")


def history(members: Members) -> tuple[Year, ...]:
    """In an ensemble, the median of the members that have each year."""
    if len(members) == 1:
        return next(iter(members.values())).history
    by_year: dict[int, list[Year]] = defaultdict(list)
    for member in members.values():
        for year in member.history:
            by_year[year.year].append(year)

    def middle(years: list[Year], quantity: str) -> float | None:
        values = [value for year in years if (value := getattr(year, quantity)) is not None]
        return median(values) if values else None

    return tuple(
        Year(
            year,
            spawners=middle(rows, "spawners"),
            recruits=middle(rows, "recruits"),
            catch_t=middle(rows, "catch_t"),
            fishing_mortality=middle(rows, "fishing_mortality"),
        )
        for year, rows in sorted(by_year.items())
    )


def record(year: Year) -> dict[str, float | None]:
    low, high = year.spawners_interval or (None, None)
    values = {
        "spawners": year.spawners,
        "spawners_low": low,
        "spawners_high": high,
        "recruits": year.recruits,
        "catch_t": year.catch_t,
        "fishing_mortality": year.fishing_mortality,
    }
    return {"year": int(year.year), **{key: value and float(f"{value:.12g}") for key, value in values.items()}}


def weakest_uncertainty(members: Members) -> Uncertainty:
    return min((member.uncertainty for member in members.values()), key=_WEAKEST_FIRST.index)


def origin(members: Members) -> str:
    first, *others = dict.fromkeys(member.origin for member in members.values())
    return f"{first}; and others" if others else first


def notes(members: Members, is_point: bool) -> tuple[str, ...]:
    found = _by_member(members, lambda member: member.notes)
    if is_point:
        found.append("This is the point estimate alone (--point), with no random error, so its risks are 0 or 1.")
    if len(members) > 1:
        found.append("The members have equal weights, and the history is their median.")
    if len({member.uncertainty for member in members.values()}) > 1:
        found += _by_member(members, lambda member: [f"Its uncertainty is '{member.uncertainty}'."])
    return tuple(found)


def warnings(members: Members, replay: Replay, program: str) -> tuple[str, ...]:
    found = _by_member(members, lambda member: member.warnings)
    if replay.status == "differs":
        worst = replay.worst
        whose = f" for {worst.member}" if len(members) > 1 else ""
        found.insert(
            0,
            f"the import does not reproduce the forecast of {program}{whose}: it gives {worst.ours:.6g} for "
            f"{worst.words}, against {worst.theirs:.6g} ({100 * worst.error:.2g}% off, where "
            f"{100 * worst.tolerance:.2g}% is allowed). Look at replay.csv before you trust any result",
        )
    return tuple(found)


def _by_member(members: Members, lines: Callable[[Assessment], Iterable[str]]) -> list[str]:
    """Each line once, after the names of its members unless it holds for all."""
    holders: dict[str, list[str]] = defaultdict(list)
    for name, member in members.items():
        for line in dict.fromkeys(lines(member)):
            holders[line].append(name)
    return [line if len(names) == len(members) else f"{listing(names, 4)}: {line}" for line, names in holders.items()]
