"""Headers, separators and lines that are not rows. The fixtures are look-alikes of real exports."""

from datetime import date, timedelta

import pytest

from sunledger.errors import ConfigError
from tests.readers.helpers import read, stamps, values

A, B, C = "2021-06-20 10:00", "2021-06-20 10:10", "2021-06-20 10:20"


@pytest.mark.parametrize(
    "text",
    [
        f"time T G\n{A} 1.5 7\n{B} 2.5 8\n",
        f"date time T\n{A} 1.5\n{B} 2.5\n",
        f"time stamp        wind speed   T\n{A}  3.0          1.5\n{B}  3.0          2.5\n",
        f'"time stamp" "T"\n"{A}" 1,5\n"{B}" 2,5\n',
        f"# time,T\n{A},1.5\n# battery changed\n{B},2.5\n",
        f"Site;;\nExported;{C};\n{C};;\n;;\ntime;G;T\n{A};7;1,5\n{B};8;2,5\n",
        f",Weather,Weather\ntime,G,T\n,W/m2,°C\n{A},7,1.5\n{B},8,2.5\n",
        f"Time;Outside;Sun\ntime;T;G\n{A};1.5;7\n{B};2.5;8\n",
        f'time,"G\n[W/m2]","T\n[°C]"\n{A},7,1.5\n{B},8,2.5\n',
        f'time,note,T\n{A},"pump\nchanged, twice",1.5\n{B},a 2" pipe,2.5\n',
        f",T\n{A},1.5\n{B},2.5\n",
        f"time,T,\n{A},1.5\n{B},2.5\n",
        f"time,T\n{A},1.5,\n{B},2.5,\n",
        f"time,T\n{A},1.5\n{B},2.5",
        f"time,T\n{A},1.5\n{B},2.5\n\x1a",
        f"time,T\r\r\n{A},1.5\r\r\n{B},2.5\r\r\n",
        f"time,T\n{A},1.5\n{B},2.5\nMean,2.0\n2 rows exported\n",
        f"time,T,G\n{A},1.5,7\n\ufefftime,G,wind,T\n{B},8,3,2.5\n",
        f"time,T,G\n{A},1.5,7\nLogger restarted\n\nTIME,G,T\n,W/m2,degC\n{B},8,2.5\n",
        f"export,time,T\n{C},{A},1.5\n{C},{B},2.5\n",
        f"time;T [°C]\n{A};1,5 °C\n{B};2,5°C\n",
    ],
)
def test_ordinary_ways_to_write_a_table(tmp_path, text):
    data = read(tmp_path, text)
    assert (stamps(data), values(data)) == (["2021-06-20T10:00:00", "2021-06-20T10:10:00"], [1.5, 2.5])
    assert data.problems == ()


def test_toa5(tmp_path):
    text = (
        '"TOA5","Roof","CR300","1","CR300.Std.10","CPU:roof.cr300","77","Min10"\n'
        '"TIMESTAMP","RECORD","AirT_Avg","Slr_Avg"\n"TS","RN","Deg C","W/m^2"\n"","","Avg","Avg"\n'
        f'"{A}:00",0,21.5,"NAN"\n"{B}:00",1,-7999,7999\n"{C}:00",2,22,640.5\n'
    )
    data = read(tmp_path, text, {"ambient_temperature": ("AirT_Avg", "degC"), "ghi": ("Slr_Avg", "W/m2")})
    assert (values(data), values(data, "ghi"), data.problems) == ([21.5, None, 22], [None, None, 640.5], ())


