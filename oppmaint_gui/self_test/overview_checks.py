"""The self-test's check of early warning and of the hint at what has failed."""

from datetime import date, timedelta

from oppmaint_gui.self_test.driver import Driver, expect_equal

_TYPE = """part_number = "SELF-TEST-BATCH"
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
lifetime = { family = "exponential", mean = 3000 }
[[component]]
id = "RELAY"
cost = 9
disassembly_hours = 0.1
lifetime = { family = "exponential", mean = 9000 }
"""
# A unit is shipped each week. In these, the relay fails after about a hundred days.
_UNITS, _BAD = 150, range(40, 52)


def early_warning(driver: Driver) -> None:
    sales, jobs = (
        ["Serial No,First Ship Date"],
        ["Serial No,Date Received,Date Shipped,Fault Description,Part No"],
    )
    for number in range(_UNITS):
        shipped = date(2021, 1, 4) + timedelta(weeks=number)
        sales.append(f"B{number:03},{shipped}")
        if number in _BAD or number == 0:
            back = shipped + timedelta(60 + number)
            jobs.append(f"B{number:03},{back},{back},{'clicks,RELAY' if number else 'dead,FUSE'}")
    files = [driver.scratch / name for name in ("batch.toml", "batch-sales.csv", "batch-jobs.csv")]
    for path, text in zip(files, (_TYPE, "\n".join(sales), "\n".join(jobs)), strict=True):
        path.write_text(text, "utf-8")
    driver.command("import", *files, "--as-of", "2024-01-01", data="watch")
    alarms = driver.command("watch", "SELF-TEST-BATCH", data="watch")["alarms"]
    found = [(alarm["component"], alarm["serials"]) for alarm in alarms]
    expect_equal("The early warnings", found, [("RELAY", [f"B{number:03}" for number in _BAD])])
    advice = driver.command(
        "advise", "B100", "--complaint", "it clicks", "--as-of", "2024-01-02", data="watch"
    )
    expect_equal("The first suspect", advice["suspects"][0]["id"], "RELAY")
