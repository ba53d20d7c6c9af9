"""Everything that the user has chosen. It never changes in place, so a failure loses nothing."""

from collections.abc import Mapping
from itertools import count
from pathlib import Path
from typing import NamedTuple

import attrs

from mse_core.errors import located
from mse_core.explore.draft import Draft, Place
from mse_core.scenario.aims import Tuning
from mse_core.scenario.building import build_scenario
from mse_core.scenario.loading import read_settings
from mse_core.scenario.objects import MAX_NAME_LENGTH, REFERENCE_SET, require_known


class Change(NamedTuple):
    words: str
    is_tuned: bool = False


@attrs.frozen
class State:
    """The edited scenario, and how it is being looked at."""

    draft: Draft
    procedure: str
    """The one whose controls are shown."""
    tunings: Mapping[str, Tuning]
    """What the scenario's file asked for. Tuned values are written into the draft."""
    trial: str = REFERENCE_SET
    pinned: Mapping[str, str] = attrs.field(factory=dict)
    """Each pinned copy, with the procedure of the file that it came from."""
    views: Mapping[str, str] = attrs.field(factory=dict)
    """Choices that change no number, such as the axes of the trade-off."""
    changes: Mapping[Place, Change] = attrs.field(factory=dict)
    """How the draft has come to differ from the file."""

    @classmethod
    def open(cls, source: str | Path, sims: int | None = None, seed: int | None = None) -> "State":
        settings, folder = read_settings(source)
        settings |= {key: n for key, n in {"sims": sims, "seed": seed}.items() if n is not None}
        with located(source):
            scenario = build_scenario(settings, folder)
            draft = Draft.written_out(settings, scenario)
        fishing = (name for name, procedure in scenario.procedures.items() if procedure.fishes)
        return cls(draft, next(fishing, next(iter(scenario.procedures))), scenario.tuning)

    @property
    def shown_trials(self) -> dict[str, float]:
        """The trials that the page is about, with their weights."""
        scenario = self.draft.scenario
        if self.trial != REFERENCE_SET:
            return {self.trial: 1.0}
        return scenario.reference_weights or {next(iter(scenario.trials)): 1.0}

    def is_changed(self, procedure: str) -> bool:
        """Whether a parameter has been changed by hand, so that the name may mislead."""
        own = (c for at, c in self.changes.items() if at[:-1][:2] == ("procedures", procedure))
        return any(not change.is_tuned for change in own)

    def edited(self, place: Place, value: object, words: str, is_tuned: bool = False) -> "State":
        """Return the state with one value of the scenario changed."""
        draft = self.draft.changed(place, value)
        kept = {at: change for at, change in self.changes.items() if at[: len(place)] != place}
        return attrs.evolve(self, draft=draft, changes={**kept, place: Change(words, is_tuned)})

    def with_copy_of(self, name: str) -> "State":
        """Return the state with a procedure, as it now is, added again under a new name."""
        procedures = self.draft.tables["procedures"]
        require_known("procedure", name, procedures)
        names = (f"{name[: MAX_NAME_LENGTH - 12]} (pin {number})" for number in count(1))
        copy = next(each for each in names if each not in procedures)
        own = [change for at, change in self.changes.items() if at[:2] == ("procedures", name)]
        how = "; ".join(change.words.removeprefix(f"{name}: ") for change in own)
        words = f"{copy}: a copy of {name}" + f", with {how}" * bool(own)
        is_tuned = any(change.is_tuned for change in own)
        state = self.edited(("procedures", copy), procedures[name], words, is_tuned)
        return attrs.evolve(state, pinned={**self.pinned, copy: name})

    def without_copy(self, name: str) -> "State":
        require_known("copy", name, self.pinned)
        draft = self.draft
        gone: list[Place] = [("procedures", name)]
        if draft.scenario.baseline == name:
            gone.insert(0, ("baseline",))
        for place in gone:
            draft = draft.changed(place, None)
        return attrs.evolve(
            self,
            draft=draft,
            procedure=self.pinned[name],
            pinned={copy: origin for copy, origin in self.pinned.items() if copy != name},
            changes={at: change for at, change in self.changes.items() if at[:2] not in gone},
        )
