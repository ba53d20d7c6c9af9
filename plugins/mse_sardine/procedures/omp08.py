"""OMP-08: equations A.1 to A.5 of its paper, with the branches that the paper leaves out."""

from collections.abc import Mapping, Sequence
from typing import ClassVar

import attrs
import numpy as np

from mse_core import Advice, Array, ManagementProcedure, Observations, Series, Steps
from mse_sardine.procedures.omp08_parameters import Omp08Parameters
from mse_sardine.procedures.series import ANCHOVY_SURVEY, ANCHOVY_TAC, SARDINE_SURVEY, SARDINE_TAC


@attrs.frozen
class Omp08(Omp08Parameters, ManagementProcedure):
    """OMP-08: one directed sardine TAC, the initial anchovy TAC and the initial sardine TAB."""

    kind = "omp08"
    stock = "sardine"
    flags: ClassVar[Mapping[str, str]] = {
        "exceptional_circumstances": "The sardine survey was below its exceptional threshold",
        "anchovy_exceptional_circumstances": "The anchovy survey was below its threshold",
    }

    @property
    def needs(self) -> Sequence[Series]:
        return (SARDINE_SURVEY, ANCHOVY_SURVEY, SARDINE_TAC, ANCHOVY_TAC)

    def advise(self, data: Observations) -> Advice:
        directed = self._by_area(self._directed_tac(data), data)
        anchovy = self._anchovy_tac(data)
        return Advice(directed, {"anchovy_tac": anchovy, "sardine_tab": self._tab(anchovy, data)})

    def _by_area(self, total: Array, data: Observations) -> Array | Mapping[str, Array]:
        """The directed TAC of each area. OMP-08 has only one."""
        return total

    def _directed_tac(self, data: Observations) -> Array:
        """Equation A.1, held between the bounds of A.2.

        `scale` multiplies β and each constant that is a TAC. Last year's TAC is used as it was
        set, whether by this rule, which has scaled it already, or before the rule took over.
        """
        steps = data.steps
        observed = data.latest(SARDINE_SURVEY.name)
        threshold = self.exceptional_threshold
        survey = self._survey_for_rule("Sardine", observed, threshold, steps)
        steps.flag("exceptional_circumstances", observed < threshold)
        minimum = self.scale * self.min_tac

        tac = steps.record("Sardine TAC in proportion, βB (A.1)", self.scale * self.beta * survey)
        previous = steps.at_most(
            "Previous sardine TAC, up to two-tier limit",
            data.latest(SARDINE_TAC.name),
            self.scale * self.two_tier_threshold,
        )
        after_fall = (1 - self.max_decrease) * previous
        steps.record("Sardine TAC after the largest normal fall", after_fall)
        starred = steps.record("TAC*, the greater of A.1 and the minimum", np.maximum(tac, minimum))
        # From B* upward the weight is 1, which leaves the plain limit on a fall.
        weight = np.minimum((survey - threshold) / (self.stability_threshold - threshold), 1.0)
        steps.record("Weight on that fall, against TAC* (A.2)", weight, "1")
        lower = np.maximum(after_fall * weight + starred * (1 - weight), minimum)

        tac = steps.at_least("Lower bound on the sardine TAC (A.2)", tac, lower)
        tac = steps.at_most("Upper bound on the sardine TAC (A.2)", tac, self.scale * self.max_tac)
        return self._cut_if_exceptional("Sardine", tac, observed, "exceptional_threshold", steps)

    def _anchovy_tac(self, data: Observations) -> Array:
        """Equation A.3, held between the bounds of A.4 and above a minimum."""
        steps = data.steps
        observed = data.latest(ANCHOVY_SURVEY.name)
        threshold = self.anchovy_exceptional_threshold
        survey = self._survey_for_rule("Anchovy", observed, threshold, steps)
        steps.flag("anchovy_exceptional_circumstances", observed < threshold)

        weight = self.anchovy_recruit_weight
        at_average = self.anchovy_alpha * self.anchovy_scale_down * self.anchovy_average_tac
        tac = at_average * (weight + (1 - weight) * survey / self.anchovy_average_survey)
        steps.record("Anchovy TAC from the survey (A.3)", tac)
        previous = steps.at_most(
            "Previous anchovy TAC, up to two-tier limit",
            data.latest(ANCHOVY_TAC.name),
            self.anchovy_two_tier_threshold,
        )
        after_fall = (1 - self.anchovy_max_decrease) * previous

        tac = steps.at_least("Lower bound on the anchovy TAC (A.4)", tac, after_fall)
        tac = steps.at_least("Minimum anchovy TAC", tac, self.anchovy_min_tac)
        tac = steps.at_most("Upper bound on the anchovy TAC (A.4)", tac, self.anchovy_max_tac)
        return self._cut_if_exceptional(
            "Anchovy", tac, observed, "anchovy_exceptional_threshold", steps
        )

    def _tab(self, anchovy_tac: Array, data: Observations) -> Array:
        """Equation A.5."""
        above_midpoint = data.latest(SARDINE_SURVEY.name) - self.bycatch_midpoint
        # The logistic function, in a form that cannot overflow.
        logistic = (1 + np.tanh(self.bycatch_steepness / 2 * above_midpoint)) / 2
        ratio: Array = self.bycatch_ratio_min + self.bycatch_ratio_rise * logistic
        data.steps.record("γ, the allowance of juvenile sardine to anchovy", ratio, "1")
        juvenile = data.steps.record("Juvenile sardine bycatch, γ × TAC (A.5)", ratio * anchovy_tac)
        return juvenile + data.steps.record("Adult sardine bycatch (A.5)", self.adult_bycatch)

    @staticmethod
    def _survey_for_rule(species: str, observed: Array, threshold: float, steps: Steps) -> Array:
        """In exceptional circumstances the normal rule is worked out at the threshold."""
        steps.record(f"{species}: exceptional threshold", threshold)
        if not steps.branch(f"{species}: survey below the threshold", observed < threshold).any():
            return observed
        return steps.record(
            f"{species}: survey for the normal rule", np.maximum(observed, threshold)
        )

    def _cut_if_exceptional(
        self, species: str, tac: Array, observed: Array, threshold_name: str, steps: Steps
    ) -> Array:
        """Cut a TAC whose survey is below the parameter `threshold_name`."""
        level = observed / getattr(self, threshold_name)
        if level.min() >= 1:
            return tac
        closure = self.closure_fraction
        deciding = ["closure_fraction", threshold_name]
        steps.branch(f"{species}: the fishery closes", level <= closure, deciding)
        factor: Array = ((level - closure) / (1 - closure)).clip(0.0, 1.0) ** self.exceptional_power
        return tac * steps.record(f"{species}: factor on the TAC at the threshold", factor, "1")
