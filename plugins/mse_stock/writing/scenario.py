"""A scenario of common procedures, scaled to one stock."""

import json
from collections.abc import Sequence

_TEMPLATE = """\
# A first evaluation of this stock. The candidates and objectives are common ones, scaled to its
# reference points. They are assumptions: replace them with those of your fishery.
title = {title}
# plugins = ["my_rule.py"]  # Your own rules. This line must stay above the first [table].
seed = 1
sims = 1000
years = 20
baseline = "current-catch"
headline = ["mean_catch", "limit_risk_3_long", "kobe_green_long", "catch_variation"]

# In the second half of the projection, spawning biomass should be below its limit with a
# probability of at most 5% in any year. The limit is half its level at MSY, unless a trial's
# model sets `limit`.
[objectives]
limit_risk_3_long = {{ at_most = 0.05 }}

[trials.base]
operating_model = {{ {model} }}

[trials.biased-assessment]
operating_model = {{ {model}, assessment_bias = 1.3 }}
role = "robustness"
{trials}
# The catch of {last_year}, every year.
[procedures.current-catch]
kind = "constant-catch"
tac = {last_catch}

# The harvest rate of MSY, cut in proportion when the assessed biomass is below that at MSY.
[procedures.msy-rule]
kind = "hockey-stick"
harvest_rate = {rate}
reference = {biomass}

# Three quarters of that rate, and no catch below a quarter of that biomass.
[procedures.cautious-rule]
kind = "hockey-stick"
harvest_rate = {lower_rate}
reference = {biomass}
low = 0.25

# No assessment: the TAC is MSY when the survey index is at its level for MSY, and follows it.
# The target is that level, as a multiple of the reference index.
[procedures.index-rule]
kind = "index-target"
reference_index = {index}
reference_catch = {msy}
index_years = 3
target = {target}
limit = {limit}

[procedures.no-catch]
kind = "no-catch"
"""

_REFERENCE_YEARS = 5

_TRIAL = """
[trials.{name}]
operating_model = {{ {model}, {change} }}
role = "robustness"
"""


def scenario_text(
    *,
    title: str,
    kind: str,
    msy: float,
    biomass_at_msy: float,
    last_year: int,
    last_catch: float,
    trials: dict[str, str],
    index_at_msy: float | None = None,
    past_biomass: Sequence[float] = (),
) -> str:
    """Return a scenario for the model `kind` and the stock.nc beside it.

    `trials` maps the names of further robustness trials to a change, such as "steepness = 0.5".
    Give `index_at_msy` if the model's index is on the scale of the real one. Otherwise give
    `past_biomass`, and the index rule is set against recent years, so that it suits any scale.
    """
    if index_at_msy is None:
        recent = past_biomass[-_REFERENCE_YEARS:]
        index = f"[{last_year - len(recent) + 1}, {last_year}]"
        target = biomass_at_msy * len(recent) / sum(recent)
    else:
        index, target = _rounded(index_at_msy), 1.0
    model = f'kind = "{kind}", stock = "stock.nc"'
    return _TEMPLATE.format(
        title=json.dumps("".join(filter(str.isprintable, title)), ensure_ascii=False),
        model=model,
        trials="".join(_TRIAL.format(name=n, model=model, change=c) for n, c in trials.items()),
        last_year=last_year,
        last_catch=_rounded(last_catch),
        msy=_rounded(msy),
        index=index,
        target=_rounded(target),
        limit=_rounded(target / 2),
        rate=_rounded(msy / biomass_at_msy),
        lower_rate=_rounded(0.75 * msy / biomass_at_msy),
        biomass=_rounded(biomass_at_msy),
    )


def _rounded(value: float) -> str:
    return repr(float(f"{value:.4g}")).removesuffix(".0")
