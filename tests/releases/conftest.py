import pytest
import xlsxwriter

from macroround.releases.auto import read_series
from macroround.releases.source import read_source
from macroround.releases.spec import Selection, SourceSpec


@pytest.fixture
def found():
    """found(path) gives what `macroround read` would print, as {variable: {period: value}}."""

    def read(path, sheet=None, **options):
        series = {}
        for variable, period, value in read_series(path, sheet, **options).itertuples(index=False):
            series.setdefault(variable, {})[period] = value
        return series

    return read


@pytest.fixture
def pick():
    """pick(path, find, source={...}, **selection) gives the Observations that a recipe would get."""

    def read(path, find, source=None, **selection):
        spec = SourceSpec(file=path.name, **(source or {}))
        return read_source(path, spec, {"x": Selection(find=find, **selection)})["x"]

    return read


@pytest.fixture
def csv(write):
    """csv("year,x|2010,1") writes a file, with a line for each part."""
    return lambda text: write("t.csv", text.replace("|", "\n") + "\n")


@pytest.fixture
def workbook(tmp_path):
    """workbook({sheet: rows}, merges) writes an xlsx file. A merge is (sheet, 'B1:C1')."""

    def make(sheets, merges=(), name="book.xlsx"):
        with xlsxwriter.Workbook(tmp_path / name, {"default_date_format": "yyyy-mm-dd"}) as book:
            for title, rows in sheets.items():
                sheet = book.add_worksheet(title)
                for cells in (cells for where, cells in merges if where == title):
                    sheet.merge_range(cells, "")
                for number, row in enumerate(rows):
                    sheet.write_row(number, 0, row)
        return tmp_path / name

    return make
