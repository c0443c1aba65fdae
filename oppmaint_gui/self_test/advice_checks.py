"""The self-test's check of quantities, assemblies and the whole-life objective."""

from oppmaint_gui.self_test.driver import Driver, expect_close, expect_equal

# Parts that fail at random have a known cost: so many returns a day, each at the same price.
_TYPE = """part_number = "SELF-TEST-RELAYS"
[policy]
objective = "whole_life"
service_years = 10
logistic_cost = 500
labour_rate = 50
interest_rate = 0
min_reliability = 0
min_reliability_days = 180
[[component]]
id = "RELAY"
quantity = 4
cost = 20
disassembly_hours = 0.3
lifetime = { family = "exponential", mean = 3650 }
"""
# Swapping the board is cheaper than fitting three relays, but dearer than fitting one.
_ON_A_BOARD = """inside = "BOARD"
[[component]]
id = "BOARD"
cost = 90
disassembly_hours = 0.1
"""
_RETURNS, _ONE_RETURN = 4, 500 + 20 + 30


def whole_life(driver: Driver) -> None:
    path = driver.scratch / "relays.toml"
    path.write_text(_TYPE + _ON_A_BOARD, "utf-8")
    plan = driver.command("plan", path, "--failed", "RELAY#2", "--age", "RELAY=900")["recommended"]
    expect_equal("The price of the one failed piece", plan["cost"]["parts"], 20)
    expect_close("The cost of later returns", plan["cost"]["failure"], _RETURNS * _ONE_RETURN, 0.03)
    plan = driver.command("plan", path, "--failed", "RELAY#1,RELAY#2,RELAY#3", "--age", "RELAY=900")[
        "recommended"
    ]
    expect_equal(
        "The parts for three failed relays", (plan["replace"], plan["cost"]["parts"]), (["BOARD"], 90)
    )
