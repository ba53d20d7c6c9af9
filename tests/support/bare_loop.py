"""Two-component sardine, anchovy, OMP-08 and `binomial-normal` as one plain NumPy loop.

It shares only the draws and the random numbers with the engine, so it is both an independent
check of the closed loop and the yardstick for its speed. It has no checks.
"""

import numpy as np

from mse_core import RandomStreams

WEIGHT = 1000 * np.array([0, 36.79, 84.44, 97.41, 100.07, 100.58])
ANCHOVY_WEIGHT = 1000 * np.array([0, 10.0, 14.0, 16.0, 18.0])
EARLY = np.array([0.36, 0.80, 0.86, 0.87, 0.87])
LATE = np.array([0.83, 0.93, 0.94, 0.95, 0.95])
ANCHOVY_SELECTIVITY = np.array([1.0, 0.2, 0.2, 0.2, 0.2])
Z_95 = 1.6448536269514722


def tonnes_at(month, weight, mortality):
    later = np.append(weight[1:], weight[-1])
    return np.exp(-mortality * month / 12) * (weight + (later - weight) * month / 12)


EARLY_YIELD = EARLY * tonnes_at(3.5, WEIGHT, 0.8)[1:]
LATE_YIELD = LATE * tonnes_at(9.5, WEIGHT, 0.8)[1:]
JUVENILE_YIELD = tonnes_at(7, WEIGHT, 1.0)[0]
ANCHOVY_YIELD = ANCHOVY_SELECTIVITY * tonnes_at(7, ANCHOVY_WEIGHT, 1.2)


def total(weights, numbers):
    return np.einsum("a,a...->...", weights, numbers)


def pulse(numbers, selectivity, per_fish, wanted, limit):
    available = total(per_fish, numbers)
    harvest = np.minimum(wanted / available, limit / selectivity.max())
    for age, selected in enumerate(selectivity):
        numbers[age] *= 1 - selected * harvest
    return harvest * available


def exceptional(survey, threshold):
    return np.clip((survey / threshold - 0.25) / 0.75, 0, 1) ** 2


def omp08(survey, anchovy_survey, tac, anchovy_tac):
    at_least_threshold = np.maximum(survey, 250e3)
    starred = np.maximum(0.111257 * at_least_threshold, 90e3)
    weight = np.minimum((at_least_threshold - 250e3) / 550e3, 1)
    lower = 0.8 * np.minimum(tac, 255e3) * weight + starred * (1 - weight)
    tac = np.minimum(np.maximum(starred, lower), 500e3) * exceptional(survey, 250e3)
    rule = 0.12 * 0.85 * 300e3 * (0.7 + 0.3 / 1380.28e3 * np.maximum(anchovy_survey, 400e3))
    anchovy_tac = np.clip(np.maximum(rule, 0.75 * np.minimum(anchovy_tac, 330e3)), 120e3, 600e3)
    anchovy_tac *= exceptional(anchovy_survey, 400e3)
    gamma = 0.1 + 0.1 / (1 + np.exp(-2.5e-6 * (survey - 2e6)))
    return tac, anchovy_tac, gamma * anchovy_tac


def residuals(noise, sd, correlation, last):
    series = noise * (sd * np.sqrt(1 - correlation**2))
    for row in series:
        row += correlation * last
        last = row
    return series


