"""Other people's worked examples, through `mse advise`."""

import pandas as pd
import pytest

from rule_advice import by_command


@pytest.fixture(scope="module")
def read(outside_data):
    return lambda name: pd.read_csv(outside_data / "rules" / f"{name}.csv")


@pytest.fixture(scope="module")
def answers(read):
    return read("cat3advice/published").set_index(["example", "quantity"])["value"]


@pytest.fixture(scope="module")
def plaice(read, answers):
    data = read("cat3advice/ple7e_catch").merge(read("cat3advice/ple7e_idx"), how="left")
    data["mean_length"] = [answers["all"].get(f"Lmean_{year}") for year in data["year"]]
    return data.rename(columns={"advice": "tac"})[["year", "tac", "catch", "index", "mean_length"]]


@pytest.mark.parametrize(
    ("rule", "before_clause", "own_steps"),
    [
        ("rfb", 1133.537, {"r,": "r", "f,": "f"}),
        ("rb", 643.423, {}),
        ("chr", 1137.582, {"H,": "harvest_rate", "Newest index": "I"}),
    ],
)
def test_plaice(tmp_path, plaice, answers, rule, before_clause, own_steps):
    settings = {} if rule == "rb" else {"reference_length": answers[rule, "Lref"]}
    tac, step = by_command(tmp_path, f"ices-{rule}", plaice, 2023, **settings)
    assert tac == pytest.approx(answers[rule, "advice"])
    assert step("Advice before") == pytest.approx(before_clause, abs=1e-3)
    assert step("Index trigger") == pytest.approx(answers["all", "Itrigger"])
    assert step("b,") == answers["all", "b"]
    for opening, quantity in own_steps.items():
        assert step(opening) == pytest.approx(answers[rule, quantity])


def test_plaice_from_its_mean_catch(tmp_path, plaice, answers):
    _, step = by_command(tmp_path, "ices-rb", plaice, 2023, start_from=[2019, 2021])
    assert step("A,") == pytest.approx(answers["all", "mean_catch_2019_2021"])


def test_the_tuned_chr_rule_on_dead_catch(tmp_path, read, answers):
    source, tuned = read("cat3advice/ple7e_WKBPLAICE"), answers["chr_tuned"]
    data = source[["year", "index"]].assign(
        catch=source["landings"] + source["discards"] / 2,
        tac=source["advice_landings"] + source["advice_discards"] / 2,
    )
    settings = {"index_years": 2, "index_trigger": [2007, 2007], "trigger_factor": 3.7}
    settings["harvest_rate"] = [2003, 2023]
    dead, step = by_command(tmp_path, "ices-chr", data, 2025, multiplier=0.66, **settings)
    assert dead == pytest.approx(tuned["dead_catch"], abs=0.5)
    assert step("A,") == tuned["previous_dead_advice"]
    assert step("Mean index") == pytest.approx(tuned["I"])
    assert 0.66 * step("H,") == pytest.approx(tuned["harvest_rate"])
    assert step("b,") == pytest.approx(tuned["b"])

    with_survivors = 0.66 / (1 - tuned["discard_percent"] / 100 / 2)
    total, _ = by_command(tmp_path, "ices-chr", data, 2025, multiplier=with_survivors, **settings)
    assert total == pytest.approx(tuned["advice"])


def test_two_over_three(tmp_path, read):
    data = read("cat3advice/ple7e_idx").set_index("year").reindex(range(2003, 2023)).reset_index()
    cases = read("ices-2over3/expected")
    assert len(cases) == 30
    for case in cases.itertuples():
        known = data.assign(tac=case.previous_advice)
        year = case.last_index_year + 2
        tac, step = by_command(tmp_path, "ices-2-over-3", known, year, buffer=case.buffer)
        assert (tac, step("r,")) == pytest.approx((case.advice, case.ratio))


def test_swordfish_steps(tmp_path, read):
    for case in read("iccat-swordfish/published").itertuples(index=False):
        tac, step = by_command(
            tmp_path,
            "index-steps",
            read("iccat-swordfish/index"),
            case.last_year + 3,
            index=case[0],
            lag=3,
            reference_index=[2017, 2019],
            reference_catch=12_600,
            multiplier=case.theta,
        )
        assert tac == pytest.approx(case.tac_t, abs=0.5)
    assert step("J,") == pytest.approx(case.ratio)


def test_anchovy_threshold(tmp_path, read):
    cases = read("ices-anchovy/published")
    # The biomass that is forecast for a year is known in the year before.
    data = pd.DataFrame({"year": cases["year"] - 1, "ssb_t": cases["ssb_t"]})
    rule = {"threshold": 24_000, "harvest_rate": 0.4, "intercept": -2600, "max_tac": 33_000}
    for case in cases.itertuples():
        tac, _ = by_command(tmp_path, "threshold", data, case.year, index="ssb", **rule)
        assert tac == pytest.approx(case.tac_t, abs=0.5)
