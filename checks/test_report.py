"""The report works in a real browser, offline."""

import base64
import io
import json

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from playwright.sync_api import expect

HOSTILE = "</script></pre><img src=x onerror=\"document.title='&amp;'\"><!--"

FLAT = f"""
mesh = {{ elements = [48, 16], size = [48, 16] }}
material = {{ young = 1, poisson = 0.3 }}
support = [{{ box = [[0, 0], [0, 16]] }}]
load = [
  {{ at = [48, 0], force = [0, -1], case = "tip" }},
  {{ at = [24, 0], force = [0, -1], case = {json.dumps(HOSTILE)} }},
]
update = {{ volume = 0.5, evolution_rate = 0.05, max_iterations = 16 }}
"""

SOLID = """
mesh = { elements = [16, 6, 4], size = [16, 6, 4] }
material = { young = 1, poisson = 0.3 }
support = [{ box = [[0, 0, 0], [0, 6, 4]] }]
load = [{ box = [[16, 0, 0], [16, 0, 4]], force = [0, -1, 0] }]
update = { volume = 0.5, evolution_rate = 0.1, max_iterations = 8 }
"""


@pytest.fixture
def report(fvsa, browser, tmp_path):
    """Run a problem and open its report, which must fetch nothing and log nothing."""
    page = browser.new_page(viewport={"width": 1280, "height": 900})
    complaints, requests = [], []
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(error))
    page.on("request", lambda request: requests.append(request.url))

    def open_report(problem):
        (tmp_path / "problem.toml").write_text(problem)
        fvsa("run", "problem.toml", "--out", "run", cwd=tmp_path)
        fvsa("report", "run", cwd=tmp_path)
        page.goto((tmp_path / "run/report.html").as_uri())
        expect(page.locator("#readout")).to_contain_text("the result")
        return page

    yield open_report
    page.close()
    assert complaints == []
    assert [url for url in requests if not url.startswith(("data:", "blob:"))] == [
        (tmp_path / "run/report.html").as_uri()
    ]


def pixels(page, canvas):
    """Return a canvas once any pending drawing is done."""
    url = page.locator(canvas).evaluate("""async (canvas) => {
        await new Promise(requestAnimationFrame);
        await new Promise(requestAnimationFrame);
        return canvas.toDataURL();
    }""")
    return np.array(Image.open(io.BytesIO(base64.b64decode(url.split(",")[1]))).convert("L"))


def by_element(picture):
    """Return the lightness at the centre of each element of FLAT."""
    height, width = picture.shape
    x, y = np.mgrid[0.5:48, 0.5:16].reshape(2, -1)
    return picture[(height * (1 - y / 16)).astype(int), (width * x / 48).astype(int)]


def show(page, iteration):
    page.locator("#slider").fill(str(iteration))
    expect(page.locator("#readout b")).to_have_text(f"Iteration {iteration}")


def test_the_slider_shows_each_iterations_tables(report, tmp_path):
    page = report(FLAT)
    for iteration in 0, 4, 15:
        show(page, iteration)
        folder = tmp_path / f"run/iter/{iteration:04}"
        solid = pd.read_parquet(folder / "topology.parquet").solid
        assert np.array_equal(by_element(pixels(page, "#design")) < 128, solid)

        sensitivity = pd.read_parquet(folder / "sensitivity.parquet")
        coloured = solid & ~sensitivity.connective
        order = np.argsort(sensitivity.alpha[coloured].abs().to_numpy())
        lightness = by_element(pixels(page, "#sensitivity"))[coloured][order].astype(int)
        assert np.all(np.diff(lightness) >= 0)
        assert len(set(lightness)) > 15


def test_phases_densities_and_the_verdict_are_shown(report, tmp_path):
    page = report(FLAT.replace("evolution_rate = 0.05, max_iterations = 16", "max_iterations = 60"))
    result = json.loads((tmp_path / "run/result.json").read_text())
    expect(page.locator("#verdict")).to_contain_text(result["verdict"])
    expect(page.locator("#warnings")).to_contain_text("early cut")
    expect(page.locator("#compliance")).to_contain_text("density phase")

    show(page, 40)
    expect(page.locator("#readout")).to_contain_text("density phase")
    density = pd.read_parquet(tmp_path / "run/iter/0040/topology.parquet").density
    lightness = by_element(pixels(page, "#design"))[np.argsort(density.to_numpy())].astype(int)
    assert np.all(np.diff(lightness) <= 0)
    assert len(set(lightness)) > 15


def test_the_controls_work_from_the_keyboard(report):
    page = report(FLAT)
    title = page.locator("#readout b")
    result = title.inner_text()
    for key in "Tab", "Tab", "Home", "ArrowRight":
        page.keyboard.press(key)
    expect(title).to_have_text("Iteration 1")
    for key in "Tab", "Enter":
        page.keyboard.press(key)
    expect(title).to_have_text(result)

    show(page, 10)
    page.get_by_role("button", name="Play").press("Enter")
    expect(title).to_have_text("Iteration 15")


def test_the_plot_has_every_iteration_and_seeks(report):
    page = report(FLAT)
    points = page.locator("#compliance .curve").get_attribute("points").split()
    assert len(points) == 16
    x, y = map(float, points[3].split(","))
    page.locator("#compliance").click(position={"x": x, "y": y})
    expect(page.locator("#readout b")).to_have_text("Iteration 3")


