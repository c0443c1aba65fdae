import csv

import sample_history


def test_the_generator_gives_the_files_that_ship():
    for name, rows in sample_history.tables().items():
        with (sample_history.FOLDER / name).open(encoding="utf-8", newline="") as file:
            assert list(csv.reader(file)) == rows
