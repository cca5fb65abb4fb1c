import io

import openpyxl
import pytest
from hypothesis import strategies as st


@pytest.fixture
def write(write):
    return lambda content, name="table.csv": write(content, name)


def _workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


@pytest.fixture(scope="session")
def workbook():
    """The bytes of an xlsx file, from each sheet's rows."""
    return _workbook


@st.composite
def _saved(draw, header, rows, footer=()):
    body = draw(st.sampled_from([list, lambda rows: rows[::-1], lambda rows: rows[1::2] + rows[::2]]))(rows)
    titles = draw(st.sampled_from([[], [["Měření, Hügel 2"]], [["Site", "Ridge"], ["Year", 2023], []], [["# v1.2"]]]))
    table = [*titles, header, *body, *footer, *draw(st.sampled_from([[], [[], ["Source: the client, May 2024"]]]))]
    delimiter = draw(st.sampled_from([",", ";", "\t", "|", "   ", "xlsx"]))
    margin = [] if delimiter == "   " else draw(st.sampled_from([[], [""]]))
    if delimiter == "xlsx":
        return _workbook(Notes=[["About this file"]], Data=[margin + row for row in table])
    decimal, case = draw(st.sampled_from(".,")), draw(st.sampled_from([str, str.upper, str.lower]))
    quote_all = delimiter != "   " and draw(st.booleans())

    def cell(value):
        text = case(str(value))
        text = text.replace(".", decimal) if not text[:1].isalpha() else text
        return f'"{text}"' if quote_all or delimiter in text else text

    end = draw(st.sampled_from(["\n", "\r\n", "\r", "\n\n"]))
    text = end.join(delimiter.join(map(cell, margin + row)) for row in table) + draw(st.sampled_from(["", end]))
    return text.encode(draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1250"])))


@pytest.fixture(scope="session")
def saved():
    """A strategy for the bytes of a table in a random dialect and row order, with text around it."""
    return _saved
