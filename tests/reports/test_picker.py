"""The regional page's map and design-storm picker in a real browser, beside `aguacero storm`."""

import re
import shlex
from typing import get_args

import numpy as np
import pandas as pd
import pytest

from aguacero.project.settings.storms import Pattern
from tests.reports.test_browser import opened
from tests.support import HOSTILE, QUICK, Workbench, cli

pytestmark = pytest.mark.slow
SETTINGS = (
    'frequency.return_periods_yr = [2, 10, 100]\nstorms.climate_factor = 1.1\nstorms.climate_label = "=A1, <b>"\n'
)
HILLS = [*HOSTILE, *(f"S{n}" for n in range(8))]
DURATIONS = [("2h", ""), ("100min", "20"), ("1d", "30min"), ("77", ""), ("2.5d", ""), ("9h", "10")]


@pytest.fixture(scope="module")
def hills(tmp_path_factory):
    """Twelve gauges whose rain grows with height, two on another continent, one unplaced, and one too short."""
    rng, bench = np.random.default_rng(0), Workbench(tmp_path_factory.mktemp("hills"), QUICK + SETTINGS)
    places = rng.uniform((19, -99.5, 500), (19.5, -99, 2500), (12, 3)).round(3)
    stations = pd.DataFrame(places, HILLS, ["latitude", "longitude", "elevation_m"]).assign(region="<i>Sierra")
    stations.loc["E1"], stations.loc["E2"] = (51, 7, 50, "Rhein"), (51.2, 7.1, 60, "Rhein")
    stations.loc["short"] = 19.2, -99.45, 900, "<i>Sierra"
    rows = []
    for one, height in [*stations["elevation_m"].items(), ("unplaced", 1000)]:
        years = rng.gumbel(40, 8, 4 if one == "short" else 15) * np.exp(height / 3000)
        shares = {"S0": {10: 0.2, 25: 0.3, 120: 0.55}, "S1": {1440: 1, 2880: 1.45}}.get(one, {1440: 1})
        rows += [(one, 2000 + n, d, round(mm * s, 1)) for n, mm in enumerate(years) for d, s in shares.items()]
    maxima = pd.DataFrame(rows, columns=["station_id", "year", "duration_min", "depth_mm"])
    bench.drop("maxima.csv", maxima.to_csv(index=False))
    stations.loc["S7", "elevation_m"] = np.nan
    bench.write("stations.csv", stations.assign(name=HOSTILE[0]).rename_axis("station_id"))
    bench.run()
    return bench.root


def index(browser, root, width=1200):
    return opened(browser, root / "published" / "index.html", width)


def ask(page, station=None, pattern=None, **typed):
    if station:
        labels = page.locator("[name=place] option").all_text_contents()
        page.select_option("[name=place]", index=next(n for n, text in enumerate(labels) if text.startswith(station)))
    if pattern:
        page.select_option("[name=pattern]", pattern)
    for name, text in typed.items():
        page.fill(f"[name={name}]", text)
    page.press("[name=period]", "Enter")
    return page.inner_text("#storm-picker [role=status]")


def click_map(page, right, down):
    box = (canvas := page.get_by_role("application")).bounding_box()
    canvas.click(position={"x": right * box["width"], "y": down * box["height"]})
    return page.input_value("[name=point]")


def assert_as_the_command(page, root, tmp_path, *arguments):
    """The download is the command's file to the byte, and the total and limits on the page are the command's."""
    ended = cli("storm", "-p", root, "--output", tmp_path / "storm.csv", *arguments)
    shown = page.inner_text("#storm-picker [role=status]")
    if ended.status:
        assert page.locator(".picker-refusal").is_visible(), (arguments, ended.err)
        return False
    assert page.is_visible(".picker-actions button"), (arguments, shown)
    with page.expect_download() as download:
        page.click(".picker-actions button")
    assert download.value.path().read_bytes().decode() == (tmp_path / "storm.csv").read_bytes().decode(), arguments
    said = ended.err.partition("Wrote")[0]
    depths = (re.findall(r"(?<![\d.,-])\d+\.\d(?= mm| and | y )", text) for text in (shown, said))
    assert next(depths) == next(depths) != []
    return True


@pytest.mark.parametrize("where", ["station", "point"])
def test_every_pattern_gives_the_commands_numbers(browser, whole_demo, tmp_path, where):
    rng, given = np.random.default_rng(1), set()
    with index(browser, whole_demo) as page:
        for n, pattern in enumerate(get_args(Pattern)):
            (duration, step), period = DURATIONS[n % len(DURATIONS)], ("25", "2.33", "500", "70")[n % 4]
            station = ("G01", "99004", "P09")[n % 3] if where == "station" else None
            place = ["--station", station] if station else ["--at", click_map(page, *rng.uniform(0.1, 0.9, 2))]
            ask(page, station, pattern, duration=duration, step=step, period=period)
            if not station:
                ask(page, point=place[1])  # The click may have hit a station.
            options = ["--duration", duration, "--return-period", period, "--pattern", pattern]
            if assert_as_the_command(page, whole_demo, tmp_path, *place, *options, *["--step", step] * bool(step)):
                given.add(pattern)
    assert {pattern for pattern in get_args(Pattern) if not pattern.startswith("regional-")} <= given


