"""The cluster canvas: its answers, its agreement with the library, and painting."""

import json

import numpy as np
import pytest

from hybridlib import Mixture, fit_em, merge
from hybridlib.display import ClusterCanvas
from hybridlib.display.widgets.portable import SCRIPTS, _with_imports
from hybridlib.scoring import misclassification_rate

expect = pytest.importorskip("playwright.sync_api").expect

CLUSTER = """async ([hybrid, shapes, shape, seeds, settings]) => {
  const [{ cluster }, { generator, sample }] = [await link(hybrid), await link(shapes)];
  return JSON.stringify(seeds.map((seed) => {
    const random = generator(seed);
    const { points, classes } = sample(shape, random);
    return { points, classes, ...cluster(points, random, settings) };
  }));
}"""


def as_mixture(mixture, **_):
    weights, means, entries = ([part[key] for part in mixture] for key in mixture[0])
    return Mixture(weights, means, np.array(entries)[:, [[0, 1], [1, 2]]])


@pytest.fixture
def cluster(read):
    """Return `cluster(shape, seeds)`, which gives what the browser computes for each seed."""
    canvas = ClusterCanvas("paint")
    page = read(canvas).page
    page.add_script_tag(content=(SCRIPTS / "loader.js").read_text("utf-8").split("export ")[0])
    modules = [[*map(list, _with_imports(SCRIPTS / f).items())] for f in ("hybrid.js", "shapes.js")]
    return lambda *task: json.loads(page.evaluate(CLUSTER, [*modules, *task, canvas._data]))


def test_bad_arguments_are_named():
    for name, value in {"shape": "star", "measure": "DEMP", "random_state": -1}.items():
        with pytest.raises(ValueError, match=name):
            ClusterCanvas(**{name: value})


def test_every_shape_comes_out_right(cluster):
    for shape in ("crescents", "rings", "cross", "blobs"):
        for result in cluster(shape, [0, 1, 2]):
            groups, classes = result["groups"], result["classes"]
            cut = {k: c for c, group in enumerate(groups) for k in group}
            labels = [cut[k] for k in as_mixture(**result["run"][-1]).predict(result["points"])]
            assert len(groups) == max(classes) + 1, shape
            assert misclassification_rate(labels, classes, noise=-1) < 0.05, shape


def test_the_fit_and_the_merges_are_the_librarys(cluster):
    (result,) = cluster("crescents", [5])
    run, merges = result["run"], result["merges"]
    start, mixture = as_mixture(**run[0]), as_mixture(**run[-1])
    fit = fit_em(result["points"], start, max_iter=len(run) - 1, tol=0, reg_covar=0.015**2)
    assert run[-1]["logLikelihood"] == pytest.approx(fit.log_likelihood, rel=1e-8)
    np.testing.assert_allclose(mixture.covariances, fit.mixture.covariances, atol=1e-9)
    cut = {k: c for c, group in enumerate(result["groups"]) for k in group}
    tree = merge(mixture, keep_apart=lambda a, b: cut[a[0]] != cut[b[0]])
    assert len(merges) == mixture.n_components - 2
    for step, expected in zip(merges, tree.steps, strict=False):
        assert (tuple(step["a"]), tuple(step["b"])) == expected[:2]
        assert step["value"] == pytest.approx(expected.value, rel=1e-5)


def test_it_plays_through_each_stage_unless_motion_is_reduced(read):
    moving = read(ClusterCanvas(), folded=True).root
    for stage in ("Cover.", "Merge.", "2 clusters"):
        moving.locator(".caption", has_text=stage).wait_for()
    still = read(ClusterCanvas(), reduced_motion="reduce")
    still.press("Cross")
    assert still.root.locator(".caption").inner_text().startswith("3 clusters")


def test_strokes_by_finger_and_by_keyboard_become_clusters(read):
    reader = read(ClusterCanvas("paint"), phone=True, reduced_motion="reduce")
    box, screen = (
        reader.find("canvas").bounding_box(),
        reader.page.context.new_cdp_session(reader.page),
    )
    for x in (box["x"] + 50, box["x"] + box["width"] - 50):
        for kind, ys in [("Start", [40]), ("Move", [120]), ("Move", [220]), ("End", [])]:
            points = [{"x": x, "y": box["y"] + y} for y in ys]
            screen.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
    expect(reader.find(".caption")).to_contain_text("2 clusters")
    for key in ["ArrowLeft"] * 12 + ["Space"] + ["Shift+ArrowUp"] * 8:
        reader.root.locator("canvas").press(key)
    expect(reader.find(".caption")).to_contain_text("3 clusters")
    reader.press("Clear")
    expect(reader.find(".invitation")).to_be_visible()


def test_a_painted_bridge_joins_the_crescents(read):
    reader = read(ClusterCanvas(), reduced_motion="reduce")
    box = reader.find("canvas").bounding_box()
    reader.page.mouse.move(box["x"] + 0.38 * box["width"], box["y"] + 0.1 * box["height"])
    reader.page.mouse.down()
    reader.page.mouse.move(box["x"] + 0.38 * box["width"], box["y"] + 0.5 * box["height"], steps=4)
    reader.page.mouse.up()
    expect(reader.find(".caption")).to_contain_text("1 cluster,")
