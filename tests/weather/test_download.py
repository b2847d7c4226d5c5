"""Downloads and the station search, against a server on loopback that is laid out like DWD's."""

import argparse
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from weather.synthetic import archive, climate, days, solar, station_list, write

from quarteropt.cli.weather import add_commands
from quarteropt.config.schema import Site
from quarteropt.config.weather import Weather
from quarteropt.errors import InputError
from quarteropt.weather.records import download
from quarteropt.weather.records.download import fetch_station
from quarteropt.weather.records.gather import read_records
from quarteropt.weather.records.stations import read_station_list
from quarteropt.weather.source import weather_model

LISTING = "daily/kl/historical/"
HISTORICAL = LISTING + "tageswerte_KL_01234_19910101_19951231_hist.zip"
RENAMED = HISTORICAL.replace("1995", "1996")
CLIMATE_STATIONS = [
    ("01234", 1991, 2020, 49.6, 8.6, "Großenkneten"),
    ("04371", 1935, 2020, 52.1, 8.75, "Salzuflen, Bad"),
    ("00427", 1957, 1990, 52.4, 13.5, "Berlin Brandenburg"),
    ("00005", 1950, 1960, 49.6, 8.61, "Closed Early"),
    ("00006", 1950, 2020, 49.6, 8.62, "Without Archive"),
]
SOLAR_STATIONS = [("00077", 1980, 2015, 49.9, 8.6, "Sonnenberg")]
FILES = {
    HISTORICAL: archive(climate(days()[:"1995"])),
    "daily/kl/recent/tageswerte_KL_01234_akt.zip": archive(climate(days()["1995-06":])),
    "daily/solar/tageswerte_ST_00077_row.zip": archive(solar(station=77), 77, (49.9, 8.6)),
    LISTING + "tageswerte_KL_04371_19350101_20201231_hist.zip": b"",
    LISTING + "tageswerte_KL_00005_19500101_19601231_hist.zip": b"",
    LISTING + "KL_Tageswerte_Beschreibung_Stationen.txt": station_list(CLIMATE_STATIONS),
    "daily/solar/ST_Tageswerte_Beschreibung_Stationen.txt": station_list(SOLAR_STATIONS),
}


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server, path = self.server, self.path.removeprefix("/climate/")
        server.requests.append(path)
        fault = server.faults[path].pop(0) if server.faults.get(path) else None
        if fault == "renamed":
            server.files[RENAMED] = server.files.pop(path)
        body = server.files.get(path)
        if path.endswith("/") and (names := [f[len(path) :] for f in server.files if f.startswith(path)]):
            links = "".join(f'<a href="{name}">{name[:20]}..&gt;</a> 11-Jan-2020 12:38\n' for name in names)
            body = f'<html><body><pre><a href="../">../</a>\n{links}</pre></body></html>'.encode()
        if fault == "silent":
            server.finished.wait(10)
        elif body is None or isinstance(fault, int):
            self.send_error(fault if isinstance(fault, int) else 404)
        elif fault != "hang up":
            body = b"<html>Please log in</html>" if fault == "notice" else body
            self.send_response(200)
            if fault != "cut without length":
                self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body[:50] if fault in ("cut", "cut without length") else body)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(download, "FIRST_PAUSE_SECONDS", 0)
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.files, server.faults, server.requests, server.finished = dict(FILES), {}, [], threading.Event()
        server.url, server.cache = f"http://127.0.0.1:{server.server_port}/climate", tmp_path / "cache"
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.finished.set()
        server.shutdown()


def settings(server, **changes):
    keys = {"station": 1234, "radiation_station": 77, "base_url": server.url, "cache_dir": str(server.cache)}
    return Weather(source="dwd", years=(1991, 1996), **keys | changes)


def test_a_station_is_downloaded_fitted_and_then_served_from_the_cache(server, capsys):
    model = weather_model(settings(server), Site())
    assert (model.attrs["station_name"], model.attrs["radiation_station"]) == ("Großdorf", "00077")
    assert model["cloud_transition_count"].sum() == len(days()) - 1
    assert "downloading tageswerte_KL_01234_akt.zip" in capsys.readouterr().err
    server.requests.clear()
    assert len(fetch_station(settings(server))) == 3
    assert server.requests == []


def test_a_refresh_finds_the_renamed_archive_and_counts_no_day_twice(server):
    fetch_station(settings(server))
    del server.files[HISTORICAL]
    server.files[RENAMED] = archive(climate())
    files = fetch_station(settings(server, refresh=True))
    assert sorted(files) == sorted(server.cache.rglob("*.zip"))
    assert [path.name for path in files if "hist" in path.name] == [RENAMED.removeprefix(LISTING)]
    assert len(read_records(files, "01234", "00077").get("temperature")) == len(days())


@pytest.mark.parametrize(
    ("path", "fault"),
    [
        (HISTORICAL, f)
        for f in (503, 429, "cut", "cut without length", "notice", "hang up", "silent", "renamed")
    ]
    + [(LISTING, f) for f in (500, "cut", "cut without length")],
)
def test_a_passing_fault_is_tried_again(server, path, fault):
    server.faults[path] = [fault]
    files = fetch_station(settings(server, timeout_seconds=0.5 if fault == "silent" else 30))
    assert files[0].read_bytes() == FILES[HISTORICAL]
    assert server.requests.count(LISTING) >= 2


