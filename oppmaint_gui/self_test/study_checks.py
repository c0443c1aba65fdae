"""The self-test's check of the forecast."""

from oppmaint_gui.self_test.driver import Driver, expect, expect_close

# A part that fails at random, and is back in service at once, has a known number of returns.
_TYPE = """part_number = "SELF-TEST-FUSES"
[policy]
logistic_cost = 500
labour_rate = 50
interest_rate = 0
horizon_days = 730
min_reliability = 0
min_reliability_days = 180
[[component]]
id = "FUSE"
cost = 2
disassembly_hours = 0.1
lifetime = { family = "exponential", mean = 300 }
"""
_UNITS, _RETURNS_IN_90_DAYS = 50, 15


def forecast(driver: Driver) -> None:
    unit_type, history = driver.scratch / "fuses.toml", driver.scratch / "fuses.csv"
    unit_type.write_text(_TYPE, "utf-8")
    rows = (f"F{n},2024-01-01,2024-10-01,FUSE,\nF{n},2024-10-01,,,\n" for n in range(_UNITS))
    history.write_text(f"serial,installed,removed,failed,preventive\n{''.join(rows)}", "utf-8")
    driver.command("import", unit_type, history, "--as-of", "2024-11-01", data="forecast")
    result = driver.command("forecast", "SELF-TEST-FUSES", "--days", "90", data="forecast")
    expect_close("The returns in 90 days", result["returns"], _RETURNS_IN_90_DAYS, 0.05)
    expect(20 <= result["parts"]["FUSE"]["stock"] <= 24, "The stock of fuses should be about 22.")
