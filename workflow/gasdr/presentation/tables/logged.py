"""The homes that were fitted to thermostat logs, and those that were left out."""

from gasdr.base.units import FAHRENHEIT_PER_KELVIN
from gasdr.presentation.tables.table import Column, Exhibit, grouped, with_interval
from gasdr.presentation.view import View

_ERRORS = {"error": "Two nodes", "error_one_node": "One node", "error_persistence": "No change"}
_DIFFERENCES = ("lift", "lift_low", "lift_high", "night_drop", *_ERRORS)


def fitted_homes(view: View) -> Exhibit | None:
    if (fits := view.fits) is None:
        return None
    pooled = "shows_cooling" in fits  # results of earlier releases are not
    rows = fits.assign(
        **{
            f"{name}_deg": view.difference(fits[f"{name}_k"] * FAHRENHEIT_PER_KELVIN)
            for name in _DIFFERENCES
        },
        set_point_deg=view.temperature(fits["set_point_k"]),
        remark=fits["caution"].where(fits["accepted"], fits["reason"]),
    )
    columns = [
        Column("id", "Home"),
        Column("accepted", "Used"),
        *([Column("shows_cooling", "Shows how it cools")] if pooled else []),
        *with_interval("Time constant (h)", "time_constant", "_h", 0),
        *with_interval("Air share", "air_share", "", 2),
        *with_interval(f"Furnace's lift ({view.degrees})", "lift", "_deg", 0),
        *grouped(
            f"Set point ({view.degrees})",
            ("set_point_deg", "Day", 1),
            ("night_drop_deg", "Night drop", 1),
        ),
        *grouped(
            f"Error ({view.degrees})",
            *((f"{name}_deg", words, 2) for name, words in _ERRORS.items()),
        ),
        Column("run_time_bias_pct", "Run time error (%)", 0),
        Column("remark", "Remark"),
    ]
    caption = (
        "Each coefficient has a 90 % interval. The lift is how far above outdoors the furnace "
        "alone can hold the home. Errors are from days that the fit did not see: the RMS of indoor "
        "temperature 1 to 6 hours ahead, and the total run time that the temperatures imply "
        "against the logged one."
    )
    if pooled:
        caption += (
            " A home whose log does not show how it cools takes that from the others. The errors "
            "of temperature are those of each log's best forecaster, and do not show that the "
            "home cools as its coefficients say."
        )
    rows = rows[[each.key for each in columns]]
    return Exhibit("fits", "Fitted homes", caption, rows, columns, measured=True)
