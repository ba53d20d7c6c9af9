"""The observations that the sardine procedures read, with ranges that hold real data."""

from mse_core import Series

SARDINE_SURVEY = Series(
    "sardine_survey", description="November survey of sardine 1+ biomass", usual=(2e4, 6e6)
)
WEST_SURVEY = Series(
    "sardine_survey_west", description="The same survey, west of Cape Agulhas", usual=(1e4, 4e6)
)
SOUTH_SURVEY = Series(
    "sardine_survey_south", description="The same survey, east of Cape Agulhas", usual=(1e4, 4e6)
)
ANCHOVY_SURVEY = Series(
    "anchovy_survey", description="November survey of anchovy spawner biomass", usual=(1e5, 1e7)
)
SARDINE_TAC = Series("sardine_tac", description="Directed sardine TAC, all areas", usual=(1e4, 6e5))
ANCHOVY_TAC = Series("anchovy_tac", description="Normal season anchovy TAC", usual=(5e4, 1e6))
