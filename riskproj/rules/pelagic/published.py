"""OMP-08 and OMP-04: one set of equations (`sardine`, `anchovy`, `bycatch`) and two sets of parameters."""

from riskproj.rules.pelagic.anchovy import AnchovyParameters
from riskproj.rules.pelagic.bycatch import BycatchParameters
from riskproj.rules.pelagic.sardine import SardineParameters


class PelagicParameters(BycatchParameters, AnchovyParameters, SardineParameters):
    """Everything that the sardine TAC, the anchovy TACs and the bycatch allowances need."""


OMP08 = PelagicParameters()

# β and α are those of the 2006 calculation (Cunningham and Butterworth); Table 1 of the OMP-08 paper prints
# them under OMP-02. Neither paper gives OMP-04's exceptional circumstances, so they are OMP-08's cut with
# OMP-04's x, no halving and no top-up.
OMP04 = PelagicParameters(
    beta=0.14657,
    sardine_max_drop=0.15,
    sardine_tier_t=240_000,
    sardine_exceptional_t=250_000,
    sardine_zero_share=0,
    sardine_january_share=1,
    sardine_top_up=0,
    alpha_ns=0.73752,
    alpha_ads=1.47504,
    anchovy_mean_survey_t=2_149_150,
    anchovy_mean_recruits_bn=304.824,  # a running mean, which holds for 2006 only
    anchovy_minimum_t=150_000,
    anchovy_rise_ns_t=200_000,
    anchovy_rise_ads_t=150_000,
    anchovy_blend_t=0,
    anchovy_boost_start_t=None,
    anchovy_boost_full_t=None,
    recruit_catch_from="april",
    tab_round_herring_t=10_000,
)

PELAGIC_RULES = {"omp08": OMP08, "omp04": OMP04}
