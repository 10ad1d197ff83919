"""report.html in headless Chromium, opened as a local file."""

import json
import math
import re
from functools import cache
from xml.etree import ElementTree

import pytest

from ptsopt.studies.jobs.report.choice import choose, fits, likeliest, next_step
from ptsopt.studies.jobs.report.decision import step_words
from ptsopt.studies.jobs.report.page import page_bytes
from ptsopt.studies.showing.decision_words import offer_words, one_saving
from ptsopt.studies.showing.numbers import rough_money, rough_percent
from ptsopt.studies.showing.plan_words import chance, plan_words
from ptsopt.studies.showing.risk_words import result_risk

# Sets the sliders, and returns what the page then shows.
SLIDE = """limits => {
  for (const [id, value] of Object.entries(limits)) {
    const slider = document.getElementById(id);
    slider.value = value;
    slider.dispatchEvent(new Event("input"));
  }
  const text = id => document.getElementById(id).innerText;
  const shown = [...document.querySelectorAll(".plan")].filter(plan => plan.offsetHeight);
  const grey = document.querySelectorAll("#plot .wide .over").length;
  return [shown.map(plan => Number(plan.dataset.plan)), text("next"), text("highest"), grey];
}"""


@cache
def page_of(result_text):
    return page_bytes(json.loads(result_text))


@pytest.fixture
def open_page(browser, tmp_path):
    """Every page must load nothing but itself, and raise no error."""
    pages, faults, file = [], [], tmp_path / "report.html"

    def opened(result, width=1366, **options):
        file.write_bytes(page_of(json.dumps(result)))
        page = browser.new_page(viewport={"width": width, "height": 768}, offline=True, **options)
        page.on("request", lambda request: request.url == file.as_uri() or faults.append(request.url))
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(error.message))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.goto(file.as_uri())
        pages.append(page)
        return page

    yield opened
    for page in pages:
        page.close()
    assert faults == []


def selected(page):
    return int(page.locator(".plan:visible").get_attribute("data-plan"))


def recommended(result):
    return result["front"].index(result["picks"][result["recommended"]])


@pytest.mark.parametrize("kind", ["sample", "no_plan", "out_of_reach", "free", "staged"])
def test_the_sliders_select_what_python_selects(open_page, result_of, kind):
    result = result_of(kind)
    page, study, front, seen = open_page(result), result["study"], result["front"], set()
    sliders = page.eval_on_selector_all(
        "input", "all => all.map(each => [each.id, +each.max, +each.step, +each.value])"
    )
    for turn in range(1, 25):
        limits = {}
        for (name, top, step, start), stride in zip(sliders, (0.618, 0.414), strict=False):
            value = step * math.ceil((turn * stride % 1) ** 0.5 * top / step)
            limits[name] = value - step if value == start else value  # the start stands for the study's own limit
        shown, next_words, highest_words, grey = page.evaluate(SLIDE, limits)
        chosen, best = choose(result, **limits), likeliest(result, **limits)
        step = next_step(result, chosen, limits.get("hours", math.inf))
        assert shown == ([] if chosen is None else [chosen])
        assert next_words.startswith("No plan" if step is None else step_words(result, chosen, step))
        assert best == chosen or offer_words(front[best], study) in highest_words
        assert grey == sum(not fits(scored, study, **limits) for scored in front)
        seen.add(chosen)
    assert len(seen) > 1


def test_the_first_screen_holds_the_decision(open_page, sample):
    page, scored = open_page(sample), sample["picks"]["cheapest"]
    text, card, plot = page.inner_text("#card"), *(page.locator(name).bounding_box() for name in ("#card", "#plot"))
    figures = [rough_money(scored["cost"][key], "EUR") for key in ("median", "upper")]
    for expected in ("Recommended test", rough_percent(chance(scored)), *figures, one_saving(sample), "set-up"):
        assert expected in text
    assert card["x"] + card["width"] < plot["x"]
    assert max(box["y"] + box["height"] for box in (card, page.locator(".what-if").bounding_box())) < 768


