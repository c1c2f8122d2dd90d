"""The tables that sardine and anchovy add to a closed-loop file."""

from riskproj.analysis.spec.values import Number, Probability, Value, key
from riskproj.files.settings import Settings
from riskproj.mse.spec import ErrorSpec, FisherySpec, ModelSpec
from riskproj.rules.parameters import Amount, Positive


class RecruitSurveySpec(ErrorSpec):
    """The May survey of age 0, in billions."""

    months_after_1_may: Number = key("When it starts.", 0.5, ge=0, le=2)


class BycatchSpec(Settings):
    """The sardine that the anchovy and round herring fisheries take."""

    fleet: str = key("The fleet that catches juveniles with anchovy.")
    component: str | None = key("The component that they come from.", None)
    availability: Value = key("Their ratio to anchovy in the catch, as a multiple of that in the sea.")
    cv: Value = key("The CV of that multiple from year to year.", 0.0)
    round_herring_t: Amount = key("Adults caught with round herring, if the allowance permits.", 0.0)


class SardineSpec(ModelSpec):
    """An operating model, which may have a May survey and a bycatch."""

    recruit_survey: RecruitSurveySpec | None = None
    bycatch: BycatchSpec | None = None


class AnchovySpec(FisherySpec):
    """The anchovy that is managed beside the sardine."""

    recruit_survey: RecruitSurveySpec
    early_share: Probability = key("The share of January's TAC that is caught before the recruit survey.")
    catch_weight_g: Positive = key("What the rule takes a recruit in the catch to weigh.")
    age1_weight_g: Positive = key("What it takes a 1-year-old to weigh in November.")
    age2_weight_g: Positive = key("And a 2-year-old.")