def test_elevation_uneven_tables_and_small_networks_as_by_the_command_that_the_page_prints(browser, hills, tmp_path):
    questions = [
        {"point": "19,25; -99,25"},
        {"elevation": "2100", "pattern": "chicago", "peak": "0,25"},
        {"elevation": "5000", "pattern": "alternating-blocks", "duration": "2d", "step": "15"},
        {"point": "19.7 -99.2", "elevation": "", "duration": "40min", "step": "", "period": "30"},
        {"point": "51.1,7.06"},
        {"station": "S0", "duration": "90", "step": "10"},
        {"station": "unplaced", "pattern": "triangular", "peak": "1"},
    ]
    with index(browser, hills) as page:
        for question in questions:
            ask(page, **question)
            printed = shlex.split(page.inner_text("#storm-picker code"))
            assert assert_as_the_command(page, hills, tmp_path, *printed[2:])
            assert ("--elevation" in printed) == bool(question.get("elevation"))
        page.wait_for_selector("#storm-picker .mark-rect path")
        assert page.locator("#storm-picker .mark-rect path").count() == 9
        assert "provisional" in page.inner_text("#storm-picker .pair .callout")


def test_what_the_command_refuses_is_refused_in_its_words(browser, hills):
    usual = {"point": "19.2,-99.2", "duration": "2h", "period": "10", "step": "", "pattern": "chicago"}
    wrong = [{"point": text} for text in ("21,-99.2", "-99.2,19.2", "19.2,99.2", "7,51", "120,5")]
    wrong += [{"duration": "9d"}, {"duration": "2 hours"}, {"step": "2min"}, {"step": "50min"}, {"period": "101"}]
    wrong += [{"period": "1,000"}, {"duration": "1,440min"}]
    with index(browser, hills) as page:
        for change in [*wrong, {"pattern": "regional-2"}]:
            asked = usual | change
            options = zip(("at", "duration", "return-period", "step", "pattern"), asked.values(), strict=True)
            ended = cli("storm", "-p", hills, *(f"--{name}={value}" for name, value in options if value))
            assert (ended.status, f"Error: {ask(page, **asked)}") == (2, ended.err.strip())
            assert not page.locator(".picker-actions button").is_visible()
        assert "no IDF table" in ask(page, "short")
        assert page.get_attribute(".picker-actions a", "href") == "stations/short.html"


def test_names_stay_text_on_the_map_and_in_the_download(browser, hills, tmp_path):
    with index(browser, hills) as page:
        assert {f"{one} {HOSTILE[0]}" for one in HOSTILE} <= set(page.locator(".stations title").all_text_contents())
        for one in HOSTILE:
            assert ask(page, one).startswith(f"Station {one}: ")
            assert "--station ID " in page.inner_text("#storm-picker code")
            assert (hills / "published" / page.get_attribute(".picker-actions a", "href")).is_file()
            assert assert_as_the_command(page, hills, tmp_path, "--station", one, "--duration=2h", "--return-period=25")


def test_on_a_phone_and_by_keyboard_each_network_has_its_view(browser, hills):
    with index(browser, hills, 390) as page:
        assert page.locator("[name=network] option").all_inner_texts() == ["<i>Sierra (13)", "Rhein (2)"]
        assert page.locator(".stations path").count() == 13
        assert page.locator("g.isohyets path").count() > 2 and "provisional" in page.inner_text(".picker-legend")
        page.press("[name=network]", "ArrowDown")
        assert (page.locator(".stations path").count(), page.input_value("[name=point]")) == (2, "51, 7")
        for key in ("Tab", "ArrowUp", "ArrowRight"):
            page.keyboard.press(key)
        latitude, longitude = map(float, page.input_value("[name=point]").split(","))
        assert 51 < latitude < 51.05 and 7 < longitude < 7.05
        assert page.inner_text("#storm-picker h3").startswith(f"Point {latitude},{longitude}: ")
        page.locator(".stations path").last.click()
        assert page.inner_text("#storm-picker h3").startswith("Station E2: ")
        ask(page, "S3")
        assert page.locator(".stations path").count() == 13


def test_a_download_is_of_what_was_last_typed(browser, hills):
    with index(browser, hills) as page, page.expect_download() as download:
        page.locator("[name=duration]").clear()
        page.keyboard.type("3h")
        page.dispatch_event(".picker-actions button", "click")
        assert pd.read_csv(download.value.path())["end_min"].max() == 180


@pytest.mark.parametrize(("years", "places"), [(4, "P,19,-99"), (15, "")])
def test_a_map_without_tables_and_tables_without_a_map(browser, bench, years, places):
    rows = "".join(f"P,{2000 + n},1440,{40 + n * 7 % 23}\n" for n in range(years))
    bench.drop("maxima.csv", "station_id,year,duration_min,depth_mm\n" + rows)
    bench.write("stations.csv", f"station_id,latitude,longitude\n{places}")
    bench.run()
    with index(browser, bench.root) as page:
        assert page.get_by_role("application").count() == bool(places)
        assert page.inner_text("#storm-picker [role=status]").startswith("No station has" if places else "Station P: ")
