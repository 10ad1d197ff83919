"""The page of `ptsopt app` in headless Chromium."""

import io
import json
import tomllib

import numpy as np
import openpyxl
import pytest

from ptsopt.studies import check, example_titles, study_schema, study_text, verdict

SCRIPT = "<script>alert(1)</script><img src=x onerror=alert(2)>"

PASTE = """(node, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  node.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
}"""
DROP = """(node, [name, bytes]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
  node.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""
# Has each field read its inputs again, as after a key was typed and taken back.
TOUCH_ALL = """() => document.querySelectorAll("#form .field > div > .control").forEach(
  node => node.dispatchEvent(new Event("input")))"""


@pytest.fixture(scope="module")
def expect(browser):
    from playwright.sync_api import expect

    expect.set_options(timeout=90_000)
    return expect


@pytest.fixture
def page(browser, server):
    """It may ask nothing of any other server, and must raise no error."""
    context, faults = browser.new_context(viewport={"width": 1366, "height": 768}), []
    page, home = context.new_page(), f"http://127.0.0.1:{server.port}/"
    context.on("request", lambda request: request.url.startswith(home) or faults.append(request.url))
    page.on("console", lambda message: faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(error.message))
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.goto(server.address)
    yield page
    context.close()
    assert faults == []


def field(page, *place):
    return page.locator(f"[data-place='{json.dumps(place, separators=(',', ':'))}']")


def enter(page, key, text):
    box = field(page, *key.split(".")).locator("input").first
    box.evaluate("node => { while ((node = node.parentElement.closest('details'))) node.open = true; }")
    box.fill(text)


def tab_through(page, *texts):
    for text in texts:
        page.keyboard.type(text)
        page.keyboard.press("Tab")


def begin(page, example):
    page.click("nav [data-view=start]")
    page.click(f"#examples .tile:has(span:text-is('{example}'))")
    page.wait_for_selector("#curves figure")


def open_text(page, server, name, text):
    (server.root / name).write_text(text, encoding="utf-8")
    page.click("nav [data-view=start]")
    page.locator("#studies").get_by_role("button", name=name, exact=True).click()


def saved(page, server):
    page.keyboard.press("Control+s")
    page.wait_for_selector("#saved:text-is('Saved')")
    return (server.root / page.input_value("#file-name")).read_text(encoding="utf-8")


def filled_in(workbook):
    """By a lab whose gears last three times as long as planned."""
    book = openpyxl.load_workbook(workbook)
    header, *rows = book["Run sheet"].iter_rows(min_row=3)
    load, life, status, remarks = (
        next(index for index, cell in enumerate(header) if cell.value.startswith(start))
        for start in ("Load", "Life", "Status", "Remarks")
    )
    for row, scatter in zip(rows, np.random.default_rng(1).weibull(2.5, len(rows)), strict=True):
        row[life].value, row[status].value = round(3.5e6 * (60 / row[load].value) ** 5 * scatter), "failed"
        row[remarks].value = SCRIPT
    book.save(content := io.BytesIO())
    return content.getvalue()


def test_from_an_example_to_a_verdict(page, server, expect, ptsopt, tmp_path):
    begin(page, "gear")
    ratio, line = check(example="gear").to_dict()["life_ratio"], page.locator("#curves .reliable path").first
    expect(page.locator("#ratio")).to_contain_text(f"{ratio:.2f}")
    before = line.get_attribute("d")
    for key, text in {
        "name": SCRIPT,
        "life.median_life": "1.5e6",
        "search.trials": "50",
        "search.iterations": "2048",
    }.items():
        enter(page, key, text)
    expect(page.locator("#ratio")).to_contain_text(f"{1.5 * ratio:.2f}")
    assert line.get_attribute("d") != before

    enter(page, "life.shape", "-2")
    page.click("#optimize")
    expect(field(page, "life", "shape").locator(".mistake")).to_contain_text("above 0")
    expect(field(page, "life", "shape").locator("input")).to_be_focused()
    page.fill("#file-name", "journey.toml")
    page.reload()
    expect(field(page, "life", "shape").locator("input[aria-invalid]")).to_have_value("-2")
    assert not (server.root / "journey.toml").exists()
    enter(page, "life.shape", "2,5")
    page.get_by_label("Rule", exact=True).select_option("bootstrap")

    page.click("#optimize")
    expect(page.locator("#provisional")).to_contain_text("provisional")
    assert page.locator("#provisional .chart > svg circle").count() > 5
    expect(page.frame_locator("#found iframe").locator("h1")).to_have_text(SCRIPT)
    with page.expect_download() as download:
        page.get_by_role("link", name="plans.xlsx").click()
    download.value.save_as(tmp_path / "plans.xlsx")

    study, out = server.root / "journey.toml", server.root / "journey-results"
    comments = [line[line.index("#") :] for line in study_text(example="gear").splitlines() if "#" in line]
    assert all(comment in study.read_text(encoding="utf-8") for comment in comments)
    result = json.loads((out / "result.json").read_bytes())
    assert (result["study"]["life"]["median_life"], result["study"]["life"]["shape"]) == (1.5e6, 2.5)
    assert json.loads(ptsopt("optimize --json --jobs 1", study, "--out", tmp_path / "out")[1]) == result

    page.click("nav [data-view=verdict]")
    expect(page.locator("#judged-plan")).to_have_value("journey-results/recommended.toml")
    page.locator("#results-drop .drop").evaluate(DROP, [f"{SCRIPT}.csv", list(f"Load,Life\n{SCRIPT},1\n".encode())])
    expect(page.locator("#judged .bad").first).to_contain_text("alert")
    page.set_input_files(
        "#results-drop input[type=file]",
        {"name": "lab.xlsx", "mimeType": "", "buffer": filled_in(tmp_path / "plans.xlsx")},
    )
    judged = page.locator("#judged .ruling")
    expect(judged.locator("h2")).to_have_text("passed")
    expect(judged).to_contain_text(
        verdict(out / "recommended.toml", server.root / "lab.xlsx", jobs=1).to_dict()["reason"]
    )
    page.reload()
    expect(judged.locator("h2")).to_have_text("passed")

    page.click("nav [data-view=study]")
    enter(page, "search.target", "60%")
    page.click("nav [data-view=result]")
    expect(page.locator("#found [data-study]")).to_be_visible()
    page.keyboard.press("Control+Enter")
    expect(page.locator("#changes")).to_have_text("Search, Target: 0.8 → 0.6")
    expect(page.locator("#found [data-study]")).to_be_hidden()
    first = result["picks"][result["recommended"]]["p_ts"][result["rule"]]
    expect(page.locator(".comparison tbody td").nth(1)).to_have_text(f"{100 * first:.0f} %")


def test_a_run_outlives_a_reload_and_can_be_cancelled(page, server, expect):
    begin(page, "gear")
    enter(page, "search.trials", "1000000")
    page.fill("#file-name", "long.toml")
    page.click("#optimize")
    expect(page.locator("#cancel")).to_be_visible()
    page.reload()
    page.click("#cancel")
    expect(page.locator("#trouble")).to_contain_text("Cancelled")
    expect(page.locator("#optimize")).to_be_visible()
    assert list((server.root / "long-results").iterdir()) == []


def test_a_plan_is_scored_and_a_product_without_margin_is_told_so(page, expect):
    begin(page, "battery")
    page.fill("#file-name", "scored.toml")
    enter(page, "search.iterations", "1024")
    page.click("#score")
    expect(page.locator("#scored pre")).to_contain_text("Chance of success")
    page.click("nav [data-view=study]")
    enter(page, "requirement.life", "500")
    expect(page.locator("#margin-words")).to_contain_text("It falls short")
    page.click("#optimize")
    expect(page.locator("#found pre")).to_contain_text("no test can be expected to pass")
    expect(page.locator("#scored [data-study]")).to_be_visible()


def test_what_only_a_search_needs_is_asked_for_at_its_field(page, expect):
    begin(page, "spectra_sweep")
    page.fill("#file-name", "no-range.toml")
    page.click("#optimize")
    expect(field(page, "lab", "load_range").locator(".mistake")).to_contain_text("search")
    expect(field(page, "lab", "load_range").locator("input").first).to_be_focused()


def test_pasted_cells_are_read_and_shown(page, server, expect):
    begin(page, "gear")
    page.fill("#file-name", "pasted.toml")
    spectrum = field(page, "requirement", "spectrum")
    spectrum.locator(".grid input").first.evaluate(PASTE, f"Load {SCRIPT}\tCycles\r\n110,5\t2000\r\n50\t300000\r\n")
    expect(spectrum.locator(".read")).to_contain_text("Read 2 load levels")
    expect(spectrum.locator(".read")).to_contain_text("<script>")
    expect(spectrum.locator(".read td")).to_have_text(["110.5", "2,000", "50", "300,000"])
    saved(page, server)
    assert check(server.root / "pasted.toml").to_dict()["spectrum"]["loads"] == [110.5, 50]

    spectrum.get_by_label("Type the rows").check()
    expect(spectrum.locator(".grid input").first).to_have_value("120")


def test_old_results_take_the_place_of_the_typed_values(page, server, expect):
    begin(page, "gear")
    page.fill("#file-name", "fitted.toml")
    lives = {100: [5e4, 7e4, 9e4, 1.2e5], 200: [1500, 2100, 2900, 3600]}
    rows = "".join(f"{load};{life:.0f};failed\n" for load, each in lives.items() for life in each)
    data = field(page, "life", "data")
    data.evaluate(DROP, ["old.csv", list(f"Load;Cycles;Status\n{rows}".encode("utf-16"))])
    data.get_by_role("button", name="Clear them").click()
    expect(data.locator(".read")).to_contain_text("Read 8 specimens")
    life = tomllib.loads(saved(page, server))["life"]
    assert (life["data"], life.keys() & {"median_life", "slope", "shape"}) == ("old.csv", set())
    expect(page.locator("#ratio")).to_contain_text(f"{check(server.root / 'fitted.toml').to_dict()['life_ratio']:.3g}")


def test_every_example_passes_through_the_form_unchanged_at_a_narrow_width(page, server):
    page.set_viewport_size({"width": 380, "height": 740})
    for example in example_titles():
        begin(page, example)
        page.evaluate(TOUCH_ALL)
        assert saved(page, server) == study_text(example=example)
        assert page.evaluate("document.documentElement.scrollWidth") <= 380
        assert page.get_by_text("Kept as it is").count() == ("sweep" in tomllib.loads(study_text(example=example)))


def test_each_key_of_the_schema_has_a_field_with_a_name(page):
    begin(page, "gear")
    schema = study_schema()
    places = {
        tuple(json.loads(each))
        for each in page.eval_on_selector_all("[data-place]", "all => all.map(node => node.dataset.place)")
    }
    for name, table in schema["properties"].items():
        if reference := table.get("anyOf", [table])[0].get("$ref"):
            assert {(name, key) for key in schema["$defs"][reference.rpartition("/")[2]]["properties"]} <= places
    assert page.get_by_text("Not used. Add it").count() == 0
    assert page.locator("#form :is(input, select):not([aria-label], [type=file], label > *)").count() == 0


def test_a_second_stress_by_keyboard(page, server, expect):
    begin(page, "inverter")
    page.fill("#file-name", "two.toml")
    field(page, "stress").locator("summary").focus()
    for keys in ("Enter", "Tab"):
        page.keyboard.press(keys)
    page.keyboard.type("voltage\n")
    expect(page.get_by_label("Name of voltage")).to_be_focused()
    tab_through(page, "", "", "w", "400", "3")  # past its name and "Remove": the law, the reference load, the slope
    field(page, "stress", "voltage", "load_range").locator("input").first.focus()
    tab_through(page, "400", "600")
    page.get_by_label("Field spectrum, row 1, Voltage").focus()
    page.keyboard.type("400\n" * page.locator("[aria-label$=', Amount'][value]:not([value=''])").count())
    page.get_by_label("Name of load").fill("heat")
    page.keyboard.press("Enter")
    expect(page.locator("#curves figcaption")).to_contain_text(["Life over heat", "Life over voltage"])
    study = tomllib.loads(saved(page, server))
    assert study["stress"]["voltage"] == {"law": "woehler", "reference_load": 400, "slope": 3, "load_range": [400, 600]}
    # At its reference load the new stress changes nothing.
    ratios = [check(**source).to_dict()["life_ratio"] for source in ({"study": study}, {"example": "inverter"})]
    assert ratios[0] == pytest.approx(ratios[1])


def test_a_file_with_faults_opens_and_loses_nothing(page, server, expect):
    text = study_text(example="gear").replace("[lab]\n", f"[lab]\n'a{SCRIPT}' = 1  # ours\n")
    open_text(page, server, "faulty.toml", text + "\n[broken\n")
    expect(page.locator("#text .mistake")).to_contain_text("not valid TOML")
    page.fill("#text textarea", text)
    page.click("#text-apply")
    expect(page.locator(".field", has_text=SCRIPT).locator(".mistake")).to_contain_text("No such key")
    assert saved(page, server) == text
    page.get_by_label(f"Remove lab.a{SCRIPT}").click()
    expect(page.locator("#ratio")).to_contain_text("the required life")
    assert saved(page, server) == text.replace("'a<script", "# 'a<script")
