"""The page, in real Chromium."""

import re
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.stations import PATIENCE, wait_until
from trundle.control.safety.reversing import BLIND_BEHIND

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
PHONE = {"viewport": {"width": 390, "height": 780}, "is_mobile": True, "has_touch": True}

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not on the PATH")
expect.set_options(timeout=PATIENCE * 1000)


@pytest.fixture
def visit(station):
    """Opens the page of a command, and fails the test if the console shows an error."""
    errors = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM)

        def open_page(line, **device):
            page = browser.new_page(**device)
            page.set_default_timeout(PATIENCE * 1000)
            page.on("console", lambda said: said.type == "error" and errors.append(said.text))
            page.on("pageerror", errors.append)
            page.station = station(line)
            page.goto(page.station.url)
            return page

        yield open_page
        browser.close()
    assert not errors


def node(page, name):
    return page.locator("#tree").get_by_role("button", name=name, exact=True).first


def board(page, key):
    return page.locator(f"#board dt:text-is('{key}') + dd")


def position(page):
    return [float(text) for text in board(page, "pose").text_content().split(",")[:2]]


@pytest.mark.slow
def test_watch_a_run_hit_a_breakpoint_and_step(visit):
    page = visit("run go-to --world room.yaml --view --paused --speed 10")
    node(page, "go_to").click()
    expect(page.locator("#node-place")).to_have_text("go_to · go-to.yaml:18")
    expect(page.locator("#node-source mark")).to_contain_text("- go_to: {x: $x, y: $y}")
    page.get_by_label("start", exact=True).click()
    page.get_by_role("button", name="Resume").click()
    expect(page.locator("#condition")).to_have_text("breakpoint")
    expect(node(page, "go_to")).to_have_class(re.compile(r"\br now\b.*\bhit\b"))
    expect(node(page, "undock")).to_have_class(re.compile(r"\bs\b"))
    stopped_at = float(board(page, "time").text_content())
    page.get_by_role("button", name="Step").click()
    expect(board(page, "time")).to_have_text(re.compile(f"^{round(stopped_at + 0.05, 2):g}0?$"))
    page.wait_for_timeout(1000)  # for the tick to be saved
    page.get_by_role("button", name="One tick back").click()
    expect(page.locator("#condition")).to_have_text("looking back")
    page.get_by_role("button", name="Step").click()
    page.get_by_role("button", name="Resume").click()
    expect(page.locator("#condition")).to_have_text("success")
    assert position(page) == pytest.approx([-1.5, 0], abs=0.05)
    colours = """new Set(new Uint32Array(document.getElementById("map").getContext("2d")
        .getImageData(0, 0, 2000, 2000).data.buffer))"""
    assert page.evaluate(f"[0xff40332d, 0xff3ca2f0, 0xff50981a].every(c => {colours}.has(c))")


@pytest.mark.slow
def test_subtrees_fold(visit):
    page = visit("run go-to --world room.yaml --view --paused")
    expect(node(page, "recover")).to_be_visible()
    expect(node(page, "back_away")).to_be_hidden()
    page.get_by_role("button", name="Unfold").first.click()
    expect(node(page, "back_away")).to_be_visible()


@pytest.mark.slow
def test_scrub_a_replay_to_a_veto(visit, trundle, bench):
    bench.write("m.yaml", "mission: m\ntree: {sequence: [{wait: 2 s}, {move: -5 m}]}")
    assert trundle("run m.yaml --world room.yaml").returncode == 1
    page = visit("view out")
    expect(page.locator("#activity")).to_contain_text("move: stuck")
    expect(page.get_by_role("button", name="Halt")).to_be_hidden()
    page.get_by_label("Time", exact=True).fill("4")
    expect(page.locator("#clock")).to_have_text("0:04.00")
    expect(node(page, "wait")).to_have_class(re.compile(r"\br now\b"))
    page.get_by_role("button", name="One tick back").click()
    expect(page.locator("#clock")).to_have_text("0:03.95")
    page.get_by_role("button", name="Play").click()
    expect(node(page, "move")).to_have_class(re.compile(r"\b[rf] now\b"))
    page.get_by_role("tab", name="Vetoes").click()
    page.get_by_role("button", name=BLIND_BEHIND).last.click()
    expect(board(page, "veto")).to_have_text(BLIND_BEHIND)
    assert position(page)[0] < -0.3


