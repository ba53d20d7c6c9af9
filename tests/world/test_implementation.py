"""Overshoot, noise and under-reporting, between the TAC and the catch."""

import numpy as np
import pytest

from mse_core import Implementation, InputError, Scenario, Series, Trial, run
from mse_lobster import LobsterOmp08
from mse_standard import ConstantCatch
from toys import Pond, Rule, pond_scenario

LAST_CATCH = Rule(
    lambda data: data.latest("catch") if data.year > 2001 else 10.0, (Series("catch"),)
)


def pond(procedure, sims=4, **implementation):
    trials = {"t": Trial(Pond(), implementation=Implementation(**implementation))}
    scenario = Scenario(trials=trials, procedures={"p": procedure}, sims=sims, years=4)
    return run(scenario)["t"].sel(procedure="p", component="all")


def test_overshoot_does_not_compound_through_the_lobster_tac():
    trial = Trial("lobster-three-area", "fixed-shares", implementation={"bias": 1.1})
    scenario = Scenario(trials={"t": trial}, procedures={"p": LobsterOmp08()}, sims=50, years=10)
    data = run(scenario)["t"].sel(procedure="p")
    tac = data.tac.to_numpy()
    assert np.abs(tac[:, 1:] / tac[:, :-1] - 1).max() == pytest.approx(0.05)
    np.testing.assert_allclose((data.catch + data.shortfall).sum("component"), 1.1 * tac, rtol=1e-9)
    assert float(data.shortfall.sum() / data.catch.sum()) < 0.01


def test_the_error_has_a_mean_of_one_and_the_stated_cv():
    data = pond(ConstantCatch(tac=1.0), sims=5000, bias=1.2, cv=0.5)
    assert (data.tac == 1).all()
    assert float(data.catch.mean()) == pytest.approx(1.2, abs=4 * 0.6 / np.sqrt(20_000))
    assert float(data.catch.std() / data.catch.mean()) == pytest.approx(0.5, abs=0.02)


def test_a_rule_reads_the_reported_catch():
    honest = pond(LAST_CATCH, bias=2)
    assert honest.tac[0].to_numpy().tolist() == [10, 20, 40, 80]
    assert honest.reported_catch[0].to_numpy().tolist() == [20, 40, 80, 160]


@pytest.mark.parametrize(("bias", "reported"), [(2, [10] * 4), (0.5, [5, 2.5, 1.25, 0.625])])
def test_unreported_catch_dies_but_no_more_than_the_tac_is_seen(bias, reported):
    data = pond(LAST_CATCH, bias=bias, reported=False)
    assert data.reported_catch[0].to_numpy().tolist() == reported
    np.testing.assert_array_equal(data.catch, bias * data.tac)


def test_the_reported_catch_is_stored_for_all_procedures_or_for_none():
    assert "reported_catch" not in run(pond_scenario())["pond"]
    both = run(pond_scenario(procedures={"reads": LAST_CATCH, "other": ConstantCatch(tac=7)}))
    assert (both["pond"].reported_catch.sel(procedure="other") == 7).all()


def test_a_misspelt_or_impossible_setting_is_refused():
    with pytest.raises(InputError, match=r"implementation has no key 'bais'\. Did you mean 'bias'"):
        Trial(Pond(), implementation={"bais": 1.1})
    with pytest.raises(InputError, match="cv must be at least 0"):
        Trial(Pond(), implementation={"cv": -1})
