"""One thread that takes the user's actions in order, so that the page is never kept waiting."""

import threading
import time
from collections import deque
from collections.abc import Callable
from typing import NamedTuple, TypeVar

import attrs

from mse_core.errors import MseError, describe_exception
from mse_core.explore.session import Answer, Session
from mse_core.explore.state import State

# A dragged slider must not stop every run, or nothing would show until it came to rest.
PATIENCE_SECONDS = 0.5
_QUIET_SECONDS = 0.1

Outcome = TypeVar("Outcome")


class Action(NamedTuple):
    key: str
    text: str


@attrs.frozen
class Status:
    """What the page is to show. `answer` is current only if `handled` counts every action."""

    answer: Answer | None = None
    handled: int = -1
    messages: tuple[str, ...] = ()
    progress: tuple[str, int, int] = ("Starting", 0, 1)


class _Abandoned(BaseException):
    """Not an Exception, which would be blamed on whichever plug-in was running."""


class Worker:
    """Runs a session. `announce` is called from its thread whenever `status` has changed."""

    def __init__(self, session: Session, announce: Callable[[], object]) -> None:
        self.status = Status()
        self.submitted = 0
        self._session = session
        self._announce = announce
        self._waiting: deque[Action] = deque()
        self._wake = threading.Condition()
        self._stopping = self._closed = False
        self._give_way_at = float("inf")
        self._told_at = 0.0
        session.progress = self._progress
        threading.Thread(target=self._work, name="explorer", daemon=True).start()

    def submit(self, action: Action | None) -> None:
        """Queue an action. None stops the work in hand, and goes back to the last answer."""
        with self._wake:
            self.submitted += 1
            if action is None:
                self._waiting.clear()
                self._stopping = self.status.answer is not None
            else:
                if action.text and self._waiting and self._waiting[-1].key == action.key:
                    self._waiting.pop()
                self._waiting.append(action)
            self._wake.notify()

    def close(self) -> None:
        with self._wake:
            self._closed = True
            self._wake.notify()

    def _work(self) -> None:
        messages: list[str] = []
        state = self._session.opening
        for name, tuning in state.tunings.items():
            tuned = self._tried(
                messages, f"{name} is not tuned", self._session.tuned, state, name, tuning
            )
            state = tuned or state
        self._session.opening = state
        while not self._closed:
            shown = self.status.answer
            try:
                state, handled = self._take_actions(state, messages)
                if shown is None or state != shown.state:
                    self._give_way_at = time.monotonic() + PATIENCE_SECONDS
                    lost = "The change was not made" if shown else "The scenario failed"
                    shown = self._tried(messages, lost, self._session.answer, state) or shown
            except _Abandoned:
                continue
            self._publish(Status(shown, handled, tuple(messages), ("Simulating", 0, 1)))
            state, messages = shown.state if shown else state, []
            with self._wake:
                self._wake.wait_for(lambda: self._closed or self.submitted > self.status.handled)

    def _take_actions(self, state: State, messages: list[str]) -> tuple[State, int]:
        """Return the state after all waiting actions, and how many there have been in all."""
        self._give_way_at = float("inf")
        answer = self.status.answer
        while True:
            with self._wake:
                if self._stopping and answer:
                    state, self._stopping = answer.state, False
                if not self._waiting:
                    return state, self.submitted
                key, text = self._waiting.popleft()
            if control := answer and answer.controls.get(key):
                state = self._tried(messages, control.label, control.worked, state, text) or state
            else:
                messages.append("That control is no longer on the page.")

    def _progress(self, stage: str, done: int, total: int) -> None:
        superseded = self._waiting and time.monotonic() > self._give_way_at
        if self._stopping or superseded:
            raise _Abandoned
        if time.monotonic() > self._told_at + _QUIET_SECONDS:
            self._publish(attrs.evolve(self.status, progress=(stage, done, total)))

    def _publish(self, status: Status) -> None:
        self.status, self._told_at = status, time.monotonic()
        if not self._closed:
            self._announce()

    @staticmethod
    def _tried(
        messages: list[str], subject: str, work: Callable[..., Outcome], *arguments: object
    ) -> Outcome | None:
        try:
            return work(*arguments)
        except (Exception, SystemExit) as error:  # The page must outlive any plug-in.
            cause = error if isinstance(error, MseError) else describe_exception(error)
            messages.append(f"{subject}: {cause}")
            return None