@pytest.mark.parametrize("column", ["Temp, °F (LGR S/N: 1, SEN S/N: 1)", "Temp, °F", "temp"])
def test_hobo(tmp_path, column):
    text = (
        '\ufeff"Plot Title: roof"\r\n'
        '"#","Date Time, GMT-05:00","Temp, °F (LGR S/N: 1, SEN S/N: 1)","Stopped (LGR S/N: 1)"\r\n'
        "1,03/25/21 11:00:00 PM,41.000\r\n2,03/26/21 12:00:00 AM,50.000\r\n3,03/26/21 12:00:00 PM,32.000,Logged\r\n"
    )
    data = read(tmp_path, text, {"ambient_temperature": (column, "degF")}, timezone=None)
    assert stamps(data) == ["2021-03-26T04:00:00", "2021-03-26T05:00:00", "2021-03-26T17:00:00"]
    assert values(data) == pytest.approx([5, 10, 0], abs=1e-6)


def test_resol_with_a_corrupt_line(tmp_path):
    text = (
        b"Datum\tSensor 1 [ \xb0C]\tSystemzeit\n05.07.2021 12:00\t88,8\t12:0\t\n"
        b"05.07.2021 12:01\t7\x93\x00\x00\x13\rS\t\x03\n05.07.2021 12:02\t888,8\t12:2\t\n"
        b"05.07.2021 12:03\t-88,8\t12:3\t\n05.07.2021 12:04\t-999,9\t12:4\t\n05.07.2021 12:05\t-9999\t12:5\t\n"
    )
    data = read(tmp_path, text, {"outlet_temperature": ("Sensor 1 [°C]", "degC")}, timezone="+01:00")
    assert stamps(data)[:2] == ["2021-07-05T11:00:00", "2021-07-05T11:02:00"]
    assert values(data, "outlet_temperature") == [88.8, None, None, None, None]
    assert len(data.problems) == 1
    assert "log.csv: line 3: corrupt" in data.problems[0]


def test_repeated_names_are_numbered(tmp_path):
    text = f"time,T,T\n{A},1,2\n"
    assert values(read(tmp_path, text, {"ambient_temperature": ("T#2", "degC")})) == [2]
    first = read(tmp_path, text)
    assert values(first) == [1]
    assert "'T#2'" in first.problems[0]


def test_without_a_header_columns_go_by_number(tmp_path):
    assert values(read(tmp_path, f"{A},1,2\n{B},3,4\n", {"ambient_temperature": ("column 3", "degC")})) == [
        2,
        4,
    ]


def test_settings_overrule_detection(tmp_path):
    text = "x|y|z\nДата|Час|Т\n171 21|10h00|1.500\n".encode("cp1251")
    settings = {"encoding": "cp1251", "separator": "|", "decimal": ".", "header_line": 2}
    settings |= {"time_column": ["Дата", "Час"], "time_format": "%j %y %Hh%M"}
    data = read(tmp_path, text, {"ambient_temperature": ("Т", "degC")}, **settings)
    assert (stamps(data), values(data)) == (["2021-06-20T10:00:00"], [1.5])


def long_file(*extra):
    rows = [f"2021-06-20 10:{minute:02d},{minute}.25,700.5" for minute in range(30)]
    return "\n".join(["time,T,G", *rows[:10], *extra, *rows[10:], ""])


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("2021-06-20 11:00,1", "not the 3 fields"),
        ("2021-06-20 11:00,1,2021-06-20 11:01,2,3", "not the 3 fields"),
        ('2021-06-20 11:00,"1,2', "stray quote"),
        ("2021-06-31 11:00,1,2", "no valid date"),
        ("2021-06-20 25:00,1,2", "no valid date"),
        (",1,2", "no valid date"),
        ("watchdog reset", "not the 3 fields"),
        ("1970-01-01 00:00,1,2", "many years off"),
        ("2000-01-01 00:00,1,2", "many years off"),
        ("2099-06-20 11:00,1,2", "many years off"),
        ("9999-12-31 23:59,1,2", "many years off"),
    ],
)
def test_a_corrupt_line_is_reported_and_the_rest_kept(tmp_path, line, said):
    data = read(tmp_path, long_file(line))
    assert values(data) == [minute + 0.25 for minute in range(30)]
    (problem,) = data.problems
    assert "log.csv: line 12" in problem
    assert said in problem