@pytest.mark.slow
def test_edit_a_mission_and_run_it_again(visit, bench):
    path = bench.write("m.yaml", "mission: <img src=x>\ntree: {wait: 1 h}\n")
    page = visit("run m.yaml --world room.yaml --view --speed 10")
    expect(page.get_by_role("heading")).to_have_text("<img src=x>")
    page.get_by_role("tab", name="Edit").click()
    expect(page.locator("#text")).to_have_value(path.read_text())
    page.locator("#text").fill("mission: second\ntree: undok\n")
    expect(page.locator("#findings")).to_contain_text(re.compile("m.yaml:2: .*mean 'undock'"))
    page.locator("#text").fill(mended := "mission: second\ntree: undock\n")
    expect(page.locator("#findings")).to_have_text("No mistakes.")
    page.get_by_role("button", name="Save and run").click()
    expect(page.get_by_role("heading")).to_have_text("second")
    expect(page.locator("#condition")).to_have_text("success")
    assert path.read_text() == mended


@pytest.mark.slow
def test_what_a_job_left_out_is_named(visit, bench):
    bench.simulation("{sequence: [choose_rooms, {wait: 1 s}]}").finish(bench.folder / "out")
    left_out = visit("view out", **PHONE).get_by_role("list", name="Left out")
    expect(left_out).to_contain_text("m² of the home (the run did not get to it)")


@pytest.mark.slow
def test_drive_by_key_set_a_waypoint_and_halt(visit):
    page = visit("serve --world room.yaml --speed 3")
    expect(page.locator("#condition")).to_have_text("standing by")
    page.keyboard.down("ArrowDown")
    expect(page.locator("#activity")).to_have_text(BLIND_BEHIND)
    assert -0.4 < position(page)[0] < -0.3
    page.keyboard.up("ArrowDown")
    expect(board(page, "request")).to_have_text("stand")
    page.get_by_role("button", name="Waypoint").click()
    expect(page.locator("#waypoint")).to_be_visible()
    box = page.locator("#map").bounding_box()
    page.mouse.click(box["x"] + box["width"] * 0.3, box["y"] + box["height"] * 0.55)
    expect(page.locator("#waypoint")).to_contain_text("Going to (-")
    expect(board(page, "path")).to_contain_text("m of route")
    page.get_by_role("button", name="Halt").click()
    expect(page.locator("#condition")).to_have_text("standing by")
    expect(board(page, "request")).to_have_text("stand")
    assert position(page)[0] > -1.6


@pytest.mark.slow
def test_on_a_phone_every_screen_fits_and_a_mission_starts_by_touch(visit):
    page = visit("serve go-to --world room.yaml --speed 10", **PHONE)
    page.get_by_role("button", name="Mission").tap()
    page.get_by_role("button", name="Start").tap()
    expect(page.locator("#activity")).to_contain_text("success")
    for screen, part in {
        "Tree": "#tree",
        "Data": "#charts",
        "Edit": "#text",
        "Map": "#map",
    }.items():
        page.get_by_role("navigation").get_by_text(screen).tap()
        expect(page.locator(part)).to_be_in_viewport(ratio=1)
        expect(page.get_by_role("button", name="Halt")).to_be_in_viewport(ratio=1)


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def on_map(page, across, down):
    box = page.locator("#map").bounding_box()
    return box["x"] + across * box["width"], box["y"] + down * box["height"]


def drag(page, start, end):
    page.mouse.move(*on_map(page, *start))
    page.mouse.down()
    page.mouse.move(*on_map(page, *end), steps=2)
    page.mouse.up()


