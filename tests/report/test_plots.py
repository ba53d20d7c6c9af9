import subprocess
import sys

import matplotlib
import numpy as np
import pytest
from matplotlib.colors import to_hex

from mse_core import InputError, Trial, plots, run
from mse_standard import ConstantCatch, HarvestProportion, NoCatch, Risk
from report_studies import STATISTICS, STEADY, study, two_ponds
from toys import Pond

# With no noise a catch C from 1000 t leaves 1000 - C, and then B - C + B (1 - B / 1000) / 2.
TWO_YEARS = {"fished": ConstantCatch(tac=200), "closed": NoCatch()}


@pytest.fixture(scope="module")
def steady():
    statistics = STATISTICS | {
        "risk": Risk(component="south", reference_years=(1999, 2000), fraction=0.4),
        "often": HarvestProportion(component="south", at_least=0.16),
    }
    return run(study(TWO_YEARS, {"ponds": two_ponds()}, years=2, sims=3, statistics=statistics))


@pytest.fixture(scope="module")
def noisy():
    return run(study(trials={"calm": Trial(Pond()), "wild": Trial(Pond(process_sd=0.4))}))


def medians(panel):
    return [line.get_xydata().tolist() for line in panel.lines if line.get_gid() == "median"]


def dashed(panel):
    return [line.get_ydata()[0] for line in panel.lines if line.get_linestyle() == "--"]


def test_biomass_joins_the_past_and_marks_the_threshold_on_its_own_component(steady):
    north, _, south, _ = plots.plot_biomass(steady).axes
    past, projection = medians(south)
    assert past == [[1998, 1000], [1999, 1000], [2000, 1000]]
    np.testing.assert_allclose(projection, [[2000, 1000], [2001, 850], [2002, 763.75]])
    assert (dashed(north), dashed(south)) == ([], [400])
    assert south.get_ylabel() == "Biomass, south (t)"


def test_catch_is_by_component(steady):
    north, south = plots.plot_catch(steady).axes
    assert medians(north) == [[[2001, 50], [2002, 50]]]
    assert medians(south) == [[[2001, 150], [2002, 150]]]


def test_harvest_divides_by_the_previous_years_biomass(steady):
    (south,) = plots.plot_harvest(steady).axes
    np.testing.assert_allclose(medians(south), [[[2001, 150 / 1000], [2002, 150 / 850]]])
    assert dashed(south) == [0.16]


def test_share_is_against_the_previous_years_biomass_over_the_whole_tac(steady):
    (panel,) = plots.plot_catch_share(steady, component="south").axes
    np.testing.assert_allclose(panel.lines[0].get_xydata(), [[5, 0.75], [4.25, 0.75]] * 3)


def test_bands_hold_half_and_nine_tenths_of_the_simulations(noisy):
    panel = plots.plot_biomass(noisy, "wild").axes[1]
    final = noisy["wild"].biomass.sel(procedure="heavy", year=2006).to_numpy()
    held = []
    for band in panel.collections[2:]:
        edges = [y for x, y in band.get_paths()[0].vertices if x == 2006]
        held.append(((final < min(edges)).sum(), (final > max(edges)).sum()))
    assert held == [(5, 5), (25, 25)]


def test_the_trade_off_shows_the_weighted_set_with_95_percent_bars(noisy):
    (panel,) = plots.plot_trade_off(noisy).axes
    heavy = noisy.reference_set.query("procedure == 'heavy'").set_index("statistic")
    point, _, (_, upright) = panel.containers[1]
    assert point.get_xydata().tolist() == [[heavy.value["mean_catch"], heavy.value["risk"]]]
    assert np.ptp(upright.get_segments()[0][:, 1]) == pytest.approx(3.92 * heavy.se["risk"])


def test_outcomes_are_relative_to_the_year_before_the_projection(steady):
    catch, total, north = plots.plot_outcomes(steady).axes
    drawn = [panel.lines[2].get_xdata()[0] for panel in (catch, total, north)]
    assert drawn == pytest.approx([200, (923.75 + 763.75) / 2000, 0.92375])


def test_a_procedure_keeps_its_colour_when_no_catch_is_left_out():
    procedures = {"closed": NoCatch(), "a": ConstantCatch(tac=1), "b": ConstantCatch(tac=2)}
    results = run(study(procedures, {"pond": Trial(STEADY)}, sims=2))
    lines = [
        plots.plot_biomass(results).axes[2].findobj(lambda a: a.get_gid() == "median")[-1],
        plots.plot_catch(results).axes[1].findobj(lambda a: a.get_gid() == "median")[-1],
        plots.plot_trade_off(results).axes[0].containers[1][0],
        plots.plot_statistics(results).axes[0].lines[-1],
    ]
    assert {to_hex(line.get_color()) for line in lines} == {plots.COLOURS[1].lower()}


def test_only_the_first_thousand_simulations_are_read():
    results = run(study({"light": ConstantCatch(tac=20)}, sims=3000, years=1))
    biomass = results["pond"].biomass.to_numpy().ravel()
    _, projection = medians(plots.plot_biomass(results).axes[0])
    assert projection[-1][1] == pytest.approx(np.median(biomass[:1000]), rel=1e-12)


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda results: plots.plot_biomass(results, "wilt"), "Did you mean 'wild'"),
        (lambda results: plots.plot_trade_off(results, y="rusk"), "Did you mean 'risk'"),
        (lambda results: plots.plot_statistics(results, ["rusk"]), "Did you mean 'risk'"),
        (plots.plot_catch_share, "more than one component"),
        (lambda _: plots.plot_catch(run(study(), statistics_only=True)), "only statistics"),
        (lambda _: plots.plot_catch(run(study({"closed": NoCatch()}))), "no procedure takes"),
    ],
)
def test_what_cannot_be_drawn_is_refused(noisy, draw, message):
    with pytest.raises(InputError, match=message):
        draw(noisy)


def test_drawing_leaves_matplotlibs_settings_alone(noisy):
    with matplotlib.rc_context({"font.size": 17}):
        plots.plot_trade_off(noisy)
        assert matplotlib.rcParams["font.size"] == 17


def test_importing_plots_needs_no_xarray_or_pyplot():
    heavy = {"xarray", "pandas", "matplotlib.pyplot"}
    code = f"import sys, mse_core.plots; print(sorted({heavy} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], encoding="utf-8").strip() == "[]"


def test_the_masses_of_one_figure_share_a_unit():
    # The catches are 4 000 t and 12 000 t, on either side of the change to kt.
    ponds = two_ponds(Pond(capacity=100_000, process_sd=0))
    results = run(study({"fished": ConstantCatch(tac=16_000)}, {"t": ponds}, years=2, sims=3))
    north, south = plots.plot_catch(results).axes
    assert (north.get_ylabel(), south.get_ylabel()) == ("Catch, north (kt)", "Catch, south (kt)")
    assert north.yaxis.get_major_formatter()(4000) == "4"
