import pytest

from oppmaint_core.history.storage.pin import has_pin, pin_matches, set_pin
from oppmaint_core.history.storage.settings import Settings


def test_two_programs_do_not_undo_each_others_settings(tmp_path):
    window, command = Settings(tmp_path), Settings(tmp_path)
    command.set("station", "Bänk 2")
    window.set("paper", "Letter")
    again = Settings(tmp_path)
    assert (again.author("A").station, again.get("paper", ""), again.problem()) == ("Bänk 2", "Letter", "")
    assert again.get("paper", 0) == 0


@pytest.mark.parametrize("damaged", [b'{"paper": "Let', b"[]", b"", b"\xff\x00\x01"])
def test_a_damaged_file_is_kept_and_told_of_until_acknowledged(tmp_path, damaged):
    (tmp_path / "settings.json").write_bytes(damaged)
    assert "could not be read" in Settings(tmp_path).problem()
    Settings(tmp_path).set("paper", "A4")
    (kept,) = tmp_path.glob("settings-damaged-*")
    assert kept.read_bytes() == damaged
    assert "could not be read" in Settings(tmp_path).problem()
    Settings(tmp_path).acknowledge()
    assert not Settings(tmp_path).problem()


def test_the_pin_is_not_stored_as_typed(tmp_path):
    settings = Settings(tmp_path)
    set_pin(settings, "pin-4711")
    assert pin_matches(settings, "pin-4711")
    assert not pin_matches(settings, "pin-4712")
    assert "pin-4711" not in settings.path.read_text()
    set_pin(settings, "")
    assert not has_pin(settings)