@pytest.mark.parametrize(
    ("fault", "message"), [("cut", "cut off"), (503, "HTTP 503"), ("notice", "no whole zip")]
)
def test_a_lasting_fault_is_named_and_leaves_no_bad_cache(server, fault, message):
    recent = "daily/kl/recent/tageswerte_KL_01234_akt.zip"
    server.faults[recent] = [fault] * 2
    with pytest.raises(InputError, match=f"{message}.*tried 2 times"):
        fetch_station(settings(server, retries=1))
    assert [path.read_bytes() for path in server.cache.rglob("*") if path.is_file()] == [FILES[HISTORICAL]]
    assert fetch_station(settings(server))[1].read_bytes() == FILES[recent]


def test_a_failed_refresh_keeps_the_cache_and_a_damaged_cache_is_replaced(server):
    files = fetch_station(settings(server))
    server.faults[HISTORICAL] = ["cut"]
    with pytest.raises(InputError):
        fetch_station(settings(server, refresh=True, retries=0))
    assert files[0].read_bytes() == FILES[HISTORICAL]
    files[0].write_bytes(FILES[HISTORICAL][:100])
    assert fetch_station(settings(server))[0].read_bytes() == FILES[HISTORICAL]


def test_sub_daily_archives_are_fetched_where_the_station_has_them(server):
    names = [
        f"10minutenwerte_SOLAR_00077_{span}_hist.zip" for span in ("20000101_20091231", "20100101_20191231")
    ]
    server.files |= {f"10_minutes/solar/historical/{name}": FILES[HISTORICAL] for name in names}
    server.files["hourly/air_temperature/recent/stundenwerte_TU_01234_akt.zip"] = FILES[HISTORICAL]
    files = fetch_station(settings(server, sub_daily=True))
    assert [path.name for path in files[3:]] == [names[1], "stundenwerte_TU_01234_akt.zip"]
    server.requests.clear()
    assert fetch_station(settings(server, sub_daily=True)) == files
    assert server.requests == []


def test_unknown_stations_and_addresses_are_named(server):
    for changes, message in (
        ({"station": 9}, "no daily climate records of station 00009"),
        ({"radiation_station": None}, "station 01234 has no daily solar records"),
        ({"base_url": server.url + "/elsewhere", "refresh": True}, "base_url.*does not exist"),
    ):
        with pytest.raises(InputError, match=message):
            fetch_station(settings(server, **changes))


def stations(*words):
    parser = argparse.ArgumentParser()
    add_commands(parser.add_subparsers())
    arguments = parser.parse_args(["stations", *map(str, words)])
    arguments.run(arguments)


@pytest.mark.parametrize("place", [["grossenkneten"], ["1234"], ["49.6,8.6"], ["49,6", "8,6"]])
def test_stations_lists_only_usable_ones_nearest_first(server, capsys, place):
    stations(*place, "--base-url", server.url, "--cache-dir", server.cache)
    output = capsys.readouterr().out
    rows = [line.split() for line in output.splitlines() if line[:5].isdigit()]
    assert rows[0] == ["01234", "Großenkneten", "0", "00077", "Sonnenberg", "33", "1991-2015"]
    assert [row[0] for row in rows] == ["01234", "04371"]
    assert 'radiation_station: "00077"' in output


def test_a_station_without_an_archive_still_names_a_place(server, capsys):
    stations("Without Archive", "--base-url", server.url, "--cache-dir", server.cache)
    assert 'station: "01234"' in capsys.readouterr().out


def test_stations_suggests_the_latest_30_years_and_doubts_a_distant_place(tmp_path, capsys):
    long_solar = [("00077", 1950, 2020, 49.9, 8.6, "Sonnenberg")]
    write(tmp_path, a=station_list(long_solar), b=station_list(CLIMATE_STATIONS))
    stations("Salzuflen", "--lists", tmp_path)
    output = capsys.readouterr().out
    assert "years: [1991, 2020]" in output
    assert "swapped" not in output and "Berlin" not in output
    stations("8.6,49.6", "--lists", tmp_path)
    assert "swapped" in capsys.readouterr().out


def test_stations_reads_local_lists_and_suggests_a_name(tmp_path):
    write(tmp_path, a=station_list(SOLAR_STATIONS), b=station_list(CLIMATE_STATIONS))
    with pytest.raises(InputError, match="did you mean Sonnenberg"):
        stations("Sonenberg", "--lists", tmp_path)


@pytest.mark.parametrize(("release", "padding"), [(True, 1), (False, 1), (True, 9), (False, 4)])
def test_station_lists_of_any_layout_give_the_same_stations(release, padding):
    found = read_station_list(station_list(CLIMATE_STATIONS, release, padding).decode("latin-1"), "list")
    assert [(s.number, s.first_year, s.last_year, *s.position, s.name) for s in found] == CLIMATE_STATIONS
