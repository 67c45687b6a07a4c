"""The page in a browser, and the workbook, from the stored Klein round with awkward words put into it."""

import json
import shutil

import openpyxl
import pandas as pd
import pytest

from macroround.report.page import outline, write_page
from macroround.report.workbook import write_workbook

TAGS = '</script><script>alert(1)</script><img src=x onerror=alert(2)> <a href="x">a</a> &amp; %{y}'
MODEL, HEADLINE, UNIT, SCENARIO, VARIABLE, REASON = (f"={n}+1 {TAGS}" for n in range(6))


def awkward(stored, folder, title):
    shutil.copytree(stored, folder)
    record = json.loads((folder / "forecast.json").read_text(encoding="utf-8"))
    record["title"] = title
    record["headlines"]["growth"] |= {"label": HEADLINE, "unit": UNIT}
    record["variables"]["cn"]["label"] = VARIABLE
    change = {"variable": "g", "add": 1.0, "from": "start+1", "to": "start+2", "why": REASON}
    record["scenarios"]["spending"] |= {"title": SCENARIO, "changes": [change]}
    (folder / "forecast.json").write_text(json.dumps(record), encoding="utf-8")
    causes = {"data revisions": 0.0, "new data": -1.25, "changed judgement": 0.5}
    changes = [
        {"variable": name, "period": year, "cause": cause, "value": value, "previous": 3.0, "current": 2.25}
        for name in record["headlines"]
        for year in ("1942", "1943")
        for cause, value in causes.items()
    ]
    pd.DataFrame(changes).to_parquet(folder / "changes.parquet")
    (folder / "changes.json").write_text('{"previous_start": "1941", "notes": []}')
    return folder


@pytest.fixture(scope="module")
def made(root, tmp_path_factory):
    """one.html and one.xlsx of one model, three.html of three."""
    folder, stored = tmp_path_factory.mktemp("report"), root / "tests/rounds/stored/format-1/klein"
    models = [awkward(stored, folder / str(n), title) for n, title in enumerate([MODEL, "Second", "Third"])]
    one = outline(MODEL, TAGS, models[:1])
    write_page(one, folder / "one.html")
    write_workbook(one, folder / "one.xlsx")
    write_page(outline("Three", "", models), folder / "three.html")
    return folder


@pytest.mark.parametrize("width", [1440, 360])
def test_every_chart_is_drawn_and_the_page_never_scrolls_sideways(open_page, made, width):
    page = open_page(made / "one.html", width)
    at_first = len(page.drawn())
    page.unfold()
    areas = page.drawn()
    assert 2 < at_first < len(areas) == page.tab.locator(".chart").count()
    assert min(areas) > 50
    assert page.tab.locator(".plot table").count() == len(areas)
    assert page.tab.evaluate("document.documentElement.scrollWidth") <= width


def test_words_stay_text_in_tables_legends_and_hovers(open_page, made):
    page = open_page(made / "one.html")
    page.drawn()
    assert page.tab.title() == MODEL
    assert page.tab.locator("main img, main a, main script:not([type='application/json'])").count() == 0
    assert {HEADLINE, UNIT, REASON} <= set(page.tab.locator("td").all_text_contents())
    for words in (SCENARIO, VARIABLE):
        plot = page.tab.locator(".plot", has=page.tab.locator(".legend", has_text=words)).first
        assert words in plot.locator(".legend li").all_text_contents()
        assert f"{words}: " in hover(page, plot, 0.9)


def hover(page, plot, across):
    area = plot.locator(".nsewdrag")
    area.scroll_into_view_if_needed()
    box = area.bounding_box()
    page.tab.mouse.move(box["x"] + across * box["width"], box["y"] + box["height"] / 2)
    return plot.locator(".hoverlayer .legend").text_content()


def test_the_fan_shows_the_stored_numbers_and_shades_the_forecast(open_page, made):
    page = open_page(made / "one.html")
    page.drawn()
    fan = page.tab.locator(".plot").first
    drawn = pd.read_parquet(made / "0/quantiles.parquet").query("variable == 'growth' and period == '1944'")
    low, high = drawn.set_index("quantile")["value"][[0.05, 0.95]]
    assert f"90% band: {low:.2f} to {high:.2f}" in hover(page, fan, 0.97).replace("−", "-")
    shade, area = (fan.locator(part).first.bounding_box() for part in (".shapelayer path", ".nsewdrag"))
    assert shade["width"] / area["width"] == pytest.approx(3 / 13, abs=0.01)  # 1942 to 1944, of 1932 to 1944


def test_dates_and_causes_are_told_plainly(open_page, made):
    cells = open_page(made / "one.html").tab.locator("td").all_text_contents()
    assert "1943 to 1944" in cells
    assert "new data\xa0−1.25, judgement\xa0+0.50" in cells


def test_several_models_share_the_first_screen_and_take_turns_below_it(open_page, made):
    page = open_page(made / "three.html")
    page.drawn()
    assert page.bottom("#section-1") <= 900
    assert page.tab.locator(".legend").first.locator("li").all_text_contents()[:3] == [
        MODEL,
        "Second",
        "Third",
    ]
    page.tab.get_by_role("button", name="Third").last.click()
    assert set(page.tab.locator(".tab:visible > h3:first-child").all_text_contents()) == {"Third"}
    assert min(page.drawn()) > 50


def test_paper_shows_the_charts_of_every_model(open_page, made):
    page = open_page(made / "three.html")
    page.drawn()
    assert page.tab.pdf().startswith(b"%PDF")
    page.tab.emulate_media(media="print")
    shown = page.tab.locator(".plot:visible").count()
    assert page.tab.locator(".away .plot:visible").count() > 0
    assert page.tab.locator(".printed:visible:has(.trace path)").count() == shown


def test_the_workbook_holds_words_as_text_and_figures_as_numbers(made):
    book = openpyxl.load_workbook(made / "one.xlsx")
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.value is not None]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    links = [cell for cell in cells if cell.hyperlink]
    assert links and {(cell.parent.title, cell.hyperlink.target) for cell in links} == {("Contents", None)}
    for cell in links:
        sheet, place = cell.hyperlink.location.split("!")
        assert book[sheet.strip("'")][place].value == cell.value
    assert book["Summary"]["A1"].value == "Forecast by year"
    assert {HEADLINE, UNIT, SCENARIO, VARIABLE, REASON} <= {cell.value for cell in cells}
    stored = pd.read_parquet(made / "0/headlines.parquet").query(
        "scenario == 'baseline' and variable == 'growth'"
    )
    row = next(row for row in book["Summary"].values if row[:2] == (HEADLINE, UNIT))
    assert row[2:7] == pytest.approx(list(stored.set_index("period")["value"]["1940":"1944"]))
