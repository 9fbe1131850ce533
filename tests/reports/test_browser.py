"""The pages in a real browser."""

import shutil

import pytest

BROWSER = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
pytestmark = pytest.mark.skipif(BROWSER is None, reason="no Chromium on PATH")


@pytest.fixture(scope="module")
def browser():
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=BROWSER)


def opened(browser, path, width=1100):
    """The page, and everything that it asked for or threw."""
    page, events = browser.new_page(viewport={"width": width, "height": 800}), []
    page.on("request", lambda request: events.append(request.url))
    page.on("pageerror", events.append)
    page.goto(path.as_uri())
    return page, events


def test_the_report(reports, browser):
    page, events = opened(browser, reports / "index.html")
    assert page.locator("h2").first.inner_text() == "Findings"
    assert page.locator("h2").first.bounding_box()["y"] < 800

    # Typeset: a binomial's two indices stand one above the other, and nothing fell back to code.
    top, bottom = (page.locator("#claims mfrac:visible").first.locator("> *").nth(i).bounding_box() for i in (0, 1))
    assert top["y"] + top["height"] <= bottom["y"] + 1
    assert page.locator(".formula code").count() == 0

    misprint = page.locator(".card.refuted")
    assert misprint.locator("td.least").count() == 1
    assert misprint.locator("td.fails").count() > 10
    assert "".join(misprint.locator(".repair").first.locator(".changed").all_text_contents()) == "+1"

    proof = page.locator(".card.proved .proof").last
    proof.locator("summary").click()
    assert proof.locator("li").first.is_visible()

    for verdict, count in (("refuted", 1), ("", 5)):
        page.click(f'.filter button[value="{verdict}"]')
        assert page.locator(".card:visible").count() == count
    page.click('.filter button[value="refuted"]')
    page.click('nav a[href="#discoveries"]')
    assert page.locator("#discoveries .row").is_visible()
    assert events == [(reports / "index.html").as_uri()]


def test_the_report_fits_a_phone(reports, browser):
    page, _ = opened(browser, reports / "index.html", width=360)
    page.evaluate("document.querySelectorAll('details').forEach(details => details.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