def test_the_risk_is_on_the_first_screen_and_each_pass_rate_has_its_worst_corner(open_page, result_of):
    result = result_of("two_stresses")
    page, risk, picks = open_page(result), result_risk(result), result["picks"]
    assert risk in page.inner_text("#risk")
    assert page.inner_text("body").count(risk) == 1
    assert page.locator("#risk").bounding_box()["y"] < 200
    for scored in filter(None, picks.values()):
        page.locator(f"details [data-select='{result['front'].index(scored)}']").dispatch_event("click")
        worst = rough_percent(max(scored["what_if"]["worst_pass_rate_at_s_0"], scored["pass_rate_at_s_0"]))
        assert f"at worst {worst}" in page.inner_text("#card")


def test_pointing_shows_a_plan_and_a_click_selects_it(open_page, sample):
    page = open_page(sample)
    for index in (len(sample["front"]) - 1, sample["front"].index(sample["picks"]["fastest"])):
        before, dot = selected(page), page.locator(f"#plot .wide .plan-{index}").bounding_box()
        place = dot["x"] + dot["width"] / 2, dot["y"] + dot["height"] / 2
        page.mouse.move(*place)
        assert plan_words(sample["front"][index], sample["study"]) in page.inner_text("#tip")
        assert selected(page) == before
        page.mouse.click(*place)
        assert selected(page) == index
    assert page.locator(".pick:visible > h3").inner_text() == "Fastest"


def test_it_works_by_keyboard(open_page, sample):
    page, start = open_page(sample), recommended(sample)
    page.locator("#plot").focus()
    page.keyboard.press("ArrowRight")
    assert selected(page) == start + 1
    for key in ("Tab", "Home", "PageUp", "PageUp", "PageUp", "ArrowRight"):
        page.keyboard.press(key)
    assert selected(page) == choose(sample, float(page.input_value("#cost")), 336) != start
    for key in ("Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    assert (selected(page), page.inner_text("#cost-value")) == (start, "EUR 45,000")


def test_nothing_is_wider_than_a_phone(open_page, any_result):
    page = open_page(any_result, width=360)
    page.eval_on_selector_all("details", "all => all.forEach(each => each.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert page.locator("#plot svg:visible").get_attribute("class") == "narrow"
    assert all(line in page.inner_text(".answer") for line in any_result["advice"])


def test_users_text_appears_as_typed(open_page, result_of):
    result = result_of("typed")
    page = open_page(result)
    assert page.inner_text("h1") == result["study"]["name"]
    assert page.inner_text("#cost-value") == "</script> 45,000"
    assert page.inner_text("#warnings li") == result["warnings"][0]
    assert "Life ($5_k^$)" in page.locator(".pick svg").first.text_content()
    assert page.locator("script").count() == 2


def test_a_control_character_leaves_the_pages_drawings_valid(sample):
    sample["study"]["cost"]["currency"] = "kr\x07\x00"
    pareto, *_ = map(ElementTree.fromstring, re.findall("<svg.*?</svg>", page_bytes(sample).decode(), re.DOTALL))
    assert "Cost (kr )" in map(str.strip, pareto.itertext())


def test_plans_over_budget_turn_grey_and_the_budget_line_is_where_it_was_painted(open_page, sample):
    page = open_page(sample)
    fills = page.eval_on_selector_all("#plot .wide .dot use", "all => all.map(each => getComputedStyle(each).fill)")
    assert fills.count("rgb(240, 240, 240)") == sum(not scored["within_budget"] for scored in sample["front"]) > 0
    moved = page.locator("#plot .wide > path[stroke-dasharray]").evaluate("path => path.getBBox().x")
    assert moved == pytest.approx(
        float(re.search(r'class="budget">(?:<g[^>]*>)?<path d="M([\d.]+)', page_of(json.dumps(sample)).decode())[1]),
        abs=0.0051,  # a drawing has two decimals
    )
    ids = page.eval_on_selector_all("[id]", "all => all.map(each => each.id)")
    assert len(ids) == len(set(ids))


def test_it_reads_without_a_script_and_in_print(open_page, sample):
    page = open_page(sample, java_script_enabled=False)
    assert selected(page) == recommended(sample)
    assert not page.is_visible("#cost")
    page = open_page(sample)
    page.emulate_media(media="print")
    assert [page.is_visible(name) for name in ("#card", "#plot", "#cost-value", "#cost")] == [True, True, True, False]
