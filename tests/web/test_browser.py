"""The page in headless Chromium, from a real `marie serve`."""

import csv
import io
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path
from threading import Thread
from urllib.request import ProxyHandler, build_opener

import pytest
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

from marie import Caption, Library

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
DRIVER = shutil.which("chromedriver")
pytestmark = pytest.mark.skipif(
    not (CHROMIUM and DRIVER), reason="the page was not tested in a browser: install chromium and its driver"
)


@contextmanager
def serving(folder, *flags):
    command = [sys.executable, Path(__file__).parents[2] / "cli.py", "serve", "--port", "0", *flags]
    with subprocess.Popen([*command, "--library", folder], stderr=subprocess.PIPE, text=True) as server:
        try:
            yield next(found[0] for line in server.stderr if (found := re.search(r"http://\S+/", line)))
        finally:
            server.kill()


def fetch(address):
    with build_opener(ProxyHandler({})).open(address) as answer:
        return answer.read().decode("utf-8-sig")


def downloaded(page):
    rows = csv.DictReader(io.StringIO(fetch(page.all("a[download]")[0].get_attribute("href"))))
    return [row["id"] for row in rows]


def answer_size(page):
    return sum(map(int, re.findall(r"\d+", page.text("h1"))))


class Page:
    def __init__(self, browser, site):
        self.browser, self.site = browser, site

    def open(self, path=""):
        self.browser.get(self.site + path)

    def all(self, selector):
        return self.browser.find_elements(By.CSS_SELECTOR, selector)

    def texts(self, selector):
        return self.script(
            "return [...document.querySelectorAll(arguments[0])].map(e => e.innerText)", selector
        )

    def text(self, selector):
        return self.texts(selector)[0]

    def script(self, source, *arguments):
        return self.browser.execute_script(source, *arguments)

    def wait(self, condition):
        WebDriverWait(self.browser, 60, 0.05).until(lambda _: self.script(f"return {condition}"))

    @contextmanager
    def loading(self):
        self.script("window.old = true")
        yield
        self.wait("!window.old && document.readyState == 'complete'")

    def follow(self, selector):
        with self.loading():
            self.all(selector)[0].click()

    def press(self, *keys):
        ActionChains(self.browser).send_keys(*keys).perform()

    def show_as(self, width, scheme="light"):
        size = {"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": False}
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
        features = [{"name": "prefers-color-scheme", "value": scheme}]
        self.browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": features})


@pytest.fixture(scope="module")
def browser():
    options = webdriver.ChromeOptions()
    options.binary_location = CHROMIUM
    for flag in "headless=new", "no-sandbox", "disable-dev-shm-usage", "disable-gpu", "no-proxy-server":
        options.add_argument(f"--{flag}")
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
    with webdriver.Chrome(options, webdriver.ChromeService(DRIVER)) as browser:
        yield browser


@pytest.fixture(scope="module")
def served(sample_library, tmp_path_factory):
    """A copy of the sample, which tests may add to, and its address."""
    folder = shutil.copytree(sample_library.folder, tmp_path_factory.mktemp("served") / "library")
    with Library(folder) as library, serving(folder) as site:
        yield library, site


@pytest.fixture
def page(browser, served):
    page = Page(browser, served[1])
    page.show_as(1280)
    yield page
    complaints = [entry["message"] for entry in browser.get_log("browser")]  # such as a breach of the policy
    assert [complaint for complaint in complaints if "status of 400" not in complaint] == []


def test_from_an_example_to_a_photo(page):
    page.open()
    page.follow(".examples a")
    assert page.all(".exact .card")

    with page.loading():
        page.press("/", "dog chasing man", Keys.ENTER)
    assert "?q=dog+chasing+man" in page.browser.current_url
    assert page.text("h1").startswith("1 exact")
    assert page.texts(".exact mark") == ["dog", "chases", "man"]
    page.wait("document.querySelector('.card img').naturalWidth == 480")
    assert page.all(".card img")[0].get_attribute("alt") == "A dog chases a man across the park"

    page.follow(".card > a")
    assert "chases" in page.text(".why") and "Animals" in page.text("dl")
    assert len(page.all(".graph .matched")) == 3 and page.all(".graph .arrow")
    assert "pet-02" in page.texts(".similar .id")


def test_the_answer_leads_and_the_close_matches_are_folded(page, banded):
    query, exact, likely, close = banded
    page.open(f"?q={query}")
    assert page.text("h1").startswith(f"{len(exact)} exact and {len(likely)} likely")
    assert (page.texts(".exact .id"), page.texts(".likely .id")) == (exact, likely)
    assert all(re.match(r"\d\d% likely \S", reason) for reason in page.texts(".likely .reason"))
    assert downloaded(page) == exact + likely
    assert not page.all(".close .card")[0].is_displayed()
    page.all(".close summary")[0].click()
    assert page.texts(".close .id")[: len(close)] == close
    page.follow(".close .card > a")
    page.follow(".steps a")
    page.wait("document.querySelector('.close').open")
    page.follow(".likely .card > a")
    assert re.match(r"Why it is \d\d% likely", page.text(".why"))


