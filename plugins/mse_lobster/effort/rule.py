"""The constants of effort control."""

import attrs

from mse_core import parameter, published
from mse_lobster.areas import OMP_PAPER

# Equations 11 and 14 average the seasons this many years before the one in question.
LAGS = (4, 3, 2)


@attrs.frozen
class EffortRule:
    """The constants of section 3 of the paper."""

    steaming_days: float = parameter(
        1.5,
        "Sea days of each trip that are not fishing days",
        unit="days",
        origin=published(f"{OMP_PAPER}, section 3.1.2"),
        at_least=0,
    )
    divisor: float = parameter(
        1.555369,
        "D, by which the mean catch rate is divided",
        origin=published(f"{OMP_PAPER}, section 3.2"),
        at_least=1,
    )
    pool_share: float = parameter(
        0.1,
        "The pool, as a share of all rights holders' days and on top of them",
        origin=published(f"{OMP_PAPER}, equation 10"),
        at_least=0,
        at_most=1,
    )
