import os

import pytest
from driver import Lab, jupyterlab, launch, watched_page
from playwright.sync_api import sync_playwright


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        if not (browser := launch(playwright)):
            give_up = pytest.fail if os.environ.get("REQUIRE_BROWSER") else pytest.skip
            give_up("Chromium is not installed; put it on the PATH or set CHROMIUM")
        yield browser


@pytest.fixture
def page(browser):
    with watched_page(browser) as page:
        yield page


@pytest.fixture(scope="module")
def lab(browser, tmp_path_factory):
    with jupyterlab(tmp_path_factory.mktemp("lab")) as address, watched_page(browser) as page:
        yield Lab(page, address)
