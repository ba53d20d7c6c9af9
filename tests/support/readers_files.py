"""Made-up stand-ins for the files that the manual's examples expect a reader to have."""

import numpy as np
import pandas as pd

from mse_sardine import bundled_draws
from sardine_history import observed_tables, simulated_truth


def save(name, **columns):
    pd.DataFrame(columns).to_csv(name, index=False)


def cpue_by_area(years):
    return {f"cpue_{area}": np.exp(0.1 * np.sin(years + area)) for area in (1, 2, 3)}


def lobster_seasons():
    years = np.arange(1990, 2010)
    save("seasons.csv", year=years, **cpue_by_area(years), lobster_tac_t=345)
    save("cpue.csv", year=years, **cpue_by_area(years))
    save("catch.csv", year=years, catch_t=300)


def lobster_effort():
    years = np.arange(2000, 2013)
    sailed = pd.to_datetime([f"{year}-11-03" for year in years])
    save("trips.csv", sailed=sailed, landed=sailed + pd.Timedelta(days=20), catch_kg=4000)
    save("totals.csv", year=years, catch_kg=300_000, fishing_days=1400)
    save("quotas.csv", holder=["A", "B"], quota_kg=[100_000, 50_000])
    save("cpue.csv", year=years, **cpue_by_area(years))


def trawl_shots():
    random = np.random.default_rng(1)
    factors = {name: random.integers(4, size=200) for name in ("year", "zone", "vessel")}
    amounts = {name: random.uniform(1, 9, 200) for name in ("catch_kg", "hours", "depth_m")}
    save("shots.csv", **factors, **amounts)


def trips_workbook():
    trips = pd.DataFrame({"season": [2008, 2008], "catch_kg": [900, 1200], "depth": [80, 140]})
    trips.to_excel("trips.xlsx", sheet_name="2008", index=False)


def sardine_assessment():
    tables = observed_tables(simulated_truth())
    for name, columns in tables.items():
        save(f"{name}.csv", **columns)


def west_shares():
    years = np.arange(2000, 2016)
    biomass = bundled_draws().between("west_biomass", 2000, 2015)[:, 0]
    shares = 0.9 * (1 - np.exp(-0.4 * np.roll(biomass, 1) / 90_000)) + 0.03 * np.cos(3 * years)
    save("shares.csv", year=years, west_share=shares.clip(0), tac_t=90_000, west_biomass_t=biomass)
    save(
        "ages.csv",
        age=[1, 2, 3],
        numbers_billions=[3, 0.6, 0.2],
        first_selectivity=[0.5, 1, 1],
        second_selectivity=[0.5, 1, 1],
        start_weight_g=[30, 60, 80],
        end_weight_g=[60, 80, 80],
    )


FOR_PAGE = {
    "lobster-models.md": lobster_seasons,
    "lobster-cpue.md": trawl_shots,
    "lobster-effort.md": lobster_effort,
    "sardine-conditioning.md": sardine_assessment,
    "sardine-tools.md": west_shares,
    "tables.md": trips_workbook,
}
