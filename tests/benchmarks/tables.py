"""Times the table reader on a synthetic job log: python -m tests.benchmarks.tables [ROWS]"""

import random
import subprocess
import sys
import tempfile
import time
import zipfile
from datetime import date, timedelta
from itertools import chain
from pathlib import Path

import xlsxwriter

from oppmaint_core.tables.reader import read_table

HEADERS = ["Job", "Serial", "Model", "Received", "Shipped", "Fault", "Part", "Qty", "Technician"]


def job_rows(rows):
    """Give two rows for each job, and three jobs for each unit."""
    chance = random.Random(1)
    for row in range(rows):
        received = date(2012, 1, 1) + timedelta(row // 2 * 7 % 4000)
        job = [
            f"RMA-{row // 2}",
            f"VS{row // 6:06}",
            "VFD-750",
            received,
            received + timedelta(9),
            "Does not start",
        ]
        yield [*job, f"100-{chance.randrange(14):04}", 1, f"T{row // 2 % 3}"]


def write_csv(path, rows):
    with path.open("w", encoding="utf-8") as file:
        file.writelines(",".join(map(str, row)) + "\n" for row in chain([HEADERS], job_rows(rows)))


def write_xlsx(path, rows):
    """Write the XML as Excel does, with a list of shared texts. XlsxWriter would take minutes."""
    with xlsxwriter.Workbook(empty := path.with_name("empty.xlsx")) as book:
        book.add_worksheet().write(0, 0, "text", book.add_format({"num_format": 14}))
    texts = {}

    def cell(value):
        if isinstance(value, str):
            return f' t="s"><v>{texts.setdefault(value, len(texts))}'
        return f' s="1"><v>{value.toordinal() - 693594}' if isinstance(value, date) else f"><v>{value}"

    space = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
    sheet, shared = "xl/worksheets/sheet1.xml", "xl/sharedStrings.xml"
    with (
        zipfile.ZipFile(empty) as old,
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for name in set(old.namelist()) - {sheet, shared}:
            new.writestr(name, old.read(name))
        with new.open(sheet, "w") as file:
            file.write(f"<worksheet {space}><sheetData>".encode())
            for number, row in enumerate(chain([HEADERS], job_rows(rows)), 1):
                cells = (
                    f'<c r="{c}{number}"{cell(v)}</v></c>' for c, v in zip("ABCDEFGHI", row, strict=True)
                )
                file.write(f'<row r="{number}" spans="1:9">{"".join(cells)}</row>'.encode())
            file.write(b"</sheetData></worksheet>")
        new.writestr(shared, f"<sst {space}>{''.join(f'<si><t>{text}</t></si>' for text in texts)}</sst>")


def measure(path):
    start = time.process_time()
    table = read_table(path, HEADERS)
    read = time.process_time()
    table.serials(1), table.dates(3, 4), table.numbers(7), table.texts(0), table.texts(6)
    # The kernel's own high-water mark would include the parent's, from before this process started.
    status = Path("/proc/self/status").read_text().split()
    megabytes = int(status[status.index("VmHWM:") + 1]) / 1000
    print(
        f"{Path(path).suffix}: {len(table):,} rows read in {read - start:.1f} s of CPU time, "
        f"columns interpreted in {time.process_time() - read:.1f} s, peak {megabytes:.0f} MB"
    )


def main(rows):
    with tempfile.TemporaryDirectory() as folder:
        for name, write in (("jobs.csv", write_csv), ("jobs.xlsx", write_xlsx)):
            write(path := Path(folder, name), rows)
            subprocess.run([sys.executable, "-m", "tests.benchmarks.tables", path], check=True)


if __name__ == "__main__":
    argument = sys.argv[1] if len(sys.argv) > 1 else "1000000"
    main(int(argument)) if argument.isdigit() else measure(argument)
