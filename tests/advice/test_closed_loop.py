"""Real advice and the simulation are the same rule."""

from contextlib import suppress
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mse_core import InputError, Scenario, Trial, advise, run
from mse_core.discovery.registry import Registry
from mse_core.engine.start import start_batch
from mse_core.tables import write_table
from mse_core.testing.examples import build_with_examples

REGISTRY = Registry()
KINDS = [
    entry.kind
    for entry in REGISTRY.entries
    if entry.category == "procedure" and entry.implementation.__module__.startswith("mse_")
]
SIMS, YEARS = 40, 14


TRIALS = [
    ("sardine-two-component", "uniform"),
    ("lobster-three-area", "fixed-shares"),
    ("age-structured", ()),
]


@cache
def closed_loop(kind):
    """Return a rule, its results, and each observed series by year, past and projected."""
    rule, _ = build_with_examples(REGISTRY, kind)
    for model_kind, allocation in TRIALS:
        model, _ = build_with_examples(REGISTRY, model_kind)
        trials = {"a": Trial(model, allocation)}
        scenario = Scenario(seed=3, sims=SIMS, years=YEARS, trials=trials, procedures={"p": rule})
        with suppress(InputError):  # This model does not report what the rule needs.
            results = run(scenario)["a"].sel(procedure="p").load()
            break
    start = start_batch(model, 3, range(SIMS), YEARS)
    observed = {}
    for series in rule.needs:
        name = "reported_catch" if series.name == "catch" else stored_name(series.name, results)
        projected = zip(results.year.values.tolist(), results[name].values.T, strict=True)
        header = f"{series.name}_t" if series.unit == "t" else series.name
        observed[header] = {**start.past_of(name), **dict(projected)}
    return rule, results, observed


def stored_name(name, results):
    return name if name in results else name.removeprefix(f"{results.stock}_")


def test_the_published_procedures_are_among_those_tried():
    assert {"omp08", "lobster-omp08", "two-area-survey", "harvest-rate"} <= set(KINDS)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=6)
@given(sim=st.integers(0, SIMS - 1), step=st.integers(0, YEARS - 1))
def test_a_simulations_observations_give_its_advice(tmp_path, monkeypatch, kind, sim, step):
    """The table also holds the years after the decision, which must make no difference."""
    monkeypatch.setattr("mse_core.advice.advising.assumptions_that_matter", lambda *_: [])
    rule, results, observed = closed_loop(kind)
    years = range(int(results.year[0]) - 100, int(results.year[-1]) + 1)
    columns = {
        header: [values[year][sim] if year in values else None for year in years]
        for header, values in observed.items()
    }
    write_table(tmp_path / "observed.csv", {"year": years, **columns})
    simulated = results.isel(sim=sim, year=step)

    table, first = tmp_path / "observed.csv", int(results.year[0])
    advice = advise(rule, table, int(simulated.year), first_decision=first).advice

    expected = {name: float(simulated[stored_name(name, results)]) for name in advice}
    assert advice == pytest.approx(expected, rel=1e-12)
