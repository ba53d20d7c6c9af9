import subprocess
import sys
from xml.etree import ElementTree

import attrs
import matplotlib
import numpy as np
import pytest
from matplotlib.colors import to_hex

from mse_core import Implementation, InputError, Output, Trial, plots, run, write_report
from mse_core.plots.bands import QUANTILES, quantiles
from mse_core.plots.projections import draw_biomass
from mse_core.plots.svg import as_svg
from mse_core.plots.view import View
from mse_standard import ConstantCatch, HarvestProportion, NoCatch, Risk
from report_studies import STATISTICS, STEADY, Page, study, two_ponds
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
        (plots.plot_kobe, "b_over_bmsy and f_over_fmsy"),
        (plots.plot_effects, "made with `vary`"),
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


def test_importing_plots_needs_no_heavy_library():
    heavy = {"xarray", "pandas", "matplotlib"}
    code = f"import sys, mse_core.plots; print(sorted({heavy} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], encoding="utf-8").strip() == "[]"


def test_the_masses_of_one_figure_share_a_unit():
    # The catches are 4 000 t and 12 000 t, on either side of the change to kt.
    ponds = two_ponds(Pond(capacity=100_000, process_sd=0))
    results = run(study({"fished": ConstantCatch(tac=16_000)}, {"t": ponds}, years=2, sims=3))
    north, south = plots.plot_catch(results).axes
    assert (north.get_ylabel(), south.get_ylabel()) == ("Catch, north (kt)", "Catch, south (kt)")
    assert north.yaxis.get_major_formatter()(4000) == "4"


def test_the_reports_svg_puts_a_point_where_its_axes_say(steady):
    panel = ElementTree.fromstring(as_svg(draw_biomass(View.of(steady), "ponds")))[-2]
    assert panel.findtext("{*}text") == "fished"
    ticks = {each.text: each.attrib for each in panel.findall("{*}text")}
    *_, median = (path for path in panel.iterfind(".//{*}path[@stroke-width='1.7']"))
    points = np.array(median.get("d")[1:].split(), float).reshape(-1, 2)
    # A tick's label stands 2.8 points below its line.
    zero, thousand = (float(ticks[label]["y"]) - 2.8 for label in ("0", "1,000"))
    tonnes = 1000 * (points[:, 1] - zero) / (thousand - zero)
    np.testing.assert_allclose(tonnes, [1000, 850, 763.75], atol=2)
    assert points[0, 0] == float(ticks["2000"]["x"])


def test_bands_leave_out_missing_values():
    values = np.random.default_rng(1).random((4, 9))
    values[1, :3] = values[2, 1:] = np.nan
    np.testing.assert_allclose(quantiles(values), np.nanquantile(values, QUANTILES, axis=1))
    assert np.isnan(quantiles(np.full((1, 3), np.nan))).all()


@attrs.frozen
class AssessedPond(Pond):
    """It has a past catch, eggs, and ratios to MSY, which is 125 t from 500 t."""

    @property
    def layout(self):
        ratios = [Output(name, "1", name) for name in ("b_over_bmsy", "f_over_fmsy")]
        return attrs.evolve(super().layout, outputs=ratios, spawning_unit="million eggs")

    def start(self, random):
        state, past = super().start(random)
        return state, past | {"catch": np.array([10.0, 20, 30]).reshape(3, 1, 1)}

    def advance(self, state, year, allocated, limits):
        before = state["biomass"][0]
        values = super().advance(state, year, allocated, limits)
        del values["shock"]
        fishing = values["catch"][0] / before / 0.25
        return values | {"b_over_bmsy": values["biomass"][0] / 500, "f_over_fmsy": fishing}


@pytest.fixture(scope="module")
def assessed():
    statistics = STATISTICS | {"risk": Risk(variable="spawning_biomass", tonnes=20_000)}
    procedures = {"light": ConstantCatch(tac=100), "heavy": ConstantCatch(tac=600)}
    trials = {"pond": Trial(AssessedPond(process_sd=0))}
    return run(study(procedures, trials, years=1, sims=9, statistics=statistics), keep=4)


def test_the_kobe_plot_has_each_procedure_in_its_quadrant(assessed):
    light, heavy = plots.plot_kobe(assessed).axes
    np.testing.assert_allclose([medians(light), medians(heavy)], [[[[1.8, 0.4]]], [[[0.8, 2.4]]]])
    assert light.get_title("left") == "light\n100% green, 0% red"
    assert heavy.get_title("left") == "heavy\n0% green, 100% red"


def test_a_past_catch_is_drawn_and_gives_the_past_harvest(assessed):
    assert medians(plots.plot_catch(assessed).axes[0])[0] == [[1998, 10], [1999, 20], [2000, 30]]
    assert medians(plots.plot_harvest(assessed).axes[0])[0] == [[1999, 0.02], [2000, 0.03]]


def test_eggs_are_not_tonnes_and_figures_say_how_many_simulations_were_kept(assessed, tmp_path):
    page = Page(write_report(assessed, tmp_path / "report.html"))
    assert "(million eggs)" in " ".join(page.figures["biomass"])
    assert "is below 20,000 million eggs" in page.text
    for name in ("outcomes", "biomass", "catch", "harvest", "kobe"):
        assert "Drawn from the first 4 of 9 simulations." in page.figures[name]


def test_the_histogram_counts_shares_of_the_catch_even_beyond_the_tac():
    trial = two_ponds(implementation=Implementation(bias=1.5))
    results = run(study({"fished": ConstantCatch(tac=20)}, {"t": trial}, years=1, sims=2))
    (panel,) = plots.plot_catch_share(results, component="south").axes
    np.testing.assert_allclose(panel.lines[0].get_xydata(), [[50, 0.75]] * 2)
    assert [(label.get_text(), label.xy[1]) for label in panel.texts] == [("100%", 0.75)]


def test_a_figure_is_saved_to_a_plain_string(steady, tmp_path):
    plots.save_figure(plots.plot_catch(steady), str(tmp_path / "catch.png"))
    assert (tmp_path / "catch.png").read_bytes().startswith(b"\x89PNG")
