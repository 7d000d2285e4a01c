"""A running `workbench serve`, and Chromium."""

import shutil
import subprocess
import sys

import pytest
from playwright.sync_api import expect, sync_playwright


class Server:
    """`workbench serve`, in a folder of its own."""

    def __init__(self, folder):
        self.folder = folder
        self.start()

    def start(self):
        command = [sys.executable, "-m", "workbench", "serve", "--no-browser"]
        self.process = subprocess.Popen(command, cwd=self.folder, stdout=subprocess.PIPE, text=True)
        self.address = self.process.stdout.readline().strip()
        self.origin, _, self.token = self.address.partition("/?token=")

    def stop(self):
        self.process.terminate()
        self.process.communicate()


@pytest.fixture(scope="session")
def running_server(tmp_path_factory):
    server = Server(tmp_path_factory.mktemp("desk"))
    yield server
    server.stop()


@pytest.fixture
def server(running_server):
    """With an empty folder."""
    for path in [*running_server.folder.glob("[!.]*"), *running_server.folder.glob(".workbench-page/*/")]:
        shutil.rmtree(path) if path.is_dir() and not path.is_symlink() else path.unlink()
    return running_server


@pytest.fixture(scope="module")
def browser():
    if not shutil.which("chromium"):
        pytest.skip("needs chromium on the path")
    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture
def page(browser, server):
    """No script may fail, and nothing may come from the network."""
    context, problems = browser.new_context(), []
    context.set_default_timeout(60_000)
    context.on("weberror", lambda error: problems.append(error.error))
    context.on(
        "request", lambda sent: sent.url.startswith((server.origin, "data:", "blob:")) or problems.append(sent.url)
    )
    page = context.new_page()
    page.goto(server.address)
    yield page
    context.close()
    assert not problems
