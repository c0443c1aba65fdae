"""What a supervisor does with the data, and what an executable could have left out."""

import pkgutil
import sys
from importlib import import_module
from importlib.metadata import entry_points
from importlib.util import find_spec
from pathlib import Path

from PySide6.QtCore import QCollator, QLocale
from PySide6.QtGui import QImageReader

from oppmaint_core.paths import resource_path
from oppmaint_core.samples import POWER_SUPPLY
from oppmaint_gui.self_test import known
from oppmaint_gui.self_test.driver import Driver, expect, expect_close, expect_equal

# Not the sample's own, because sample records never sync.
_PART_NUMBER = "SELF-TEST-PSU"


def _type_file(driver: Driver) -> Path:
    path = driver.scratch / "unit type.toml"
    text = resource_path("samples", POWER_SUPPLY.folder, "type.toml").read_text("utf-8")
    text = text.replace('"whole_life"', '"next_failure"')  # the known figures are for the paper's objective
    path.write_text(text.replace(POWER_SUPPLY.part_number, _PART_NUMBER), "utf-8")
    return path


def _import(driver: Driver, history: Path, data: str = "") -> None:
    driver.command("import", _type_file(driver), history, "--as-of", known.AS_OF, data=data)
    ages = driver.command("history", known.SERIAL, data=data)["ages"]
    expect_equal(f"The ages from {history.name}", ages, known.AGES)


def import_csv(driver: Driver) -> None:
    _import(driver, resource_path("samples", POWER_SUPPLY.folder, "history.csv"))


def export_workbook(driver: Driver) -> None:
    workbook = driver.scratch / "history.xlsx"
    driver.command("export", _PART_NUMBER, workbook)
    _import(driver, workbook, data="from the workbook")


def fit(driver: Driver) -> None:
    fitted = driver.command("lifetimes", _PART_NUMBER)["FAN"]["fits"]["weibull"]["params"]
    for name, right in known.FAN_WEIBULL.items():
        expect_close(f"The fan's Weibull {name}", fitted[name], right, 1e-3)


def study(driver: Driver) -> None:
    policies = driver.command("simulate", _type_file(driver), "--years", "15", "--units", "200")
    for policy, right in known.LIFE_CYCLE_COSTS.items():
        expect_close(f"The simulated {policy} cost", policies[policy]["cost"], right, 0.15)


def sync_file(driver: Driver) -> None:
    exchange = driver.scratch / "exchange.oppsync"
    driver.command("sync", exchange)
    driver.command("sync", exchange, data="other bench")
    here, there = (driver.command("history", known.SERIAL, data=data)["ages"] for data in ("", "other bench"))
    expect_equal("The ages at the other bench", there, here)


def verify(driver: Driver) -> None:
    """The command fails if any record that the earlier checks stored is changed or missing."""
    expect(driver.command("verify")["records"] > 0, "No record was checked.")


def has_server_driver() -> bool:
    """Tell whether the driver should be there. The executable must have it; with pip it is an extra."""
    return getattr(sys, "frozen", False) or bool(find_spec("psycopg") and find_spec("keyring"))


def load_server_driver(_: Driver) -> None:
    """Load both without connecting to anything or reading any of the user's passwords."""
    import_module("sqlalchemy").create_engine("postgresql+psycopg://")
    backends = {entry.name: entry for entry in entry_points(group="keyring.backends")}
    native = {"win32": "Windows", "darwin": "macOS"}.get(sys.platform, "SecretService")
    expect(native in backends, "The keyring's backends are missing.")
    backends[native].load()
    # A backend loads even when the library behind it does not, and only then calls itself unusable.
    if sys.platform == "linux":
        import_module("secretstorage")
    elif sys.platform == "win32":
        vault = import_module("keyring.backends.Windows").WinVaultKeyring
        expect(vault.viable, "The keyring cannot reach Windows' Credential Manager.")
        expect(vault().get_password("OppMaint self-test", "nobody") is None, "The keyring invents passwords.")


def load_everything(_: Driver) -> None:
    for name in ("oppmaint_core", "oppmaint_gui"):
        for module in pkgutil.walk_packages(import_module(name).__path__, f"{name}."):
            if not module.name.endswith("__main__"):
                import_module(module.name)
    readable = {bytes(kind.data()).decode() for kind in QImageReader.supportedImageFormats()}
    expect({"png", "jpeg", "svg"} <= readable, "Qt's plugins for pictures are missing.")
    expect(QCollator(QLocale("fr_FR")).compare("é", "f") < 0, "Qt's sorting order is missing.")
