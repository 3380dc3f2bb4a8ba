"""Life expectancy in an open age group, within which the death rate rises with age."""

import numpy as np
from scipy.special import exp1

from .arrays import Vector

SLOPE = 0.11
"""The yearly rise of the log death rate, as in the United States at ages 80-100."""

# Under Gompertz's law, life expectancy is exp(z) E1(z) / SLOPE, where z is the rate over the slope.
_LOG_Z = np.linspace(-40, 6, 20_001)
_LOG_EX = np.log(np.exp(np.exp(_LOG_Z)) * exp1(np.exp(_LOG_Z)) / SLOPE)


def open_age_expectancy(ex: Vector, factor: Vector) -> Vector:
    """What life expectancy `ex` becomes when the death rate at every later age is scaled."""
    log_z = np.interp(-np.log(ex), -_LOG_EX, _LOG_Z)
    before, after = (np.interp(z, _LOG_Z, _LOG_EX) for z in (log_z, log_z + np.log(factor)))
    return np.asarray(ex * np.exp(after - before))
