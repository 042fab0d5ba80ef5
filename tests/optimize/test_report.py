"""The page, in a real browser."""

import os
import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright

import optimize
from tests.support import hullfront, write_study

CHROMIUM = os.environ.get("CHROMIUM") or next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
pytestmark = pytest.mark.skipif(
    not CHROMIUM and not os.environ.get("CI"), reason="Chromium is not on PATH, and CHROMIUM is not set"
)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=CHROMIUM, args=["--disable-background-networking", "--disable-component-update"]
        )


@contextmanager
def opened(browser, run):
    """It must load, and be used, with no error and no request."""
    page, faults = browser.new_page(viewport={"width": 1366, "height": 768}, offline=True), []
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", faults.append)
    page.on(
        "request", lambda request: request.url.startswith(("file:", "blob:", "data:")) or faults.append(request.url)
    )
    page.goto((run.folder / "report.html").as_uri())
    page.wait_for_selector("#plot .main-svg")
    yield page
    page.close()
    assert faults == []


def test_the_tug_page(browser, tmp_path):
    run = optimize.run("harbour-tug", tmp_path / "run", evaluations=4000)
    with opened(browser, run) as page:
        assert f"{run.front.build_cost.min():,.0f}" in page.inner_text("#picks")
        assert page.text_content("#plot .xtitle") == "build cost [EUR]"
        assert "Holtrop" in page.inner_text("#warnings")
        assert not any(
            "share" in (button.get_attribute("data-title") or "").lower()
            for button in page.query_selector_all(".modebar-btn")
        )
        points = page.query_selector_all("#plot .trace:nth-child(2) .point")
        assert len(points) == len(run.front)
        spot = points[int(run.front.roll_rms.idxmin())].bounding_box()
        page.mouse.move(spot["x"] + 4, spot["y"] + 4)
        page.wait_for_selector(".hovertext")
        page.mouse.click(spot["x"] + 4, spot["y"] + 4)
        design = run.front.set_index("id").loc[int(page.inner_text("#design h2").split()[1])]
        assert f"{design.cost_hull:,.0f} EUR" in page.inner_text("#design")
        page.select_option("#axes select >> nth=0", "beam")
        assert page.text_content("#plot .xtitle") == "beam [m]"


@pytest.mark.parametrize(
    ("options", "text"),
    [
        ({"objectives": 'f = "min"'}, "1 of those"),
        ({}, "on the Pareto front"),
        ({"tables": "[constraints]\nf = { min = 3 }"}, "f at least 3"),
    ],
)
def test_one_objective_two_and_nothing_feasible(browser, tmp_path, options, text):
    with opened(browser, optimize.run(write_study(tmp_path, **options), tmp_path / "run", evaluations=300)) as page:
        assert text in page.inner_text("body")
        assert page.is_visible("#obstacles") == ("tables" in options)


def test_a_run_with_no_designs_yet(browser, tmp_path):
    def stop(*_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        optimize.run(write_study(tmp_path), tmp_path / "run", progress=stop)
    assert hullfront("report", tmp_path / "run").returncode == 0
    with opened(browser, optimize.load(tmp_path / "run")) as page:
        assert "unfinished" in page.inner_text("#warnings")


def test_users_text_stays_text(browser, tmp_path):
    nasty = "</script><b>x<a href='y'>$data</a>"
    study = write_study(
        tmp_path,
        top=f'title = "{nasty}"',
        variables=f'x = {{ min = 0.0, max = 1.0 }}\ny = {{ min = -1.0, max = 1.0 }}\n"<i>" = '
        f'{{ choices = ["{nasty}", "=1+1"] }}',
        tables=f'[quantities]\nf = {{ unit = "{nasty}" }}',
    )
    with opened(browser, optimize.run(study, tmp_path / "run", evaluations=300)) as page:
        page.select_option("#axes select >> nth=1", "<i>")
        assert page.inner_text("h1") == page.title() == nasty
        assert page.text_content("#plot .xtitle") == f"f [{nasty}]"
        assert nasty in page.text_content("#plot .yaxislayer-above")
        assert page.query_selector_all("body b, body i, svg a") == []
