"""The values and levels that [catch_options] gives, checked against the rest of the model."""

from riskproj.analysis.model.level import Level, level
from riskproj.analysis.model.measure import Measure, measure
from riskproj.analysis.model.outcome import LowBiomass, Outcome
from riskproj.analysis.model.quantity import ANY, Bounds, Quantity, not_negative
from riskproj.analysis.model.stock import Stock
from riskproj.analysis.spec.catch_options import ICES_RULE, WORDS, CatchOptionsSpec, OptionSpec
from riskproj.analysis.spec.recruitment import LevelSpec
from riskproj.analysis.spec.values import RawValue
from riskproj.errors import listing

_F_MSY = Bounds("an F_MSY must lie between 0 and 100", high=100, open=True)


class Supplied:
    """What the file leaves out is None."""

    def __init__(self, stock: Stock, yearly: Measure | None, held: Outcome | None) -> None:
        """`yearly` is the spawners of [years], and `held` the outcome of [limit]."""
        self.scope = stock.scope
        self.spec = spec = self.scope.spec.catch_options or CatchOptionsSpec.model_validate({})
        self.spawners = yearly or (held.measure if isinstance(held, LowBiomass) else None)
        if spec.of is not None:
            self.spawners = measure(stock, spec.of, "catch_options.of")
            for year in range(self.scope.year_of(stock.spec.start), self.scope.year_of(stock.spec.end)):
                self.spawners.on(self.spawners.month_in(year), "catch_options.of")  # so that the count is checked
        self.blim, self.btrigger, self.b_msy = (
            self._level(getattr(spec, name), name) for name in ("blim", "btrigger", "b_msy")
        )
        self.f_msy = self._value(spec.f_msy, "f_msy", _F_MSY)
        self.states_by = self._value(spec.states_by, "states_by", ANY)
        self.aims = [self._aim(each, f"option[{n}].{each.aim}") for n, each in enumerate(spec.option, 1)]

    def _value(self, given: RawValue | None, place: str, bounds: Bounds) -> Quantity | None:
        return None if given is None else self.scope.quantity(given, f"catch_options.{place}", bounds)

    def _level(self, given: RawValue | LevelSpec | None, place: str) -> Level | None:
        if given is None:
            return None
        unit = self.spawners.unit if self.spawners else "t"
        return level(self.scope, given, f"catch_options.{place}", above_zero=True, unit=unit)

    def _aim(self, option: OptionSpec, place: str) -> Quantity | Level | None:
        """None where the aim is a word, a rule or a risk."""
        if option.rule is not None and option.rule != ICES_RULE:
            self.scope.named("rules", option.rule, f"catch_options.{place}")
        if option.word or option.aim not in WORDS:
            return None
        given, scope = getattr(option, option.aim), self.scope
        is_name = isinstance(given, str) and given.isidentifier() and given != "breakpoint"
        if is_name and scope.draws and not (given in scope.spec.variables or scope.has(given)):
            words = listing(f'"{word}"' for word in WORDS[option.aim])
            scope.complain(f"catch_options.{place}", f"'{given}' is no variable or column, and none of {words}")
            return None
        if option.aim == "spawners":
            return self._level(given, place)
        return self._value(given, place, not_negative("an aim", tonnes=option.aim != "f"))
