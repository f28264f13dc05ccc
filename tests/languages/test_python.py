"""The Python package against the pipe. shell/python.bats runs this in a copy of the example."""

import datetime
import inspect
import json
import os
import resource
import signal
import subprocess
import sys
import time
import warnings
from pathlib import Path

import geopandas
import numpy
import pandas
import pytest
from pandas.testing import assert_frame_equal, assert_series_equal
from shapely.geometry import LineString

import lnet

FILES = "roads.geojson accidents.csv"


def piped(command):
    return json.loads(subprocess.check_output(["bash", "-o", "pipefail", "-c", command]))


def cells(frame):
    return frame.astype(object).where(frame.notna(), None).to_dict("list")


@pytest.fixture(scope="module")
def town():
    return lnet.build("roads.geojson", Path("accidents.csv"), snap=20)


@pytest.fixture(scope="module")
def street():
    line = LineString([(5e5, 5e6), (5e5 + 300, 5e6)])
    return geopandas.GeoDataFrame({"length": [7]}, geometry=[line], crs=32631)


def on_street(**columns):
    count = len(next(iter(columns.values())))
    points = geopandas.points_from_xy([5e5 + 10 * (1 + at) for at in range(count)], [5e6] * count)
    return geopandas.GeoDataFrame(columns, geometry=points, crs=32631)


def test_a_chain_equals_the_pipe(town):
    found = town.kfunc(r_max=500, sim=19.0, seed=3, null="csr", quiet=True)
    pipe = piped(f"lnet-build -q {FILES} --snap 20 | "
                 "lnet-kfunc -q --r-max 500 --sim 19 --seed 3 --null csr")
    assert cells(found.table("kfunc")) == pipe["tables"]["kfunc"]
    assert found.summary() == pipe["summary"]["kfunc"]
    assert found.summary("build") == pipe["summary"]["build"]
    assert list(found.tables()) == list(pipe["tables"])


def test_frames_give_what_their_files_do():
    roads = geopandas.read_file("roads.geojson")
    rows = pandas.read_csv("accidents.csv", dtype={"id": str}, parse_dates=["date"])
    points = geopandas.GeoDataFrame(
        rows, geometry=geopandas.points_from_xy(rows.lon, rows.lat), crs=4326)
    pipe = piped(f"lnet-hotspots -q {FILES}")["tables"]["hotspots"]
    for events in rows, points:
        assert cells(lnet.hotspots(roads, events).table("hotspots", geometry=False))["forecast"] \
            == pipe["forecast"]
    edges = lnet.build(roads=roads).table("edges")
    assert edges.crs == roads.crs
    assert edges.total_bounds == pytest.approx(roads.total_bounds, abs=1e-9)


def test_values_survive_the_round_trip(street):
    events = on_street(
        id=[2**62 + 1, 2**62 + 2, 5],
        code=["007", "NA", None],
        text=["=1+1", 'a,"b"\nc', " é中 "],
        kind=pandas.Categorical(["z", None, "a"], categories=["z", "m", "a"], ordered=True),
        grade=pandas.Categorical([3, 1, 3]),
        count=pandas.array([1, None, 100000], dtype="Int64"),
        real=[0.1 + 0.2, float("nan"), 1e-300],
        whole=[1.0, 2.0, 3.0],
        flag=[True, False, True],
        date=pandas.to_datetime(["2020-01-02", "2020-03-04", None]),
        seen=pandas.to_datetime(["2020-01-02 10:11:12.5", None, "2020-07-01 00:00:00.0"])
        .tz_localize("Europe/Paris"),
        born=[datetime.date(1950, 1, 2), None, datetime.date(2000, 2, 29)],
    )
    built = lnet.build(street, events, time="date", quiet=True)
    back = built.dist(nearest=1).table("events")
    assert_frame_equal(back[events.columns[:-1]], pandas.DataFrame(events[events.columns[:-1]]))
    assert back.crs == events.crs and back.distance(events).max() < 1e-6
    assert back.time.tolist()[:2] == events.date.tolist()[:2]
    assert_series_equal(built.table("edges").src_length, street["length"], check_names=False)
    built.save("saved.json")
    assert lnet.load("saved.json").table("events").id[0] == str(2**62 + 1)


def test_frames_of_any_shape(street):
    events = on_street(a=[1, 2], b=["x", " x"], array=[numpy.array([1, 2]), {3}], tags=[{}, None],
                       date=pandas.to_datetime(["2020-01-02"] * 2),
                       time=pandas.to_timedelta(["10:01:00", "23:59:00"]))
    indexed = events.set_index("a", drop=False).set_index("b", append=True)
    back = lnet.build(street.geometry.values, indexed, quiet=True).table("events")
    assert back[["a", "b", "array"]].values.tolist() == [[1, "x", "1;2"], [2, "x", "3"]]
    assert back.time.tolist() == (events.date + events.time).tolist()
    with pytest.raises(TypeError, match="must be a path"):
        lnet.build(street, {"x": [1]})


def test_several_frames_keep_their_types_and_their_names(street):
    years = [on_street(seen=pandas.to_datetime([day])) for day in ("2020-01-02", "2021-03-04")]
    built = lnet.build(street, years, quiet=True)
    assert_series_equal(built.table("events").seen, pandas.concat(years, ignore_index=True).seen)
    assert "\nevents and the next file: " in repr(built)
    assert repr(built) == repr(lnet.build(street, years, quiet=True))


def test_numpy_scalars_are_numbers(town):
    assert town.kfunc(sim=numpy.float32(3), r_max=numpy.array(200), quiet=True).summary() \
        == town.kfunc(sim=3, r_max=200, quiet=True).summary()