def swipe(page, *strokes):
    """With a finger for each stroke."""
    screen = page.context.new_cdp_session(page)
    for kind, places in zip(("touchStart", "touchMove"), zip(*strokes, strict=True), strict=True):
        points = [dict(zip("xy", on_map(page, *place), strict=True)) for place in places]
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def shows_a_fence(page):
    return page.evaluate("""new Uint32Array(document.getElementById("map").getContext("2d")
        .getImageData(0, 0, 2000, 2000).data.buffer).includes(0xff1e26b3)""")


@pytest.mark.slow
def test_mark_a_home_after_its_run_and_run_again_in_it(visit, bench, home):
    bench.write("m.yaml", "mission: m\ntree: {wait: 1 s}\n")
    page = visit("run m.yaml --world two.yaml --home home --view --speed max")
    expect(page.locator("#condition")).to_have_text("success")
    before, hint = home.read_text(), page.locator("#mark-hint")
    button(page, "Mark").click()
    page.mouse.click(*on_map(page, 0.7, 0.5))
    page.get_by_label("Name").fill("a, b")
    button(page, "Rename").click()
    expect(page.get_by_role("alert")).to_contain_text("hold a comma")
    page.get_by_label("Name").fill("<img src=x>")
    button(page, "Rename").click()
    expect(button(page, "Undo")).to_be_enabled()
    button(page, "Merge").click()
    page.mouse.click(*on_map(page, 0.3, 0.5))
    button(page, "Separate").click()
    expect(button(page, "Separate")).to_be_hidden()
    button(page, "Split room").click()
    drag(page, (0.3, 0.3), (0.3, 0.8))
    expect(hint).to_contain_text("Tap a room")
    button(page, "Keep out").click()
    drag(page, (0.15, 0.4), (0.25, 0.6))
    wait_until(lambda: "\nkeep_out:" in home.read_text() and shows_a_fence(page))
    expect(hint).to_contain_text("Tap a room")
    page.mouse.click(*on_map(page, 0.2, 0.5))
    expect(hint).to_have_text("A keep-out zone")
    button(page, "Delete").click()
    wait_until(lambda: not shows_a_fence(page))
    assert home.read_text().startswith(before.partition("\nrooms:")[0])
    page.get_by_role("tab", name="Edit").click()
    button(page, "Save and run").click()
    expect(board(page, "rooms")).to_have_text(re.compile(r"(<img src=x>[ ()\d,]*){3}"))


@pytest.mark.slow
def test_draw_by_touch_clean_a_zone_and_see_it_in_the_recording(visit, home):
    page = visit("serve --world two.yaml --home home --speed 4", **PHONE)
    expect(page.locator("#battery")).to_contain_text("%")
    button(page, "Mark").tap()
    button(page, "Virtual wall").tap()
    swipe(page, [(0.2, 0.4), (0.2, 0.6)])
    expect(page.locator("#mark-hint")).to_contain_text("Tap a room")
    button(page, "Zone").tap()
    expect(page.locator("#mark-hint")).to_contain_text("Drag a box")
    swipe(page, [(0.55, 0.4), (0.8, 0.6)])
    page.get_by_label("Name").fill("<b>rug")
    button(page, "Add").tap()
    expect(page.get_by_label("Name")).to_be_hidden()
    marked = home.read_text()
    button(page, "Keep out").tap()
    swipe(page, [(0.4, 0.4), (0.3, 0.3)], [(0.6, 0.6), (0.7, 0.7)])  # a pinch draws nothing
    button(page, "Done").tap()
    button(page, "Clean").tap()
    button(page, "<b>rug").tap()
    button(page, "Clean 1 zone").tap()
    job = re.compile(r"Job: zone <b>rug\s+\d+% of [\d.]+ m²\d+ min to go")
    expect(page.locator("#job")).to_have_text(job)
    button(page, "Pause").tap()
    assert home.read_text() == marked
    page.close()
    page.station.stop()

    page = visit("view out")
    expect(page.locator("#job")).to_have_text(job)
    wait_until(lambda: shows_a_fence(page))
    button(page, "Mark").click()
    expect(page.get_by_role("alert")).to_contain_text("This is a recording")