@pytest.fixture
def many_served(library_of):
    texts = ["a dog chasing a cat"] * 243 + ["a cat chasing a dog"] * 200
    library = library_of(*(Caption(str(n), text, date=str(1950 + n % 20)) for n, text in enumerate(texts)))
    with serving(library.folder) as site:
        yield site


def test_a_long_count_follows_the_page(many_served, page):  # in this order, the server outlasts the page
    page.site, path = many_served, "?q=dog+chasing+cat&mode=exact"
    assert re.search("At least 48 exact matches.*Count them all", fetch(page.site + path), re.DOTALL)
    page.open(path)
    page.wait("document.querySelector('h1').innerText == '243 exact matches'")
    assert sum(map(int, page.texts(".periods .count"))) == 243 and "6" in page.texts(".paging a")
    page.browser.get("about:blank")  # or it may ask for its icon during the next test


def test_by_keyboard_alone(page):
    page.open("?q=aircraft+on+runway")
    captions = page.texts(".card .text")
    columns = page.script(
        "return getComputedStyle(document.querySelector('.grid')).gridTemplateColumns"
    ).split()
    with page.loading():
        page.press("/", Keys.DOWN, Keys.RIGHT, Keys.DOWN, Keys.ENTER)
    assert page.text(".caption") == captions[1 + len(columns)]
    with page.loading():
        page.press("]")
    assert page.text(".caption") == captions[2 + len(columns)]
    page.press(Keys.TAB)
    assert page.browser.switch_to.active_element.text == "Skip to the content"


def test_modes_and_readings_are_one_click_away(page):
    page.open("?q=crane")
    first = page.texts(".exact .id")
    page.follow(".readings a")
    assert page.texts(".exact .id") and not set(page.texts(".exact .id")) & set(first)
    page.follow(".readings li:last-child a")
    assert page.texts(".exact .id") == first
    page.open("?q=big+dog")
    page.follow(".modes label:has([value=np])")
    assert page.texts(".card .id") == ["pet-19"]


def test_narrowing_and_the_download(page):
    page.open("?q=aircraft")
    everything, count = page.text("h1"), page.text(".kinds .count")
    page.follow(".kinds a")
    assert answer_size(page) == int(count)
    count = page.text(".periods .count")
    page.follow(".periods a")
    assert answer_size(page) == int(count)
    assert downloaded(page) == page.texts(".exact .id, .likely .id")
    page.follow(".filters a")
    page.follow(".filters a")
    assert page.text("h1") == everything


def test_the_pages_hold_the_total(page):
    page.open("?q=person&mode=exact")
    total, ids = int(page.text("h1").split()[0]), page.texts(".card .id")
    while page.all("a[rel=next]"):
        page.follow("a[rel=next]")
        ids += page.texts(".card .id")
    assert len(set(ids)) == len(ids) == total > 48


def test_an_error_keeps_the_query(page):
    page.open("?q=dog&since=whenever")
    assert "whenever" in page.text("[role=alert]") and page.all("#q")[0].get_attribute("value") == "dog"


def test_new_captions_appear_and_stay_text(page, served):
    markup = "\"'><svg onload=alert(1)><q id=injected>{{ 7 * 7 }}"
    text = f"A walrus {markup} " + "w" * 200
    served[0].add([Caption(markup, text, markup, [markup], None, "javascript:alert(1)", {markup: markup})])
    page.show_as(360)
    page.open("?q=walrus")
    assert markup in page.text(".card .text")
    for step in ".card > a", ".box button":
        assert not page.all("#injected, [href^=javascript]")
        assert page.script("return document.documentElement.scrollWidth <= innerWidth")
        page.follow(step)


@pytest.mark.parametrize("path", ["", "?q=aircraft+on+runway", "photo?id=old-07&q=man"])
def test_on_a_phone_in_the_dark(page, path):
    page.show_as(360, "dark")
    page.open(path)
    assert page.script("return document.documentElement.scrollWidth <= innerWidth")
    ground = page.script("return getComputedStyle(document.body).backgroundColor")
    assert max(map(int, re.findall(r"\d+", ground))) < 60
    assert not page.all("main img:not([alt]), main img[alt='']")


def test_a_remote_picture_is_loaded_only_by_a_browser_that_was_told_to(page, served, photo):
    visitors = []

    class Pictures(SimpleHTTPRequestHandler):
        def translate_path(self, path):
            visitors.append(self.headers["User-Agent"])
            return photo()

    with HTTPServer(("127.0.0.1", 0), Pictures) as elsewhere:
        Thread(target=elsewhere.serve_forever, args=(0.05,), daemon=True).start()
        address = f"http://127.0.0.1:{elsewhere.server_port}/narwhal.jpg"
        served[0].add([Caption("far", "A narwhal", image=address)])
        fetch(f"{page.site}thumbnail?id=far")
        page.open("?q=narwhal&mode=exact")
        assert page.all(f"a[href='{address}']") and not visitors
        with serving(served[0].folder, "--remote-pictures") as page.site:
            page.open("?q=narwhal&mode=exact")
            page.wait("document.querySelector('.card img').naturalWidth == 900")
        assert visitors and all("Chrome" in visitor for visitor in visitors)
