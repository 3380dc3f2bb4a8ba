"""The vintage of each year in WONDER's databases of population estimates."""

import pandas as pd

_FIRST_POSTCENSAL_YEAR = 2010


def with_vintage(frame: pd.DataFrame, vintage: int | None) -> pd.DataFrame:
    """Populations with their vintage. From Vintage 2011, the years before 2010 are intercensal."""
    is_revised = frame["year_to"] < _FIRST_POSTCENSAL_YEAR
    is_revised &= (vintage or 0) > _FIRST_POSTCENSAL_YEAR
    return frame.assign(
        vintage=pd.Series(vintage, frame.index, dtype="Int16").mask(is_revised),
        universe=pd.Categorical(["resident", "intercensal"]).take(is_revised.to_numpy(int)),
    )
