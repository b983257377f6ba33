"""The page in Chromium, served by a real daemon."""

import json
import re
import signal
import threading

import pytest
from playwright.sync_api import expect

from radhaz_sim.nmea import sentence
from radhaz_sim.wires import TcpServer
from rig.browser import chromium, opened
from rig.daemon import TOKEN, Daemon

HOSTILE = "<img src=x onerror=alert(1)>\"'&amp; Ωμέγα " + "W" * 30
SHIP = """
version = 1
ship = {{ id = "trial", name = {name}, outline_m = [[0, -6], [50, -6], [60, 0], [50, 6], [0, 6]] }}
alarms = {{ hold_s = 0 }}
motion = {{ input = "bridge" }}
input = [{{ id = "bridge", url = "{url}", stale_after_s = 20 }}]

[[transmitter]]
id = "hf"
name = {name}
kind = "whip"
position_m = [40, 0, 6]
length_m = 6
gain_dbi = 0
frequency_mhz = 10
power_w = 100
state_from = "bridge"

[[transmitter]]
id = "dish"
kind = "dish"
position_m = [5, -5, 7]
diameter_m = 1
frequency_mhz = 14000
power_w = 16
gain_dbi = 41
state_from = "bridge"

[[area]]
id = "constructor"
name = {name}
kind = "fuel"
outline_m = [[44, 3], [47, 3], [47, 6], [44, 6]]
z_m = [3, 5]
on_demand = true

[[area]]
id = "__proto__"
name = "Midships"
kind = "crew"
outline_m = [[20, -5], [25, -5], [25, 5], [20, 5]]
z_m = [3, 5]
"""
FUEL = '#areas [data-id="constructor"]'


class Bridge:
    """Says the same ten times a second, until told otherwise. The dish looks 10° up on the port beam."""

    def __init__(self, wire):
        self.url, self.hf, self.roll_deg = wire.url, "O", 0
        self.done = threading.Event()
        self.thread = threading.Thread(target=self._talk, args=[wire])

    def _talk(self, wire):
        while not self.done.wait(0.1):
            bodies = f"PRDID,0,{self.roll_deg},0", f"PRHZ,hf,{self.hf},,,,,,,", "PRHZ,dish,T,,,,,,10,270"
            wire.send(b"".join(map(sentence, bodies)))


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def bridge():
    with TcpServer() as wire:
        bridge = Bridge(wire)
        bridge.thread.start()
        yield bridge
        bridge.done.set()
        bridge.thread.join()


def ship_file(bridge):
    return SHIP.format(name=json.dumps(HOSTILE), url=bridge.url)


@pytest.fixture(scope="module")
def daemon(bridge, tmp_path_factory):
    with Daemon(tmp_path_factory.mktemp("ship"), ship_file(bridge)) as daemon:
        yield daemon


@pytest.fixture
def page(browser, bridge, daemon):
    bridge.hf, bridge.roll_deg = "O", 0
    daemon.command("deactivate", area="constructor")
    daemon.command("release", transmitter="hf")
    with opened(browser, daemon, f"#name=master&token={TOKEN}") as page:
        expect(page.locator("#verdict h2")).to_have_text("Clear All areas")
        yield page


def start_the_job(page):
    page.locator("#activities").get_by_role("button", name="Start").click()
    page.locator("#checklist").get_by_role("button", name="Start").click()


def expect_nothing_clear(page):
    expect(page.locator("#verdict h2")).to_have_text("No data Treat every area as a hazard")
    assert page.locator('[data-level]:not([data-level="unknown"])').count() == 0
    assert not re.search(r"\b(clear|off|up|live)\b", " ".join(page.locator("li").all_inner_texts()), re.I)
    assert page.locator(".zone:visible, button[aria-disabled=false]").count() == 0
    assert page.title().startswith("NO DATA")


def test_keying_during_bunkering_shows_in_word_shape_and_pattern_and_can_be_answered(page, bridge, daemon):
    def looks():
        shape = page.locator('#plan .area[data-id="constructor"]')
        return (
            page.locator(f"{FUEL} [data-part=level]").inner_text(),
            page.locator(f"{FUEL} use").get_attribute("href"),
            "hatch" in (fill := shape.evaluate("shape => getComputedStyle(shape).fill")) and fill,
        )

    seen = [looks()]
    start_the_job(page)
    for bridge.hf, word in ("S", "Caution"), ("T", "Stop work"):
        expect(page.locator("#verdict h2")).to_have_text(f"{word} {HOSTILE}")
        seen.append(looks())
    assert [len(set(cue)) for cue in zip(*seen, strict=True)] == [3, 3, 3]
    expect(page.locator("#verdict")).to_contain_text(f"Secure {HOSTILE}")

    alarm = page.locator('#alerts [data-priority="alarm"]')
    for button, state in ("Silence", "silenced"), ("Acknowledge", "acknowledged"):
        alarm.get_by_role("button", name=button).click()
        expect(alarm.locator("[data-part=state]")).to_have_text(state)
    assert daemon.state()["alerts"][alarm.get_attribute("data-id")]["state"] == "acknowledged"
    expect(page.locator("#verdict")).to_have_attribute("data-level", "hazard")


