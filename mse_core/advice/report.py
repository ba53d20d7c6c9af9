"""One year's advice as an object, which shows itself as text or in a notebook."""

from collections.abc import Iterator, Mapping, Sequence
from html import escape
from typing import Any

import attrs

from mse_core.advice import sections
from mse_core.advice.assumptions import Assumption
from mse_core.advice.comparison import Comparison
from mse_core.advice.inputs import Input
from mse_core.advice.recording import Step


@attrs.frozen(kw_only=True, repr=False)
class AdviceReport:
    """One year's advice, with all that is needed to check it."""

    procedure: Mapping[str, Any]
    """The rule's kind and every parameter."""

    year: int
    table: str

    advice: Mapping[str, float]
    """Tonnes by name, not rounded."""

    inputs: Sequence[Input]
    steps: Sequence[Step]
    assumed: Sequence[Assumption]
    warnings: Sequence[str]
    notes: Sequence[str]

    against: Sequence[Comparison]
    """Where each new observation lies among the simulated ones, if results were given."""

    flags: Mapping[str, str] = attrs.field(factory=dict)
    """What each flag that the rule raised means, such as exceptional circumstances."""

    def __repr__(self) -> str:
        return "\n\n".join(map(str, self._sections()))

    def _repr_html_(self) -> str:
        parts = self._sections()
        return "".join(f"<p>{escape(x)}</p>" if isinstance(x, str) else x.html() for x in parts)

    def _sections(self, changed: Sequence[str] = ()) -> Iterator[sections.Section]:
        settings = f" with {', '.join(changed)}" if changed else ""
        yield f"{self.procedure['kind']}{settings}, applied for {self.year} to {self.table}"
        yield from sections.of_inputs(self.inputs)
        yield from sections.of_steps(self.steps)
        yield from sections.of_advice(self.advice, self.year)
        yield from (f"Take note: {text.rstrip('.')}." for text in self.flags.values())
        yield from (f"Warning: {warning}" for warning in self.warnings)
        yield from self._basis()
        yield from self.notes

    def _basis(self) -> Iterator[sections.Section]:
        yield sections.of_assumed(self.assumed)
        yield from sections.of_comparisons(self.against)


@attrs.frozen(kw_only=True, repr=False)
class Replay(AdviceReport):
    """The working of one simulated decision. Its assumed defaults are not looked for."""

    failure: str = ""
    """Why the rule gave no advice, if it failed."""

    def _basis(self) -> Iterator[sections.Section]:
        if self.failure:
            yield f"The rule stopped there: {self.failure}"
