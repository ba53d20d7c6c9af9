"""Made-up histories for production models, and an independent fit to them with SciPy."""

import math

import numpy as np
from scipy.optimize import minimize

PATTERNS = {
    "down and up": [0.1, 1.0, 1.9, 1.0, 0.4, 0.6],
    "one way": [0.1, 0.4, 0.7, 1.0, 1.3, 1.6],
    "flat": [0.6, 0.6, 0.6, 0.6, 0.6, 0.6],
}
"""The harvest rate over FMSY, at six evenly spaced times."""


def histories(
    size,
    years=50,
    shape="schaefer",
    patterns=tuple(PATTERNS),
    sds=(0.2,),
    missing=0.1,
    process_sd=0.05,
    seed=1,
):
    """Return the catch, (year, fit), the indices, (index, year, fit), and the truth."""
    random = np.random.default_rng(seed)
    r, k = random.uniform(0.15, 0.8, size), 10 ** random.uniform(3, 6, size)
    r, fmsy = (r, r / 2) if shape == "schaefer" else (r / 2, r / 2)
    courses = [np.interp(np.linspace(0, 5, years), range(6), PATTERNS[name]) for name in patterns]
    rates = fmsy * np.array(courses).T[:, np.arange(size) % len(patterns)]
    rates = np.minimum(rates * random.lognormal(0, 0.15, rates.shape), 0.8)
    biomass = [k]
    for rate in rates:
        now = biomass[-1]
        growth = r * now * (1 - now / k if shape == "schaefer" else np.log(k / now))
        biomass.append((now + growth - rate * now) * random.lognormal(0, process_sd, size))
    biomass = np.array(biomass)
    indices = np.array([1e-3 * biomass[:-1] * random.lognormal(0, sd, rates.shape) for sd in sds])
    indices[random.random(indices.shape) < missing] = np.nan
    return rates * biomass[:-1], indices, {"r": r, "k": k, "biomass": biomass}


def plain_nll(r, k, depletion, catch, indices, shape="schaefer"):
    """The negative log-likelihood of one data set, written as in a textbook."""
    biomass = [depletion * k]
    for taken in catch[:-1]:
        now = biomass[-1]
        biomass.append(
            now + r * now * (1 - now / k if shape == "schaefer" else math.log(k / now)) - taken
        )
        if biomass[-1] <= 0:
            return 1e6 - len(biomass)
    nll = 0.0
    for residuals in np.log(indices / biomass):
        known = residuals[~np.isnan(residuals)]
        nll += len(known) / 2 * (math.log(2 * math.pi * known.var()) + 1)
    return nll


def scipy_nll(catch, indices, shape="schaefer", free_depletion=False):
    """Return the least value that Nelder-Mead finds from six starts, within the default bounds."""
    count, largest, catch = 2 + free_depletion, catch.max(), catch.tolist()
    bounds = np.log([(0.02, 2), (largest, 100 * largest), (0.05, 1.5)])[:count]

    def objective(logs):
        r, k, depletion = [*map(math.exp, logs), 1.0][:3]
        return plain_nll(r, k, depletion, catch, indices, shape)

    starts = [(0.05, 60), (0.15, 25), (0.3, 12), (0.3, 50), (0.7, 6), (1.5, 4)]
    options = {"xatol": 1e-4, "fatol": 1e-5}
    return min(
        minimize(
            objective,
            np.log([r, k * largest, 0.8])[:count],
            method="Nelder-Mead",
            bounds=bounds,
            options=options,
        ).fun
        for r, k in starts
    )