def test_users_text_stays_text(report, tmp_path):
    page = report(FLAT)
    expect(page.locator("#model")).to_contain_text(HOSTILE)
    assert page.locator("img").count() == 1
    assert page.locator("#settings").text_content() in (tmp_path / "run/problem.toml").read_text()
    warnings = json.loads((tmp_path / "run/result.json").read_text())["warnings"]
    assert warnings
    assert page.locator("#warnings li").all_text_contents() == warnings


def test_the_3d_view_turns(report):
    page = report(SOLID)
    home = [pixels(page, "#design"), pixels(page, "#sensitivity")]

    def changed():
        now = [pixels(page, "#design"), pixels(page, "#sensitivity")]
        return [np.mean(a != b) > 0.05 for a, b in zip(home, now, strict=True)]

    box = page.locator("#design").bounding_box()
    page.mouse.move(box["x"] + 200, box["y"] + 100)
    page.mouse.down()
    page.mouse.move(box["x"] + 320, box["y"] + 130, steps=4)
    page.mouse.up()
    assert changed() == [True, True]
    for key, moves in ("Home", False), ("ArrowLeft", True), ("ArrowRight", False), ("+", True):
        page.keyboard.press(key)
        assert changed() == [moves, moves]
    page.keyboard.press("Home")
    show(page, 0)
    assert changed() == [True, True]


def test_the_mbb_report_has_room_for_all_500_iterations(fvsa, root, tmp_path):
    iterations = 60  # past the target volume, where the maps have their full detail
    flags = [f"--set=update.max_iterations={iterations}", "--set=output.keep=vectors"]
    fvsa("run", root / "configs/paper/problems/mbb.toml", "--out", tmp_path / "run", *flags)
    assert json.loads((tmp_path / "run/result.json").read_text())["iterations"] == iterations
    fvsa("report", tmp_path / "run")
    html = (tmp_path / "run/report.html").read_bytes()
    assert len(html) / iterations * 500 < 10e6
    assert b'id="thinned"' not in html


def choose_case(page, index, magnification):
    page.locator("#case").select_option(index=index)
    page.locator("#magnify").fill(str(magnification))
    page.evaluate("new Promise((done) => setTimeout(done))")


def extent(picture):
    """The top, bottom, left and right of what is coloured, which leaves out the pale shape at rest."""
    rows, columns = np.nonzero(picture < 226)
    return rows.min(), rows.max() + 1, columns.min(), columns.max() + 1


def test_each_load_case_shows_its_stress_and_deformed_shape(report, tmp_path):
    page = report(FLAT)
    stresses = pd.read_parquet(tmp_path / "run/final/stress.parquet").groupby("load_case")
    motions = pd.read_parquet(tmp_path / "run/final/displacement.parquet").groupby("load_case")["value"]
    elements = pd.read_parquet(tmp_path / "run/mesh/elements.parquet")
    nodes = pd.read_parquet(tmp_path / "run/mesh/nodes.parquet")
    assert page.locator("#case option").all_text_contents() == ["tip", HOSTILE]
    for case, stress in stresses:
        choose_case(page, case, 0)
        expect(page.locator("#peaks")).to_contain_text(f"peaks at {stress['von_mises'].max():.5g}")
        expect(page.locator("#magnified")).to_have_text("undeformed")
        picture = pixels(page, "#stress")
        top, bottom, left, right = extent(picture)
        lightness = by_element(picture[top:bottom, left:right])[stress["element"]].astype(int)
        assert np.all(np.diff(lightness[np.argsort(stress["von_mises"].to_numpy())]) >= 0)
        assert len(set(lightness)) > 15

        choose_case(page, case, 1)
        solids = np.unique(elements.filter(like="node_").loc[stress["element"]])
        u = motions.get_group(case).to_numpy().reshape(-1, 2)[solids]
        times = 4.8 / np.linalg.norm(u, axis=1).max()
        expect(page.locator("#magnified")).to_have_text(f"displacements × {times:.3g}")
        lowest = (nodes["y"][solids] + times * u[:, 1]).min()
        for canvas in "#stress", "#solution":
            assert extent(pixels(page, canvas))[1] == pytest.approx(
                bottom - lowest * (right - left) / 48, abs=3
            )


def test_the_deformed_shape_turns_in_3d(report):
    page = report(SOLID.replace("max_iterations = 8", "max_iterations = 1"))
    bent = pixels(page, "#stress")
    choose_case(page, 0, 0)
    at_rest = pixels(page, "#stress")
    rows = [np.nonzero(picture < 170)[0].mean() for picture in (bent, at_rest)]
    assert rows[0] > rows[1] + 5  # the load is downwards
    page.locator("#stress").press("ArrowLeft")
    assert np.mean(pixels(page, "#stress") != at_rest) > 0.05


def test_heat_has_a_flux_and_no_deformation(report):
    page = report("""
        model.physics = "heat"
        mesh.elements = [8, 8]
        support = [{ box = [[0, 0], [0, 8]] }]
        load = [{ box = [[8, 0], [8, 8]], heat = 4 }]
        update = { volume = 0.5, max_iterations = 1 }
    """)
    expect(page.locator("#peaks")).to_contain_text("The temperature reaches 4. The heat flux peaks at 0.5,")
    expect(page.locator("#magnify")).to_be_hidden()
    picture = pixels(page, "#solution")
    _, _, left, right = extent(picture)
    assert np.all(np.diff(picture[len(picture) // 2, left:right].astype(int)) >= 0)
