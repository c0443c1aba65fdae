"""Reading a synthetic job log as CSV and as xlsx, and importing the xlsx.

python -m tests.benchmarks.tables [ROWS]
"""

import subprocess
import sys
import tempfile
import time
import zipfile
from datetime import date
from itertools import chain
from pathlib import Path

import xlsxwriter

from oppmaint_core.formats.tables.reader import read_table
from oppmaint_core.formats.tables.writer import write_table
from oppmaint_core.model.type_file import save_unit_type
from tests.benchmarks.history_import import JOB_HEADERS, UNIT_TYPE, report, synthetic_jobs, timed_import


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
            for number, row in enumerate(chain([JOB_HEADERS], rows), 1):
                cells = (
                    f'<c r="{c}{number}"{cell(v)}</v></c>' for c, v in zip("ABCDEFGHI", row, strict=True) if v
                )
                file.write(f'<row r="{number}" spans="1:9">{"".join(cells)}</row>'.encode())
            file.write(b"</sheetData></worksheet>")
        new.writestr(shared, f"<sst {space}>{''.join(f'<si><t>{text}</t></si>' for text in texts)}</sst>")


def measure(path):
    start = time.process_time()
    table = read_table(path, JOB_HEADERS)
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
    sales, jobs, _ = synthetic_jobs(rows)
    with tempfile.TemporaryDirectory() as scratch:
        save_unit_type(UNIT_TYPE, (folder := Path(scratch)) / "type.toml")
        write_table(folder / "sales.csv", ("Serial No", "Model", "First Ship Date"), sales)
        write_table(folder / "jobs.csv", JOB_HEADERS, jobs)
        write_xlsx(folder / "jobs.xlsx", jobs)
        for name in ("jobs.csv", "jobs.xlsx"):
            subprocess.run([sys.executable, "-m", "tests.benchmarks.tables", folder / name], check=True)
        report("Sales list", len(sales), timed_import(folder, "sales.csv"))
        report("then its log as xlsx", len(jobs), timed_import(folder, "jobs.xlsx"))


if __name__ == "__main__":
    argument = sys.argv[1] if len(sys.argv) > 1 else "1000000"
    main(int(argument)) if argument.isdigit() else measure(argument)