def test_a_hazard_that_is_not_in_use_is_never_called_all_clear(page, bridge):
    bridge.hf = "T"
    expect(page.locator("#verdict h2")).to_have_text("Clear Only the areas in use")
    expect(page.locator("#verdict")).to_contain_text("Hazard, not in use")


def test_a_beam_to_port_dips_towards_the_deck_as_she_rolls_to_starboard(page, bridge):
    def box(selector):
        return page.evaluate(
            "selector => document.querySelector(selector).getBoundingClientRect().toJSON()", selector
        )

    def reach(view):
        """How far the beam goes left of the dish, above it and below it, on the screen."""
        beam, dish = (box(f'#{view} .{kind}[data-id="dish"]') for kind in ("zones", "antenna"))
        return dish["left"] - beam["left"], dish["top"] - beam["top"], beam["bottom"] - dish["bottom"]

    page.set_viewport_size({"width": 1920, "height": 1080})
    expect(page.locator('#plan [data-id="dish"] .zone')).to_be_visible()
    left, up, _ = reach("plan")
    assert up > 10 * max(left, 1)
    assert reach("side")[1] > reach("side")[2] + 10

    bridge.roll_deg = 22
    expect(page.locator("#roll p")).to_have_text("22.0° to starboard")
    for _ in range(300):
        _, up, down = reach("side")
        left, above_horizon, below_horizon = reach("stern")
        # The deck has risen into the beam, which still points above the horizon.
        if down > up + 10 and above_horizon > below_horizon + 5 and left > 50:
            break
        page.wait_for_timeout(100)
    else:
        pytest.fail(f"the beam reaches {reach('side')} from the side and {reach('stern')} from astern")


def test_names_from_the_ship_file_and_from_a_command_stay_text_and_fit_a_phone(page, daemon):
    daemon.command("secure", by=HOSTILE, transmitter="hf")
    daemon.command("activate", by=HOSTILE, area="constructor")
    page.set_viewport_size({"width": 360, "height": 740})
    expect(page.locator('#transmitters [data-id="hf"] [data-part=source]')).to_contain_text(f"by {HOSTILE}")
    page.locator("#activities button").click()
    expect(page.locator("#checklist")).to_contain_text(f"Started by {HOSTILE}")
    for place in "#ship-name", f"{FUEL} .name", '#plan .area[data-id="constructor"] title':
        assert page.locator(place).text_content() == HOSTILE
    assert page.locator("img").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    for button in page.locator("button:visible").all():
        place = button.bounding_box()
        assert 0 <= place["x"] <= 360 - place["width"]


def test_the_keyboard_keeps_its_place_and_its_text_while_updates_arrive(page, bridge, daemon):
    name = page.get_by_label("Officer")
    name.fill("second")
    bridge.hf = "S"
    expect(page.locator(FUEL)).to_contain_text("Caution")
    page.keyboard.type(" mate")
    expect(name).to_have_value("second mate")

    bridge.hf = "O"
    button = page.locator('#transmitters [data-id="hf"] > button')
    for _ in range(30):
        page.keyboard.press("Tab")
        if button.evaluate("button => button === document.activeElement"):
            break
    for text, secured_by in ("Release", "second mate"), ("Confirm", "second mate"), ("Secure", None):
        page.keyboard.press("Enter")
        expect(button).to_have_text(text)
        expect(button).to_be_focused()
        assert daemon.state()["transmitters"]["hf"]["secured_by"] == secured_by


def test_a_secured_set_that_shows_life_heads_the_page(page, bridge, daemon):
    daemon.command("secure", transmitter="hf")
    bridge.hf = "S"
    expect(page.locator("#verdict b")).to_have_text("Alarm")
    expect(page.locator('#transmitters [data-id="hf"]')).to_contain_text(
        re.compile("Breached.*by chief officer", re.S)
    )


@pytest.mark.parametrize(
    ("field", "text", "answer"), [("Token", "guess", "not the ship's token"), ("Officer", "", "name")]
)
def test_a_command_without_the_token_or_a_name_changes_nothing(page, daemon, field, text, answer):
    assert TOKEN not in page.url
    page.get_by_label(field).fill(text)
    start_the_job(page)
    expect(page.get_by_role("status")).to_contain_text(answer)
    expect(page.get_by_label(field)).to_be_focused()
    assert daemon.state()["activities"] == {}


