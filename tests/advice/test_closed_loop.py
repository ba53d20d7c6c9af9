"""Real advice and the simulation are the same rule."""

from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mse_core import Scenario, Trial, advise, run
from mse_core.discovery.registry import Registry
from mse_core.engine.start import start_batch
from mse_core.parameters import describe_parameters
from mse_core.tables import write_table

REGISTRY = Registry()
KINDS = [
    entry.kind
    for entry in REGISTRY.entries
    if entry.category == "procedure" and entry.implementation.__module__.startswith("mse_")
]
SIMS, YEARS = 40, 14


@cache
def closed_loop(kind):
    """Return a rule, its results, and each observed series by year, past and projected."""
    parameters = describe_parameters(REGISTRY.find(kind).implementation)
    examples = {info.name: info.example for info in parameters if info.required}
    rule = REGISTRY.build("procedure", {"kind": kind, **examples})
    if rule.stock == "lobster":
        model = REGISTRY.build("operating model", "lobster-three-area")
        allocator = REGISTRY.build("allocator", "fixed-shares")
    else:
        model = REGISTRY.build("operating model", "sardine-two-component")
        allocator = REGISTRY.build("allocator", "uniform")
    trials = {"a": Trial(model, allocator)}
    scenario = Scenario(seed=3, sims=SIMS, years=YEARS, trials=trials, procedures={"p": rule})
    results = run(scenario)["a"].sel(procedure="p").load()
    past = start_batch(model, 3, range(SIMS), YEARS).known
    observed = {}
    for series in rule.needs:
        name = stored_name(series.name, results)
        projected = zip(results.year.values.tolist(), results[name].values.T, strict=True)
        header = f"{series.name}_t" if series.unit == "t" else series.name
        observed[header] = {**past[name], **dict(projected)}
    return rule, results, observed


def stored_name(name, results):
    return name if name in results else name.removeprefix(f"{results.stock}_")


def test_the_published_procedures_are_among_those_tried():
    assert {"omp08", "lobster-omp08", "two-area-survey", "harvest-rate"} <= set(KINDS)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=12)
@given(sim=st.integers(0, SIMS - 1), step=st.integers(0, YEARS - 1))
def test_a_simulations_observations_give_its_advice(tmp_path, kind, sim, step):
    """The table also holds the years after the decision, which must make no difference."""
    rule, results, observed = closed_loop(kind)
    years = range(int(results.year[0]) - 10, int(results.year[-1]) + 1)
    columns = {
        header: [values[year][sim] if year in values else None for year in years]
        for header, values in observed.items()
    }
    write_table(tmp_path / "observed.csv", {"year": years, **columns})
    simulated = results.isel(sim=sim, year=step)

    advice = advise(rule, tmp_path / "observed.csv", int(simulated.year)).advice

    expected = {name: float(simulated[stored_name(name, results)]) for name in advice}
    assert advice == pytest.approx(expected, rel=1e-12)