def bare_loop(draws, seed, sims, years, everything=True):
    """Return the trajectories and history that the engine keeps, or only catch, TAC and biomass."""
    random = RandomStreams(seed, np.arange(sims.start, sims.stop), range(years), "model")
    fleet = RandomStreams(seed, random.sims, range(years), "allocator")
    picks = random.draw_indices(len(draws))

    def drawn(name):
        return draws[name].T.take(picks, axis=-1)

    def both(name):
        return np.stack([drawn(f"west_{name}"), drawn(f"south_{name}")], axis=-2)

    def ceiling(stock):
        shape = (drawn(f"{stock}_recruitment_{n}") for n in ("sd", "correlation", "residual"))
        noise = random.normal(f"{stock} recruitment", years + 1)
        return drawn(f"{stock}_recruitment_maximum") * np.exp(residuals(noise, *shape))

    def survey_factor(name, bias, cv):
        return bias * np.exp(np.sqrt(np.log1p(cv**2)) * random.normal(f"{name} survey", years + 1))

    numbers, spawning_weight = both("numbers"), both("maturity") * WEIGHT[1:, None, None]
    anchovy = np.concatenate([np.zeros((1, len(sims))), drawn("anchovy_numbers")])
    west_ceiling, south_ceiling, anchovy_ceiling = map(ceiling, ("west", "south", "anchovy"))
    break_point, half_point = both("recruitment_spawners"), drawn("anchovy_recruitment_spawners")
    west_error, south_error = survey_factor("west", 0.749, 0.3), survey_factor("south", 0.749, 0.3)
    anchovy_error = survey_factor("anchovy", drawn("anchovy_survey_bias"), 0.2)
    shape = (drawn(f"movement_{name}") for name in ("sd", "correlation", "residual"))
    moving = 1 / (
        1 + np.exp(-drawn("movement_mean") - residuals(random.normal("movement"), *shape))
    )
    older_ratio = drawn("movement_ratio")
    curve, scatter = fleet.normal("share curve", 2), fleet.normal("west share")
    g1, g2 = 0.905 + 0.002 / Z_95 * curve[0], 0.417 + 0.010 / Z_95 * curve[1]

    out = {}
    if everything:
        out = {f"past_{name}": both(name) for name in ("biomass", "spawning_biomass")}
        out["past_anchovy_biomass"] = drawn("anchovy_biomass")
        west, south = out["past_spawning_biomass"].swapaxes(0, 1)
        out["past_west_effective_spawning_biomass"] = west + 0.08 * south

    def record(year, **values):
        for name, value in values.items():
            if not year:
                out[name] = np.empty((years, *value.shape), value.dtype)
            out[name][year] = value

    def november(row):
        biomass = total(WEIGHT[1:], numbers)
        spawning = np.einsum("acs,acs->cs", numbers, spawning_weight)
        effective, anchovy_biomass = (
            spawning[0] + 0.08 * spawning[1],
            total(ANCHOVY_WEIGHT, anchovy),
        )
        recruits = np.minimum(np.stack([effective, spawning[1]]) / break_point, 1)
        recruits[0] *= west_ceiling[row]
        recruits[1] *= south_ceiling[row]
        anchovy[0] = anchovy_ceiling[row] * anchovy_biomass / (half_point + anchovy_biomass)
        west, south = biomass[0] * west_error[row], biomass[1] * south_error[row]
        return {
            "biomass": biomass,
            "spawning_biomass": spawning,
            "west_effective_spawning_biomass": effective,
            "recruits": recruits,
            "anchovy_biomass": anchovy_biomass,
            "survey_west": west,
            "survey_south": south,
            "survey": west + south,
            "anchovy_survey": anchovy_biomass * anchovy_error[row],
        }

    tac, anchovy_tac, last = 90e3, 330e3, november(0)
    # The fleet's first season starts from the stored history, which is rounded.
    west_biomass = draws["west_biomass"][:, -1].take(picks)
    for year in range(years):
        survey, anchovy_survey = last["survey"], last["anchovy_survey"]
        tac, anchovy_tac, juvenile_tab = omp08(survey, anchovy_survey, tac, anchovy_tac)
        expected = g1 * (1 - np.exp(-g2 * west_biomass / np.maximum(tac, 1e-9)))
        share = np.clip(expected + scatter[year] * np.sqrt(expected * (1 - expected) / 20), 0, 1)
        allocated = np.stack([share * tac, (1 - share) * tac])

        anchovy_catch = pulse(anchovy, ANCHOVY_SELECTIVITY, ANCHOVY_YIELD, anchovy_tac, 0.95)
        anchovy[-2] += anchovy[-1]
        anchovy[1:] = anchovy[:-1] * np.exp(-1.2)
        west, south = last["recruits"]
        juveniles = np.minimum(0.05 * anchovy_catch, juvenile_tab) / JUVENILE_YIELD
        juveniles = np.minimum(juveniles, 0.95 * west)

        wanted = allocated + np.array([[3500], [0]])
        catch = pulse(numbers, EARLY, EARLY_YIELD, 7 / 12 * wanted, 1 - 0.05**0.5)
        catch += pulse(numbers, LATE, LATE_YIELD, wanted - catch, 1 - 0.05**0.5)
        adults = np.minimum(catch[0], 3500)
        catch[0] -= adults
        numbers[-2] += numbers[-1]
        numbers[1:] = numbers[:-1] * np.exp(-0.8)
        numbers[0, 0], numbers[0, 1] = (west - juveniles) * np.exp(-1.0), south * np.exp(-1.0)
        moved = numbers[:, 0] * moving[year]
        moved[1:] *= older_ratio
        numbers[:, 0] -= moved
        numbers[:, 1] += moved

        last = november(year + 1)
        west_biomass = last["biomass"][0]
        record(year, catch=catch, tac=tac)
        if not everything:
            record(year, biomass=last["biomass"], spawning_biomass=last["spawning_biomass"])
            continue
        record(
            year,
            **last,
            allocated=allocated,
            shortfall=allocated - catch,
            bycatch=adults + juveniles * JUVENILE_YIELD,
            movement=moving[year],
            anchovy_catch=anchovy_catch,
            anchovy_tac=anchovy_tac,
            sardine_tab=juvenile_tab + 3500,
            exceptional_circumstances=survey < 250e3,
            anchovy_exceptional_circumstances=anchovy_survey < 400e3,
        )
    return out
