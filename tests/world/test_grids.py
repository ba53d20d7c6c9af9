"""`vary`, on trials and procedures."""

import pytest
import xarray as xr

from command_line import mse
from mse_core import InputError, Trial, load_scenario, open_results, run, vary
from toys import Pond, pond_scenario

TRIAL = '[trials.grid]\noperating_model = "sardine-two-component"\n'
OMP = '[procedures.p]\nkind = "omp08"\n'


@pytest.fixture
def load(tmp_path):
    def loaded(text):
        (tmp_path / "s.toml").write_text(f"sims = 5\nyears = 3\n{text}")
        return load_scenario(tmp_path / "s.toml")

    return loaded


def test_a_cell_is_the_same_to_the_bit_as_the_trial_written_by_hand(load, tmp_path):
    scenario = load(
        TRIAL + 'vary = { allocation = ["binomial-normal", "uniform"], '
        '"operating_model.movement_odds" = [1, 2], implementation.bias = [1.1] }\n'
        '[trials.hand]\noperating_model = { kind = "sardine-two-component", movement_odds = 2 }\n'
        'allocation = "uniform"\nimplementation = { bias = 1.1 }\n' + OMP
    )
    cell = "grid[uniform, movement_odds=2, bias=1.1]"
    assert list(scenario.trials)[3:] == [cell, "hand"]
    assert list(scenario.reference_weights.values()) == [0.125] * 4 + [0.5]
    run(scenario, tmp_path / "out").close()
    with open_results(tmp_path / "out") as results:
        cells = [results[name].reset_coords(drop=True) for name in (cell, "hand")]
        xr.testing.assert_equal(*cells)
        levels = results.factors.set_index("trial").loc[cell]
    assert (levels["allocation"], levels["operating_model.movement_odds"]) == ("uniform", 2)


def test_a_varied_parameter_needs_no_other_value_and_can_be_inside_a_wrapper(load):
    scenario = load(
        TRIAL + 'allocation = "uniform"\n[procedures.p]\nkind = "multi-year"\n'
        'rule = "constant-catch"\nvary = { interval = [2, 3], "rule.tac" = [10, 20] }\n'
    )
    results = run(scenario)
    table = results.performance.query("statistic == 'mean_catch'").merge(results.factors)
    assert table.groupby("rule.tac").value.mean().to_dict() == pytest.approx({10: 10, 20: 20})


def test_a_kind_is_chosen_before_its_parameters_are_set(load):
    scenario = load(
        TRIAL + 'vary = { "allocation.n" = [13], allocation = ["beta", "binomial-normal"] }\n' + OMP
    )
    chosen = [(t.allocation[0].kind, t.allocation[0].n) for t in scenario.trials.values()]
    assert chosen == [("beta", 13), ("binomial-normal", 13)]


def test_tuning_and_regret_that_name_a_grid_apply_to_each_combination(load):
    scenario = load(
        TRIAL
        + 'vary = { allocation = ["beta", "uniform"] }\n'
        + OMP
        + '[procedures.q]\nkind = "omp08"\nvary = { beta = [0.1, 0.2] }\n'
        + "".join(
            f'[tuning.{name}]\nparameter = "scale"\nbetween = [0, 2]\n'
            'statistic = "mean_catch"\ntarget = 1\n'
            for name in "pq"
        )
        + '[regret]\nprocedure = "p"\ntrials = ["grid"]\n'
    )
    assert list(scenario.tuning) == ["p", "q[beta=0.1]", "q[beta=0.2]"]
    assert scenario.regret.trials == ("grid[beta]", "grid[uniform]")


