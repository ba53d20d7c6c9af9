"""One decision of one simulation, shown as real advice is."""

from collections.abc import Iterator, Mapping
from typing import Any

import attrs
import numpy as np

from mse_core.advice.applying import named_advice
from mse_core.advice.inputs import Input
from mse_core.advice.recording import RecordedSteps
from mse_core.advice.report import Replay
from mse_core.advice.sources import from_scenario
from mse_core.arrays import Array
from mse_core.conversion import convert
from mse_core.discovery.registry import Registry
from mse_core.engine.loop import Loop
from mse_core.engine.pairing import series_sources
from mse_core.engine.start import reported_by, start_batch
from mse_core.engine.world import prepare_world
from mse_core.errors import InputError, blame, located
from mse_core.interfaces.decision import checked_advice
from mse_core.interfaces.observations import Observations
from mse_core.interfaces.record import as_plain_data
from mse_core.interfaces.views import seen_through
from mse_core.scenario.objects import MAX_SIMS, Scenario, require_known
from mse_core.streams import RandomStreams
from mse_core.tables.cells import spaced


def replay(
    scenario: Scenario,
    *,
    sim: int,
    year: int,
    trial: str | None = None,
    procedure: str | None = None,
    changes: Mapping[str, Any] | None = None,
) -> Replay:
    """Simulate one simulation up to `year`, and return the working of that year's decision.

    Simulations are counted from 0, as in results. `trial` and `procedure` can be left out where
    there is only one. `changes` sets the procedure's parameters by their paths. If the rule
    fails in that year, the report has the working up to the fault, and its `failure` says why.
    """
    if not isinstance(scenario, Scenario):
        raise InputError("replay needs a Scenario. Read a file or a name with load_scenario.")
    fishing = [name for name, each in scenario.procedures.items() if each.fishes]
    procedure = _only("procedure", fishing) if procedure is None else procedure
    trial = _only("trial", list(scenario.trials)) if trial is None else trial
    require_known("trial", trial, scenario.trials)
    model = scenario.trials[trial].operating_model
    first = model.layout.first_year
    sim = _within("sim", sim, range(MAX_SIMS))
    year = _within("year", year, range(first, first + scenario.years))
    chosen = from_scenario(scenario, procedure, changes or {})
    scenario = attrs.evolve(scenario, procedures={**scenario.procedures, procedure: chosen.rule})
    with located(f"trials.{trial}"):
        start = start_batch(model, scenario.seed, range(sim, sim + 1), scenario.years)
        world = prepare_world(scenario, trial, start, Registry(scenario.plugins))
        loop = Loop(start, world.pairings[procedure])
        loop.run_until(year)

    rule, inputs = chosen.rule, dict[tuple[str, int], Input]()
    steps = RecordedSteps.of(rule)
    advice, failure = {}, ""
    try:
        returned = rule.advise(_observations(loop, year, steps, inputs))
        advice = named_advice(checked_advice(returned, rule.areas, np.array([sim])), rule)
    except Exception as error:
        failure = str(blame(f"{loop.log.procedure_label} in {year}", error))
    return Replay(
        procedure=as_plain_data(rule),
        year=year,
        table=f"simulation {sim} of the trial '{trial}'",
        advice=advice,
        inputs=[inputs[key] for key in sorted(inputs)],
        steps=steps.working,
        assumed=[],
        warnings=world.warnings,
        notes=[*chosen.notes, *_true_state(loop, year), *world.notes],
        against=[],
        flags=steps.raised(rule.flags),
        failure=failure,
    )


def _observations(
    loop: Loop, year: int, steps: RecordedSteps, log: dict[tuple[str, int], Input]
) -> Observations:
    layout, random = loop.start.layout, loop.procedure_random
    units = {output.name: output.unit for output in reported_by(layout)}
    sources = series_sources(loop.pairing, layout)

    def first_simulation(name: str, by_year: Mapping[int, Array], when: int) -> Array:
        values, origin = by_year[when][:1], "the simulation"
        if loop.conditions.gives(sources[name], when):
            origin = "the observed table"
        elif np.isnan(loop.observer.with_gaps[name][when][0]):
            origin = "a gap" if np.isnan(values[0]) else "a gap, filled in"
        unit = units.get(sources[name], "t")
        log[name, when] = Input(name, when, float(values[0]), unit, 0, origin)
        return values

    return attrs.evolve(
        seen_through(first_simulation, loop.observations(year, steps)),
        size=1,
        random=RandomStreams(random.seed, random.sims[:1], random.years, random.owner),
    )


def _true_state(loop: Loop, year: int) -> Iterator[str]:
    step = year - loop.start.layout.first_year
    biomass = loop.log.values["biomass"][step - 1] if step else loop.start.past["biomass"][-1]
    tonnes = spaced(float(biomass[:, 0].sum()), ".0f")
    yield f"The true biomass at the end of {year - 1}, which the rule cannot see, was {tonnes} t."
    if decided := loop.conditions.decided.get(year):
        yield f"For {year}, the {' and '.join(decided)} already decided took the place of this."


def _only(what: str, names: list[str]) -> str:
    if len(names) != 1:
        raise InputError(f"say which {what} to replay, with --{what}: {', '.join(names[:20])}.")
    return names[0]


def _within(name: str, given: object, allowed: range) -> int:
    with located(name):
        number: int = convert(given, int)
        if number not in allowed:
            raise InputError(f"must be from {allowed[0]} to {allowed[-1]}, not {number}.")
    return number
