"""Checks each number in a headline against the same figure from `recomputed.py`."""

import re

import numpy as np
import pandas as pd
import pytest


class Text:
    """A part of the headline. A phrase is struck out once its numbers have been checked."""

    def __init__(self, text):
        self.left = text

    def check(self, phrase, expected):
        """`#` stands for a number, and `~` for a fall or rise, which `expected` gives as a cut."""
        pattern = re.escape(phrase).replace(r"\#", r"(-?\d[\d,]*(?:\.\d+)?)")
        pattern = pattern.replace(r"\~", r"(is unchanged|(?:falls|rises) by [\d.]+ %)")
        if not (found := re.search(pattern, self.left)):
            return False
        for said, value in zip(found.groups(), expected(), strict=True):
            number = (re.findall(r"-?[\d.]+", said.replace(",", "")) or ["0.0"])[0]
            rounding = 0.5001 * 10 ** -len(number.partition(".")[2])
            signed = -float(number) if said.startswith("rises") else float(number)
            assert signed == pytest.approx(value, abs=rounding), found[0]
        self.left = self.left.replace(found[0], "…", 1)
        return True


class Checker:
    def __init__(self, again, answer):
        self.again, self.answer = again, answer
        self.unit = again.keys["report"]["temperature_unit"]
        self.per_k = 1.8 if self.unit == "F" else 1
        self.usual = answer["baseline"]["runs"]

    def degrees(self, kelvin):
        return (kelvin - 273.15) * self.per_k + (32 if self.unit == "F" else 0)

    def most(self, figure, runs):
        return max(map(figure, runs))

    def supply(self, runs):
        used = [self.again.supply_used(run) for run in runs]
        return [max(each[limit] for each in used) for limit in used[0]]

    def breaches(self, text, runs):
        """Each limit that these runs break must be said, with its figure."""
        again, unit = self.again, self.unit
        broken = {limit for run in runs for limit in again.violations(run)}
        said = {
            "comfort": lambda: (
                "warmer than the comfort" in text.left
                or text.check(
                    f"up to # °{unit} short against a limit of # °{unit}",
                    lambda: [
                        self.most(f, runs) * self.per_k
                        for f in (again.shortfall, again.comfort_limit)
                    ],
                )
            ),
            "safety": lambda: text.check(
                "it takes # home", lambda: [self.most(again.made_unsafe, runs)]
            ),
            "cap": lambda: text.check(
                "cap is passed by up to # %", lambda: [self.most(again.cap_passed, runs)]
            ),
            "supply": lambda: text.check(
                "it takes # % of the hourly supply limit and # %", lambda: self.supply(runs)
            ),
            "pressure": lambda: text.check(
                "it leaves # home", lambda: [self.most(again.homes_below_pressure, runs)]
            ),
            "recovery": lambda: "have not recovered" in text.left,
        }
        assert [limit for limit in broken if not said[limit]()] == [], text.left

    def pressure(self, text, start, runs):
        again = self.again
        lowest, homes = (
            min(map(again.lowest_mbar, runs)),
            self.most(again.homes_below_pressure, runs),
        )
        if not homes:
            phrase = "every home stays above the minimum of # mbar (the lowest pressure is # mbar)"
            assert text.check(f"{start}, {phrase}", lambda: [25, lowest])
            return
        noun, hours = "home" if homes == 1 else "homes", self.most(again.hours_below_pressure, runs)
        phrase = (
            f"pressure falls to # mbar, with # {noun} below the minimum of # mbar for up to # h"
        )
        assert text.check(f"{start}, {phrase}", lambda: [lowest, homes, 25, hours])

    def comfort(self, text, runs):
        again, unit = self.again, self.unit
        taking_part = sorted({again.by_home(run)["taking_part"].sum() for run in runs})
        if taking_part != [again.homes]:
            share = "#" if len(taking_part) == 1 else "# to #"
            ends = [*dict.fromkeys([taking_part[0], taking_part[-1]]), again.homes]
            assert text.check(f"{share} of # homes taking part", lambda: ends)
        shortfall, limit = self.most(again.shortfall, runs), again.comfort_limit(runs[0])
        assert text.check(
            f"falls more than # °{unit} below what an ideal", lambda: [shortfall * self.per_k]
        )
        if again.keys["frontier"]:
            assert text.check(
                f"limit taken is # °{unit}, of the # listed", lambda: [limit * self.per_k, 2]
            )
        coldest = self.degrees(min(map(again.coldest, runs)))
        assert text.check("The coldest home reaches #", lambda: [coldest])
        text.check("homes recover in # h", lambda: [self.most(again.recovery_hours, runs)])

    def sending(self, text, run):
        """Every figure of the sentence, from the run's rows of dispatch.csv."""
        events = pd.read_csv(self.again.folder / "dispatch.csv", parse_dates=["start", "end"])
        events = events[events["run"] == run]
        sent, groups = events[events["offset_k"] != 0], events["group"].nunique()
        assert text.check("Send # event", lambda: [len(sent)])
        assert text.check("to # groups", lambda: [groups])
        up, down = (sign * sent["offset_k"] * self.per_k for sign in (1, -1))
        assert text.check("raise set points by up to # °", lambda: [up.max()]) == (up.max() > 0)
        assert text.check("by up to # °", lambda: [down.max()]) == (down.max() > 0)
        sent = sent[down > 0] if down.max() > 0 else sent
        step = pd.Timedelta(seconds=self.again.step_s)
        times = pd.date_range(sent["start"].min() - step, sent["end"].max(), freq=step)
        size = [sent["offset_k"][(sent["start"] <= t) & (t < sent["end"])].sum() for t in times]
        size = pd.Series(size, times).abs().round(6)
        gaps = size.index[size == 0]
        first, end = gaps[gaps < size.idxmax()][-1] + step, gaps[gaps > size.idxmax()][0]
        weather = self.again.runs.loc[run, "weather"]
        origin = pd.read_parquet(self.again.folder / f"weather/{weather}.parquet")["time"][0]
        days = [
            f" on {t.day} {t:%B}" if self.again.winters else f" on day {t.day - origin.day + 1}"
            for t in (first, end)
        ]
        first_day = "" if days[0] == days[1] else days[0]
        assert text.check(f"lasts from {first:%H:%M}{first_day} to {end:%H:%M}{days[1]}.", list)

    def per_home(self, text, run, hour_therms):
        again = self.again
        homes = again.by_home(run)["taking_part"].sum()
        hour = hour_therms / again.scale / homes
        phrase = f"that is # therms {'less' if hour >= 0 else 'more'} in the peak hour"
        assert text.check(phrase, lambda: [abs(hour)])
        if "peak gas day" in text.left:
            day = again.peak_gas_day_relief_therms(run) / homes
            phrase = f"and # therms {'less' if day >= 0 else 'more'} on the peak gas day"
            assert text.check(phrase, lambda: [abs(day)])

    def named(self, text):
        again, answer, runs = self.again, self.answer, self.answer["runs"]
        every, lead = again.over_winters(runs), answer["named"]["run"]
        cut, before, after, _ = next(each for each in every if lead in each[-1])
        assert cut == pytest.approx(every[0][0])  # the least, which several may share
        worst = again.runs.loc[max(self.usual, key=again.peak), "weather"]
        assert again.runs.loc[lead, "weather"] == answer["worst_scenario"] == worst
        assert answer["peak_hourly_cut_pct"] == pytest.approx(cut)
        assert answer["gas_burnt_change_pct"] == pytest.approx(again.burnt_change(lead))
        assert ("raises the gas" in text.left) == (cut < -0.05)
        assert text.check(" by # %", lambda: [abs(cut)])
        assert (
            text.check("a cut of # % at best", lambda: [every[-1][0]]) or every[-1][0] - cut < 0.1
        )
        assert text.check("from # to # therms", lambda: map(again.therms_an_hour, (before, after)))
        if np.isfinite(cap := again.cap(lead)) and len(runs) > 1:
            assert set(map(again.cap, runs)) == {cap}
            assert text.check("One cap, # therms", lambda: [again.therms_an_hour(cap)])
        if answer["kind"] == "set_points":
            self.sending(text, lead)
        self.comfort(text, runs)
        text.check("In #, the worst winter", lambda: [int(answer["worst_scenario"][-4:])])
        assert text.check("burnt over the whole run ~", lambda: [-again.burnt_change(lead)])
        deferred = again.deferred(lead)
        said = text.check("takes another # %", lambda: [deferred])
        assert said or text.check("with # % stored", lambda: [-deferred]) or abs(deferred) < 0.05
        hours, day_cut = again.peak_gas_day(lead)
        if hours < 24:
            text.check("peak gas day, # h of which are in the run, it ~", lambda: [hours, day_cut])
        else:
            text.check("peak gas day it ~", lambda: [day_cut])
        self.per_home(text, lead, again.therms_an_hour(before - after))
        text.check("own peak by # %", lambda: [-min(map(again.cut, runs))])
        if again.keys["supply"]:
            assert text.check("and this # % and # %", lambda: self.supply(runs))
        if again.keys["network"]:
            self.pressure(text, "With it", runs)
        if again.keys["overrides"]:
            tolerances = again.runs.loc[runs, "tolerance_k"].unique() * self.per_k
            assert text.check("heat back up at # or # °", lambda: tolerances)
            homes = self.most(lambda run: (again.by_home(run)["override_hours"] > 0).sum(), runs)
            assert (
                text.check("# of the homes do", lambda: [homes]) if homes else "none" in text.left
            )
        if len(again.keys["mass_factor"]) > 1:
            others = answer["other_masses"][0]["runs"]
            assert set(again.runs.loc[others, "mass_factor"]) == {0.5}
            assert np.array_equal(np.unique(list(map(again.cap, others))), [cap], equal_nan=True)
            assert text.check(
                "half the mass, the peak hour ~", lambda: again.over_winters(others)[0][:1]
            )
            shortfall = self.most(again.shortfall, others) * self.per_k
            text.check(f"and homes fall up to # °{self.unit} short.", lambda: [shortfall])
            self.breaches(text, others)

    def unanswered(self, text):
        again = self.again
        peak = again.therms_an_hour(self.most(again.peak, self.usual))
        assert text.check("# therms an hour", lambda: [peak])
        coldest = self.degrees(min(map(again.coldest, self.usual)))
        assert text.check("and the coldest home reaches #", lambda: [coldest])
        if saver := self.answer["saving"]:
            runs = saver["runs"]
            net = min(-again.burnt_change(run) - again.deferred(run) for run in runs)
            assert text.check("# % of the gas, not counting", lambda: [net])
            assert text.check("and the peak hour ~", lambda: again.over_winters(runs)[0][:1])
            self.breaches(text, runs)
            self.comfort(text, runs)

    def flattening(self, words):
        again, text, shown = (
            self.again,
            Text(words),
            self.answer["named"] or self.answer["baseline"],
        )
        every = again.over_winters(shown["runs"])
        cut, before, _, runs = next(each for each in every if shown["run"] in each[-1])
        day = max(again.day_mean(again.usual(run)) for run in runs)
        assert text.check("is # times the mean of their heaviest # h", lambda: [before / day, 24])
        assert self.answer["baseline_peak_ratio"] == pytest.approx(before / day)
        if cut >= 0.05:
            points = min(cut, 100 * (1 - day / before))
            assert self.answer["flattening_cut_pct"] == pytest.approx(points)
            said = text.check("; # of the cut's # points", lambda: [points, cut])
            assert said or ("all of the cut" in words and cut - points < 0.05)
        assert not re.search(r"\d", text.left), text.left

    def all_numbers(self, words):
        again, answer, unit = self.again, self.answer, self.unit
        text = Text(words)
        if again.keys["network"]:
            self.pressure(text, "With plain thermostats", self.usual)
        if again.keys["supply"]:
            phrase = "thermostats take # % of the hourly supply limit and # %"
            assert text.check(phrase, lambda: self.supply(self.usual))
        (self.named if answer["runs"] else self.unanswered)(text)
        if "passed over" in words:
            runs = answer["passed_over"]["runs"]
            text.check("cut of # % was passed", lambda: again.over_winters(runs)[0][:1])
            self.breaches(text, runs)
            text.check("raises the peak by # %", lambda: [-min(map(again.cut, runs))])
        text.check("no programme, # home", lambda: [self.most(again.cold_anyway, self.usual)])
        text.check("down to #", lambda: [self.degrees(min(map(again.coldest, self.usual)))])
        text.check("their peak is # % too", lambda: [abs(again.meter_errors("predicted")[1])])
        text.check(
            "hours are off by # % (a plain regression: # %)",
            lambda: [again.meter_errors(model)[0] for model in ("predicted", "regression")],
        )
        constants = {
            f"below # °{unit}": self.degrees(again.safety_k),
            "the # winters": 2,
            "# draws": 2,
            "over # dwellings": again.dwellings,
        }
        for phrase, value in constants.items():
            while text.check(phrase, lambda value=value: [value]):
                pass
        assert not re.search(r"\d", text.left), text.left
