from oppmaint_core.history.records.own_notes import MOVED_TO, shown_note, stored_reason
from oppmaint_core.i18n import speaking, tr


def test_only_the_programs_own_words_are_translated():
    with speaking("de"):
        offered = tr("Part not available")
        assert offered != stored_reason(offered) == "Part not available"
        assert shown_note("Part not available") == offered
        assert shown_note("Moved to A17", MOVED_TO) == tr(MOVED_TO, name="A17") != "Moved to A17"
        assert [shown_note(typed) for typed in ("Moved to next week", "Failed")] == [
            "Moved to next week",
            "Failed",
        ]