def test_the_last_result_is_not_the_study(town):
    found = town.hotspots(focus="user = 'driver'", sim=19, quiet=True)
    assert found.summary() == found.summary("hotspots")


def test_a_failed_save_keeps_the_old_file(town, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    town.save("~/town.json")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, limits[1]))
    try:
        with pytest.raises(OSError):
            town.save("~/town.json")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert os.listdir(tmp_path) == ["town.json"]
    assert lnet.count("~/town.json", quiet=True).summary("build") == town.summary()


def test_a_bare_date_among_times_is_no_midnight(street):
    events = on_street(date=["2020-01-02T10:11:12", "2020-01-03"])
    assert lnet.build(street, events).table("events").time.tolist() == events.date.tolist()


def test_a_crs_with_no_code_is_kept(street):
    roads = street.to_crs("+proj=tmerc +lon_0=3.1 +lat_0=45 +datum=WGS84 +units=ft")
    events = lnet.build(roads, on_street(n=[1, 2]), quiet=True).table("events")
    assert events.crs == roads.crs
    assert events.offset.tolist() == pytest.approx([10, 20], rel=1e-3)


def test_words_lists_and_frames_as_options(town):
    fitted = town.fit("~ log(aadt)", as_="mine", quiet=True)
    pipe = piped(f"lnet-build -q {FILES} --snap 20 | lnet-fit -q '~ log(aadt)'")
    assert cells(fitted.table("mine")) == pipe["tables"]["coefficients"]
    assert lnet.fit("~ log(aadt)", town, summary=True, quiet=True) == pipe["summary"]["fit"]
    assert town.fit(formula="~ log(aadt)", quiet=True).summary() == pipe["summary"]["fit"]
    by_frame = town.effect(treated=pandas.read_csv("works.csv"), quiet=True)
    assert by_frame.summary()["cmf"] == town.effect(treated="works.csv", summary=True)["cmf"]
    assert list(town.count(by=["year", "user"]).table("counts"))[:2] == ["year", "user"]
    roads = town.table("edges")
    linked = lnet.build("roads.geojson", covariate={"copy": (roads, "aadt")}, quiet=True)
    assert linked.table("edges")["copy"].tolist() == pytest.approx(roads.aadt.tolist())
    shards = [town.kfunc(sim=19, shard=f"{at}/2", quiet=True) for at in (1, 2)]
    assert lnet.merge(shards, quiet=True).summary() == town.kfunc(sim=19, quiet=True).summary()


def test_text_never_meets_a_shell(town):
    title = "--$(touch made); `touch made` <b>"
    assert b"$(touch made); `touch made` &#60;b&#62;" in town.plot(title=title)
    assert not Path("made").exists()


def test_each_tool_is_a_function_with_its_flags():
    for name in set(dir(lnet)) - set(lnet.__all__):
        described = piped(f"lnet-{name.replace('_', '-')} --describe")
        assert len(inspect.signature(getattr(lnet, name)).parameters) \
            == len(described["options"]) - 2
    assert "voronoi_csr" in dir(lnet)
    assert inspect.signature(lnet.kfunc).parameters["alpha"].default == 0.05
    assert "r_max (LENGTH): Largest distance" in lnet.kfunc.__doc__


def test_errors_and_warnings_name_arguments(town, street):
    with pytest.raises(lnet.UsageError, match="^lnet-kfunc: `r_max`") as raised:
        town.kfunc(r_max=-1)
    assert "--" not in str(raised.value)
    with pytest.raises(lnet.DataError, match="^lnet-build: events: .*no.* position"):
        lnet.build(street, pandas.DataFrame({"a": [1]}))
    with pytest.raises(lnet.DataError, match="'a' holds an infinite"):
        lnet.build(street, on_street(a=[float("inf")]))
    with pytest.raises(lnet.UsageError, match="needs `output`"):
        town.export("edges", format="shp")
    with pytest.raises(TypeError, match="did you mean 'r_max'"):
        town.kfunc(rmax=1)
    with pytest.warns(lnet.LnetWarning, match="`literal` turns") as heard:
        town.fit("~ x")
    assert heard[0].filename == __file__
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        town.fit("~ x", quiet=True)


def test_a_notebook_shows_words_and_a_picture(town):
    found = town.kfunc(r_max=200, quiet=True)
    words = subprocess.check_output(
        f"lnet-build -q {FILES} --snap 20 | lnet-kfunc --r-max 200 --report", shell=True, text=True)
    assert repr(found).split()[:12] == words.split()[:12]
    assert "<pre>" in found._repr_html_() and "base64,iVBOR" in found._repr_html_()
    assert list(found.plot()._repr_mimebundle_()) == ["image/svg+xml"]


def test_a_missing_program_says_how_to_install(monkeypatch):
    monkeypatch.setenv("PATH", "/nowhere")
    with pytest.raises(lnet.NotInstalled, match="tools/setup"):
        lnet.build("roads.geojson")


def test_an_interrupt_ends_the_program_and_leaves_no_file(tmp_path):
    code = "import lnet; lnet.build('roads.geojson', 'accidents.csv').kfunc(sim=10**5, threads=1)"
    with subprocess.Popen([sys.executable, "-c", code], env={**os.environ, "TMPDIR": str(tmp_path)},
                          preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as user:
        search = ["pgrep", "-P", str(user.pid), "-f", "sim=100000"]
        while not (child := subprocess.run(search, capture_output=True).stdout):
            assert user.poll() is None
            time.sleep(0.05)
        assert list(tmp_path.iterdir())
        user.send_signal(signal.SIGINT)
    assert not Path(f"/proc/{int(child)}").exists()
    assert not list(tmp_path.iterdir())
