"""A study's figures, worked out again from its result files with no code of the library's."""

import json
from functools import cache

import numpy as np
import pandas as pd

THERMS_A_KG = 52.2e6 / 105_505_585.262
LIMITS = ["comfort", "safety", "cap", "supply", "pressure", "recovery"]


class Recomputed:
    def __init__(self, folder):
        self.folder = folder
        study = json.loads((folder / "study.json").read_text())
        self.keys, self.winters = study["settings"], study["winters"]
        self.step_s = self.keys["control_step_s"]
        # Of the summary, only what names a run is used, and none of its figures.
        names = ["weather", "controller", "baseline_run", "max_shortfall_k", "max_rise_k"]
        names += ["house_seed", "mass_factor", "tolerance_k"]
        self.runs = pd.read_parquet(folder / "summary.parquet").set_index("run")[names]
        self.homes = len(pd.read_parquet(folder / "houses.parquet"))
        self.dwellings = study["houses"]["facts"].get("dwellings", self.homes)
        self.scale = self.dwellings / self.homes
        self.table = cache(self._table)

    def _table(self, name):
        return dict(list(pd.read_parquet(self.folder / f"{name}.parquet").groupby("run")))

    def usual(self, run):
        return self.runs.loc[run, "baseline_run"]

    def flow(self, run):
        return self.table("flow")[run]["gas_kg_s"].to_numpy()

    def by_home(self, run):
        return self.table("house_results")[run].reset_index(drop=True)

    def therms_an_hour(self, kg_s):
        return kg_s * 3600 * THERMS_A_KG * self.scale

    def peak(self, run):
        return pd.Series(self.flow(run)).rolling(3600 // self.step_s).mean().max()

    def day_mean(self, run):
        return pd.Series(self.flow(run)).rolling(86_400 // self.step_s).mean().max()

    def cut(self, run):
        return 100 * (1 - self.peak(run) / self.peak(self.usual(run)))

    def cap(self, run):
        return self.table("caps")[run]["cap_kg_s"].max() if run in self.table("caps") else np.nan

    def shortfall(self, run):
        return self.by_home(run).query("taking_part")["shortfall_k"].max()

    def coldest(self, run):
        return self.by_home(run)["coldest_k"].min()

    def cold_anyway(self, run):
        return int((self.by_home(self.usual(run))["coldest_k"] < self.safety_k).sum())

    @property
    def safety_k(self):
        return (55 - 32) / 1.8 + 273.15

    def made_unsafe(self, run):
        pairs = zip(*(self.by_home(r)["coldest_k"] for r in (run, self.usual(run))), strict=True)
        return sum(
            own < (self.safety_k if usual >= self.safety_k else usual - 0.5) for own, usual in pairs
        )

    def burnt_change(self, run):
        return 100 * (self.flow(run).sum() / self.flow(self.usual(run)).sum() - 1)

    def deferred(self, run):
        """The gas that would bring each home's air and mass to the baseline's, in % of its gas."""
        seed = self.runs.loc[run, "house_seed"]
        file = "houses.parquet" if pd.isna(seed) else f"draws/{seed}.parquet"
        houses, own, usual = (
            pd.read_parquet(self.folder / file),
            *map(self.by_home, (run, self.usual(run))),
        )
        share = houses["air_share"]
        colder = share * (usual["end_k"] - own["end_k"])
        colder += (1 - share) * (usual["mass_end_k"] - own["mass_end_k"])
        joules = colder * houses["capacitance_j_k"] * self.runs.loc[run, "mass_factor"]
        kg = joules / houses["efficiency"] / houses["heating_value_j_kg"]
        return 100 * kg.sum() / (self.flow(self.usual(run)).sum() * self.step_s)

    def gas_days(self, run):
        """For each gas day: its hours in the run, the run's kg in them, and that as a whole day."""
        weather = pd.read_parquet(self.folder / f"weather/{self.runs.loc[run, 'weather']}.parquet")
        times = weather["time"].iloc[: -1 : self.step_s // self.keys["state_step_s"]]
        if times.dt.tz:
            times = times.dt.tz_convert("America/Chicago").dt.tz_localize(None)
        dates, day = (times - pd.Timedelta(hours=9)).dt.date.to_numpy(), 86_400 // self.step_s
        shape = pd.Series(self.flow(self.usual(run)))
        shape = shape.rolling(3600 // self.step_s + 1, center=True, min_periods=1).mean()
        shape += shape.mean() / 100
        rows = []
        for date in dict.fromkeys(dates):
            steps = np.flatnonzero(dates == date)
            around = shape[:day] if steps[0] == 0 else shape[-day:]
            share = 1 if steps.size == day else shape[steps].sum() / around.sum()
            kg = self.flow(run)[steps].sum() * self.step_s
            rows.append((steps.size * self.step_s / 3600, kg, kg / share))
        return pd.DataFrame(rows, columns=["hours", "kg", "whole_kg"])

    def _peak_day(self, run):
        usual = self.gas_days(self.usual(run))
        weight = usual["whole_kg"] / np.where(usual["hours"] < 24, 1.01, 1)
        return weight[usual["hours"] >= 12].idxmax()

    def peak_gas_day_relief_therms(self, run):
        """Of the simulated homes, in the part of that day that is in the run."""
        kg = self.gas_days(self.usual(run))["kg"][self._peak_day(run)]
        return kg * THERMS_A_KG * self.peak_gas_day(run)[1] / 100

    def peak_gas_day(self, run):
        """The hours of it that are in the run, and its cut in %."""
        own, usual, day = self.gas_days(run), self.gas_days(self.usual(run)), self._peak_day(run)
        heaviest = own["whole_kg"][(own["hours"] == 24) | (own.index == day)].max()
        return usual["hours"][day], 100 * (1 - heaviest / usual["whole_kg"][day])

    def supply_used(self, run):
        limits, used = self.keys["supply"] or {}, {}
        if hourly := limits.get("hourly_limit_therms"):
            used["hourly"] = 100 * self.therms_an_hour(self.peak(run)) / hourly
        if daily := limits.get("gas_day_limit_therms"):
            therms = self.gas_days(run)["whole_kg"].max() * THERMS_A_KG * self.scale
            used["gas day's"] = 100 * therms / daily
        return used

    def meter_errors(self, model):
        """CV(RMSE) and the error of the daily peaks, in %, on the judged days."""
        rows = pd.read_parquet(self.folder / "calibration.parquet").query("judged")
        own, measured, day = rows[f"{model}_kg_s"], rows["measured_kg_s"], rows["time"].dt.date
        peaks = own.groupby(day).max().sum() / measured.groupby(day).max().sum()
        return 100 * np.sqrt(((own - measured) ** 2).mean()) / measured.mean(), 100 * (peaks - 1)

    def cap_passed(self, run):
        return 100 * (self.flow(run).max() / self.cap(run) - 1)

    def homes_below_pressure(self, run):
        if not self.keys["network"]:
            return 0
        minimum = self.keys["network"]["minimum_pressure_mbar"] / 1000
        return int((self.table("house_pressures")[run]["lowest_bar"] < minimum - 1e-12).sum())

    def lowest_mbar(self, run):
        return 1000 * self.table("pressures")[run]["lowest_bar"].min()

    def hours_below_pressure(self, run):
        return (self.table("pressures")[run]["homes_below_minimum"] > 0).sum() * self.step_s / 3600

    def behind(self, run):
        keys = ["shortfall_mean_k", "shortfall_max_k"]
        own, usual = (self.table("flow")[each][keys] for each in (run, self.usual(run)))
        return (own > usual.max() + 0.25).any(axis=1).to_numpy()

    def recovery_hours(self, run):
        worst = self.table("flow")[run]["shortfall_mean_k"].to_numpy().argmax()
        return self.behind(run)[worst:].argmin() * self.step_s / 3600

    def comfort_limit(self, run):
        own, frontier = self.runs.loc[run], self.keys["frontier"]
        if pd.notna(own["max_shortfall_k"]):
            return own["max_shortfall_k"]
        is_held = frontier and own["controller"] != "baseline"
        return max(frontier["max_shortfall_k"]) if is_held else np.inf

    def violations(self, run):
        rise = self.by_home(run).query("taking_part")["rise_k"].max()
        broken = [
            self.shortfall(run) > self.comfort_limit(run) + 1e-9
            or rise > self.runs.loc[run, "max_rise_k"] + 1e-9,
            self.made_unsafe(run),
            self.cap_passed(run) > 1e-7,
            any(used > 100 + 1e-7 for used in self.supply_used(run).values()),
            self.homes_below_pressure(run),
            self.behind(run)[-1],
        ]
        return [limit for limit, is_broken in zip(LIMITS, broken, strict=True) if is_broken]

    def over_winters(self, runs):
        """For each draw and assumption, least cut first: the cut, both peaks and its runs."""
        alike = {}
        for run in runs:
            alike.setdefault(run.removeprefix(self.runs.loc[run, "weather"]), []).append(run)
        found = []
        for own in alike.values():
            before = max(self.peak(self.usual(run)) for run in own)
            after = max(map(self.peak, own))
            found.append((100 * (1 - after / before), before, after, own))
        return sorted(found, key=lambda each: each[0])
