"""Saving rows as a spreadsheet program or a text editor would."""

import csv

import pandas as pd
import xlwt


def save_text(path, rows, separator=",", encoding="utf-8", newline="\r\n"):
    with path.open("w", encoding=encoding, newline="") as stream:
        csv.writer(stream, delimiter=separator, lineterminator=newline).writerows(rows)
    return path


def save_workbook(path, **sheets):
    """Write xlsx, xls or ods, by the suffix. None is an empty cell."""
    if path.suffix != ".xls":
        with pd.ExcelWriter(path, engine="odf" if path.suffix == ".ods" else "openpyxl") as book:
            for name, rows in sheets.items():
                frame = pd.DataFrame([dict(enumerate(row)) for row in rows], dtype=object)
                frame.to_excel(book, sheet_name=name, header=False, index=False)
        return path
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for down, row in enumerate(rows):
            for across, cell in enumerate(row):
                if cell is not None:
                    sheet.write(down, across, cell)
    book.save(path)
    return path
