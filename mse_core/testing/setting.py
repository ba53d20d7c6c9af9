"""The fisheries in which a plug-in is tried."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import attrs

from mse_core.discovery.registry import Registry
from mse_core.interfaces.model import Layout, OperatingModel, Output
from mse_core.interfaces.observations import Series
from mse_core.testing.examples import build_with_examples

_MADE_UP_LAYOUTS = [
    Layout(
        first_year=2001,
        components=tuple(shares),
        catch_shares=tuple(shares.values()),
        observed=[Series("survey")],
    )
    for shares in ({"all": 1.0}, {"west": 0.75, "south": 0.25}, {"a": 0.5, "b": 0.25, "c": 0.25})
]


@attrs.frozen
class Setting:
    """The installed plug-ins, and the model that the author asked for, if any."""

    registry: Registry
    model: OperatingModel[Any] | None

    def layouts(self) -> Iterator[list[Layout]]:
        """Yield groups of layouts. A later group is for a plug-in that fits none before it."""
        if self.model is not None:
            yield [self.model.layout]
            return
        yield _MADE_UP_LAYOUTS
        installed = []
        for entry in self.registry.entries:
            if entry.category == "operating model":
                # Another plug-in's fault is not this one's.
                with suppress(Exception):
                    installed.append(build_with_examples(self.registry, entry.kind)[0].layout)
        yield installed

    def flags(self) -> set[str]:
        """Return the name of each event that an installed plug-in can report."""
        declared = (getattr(entry.implementation, "flags", {}) for entry in self.registry.entries)
        return {name for flags in declared if isinstance(flags, dict) for name in flags}

    def estimates(self) -> list[Output]:
        """Return each value that an installed procedure can store with the results."""
        declared = (getattr(e.implementation, "estimated", ()) for e in self.registry.entries)
        return [each for outputs in declared if isinstance(outputs, Sequence) for each in outputs]
