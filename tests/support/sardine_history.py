"""An assessment's tables, simulated from known parameters without the product's dynamics."""

import math

import numpy as np

from sardine_models import ANCHOVY_WEIGHTS, anchovy_year, moved, sardine_year, tonnes

YEARS = np.arange(1984, 2016)
MATURITY = np.array([[0.1, 0.2, 0.2, 0.2, 0.2], [0.2, 0.4, 0.4, 0.4, 0.4]])
RATIO = 0.6


def simulated_truth():
    random = np.random.default_rng(5)
    truth = {
        "recruits": np.array([20, 4]) * np.exp(0.6 * random.standard_normal((32, 2))),
        "anchovy_recruits": 700 * np.exp(0.6 * random.standard_normal(32)),
        "movement": 1 / (1 + np.exp(0.5 - 0.7 * random.standard_normal(32))),
        "catch": random.uniform(30_000, 70_000, 32),
        "anchovy_catch": random.uniform(100_000, 300_000, 32),
    }
    ages = np.array([1, 0.45, 0.2, 0.09, 0.074])
    sardine, anchovy = [np.array([5 * ages, 3 * ages])], [np.array([200, 60, 18, 7.8])]
    for step in range(1, 32):
        (west, south), recruits = sardine[-1], truth["recruits"][step - 1]
        juveniles = min(0.05 * truth["anchovy_catch"][step], 0.2 * truth["catch"][step])
        adults = truth["catch"][step] - juveniles
        share = 0.905 * (1 - math.exp(-0.417 * tonnes(west) / adults)) if step >= 16 else 1
        west = sardine_year(west, recruits[0], share * adults, juveniles)
        south = sardine_year(south, recruits[1], (1 - share) * adults)
        sardine.append(np.array(moved(west, south, truth["movement"][step], RATIO)))
        spawned = truth["anchovy_recruits"][step - 1]
        anchovy.append(anchovy_year(anchovy[-1], spawned, truth["anchovy_catch"][step]))
    return truth | {
        "numbers": sardine[-1],
        "anchovy_numbers": anchovy[-1],
        "biomass": np.apply_along_axis(tonnes, 2, np.array(sardine)),
        "spawning_biomass": np.apply_along_axis(tonnes, 2, np.array(sardine) * MATURITY),
        "anchovy_biomass": np.array([tonnes(each, ANCHOVY_WEIGHTS) for each in anchovy]),
    }


def observed_tables(truth, noise=0.0):
    """With `noise` 1, each series has the error that the fit assumes by default."""
    random = np.random.default_rng(6)

    def seen(values, sd):
        return values * np.exp(noise * sd * random.standard_normal(values.shape))

    spawning, recruits = seen(truth["spawning_biomass"], 0.3), seen(truth["recruits"], 0.3)
    tables = {
        "totals": {
            "catch_t": truth["catch"].copy(),
            "total_biomass_t": seen(truth["biomass"].sum(axis=1), 0.1),
        },
        "components": {
            "ssb_west_t": spawning[:, 0],
            "ssb_south_t": spawning[:, 1],
            "recruits_west_billions": recruits[:, 0],
            "recruits_south_billions": recruits[:, 1],
        },
        "west_survey": {"biomass_t": seen(0.749 * truth["biomass"][:, 0], 0.29)},
        "anchovy": {
            "catch_t": truth["anchovy_catch"].copy(),
            "total_biomass_t": seen(truth["anchovy_biomass"], 0.1),
            "recruits_billions": seen(truth["anchovy_recruits"], 0.3),
        },
    }
    return {name: {"year": YEARS.copy(), **columns} for name, columns in tables.items()}
