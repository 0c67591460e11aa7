"""Days as values that a suite can flag, and their flags handed back to the readings that make them up."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from aguacero.vocabulary import DAY_MIN, Flag, Support


@dataclass(frozen=True)
class Members:
    """The rows of a station's rain that speak for each day."""

    rain: pd.DataFrame
    dates: pd.Series
    """By row of `rain`, for those rows only."""
    start_hour: int

    @classmethod
    def of(cls, rain: pd.DataFrame, days: pd.DataFrame, from_gauge: pd.Series | bool) -> "Members":
        """`from_gauge` says, by date, whether the daily gauge speaks and not the recorder."""
        hour, is_gauge = int(days["start_hour"].iloc[0]), (rain["support"] == Support.DAY).to_numpy()
        dates = (rain["start_time"].to_numpy() - np.where(is_gauge, 0, hour).astype("timedelta64[h]")).astype(
            "datetime64[D]"
        )
        position = np.clip(
            (dates - days.index[0].to_datetime64().astype("datetime64[D]")).astype(int), 0, len(days) - 1
        )
        speaks = is_gauge == np.broadcast_to(from_gauge, len(days))[position]
        speaks &= (
            ~rain["support"].isin([Support.MONTH, Support.YEAR]).to_numpy() & (rain["flag"] != Flag.REJECTED).to_numpy()
        )
        return cls(rain, pd.Series(dates[speaks].astype("datetime64[s]"), index=rain.index[speaks]), hour)

    def as_values(self, depths_mm: pd.Series) -> pd.DataFrame:
        """A row per day, traced to the line of its largest reading."""
        largest = self.rain["depth_mm"].loc[self.dates.index].groupby(self.dates).idxmax()
        largest = largest[largest.index.isin(depths_mm.index)]
        values = self.rain.loc[largest, ["flag", "ruled", "source_file", "source_line"]].reset_index(drop=True)
        start = largest.index + pd.Timedelta(hours=self.start_hour)
        timing = {"date": largest.index, "start_time": start, "end_time": start + pd.Timedelta(days=1)}
        return values.assign(
            **timing, value=depths_mm[largest.index].array, support=Support.DAY.value, step_min=DAY_MIN
        )

    def with_flags(self, days: pd.DataFrame) -> pd.DataFrame:
        """The rain, doubted wherever its day is: the wet readings of a wet day, and all those of a dry one."""
        rain = self.rain
        before = self.as_values(days.set_index("date")["value"])["flag"]
        for (flag, is_dry), changed in days[days["flag"] != before].groupby(["flag", days["value"] == 0]):
            rows = rain.loc[self.dates.index[self.dates.isin(changed["date"])]]
            rows = rows[(is_dry | (rows["depth_mm"] > 0)) & ~rows["ruled"] & (rows["flag"] != Flag.ACCUMULATED)]
            rain = rain.assign(flag=rain["flag"].mask(rain.index.isin(rows.index), flag))
        return rain
