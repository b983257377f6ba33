"""The demo's solved ship in Chromium: her steel, the hose crane's gap, and the field on her decks."""

import re
import shutil
import socket

import pytest
from playwright.sync_api import expect

from radhaz_sim.nmea import sentence
from rig.broker import Mosquitto
from rig.browser import chromium, opened
from rig.daemon import Daemon
from rig.programs import ROOT, free_port

DEMO = ROOT / "service/radhaz/cli/demo"
CRANE = "Hose <b>crane</b>"
SHADE_AT = """([x, y]) => {
    const point = Object.assign(document.querySelector("#plan").createSVGPoint(), { x, y });
    const shades = [...document.querySelectorAll("#plan .heat path")];
    return shades.findLast((path) => path.isPointInFill(point))?.dataset.shade;
}"""
MIDDLE = (
    "(shape) => { const { x, y, width, height } = shape.getBBox(); return [x + width / 2, y + height / 2] }"
)


@pytest.fixture(scope="module")
def watch(tmp_path_factory):
    """The page, and a way to say what the MF/HF set is doing."""
    folder, port = tmp_path_factory.mktemp("ship"), free_port(socket.SOCK_DGRAM)
    shutil.copy(DEMO / "ship.solved.npz", folder)
    text = (DEMO / "ship.toml").read_text()
    text = text[: text.index("[mqtt]")] + text[text.index("[[structure]]") :].partition("[[output]]")[0]
    text = re.sub(r"(?m)^state_from = .*", 'state_from = "bridge"', text)
    text = text.replace('id = "hose-crane"', f'id = "hose-crane"\nname = "{CRANE}"')
    text += f'[[input]]\nid = "bridge"\nurl = "udp://127.0.0.1:{port}"\nstale_after_s = 600\n'
    with (
        Mosquitto(folder) as broker,
        Daemon(folder, text, broker) as daemon,
        socket.socket(type=socket.SOCK_DGRAM) as wire,
        chromium() as browser,
        opened(browser, daemon, viewport={"width": 1280, "height": 800}) as page,
    ):
        yield page, lambda said: wire.sendto(sentence(f"PRHZ,hf,{said}"), ("127.0.0.1", port))


def test_the_steel_is_drawn_in_every_view_in_place_of_the_sketch(watch):
    page, _ = watch
    for view in ("plan", "side", "stern"):
        expect(page.locator(f"#{view} .block:not(.edge)")).to_have_count(3)
        expect(page.locator(f"#{view} .rigging")).to_have_text(CRANE)
    expect(page.locator("#side .house")).to_have_count(0)


def test_the_gap_and_the_heat_map_follow_the_set(watch):
    page, say = watch
    gap, heat = page.locator("#plan .gap"), page.locator("#plan .heat path")
    say("T,,,,,,,")
    expect(gap).to_have_attribute("data-level", "hazard")
    expect(gap).to_contain_text(re.compile(r"a spark could draw \d+\.\d W"))
    expect(page.locator("#heat-key")).to_contain_text("MF/HF, of the crew limit")
    at_whip = page.locator("#plan .antenna[data-id=hf] circle").evaluate(MIDDLE)
    at_radar = page.locator("#plan .antenna[data-id=radar] circle").evaluate(MIDDLE)
    assert page.evaluate(SHADE_AT, [at_whip[0] + 12, at_whip[1] + 12]) == "5"
    assert page.evaluate(SHADE_AT, at_radar) in ("0", "1", "2")

    say("S,,,,,,,")
    expect(heat).to_have_count(0)
    expect(page.locator("#heat-key")).to_be_hidden()
    page.locator("#which").get_by_text("All").click()
    expect(page.locator("#heat-key")).to_contain_text("if keyed")
    expect(heat).not_to_have_count(0)

    say("O,,,,,,,")
    expect(heat).to_have_count(0)
    expect(gap).to_contain_text("no MF/HF set is on the air")