@pytest.mark.parametrize(
    ("days_ahead", "kept"), [((-2, -1, 0, 365), 3), ((-2, -1, 0, 1), 4), (range(-9, 40), 49)]
)
def test_a_stamp_in_the_future_is_left_out_if_the_file_leaps_to_it(tmp_path, days_ahead, kept):
    lines = (f"{date.today() + timedelta(days)} 12:00,1,2\n" for days in days_ahead)
    data = read(tmp_path, "".join([long_file("").splitlines(keepends=True)[0], *lines]))
    assert len(values(data)) == kept
    assert any("in the future" in problem for problem in data.problems) == (kept < len(days_ahead))


def test_a_short_and_a_long_line_do_not_cancel_out(tmp_path):
    data = read(tmp_path, long_file("2021-06-20 11:00,1", "2021-06-20 11:01,1,2,3"))
    assert len(data.rows) == 30
    assert "line 12, line 13" in data.problems[0]


def test_rows_that_often_end_early_are_kept_and_reported(tmp_path):
    data = read(tmp_path, long_file(*(f"2021-06-20 11:{m:02d},1" for m in range(20))), {"ghi": ("G", "W/m2")})
    assert values(data, "ghi") == [700.5] * 30 + [None] * 20
    assert "fewer fields" in data.problems[0]


def test_many_bad_lines_make_one_sentence(tmp_path):
    (problem,) = read(tmp_path, long_file(*["2021-13-45 11:00,1,2"] * 25)).problems
    assert "and 17 more" in problem


@pytest.mark.parametrize(
    "tail", ["2021-06-2", "2021-06-20 10:30,30", "2021-06-20 10:30,30.25,", "2021-06-20 10:30,30.25,7"]
)
def test_a_line_being_written_waits(tmp_path, tail):
    data = read(tmp_path, long_file() + tail, {"ghi": ("G", "W/m2")})
    assert values(data, "ghi") == [700.5] * 30
    assert "line 32: the last line is incomplete" in data.problems[0]


def test_a_short_but_whole_last_line_needs_no_line_end(tmp_path):
    data = read(tmp_path, long_file() + "2021-06-20 10:30,30.25,9.5", {"ghi": ("G", "W/m2")})
    assert (values(data, "ghi")[-1], data.problems) == (9.5, ())


def test_a_damaged_first_row_is_reported(tmp_path):
    data = read(tmp_path, f"time,T\n2021-06-2#,0.5\n{A},1.5\n{B},2.5\n")
    assert values(data) == [1.5, 2.5]
    assert "line 2" in data.problems[0]


def test_a_column_that_no_file_has_names_key_and_nearest(tmp_path):
    with pytest.raises(ConfigError, match=r"weather\.ghi\.column: .*'Globl'.*Did you mean 'Global'"):
        read(tmp_path, f"time,Global\n{A},1\n", {"ghi": ("Globl", "W/m2")})


def test_a_column_that_only_another_file_has_is_empty(tmp_path):
    sensors = {"ambient_temperature": ("T", "degC"), "ghi": ("G", "W/m2")}
    data = read(tmp_path, f"time,T\n{A},1\n", sensors, siblings=[f"time,G,T\n{B},1,2\n"])
    assert (values(data), values(data, "ghi")) == ([1], [None])


def test_a_header_that_gives_another_unit_is_reported(tmp_path):
    (problem,) = read(tmp_path, f"time,V [l/min]\n{A},30\n", {"volume_flow": ("V", "l/h")}).problems
    assert "arrays.a.sensors.volume_flow.unit is 'l/h', but the header says 'l/min'" in problem


def test_a_header_without_rows_is_no_error(tmp_path):
    data = read(tmp_path, "time,T\n")
    assert (data.error, len(data.rows)) == (None, 0)