def test_a_plug_ins_own_parameter_called_vary_wins(load, tmp_path):
    (tmp_path / "own.py").write_text(
        "import attrs\nfrom mse_core import ManagementProcedure\n@attrs.frozen\n"
        "class Own(ManagementProcedure):\n    kind = 'own'\n    vary: dict\n"
        "    def advise(self, data):\n        return 1.0\n"
    )
    scenario = load(
        f'plugins = ["own.py"]\n{TRIAL}[procedures.p]\nkind = "own"\nvary = {{ a = [1, 2] }}\n'
    )
    assert scenario.procedures["p"].vary == {"a": [1, 2]}


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("{ scale = 2 }", "scale must be a list of levels"),
        ("{ scale = [] }", "scale must be a list of levels"),
        ("[1, 2]", "must be a table of lists"),
        ("{ scale = [1, 1.0] }", "has the level 1 twice"),
        ("{ scael = [1, 2] }", "Did you mean 'scale'"),
        ("{ scale = [1, -1] }", "scale=-1: scale must be at least 0"),
        ("{ " + ", ".join(f"x{n} = [1, 2]" for n in range(40)) + " }", "the limit is 250"),
    ],
)
def test_a_bad_grid_is_refused(load, setting, message):
    with pytest.raises(InputError, match=f"procedures.p: vary: .*{message}"):
        load(f"{TRIAL}{OMP}vary = {setting}\n")


def test_grids_that_are_too_large_together_are_refused_before_anything_is_built(load):
    levels = list(range(100))
    with pytest.raises(InputError, match="10,000 pairs"):
        load(f"{TRIAL}vary = {{ unknown = {levels} }}\n{OMP}vary = {{ unknown = {levels} }}\n")


def test_python_objects_can_be_varied_too():
    scenario = vary(pond_scenario(), "rate", {"rate": [0.1, 0.3]})
    scenario = vary(scenario, "pond", {"operating_model.growth": [0.2], "implementation.cv": [1]})
    assert list(scenario.procedures) == ["rate[rate=0.1]", "rate[rate=0.3]", "closed"]
    assert scenario.trials == {
        "pond[growth=0.2, cv=1]": Trial(Pond(growth=0.2), implementation={"cv": 1})
    }


def test_a_list_of_hypotheses_runs_the_first_and_warns_of_the_rest(load, tmp_path):
    load(f'{TRIAL}allocation = ["uniform", "by-area", "beta", "south-cap"]\n{OMP}')
    outcome = mse("run", tmp_path / "s.toml", "--out", tmp_path / "out", "--no-report")
    assert outcome.code == 0
    assert "so 'beta' and 'south-cap' were not used" in outcome.err
    assert "vary" in outcome.err


def test_python_takes_the_same_paths_and_kinds_as_a_file(load):
    scenario = load(TRIAL + '[procedures.p]\nkind = "multi-year"\ninterval = 2\nrule = "omp08"\n')
    scenario = vary(scenario, "p", {"rule": ["two-area-fixed"], "rule.west_share": [0.2]})
    scenario = vary(scenario, "grid", {"operating_model.recruitment_multiplier.2018": [0.5]})
    assert scenario.procedures["p[two-area-fixed, west_share=0.2]"].rule.west_share == 0.2
    model = scenario.trials["grid[recruitment_multiplier.2018=0.5]"].operating_model
    assert model.recruitment_multiplier == {2018: 0.5}


def test_combinations_can_be_given_names(load):
    grid = TRIAL + 'vary = { allocation = ["beta", "uniform"], weight = [1, 3] }\n'
    scenario = load(grid + 'vary_names = ["a", "b", "c", "d"]\n' + OMP)
    assert scenario.factors["trials"]["b"]["levels"] == {"allocation": "beta", "weight": 3}
    with pytest.raises(InputError, match="4 different names"):
        load(grid + 'vary_names = ["a", "b", "c", "c"]\n' + OMP)


@pytest.mark.parametrize(
    ("name", "released"),
    [
        ("sardine-splits", "binomial-normal logit-normal beta uniform south-cap"),
        ("sardine-equal-risk", "binomial-normal logit-normal beta uniform south-cap"),
        ("sardine-robustness", "baseline p-zero p-high no-movement poor-recruitment survey-bias"),
        ("lobster", "model-3 model-4 model-3-es model-3-cdw model-3-h08"),
    ],
)
def test_bundled_scenarios_keep_the_names_of_their_released_trials(name, released):
    assert set(released.split()) <= set(load_scenario(name).trials)