def test_the_night_palette_has_no_bright_surface_and_is_remembered(page):
    page.get_by_label("Night").check()
    page.reload()
    expect(page.locator("#pulse")).to_contain_text("Live")
    colours = page.evaluate(
        """[...document.querySelectorAll("body, header, section, li, figure, button, input")]
           .map((element) => getComputedStyle(element).backgroundColor)"""
    )
    assert max(int(part) for colour in colours for part in re.findall(r"\d+", colour)[:3]) < 90


def test_a_frozen_daemon_leaves_nothing_clear_until_it_runs_again(page, daemon):
    daemon.signal(signal.SIGSTOP)
    try:
        expect_nothing_clear(page)
    finally:
        daemon.signal(signal.SIGCONT)
    expect(page.locator("#verdict b")).to_have_text("Clear")
    expect(page.locator('#plan [data-id="dish"] .zone')).to_be_visible()


def test_a_killed_daemon_leaves_nothing_clear_and_the_page_returns_with_the_new_ship_file(
    page, bridge, daemon
):
    daemon.kill()
    try:
        expect_nothing_clear(page)
    finally:
        daemon.write_ship(ship_file(bridge).replace("Midships", "Waist"))
        daemon.start()
    expect(page.locator('#areas [data-id="__proto__"]')).to_contain_text("Waist")
    daemon.reload(ship_file(bridge))
    expect(page.locator('#areas [data-id="__proto__"]')).to_contain_text("Midships")
    expect(page.locator('#plan [data-id="dish"] .zone')).to_be_visible()


def test_a_tab_that_is_put_to_sleep_has_nothing_clear_to_show_when_it_wakes(page):
    hide = """(hidden) => {
        Object.defineProperty(document, "hidden", { value: hidden, configurable: true });
        document.dispatchEvent(new Event("visibilitychange"));
        return document.querySelector("#verdict b").textContent;
    }"""
    assert page.evaluate(hide, True) == "No data"
    expect_nothing_clear(page)
    assert page.evaluate(hide, False) == "No data"
    expect(page.locator("#verdict b")).to_have_text("Clear")


FEED_LINK = """async (script) => {
    const { Link } = await import("/page/link.js");
    let [source, live, steady, wall, check] = [null, false, performance.now(), Date.now(), null];
    window.EventSource = class extends EventTarget {
        constructor() { super(); source = this; }
        close() { source = null; }
    };
    [performance.now, Date.now, window.setInterval] = [() => steady, () => wall, (call) => (check = call)];
    new Link({ state: () => (live = true), lost: () => (live = false) });
    return script.map(([what, seconds]) => {
        const data = JSON.stringify({ now_s: seconds });
        if (what === "state") source?.dispatchEvent(new MessageEvent("state", { data }));
        if (what === "wait") steady += seconds * 1000;
        if (what !== "state") { wall += seconds * 1000; check(); }
        return live;
    }).at(-1);
}"""
RECONNECTED = ("wait", 3), ("wait", 0.1)


@pytest.mark.parametrize(
    ("script", "live"),
    [
        pytest.param([("wait", 2.8)], True, id="a pause"),
        pytest.param([("wait", 3)], False, id="three seconds"),
        pytest.param([("wait", 2), ("state", 102), ("wait", 2)], True, id="renewed"),
        pytest.param([("wait", 2), ("state", 100.2), ("wait", 1.2)], False, id="held up on the way"),
        pytest.param([*RECONNECTED, ("wait", 2), ("state", 105)], True, id="back on a slow network"),
        pytest.param([*RECONNECTED, ("wait", 4), ("state", 103.2)], False, id="back, but 4 s behind"),
        pytest.param([("clock", 600)], False, id="the computer slept"),
        pytest.param([("clock", -3600), ("wait", 3)], False, id="the clock was put back"),
    ],
)
def test_a_state_counts_for_three_seconds_from_when_it_was_assessed(browser, daemon, script, live):
    with browser.new_page() as page:
        page.goto(f"{daemon.url}/healthz")
        assert page.evaluate(FEED_LINK, [("state", 100), *script]) is live


def test_a_bare_ship_without_a_token_is_shown_read_only_and_not_as_clear(browser, tmp_path):
    ship = 'version = 1\n[ship]\nid = "bare"\n[[transmitter]]\nid = "vhf"\nkind = "omni"\n'
    ship += "position_m = [0, 0, 5]\nfrequency_mhz = 156.8\neirp_dbw = 17\n"
    with Daemon(tmp_path, ship, token=None) as daemon, opened(browser, daemon) as page:
        expect(page.locator("#verdict h2")).to_have_text("Idle The ship file has no areas")
        page.get_by_label("All", exact=True).check()
        expect(page.locator('#plan .zone[data-live="false"]')).to_be_visible()
        expect(page.locator("#read-only")).to_be_visible()
        assert page.locator("button[data-command]:visible").count() == 0
