"""A run's report in headless Chromium. MOEADSL names the program, if it is not the debug build."""

import csv
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).parents[2]
PROGRAM = os.environ.get("MOEADSL", ROOT / "target" / "debug" / "moeadsl")
CHROMIUM = shutil.which("chromium")
HOSTILE = "=</script><img src=x onerror=alert(1)>,"
PROBLEM = f"""
var wall in 0 .. 1;
var spare in 2 .. 3;
choice metal in ["tin", "{HOSTILE}"];
minimize mass = wall + spare - 2 + 0.1 * (metal != "tin");
maximize life = sqrt(wall) * (if metal == "tin" then 1 else 1.3);
require thin: wall <= 0.8;
"""

pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="needs `chromium` on the PATH")


def rows_of(path):
    def value(cell):
        try:
            return float(cell)
        except ValueError:
            return cell

    with open(path, newline="", encoding="utf-8") as file:
        return [{key: value(cell) for key, cell in row.items()} for row in csv.DictReader(file)]


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    (folder / "p.mop").write_text(PROBLEM)
    command = [PROGRAM, "run", "nsga2", "--problem", "p.mop", "--generations", "40", "--out", "run"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    subprocess.run([PROGRAM, "report", "run"], cwd=folder, check=True, capture_output=True)
    return folder / "run"


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def page(browser, run):
    page, faults = browser.new_page(viewport={"width": 1300, "height": 1400}), []
    page.on("console", lambda message: faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda request: request.url.startswith(("file:", "data:", "blob:")) or faults.append(request.url))
    page.goto((run / "report.html").as_uri())
    expect(page.locator("#scatter path").first).to_be_attached()
    yield page
    page.close()
    assert not faults


def downloaded(page):
    with page.expect_download() as download:
        page.click("#download")
    return rows_of(download.value.path())


def drag(page, plot, start, end):
    """From and to parts of the plot's width and height."""
    box = page.locator(plot).bounding_box()
    page.mouse.move(box["x"] + start[0] * box["width"], box["y"] + start[1] * box["height"])
    page.mouse.down()
    page.mouse.move(box["x"] + end[0] * box["width"], box["y"] + end[1] * box["height"], steps=3)
    page.mouse.up()


def within_limits(page, run, names):
    def limit(name, end):
        return float(page.get_by_label(f"{name}, at {end}").input_value())

    limits = {name: (limit(name, "least"), limit(name, "most")) for name in names}
    rows = rows_of(run / "front.csv")
    return [row for row in rows if all(low <= row[name] <= high for name, (low, high) in limits.items())]


def by_mass(rows):
    return sorted(rows, key=lambda row: row["mass"])


def test_the_download_is_the_front_itself_and_words_stay_text(page, run):
    front = rows_of(run / "front.csv")
    assert downloaded(page) == by_mass(front)
    assert {row["metal"] for row in front} == {"tin", "'" + HOSTILE}
    expect(page.locator("img")).to_have_count(0)


@pytest.mark.parametrize(
    ("plot", "start", "end", "names"),
    [("#scatter", (0.3, 0.1), (0.7, 0.6), ["mass", "life"]), ("#parallel", (0.05, 0.3), (0.05, 0.6), ["mass"])],
)
def test_a_brush_in_one_view_shows_in_the_others(page, run, plot, start, end, names):
    drag(page, plot, start, end)
    chosen, front = within_limits(page, run, names), rows_of(run / "front.csv")
    assert 0 < len(chosen) < len(front)
    expect(page.locator("#count")).to_have_text(f"{len(chosen)} of {len(front)} designs chosen")
    expect(page.locator("#scatter .brush")).to_have_count(1)
    expect(page.locator("#parallel .brush")).to_have_count(len(names))
    assert downloaded(page) == by_mass(chosen)
    page.click("#clear")
    expect(page.locator(".brush")).to_have_count(0)
    assert len(downloaded(page)) == len(front)


def test_the_table_sorts_and_takes_limits(page, run):
    page.get_by_label("wall, at most").press_sequentially("0.25")
    for _ in range(2):
        page.get_by_role("button", name="life").click()
    thin = [row for row in rows_of(run / "front.csv") if row["wall"] <= 0.25]
    assert downloaded(page) == sorted(thin, key=lambda row: -row["life"])
    expect(page.locator("#parallel .brush")).to_have_count(1)


def test_a_click_shows_the_design(page, run):
    front = rows_of(run / "front.csv")
    expect(page.locator("#design h3")).to_contain_text("the knee")
    drag(page, "#scatter", (0.99, 0.01), (0.99, 0.01))
    best = max(range(len(front)), key=lambda row: front[row]["life"])
    expect(page.locator("#design h3")).to_have_text(f"Design {best + 1}")
    expect(page.locator("#design tr", has_text="thin")).to_contain_text("active")
    expect(page.locator("#design tr", has_text="metal")).to_contain_text(HOSTILE)
    expect(page.locator("#rows tr[aria-current]")).to_have_count(1)
    page.get_by_role("button", name="spare").click()
    page.locator("#rows tbody tr").first.click()
    least = min(range(len(front)), key=lambda row: front[row]["spare"])
    expect(page.locator("#design h3")).to_contain_text(f"Design {least + 1}")
    expect(page.locator("#design tr", has_text="spare")).to_contain_text("lower bound")


def test_a_narrow_page_does_not_scroll_sideways(page):
    page.set_viewport_size({"width": 390, "height": 800})
    page.wait_for_function("() => document.querySelector('#scatter canvas').width < 390")
    assert page.evaluate("() => document.documentElement.scrollWidth") <= 390


def test_without_scripts_the_figures_and_tables_stand_in(browser, run):
    page = browser.new_page(java_script_enabled=False)
    page.goto((run / "report.html").as_uri())
    expect(page.locator("#explorer")).to_be_hidden()
    expect(page.locator("details.plain svg").first).to_be_visible()
    expect(page.get_by_text("Notable designs")).to_be_visible()
    expect(page.get_by_text("stays at its lower bound")).to_be_visible()
