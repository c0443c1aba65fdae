"""Checks of learning and of the back-test, on the history that `data_checks.import_csv` has stored."""

from oppmaint_gui.self_test import known
from oppmaint_gui.self_test.driver import Driver, expect_close, expect_equal

_PART_NUMBER = "SELF-TEST-PSU"


def learn(driver: Driver) -> None:
    """With hundreds of failures, the learnt lifetime must be close to the maximum-likelihood fit."""
    learnt = driver.command("learn", _PART_NUMBER, "--out", driver.scratch / "learnt.toml")["FAN"]["lifetime"]
    expect_equal("The fan's learnt family", learnt["family"], "weibull")
    for name, right in known.FAN_WEIBULL.items():
        expect_close(f"The fan's learnt {name}", learnt[name], right, 0.03)


def backtest(driver: Driver) -> None:
    """The sample's history was simulated from the sample's own lifetimes, so they must pass."""
    found = driver.command("backtest", _PART_NUMBER)
    expect_equal("The back-test's verdict", found["verdict"], "holds")
    expect_equal("The type's state against its record", found["check"]["state"], "checked")
