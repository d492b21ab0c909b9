"""A student's first minutes, in real JupyterLab and Chromium."""

import json
import os
import re
import secrets
import shutil
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest
from playwright.sync_api import expect, sync_playwright

from labkit.workbook.files import read_notebook
from labkit.workbook.starting import shipped

BROWSERS = ["chromium", "chromium-browser", "google-chrome"]
OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
PATIENCE = 120
SETTINGS = {
    # Otherwise the cells that are out of sight are not in the page.
    "notebook-extension/tracker": {"windowingMode": "none"},
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
}
RAYLEIGH = "def rayleigh(n, sigma, *, rng):\n    return sigma * np.sqrt({} * np.log(rng.random(n)))"


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, BROWSERS)), None)
    if path is None:
        give_up = pytest.fail if os.environ.get("LABKIT_REQUIRE_TOOLS") == "1" else pytest.skip
        give_up(f"no browser: none of {', '.join(BROWSERS)} is on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=OFFLINE)


@pytest.fixture(scope="module")
def address(browser, tmp_path_factory):
    """Run `labkit start` as a student does, with Jupyter's own files kept in a scratch folder."""
    home = tmp_path_factory.mktemp("lab")
    files = {f"settings/@jupyterlab/{k}.jupyterlab-settings": v for k, v in SETTINGS.items()}
    # A kernel left by some other project, which must not be the one that runs the labs.
    files["data/kernels/python3/kernel.json"] = {"argv": ["no-such-python"], "display_name": "Old"}
    for name, content in files.items():
        (home / name).parent.mkdir(parents=True, exist_ok=True)
        (home / name).write_text(json.dumps(content))
    token = secrets.token_hex()
    environment = os.environ | {
        "JUPYTER_TOKEN": token,
        "JUPYTER_CONFIG_DIR": str(home / "config"),
        "JUPYTER_DATA_DIR": str(home / "data"),
        "JUPYTER_RUNTIME_DIR": str(home / "runtime"),
        "JUPYTERLAB_SETTINGS_DIR": str(home / "settings"),
        "JUPYTERLAB_WORKSPACES_DIR": str(home / "workspaces"),
        "IPYTHONDIR": str(home / "ipython"),
    }
    command = [sys.executable, "-m", "labkit", "start", str(home / "mes cours d'été"), "--"]
    command += ["--no-browser", "--ip=127.0.0.1", "--port=0", "--LabApp.extension_manager=readonly"]
    with (home / "log").open("wb") as log:
        server = psutil.Popen(
            command, env=environment, stdin=subprocess.DEVNULL, stdout=log, stderr=log
        )
    try:
        deadline = time.monotonic() + PATIENCE
        # Jupyter writes this page after the file that names its port.
        while not any(home.glob("runtime/jpserver-*-open.html")):
            assert server.poll() is None and time.monotonic() < deadline, (home / "log").read_text()
            time.sleep(0.2)
        (description,) = home.glob("runtime/jpserver-*.json")
        yield f"http://127.0.0.1:{json.loads(description.read_text())['port']}/{{}}?token={token}"
    finally:
        with suppress(psutil.NoSuchProcess):
            for process in [*server.children(recursive=True), server]:
                with suppress(psutil.NoSuchProcess):
                    process.kill()
        server.wait()


@pytest.fixture
def page(browser):
    page = browser.new_page(viewport={"width": 1280, "height": 1000})
    page.set_default_timeout(PATIENCE * 1000)
    expect.set_options(timeout=PATIENCE * 1000)
    yield page
    page.close()


def code_cells(page):
    return page.locator(".jp-NotebookPanel").last.locator(".jp-CodeCell")


def cell_with(page, source):
    return code_cells(page).filter(has=page.locator(".cm-content", has_text=source))


def open_and_run_all(page, name):
    page.locator(".jp-DirListing-item", has_text=name).dblclick()
    expect(page.locator("#jp-main-statusbar")).to_contain_text(name)
    count = sum(cell["cell_type"] == "code" for cell in read_notebook(shipped() / name)["cells"])
    expect(code_cells(page)).to_have_count(count)
    expect(page.locator("#jp-main-statusbar")).to_contain_text("| Idle")
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator(".lm-Menu [data-command='runmenu:run-all']").click()
    expect(code_cells(page).last.locator(".jp-InputPrompt")).to_have_text(f"[{count}]:")


def answer(page, name, source):
    """Type `source` over the exercise's cell, run it and its check, and return the card."""
    cell_with(page, f"def {name}(").locator(".cm-content").click()
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.insert_text(source)
    page.keyboard.press("Control+Enter")
    card_cell(page, name).locator(".cm-content").click()
    page.keyboard.press("Control+Enter")
    return card(page, name)


def card(page, name):
    return card_cell(page, name).locator(".labkit-card")


def card_cell(page, name):
    return cell_with(page, f'labkit.check("{name}"')


def edge_colour(card):
    colour = card.evaluate("card => getComputedStyle(card).borderLeftColor")
    return [int(part) for part in re.findall(r"\d+", colour)]


def test_a_student_runs_a_lab_moves_a_slider_and_goes_from_red_to_green(page, address):
    page.goto(address.format(""))
    expect(page.get_by_role("tab", name="00_start_here.ipynb")).to_be_visible()
    open_and_run_all(page, "04_inverse_transform.ipynb")
    expect(card(page, "rayleigh")).to_have_class(re.compile("labkit-untouched"))
    expect(page.locator("[data-mime-type='application/vnd.jupyter.stderr']")).to_have_count(0)
    expect(page.locator("mjx-merror")).to_have_count(0)

    widget = code_cells(page).filter(has=page.locator(".noUi-handle")).first
    picture = widget.locator("img.widget-image")
    expect(picture).to_have_attribute("src", re.compile("blob:"))
    before = picture.screenshot()
    address_before = picture.get_attribute("src")
    widget.locator(".noUi-handle").first.hover()
    page.mouse.down()
    page.mouse.move(widget.bounding_box()["x"], 0, steps=3)
    page.mouse.up()
    expect(picture).not_to_have_attribute("src", address_before)
    assert picture.screenshot() != before
    expect(widget.locator("img")).to_have_count(1)

    red = answer(page, "rayleigh", RAYLEIGH.format(-1))
    expect(red).to_have_class(re.compile("labkit-failed"))
    assert red.locator("img").evaluate("image => image.decode().then(() => image.naturalWidth)")
    red_edge = edge_colour(red)

    green = answer(page, "rayleigh", RAYLEIGH.format(-2))
    expect(green).to_have_class(re.compile("labkit-passed"))
    green_edge = edge_colour(green)
    assert red_edge[0] > 2 * red_edge[1] and green_edge[1] > 2 * green_edge[0]
