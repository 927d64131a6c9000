"""The widgets in a real JupyterLab on loopback, with a kernel."""

import json
import os
import secrets
import socket
import subprocess
import sys
import time

import nbformat
import pytest

from hybridlib import Mixture

expect = pytest.importorskip("playwright.sync_api").expect

PARAMETERS = (
    [k / 36 for k in range(1, 9)],
    [[k, k * k % 5] for k in range(8)],
    [[[1, 0], [0, 1]]] * 8,
)

CELLS = [
    f"""
from hybridlib import Mixture
from hybridlib.display import ClusterCanvas, EMStepper, MergeExplorer
from hybridlib.paper.playground import PropertyPlayground

def lightest(pair):
    return pair.weight_a + pair.weight_b

mixture = Mixture(*{PARAMETERS})
explorer = MergeExplorer(mixture, mixture.sample(300, 0), measure=lightest, show="matrix")
explorer""",
    "playground = PropertyPlayground()\nplayground",
    "print('groups', explorer.groups, 'labels', len(set(explorer.labels)))\n"
    "print('means', playground.mixture.means.ravel().tolist())",
    "explorer.measure, explorer.n_clusters, playground.panel = 'SE', 3, 'e'",
    "stepper, canvas = EMStepper(), ClusterCanvas('paint')\ndisplay(stepper, canvas)",
    "print('iterations', stepper.n_iter, canvas.shape)",
]


def wait_until_listening(server, port, log):
    for _ in range(600):
        assert server.poll() is None, log.read_text()
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.2)
    pytest.fail(f"JupyterLab did not start:\n{log.read_text()}")


@pytest.fixture
def notebook_url(chromium, tmp_path):
    """A notebook of `CELLS`, served with settings of its own that fetch no news or updates."""
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(c) for c in CELLS])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, tmp_path / "live.ipynb")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port, token = free.getsockname()[1], secrets.token_hex()
    settings = {
        "ServerApp": {"ip": "127.0.0.1", "port": port, "port_retries": 0, "allow_root": True},
        "IdentityProvider": {"token": token},
        "LabApp": {
            "open_browser": False,
            "news_url": None,
            "check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
            "extension_manager": "readonly",
        },
    }
    config, log = tmp_path / "lab.json", tmp_path / "lab.log"
    config.write_text(json.dumps(settings))
    folders = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    environment = os.environ | {name: str(tmp_path / name.lower()) for name in folders}
    command = [sys.executable, "-m", "jupyterlab", f"--config={config}"]
    with (
        log.open("w") as output,
        subprocess.Popen(
            command, cwd=tmp_path, env=environment, stdout=output, stderr=output
        ) as server,
    ):
        try:
            wait_until_listening(server, port, log)
            yield f"http://127.0.0.1:{port}/lab/tree/live.ipynb?token={token}"
        finally:
            server.terminate()


def test_the_reader_and_python_see_each_others_changes(notebook_url, open_page, reader_of):
    page = open_page(notebook_url, viewport={"width": 1280, "height": 2400})
    page.set_default_timeout(120_000)
    page.get_by_text("| Idle").wait_for()

    def run(index):
        cell = page.locator(".jp-Notebook .jp-CodeCell").nth(index)
        cell.locator(".cm-content").click()
        page.keyboard.press("Control+Enter")
        cell.locator(".jp-InputPrompt", has_text=f"[{index + 1}]").wait_for()
        return cell.locator(".jp-OutputArea")

    run(0)
    explorer, mixture = reader_of(page), Mixture(*PARAMETERS)
    explorer.check_merge_by_hand(mixture, (6,), (7,))
    # Only the kernel can score the user's measure on this new cluster.
    explorer.find("td.next").wait_for()
    explorer.check_matrix(mixture, lambda pair: pair.weight_a + pair.weight_b)
    explorer.control("Merges made").press("ArrowRight")
    groups = ((0, 1), (2,), (3,), (4,), (5,), (6, 7))
    assert explorer.groups() == groups

    run(1)
    playground = reader_of(page, 1).unfold()
    playground.control("mean of 2, typed").fill("7.5")
    playground.control("mean of 2, typed").press("Enter")
    page.get_by_text("| Idle").wait_for()
    output = run(2)
    expect(output).to_contain_text(f"groups {groups} labels 6")
    expect(output).to_contain_text("means [-3.0, 0.0, 7.5]")

    run(3)
    expect(explorer.find(".count")).to_have_text("3 clusters")
    expect(explorer.control("Measure")).to_have_value("SE")
    explorer.check_matrix(mixture, "SE")
    expect(playground.control("mean of 2, typed")).to_have_value("2.5")

    run(4)
    for name in ("E-step", "M-step"):
        reader_of(page, 2).press(name)
    reader_of(page, 3).press("Rings")
    page.get_by_text("| Idle").wait_for()
    expect(run(5)).to_contain_text("iterations 1 rings")
