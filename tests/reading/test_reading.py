import datetime
import io

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import circwass as cw

DEGREES = [352.5, 15, 90]


def values(sample):
    return sample.to_unit(sample.angles).round(6).tolist()


def workbook(*sheets):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for k, table in enumerate(sheets):
        sheet = book.create_sheet(f"s{k}")
        for row in table:
            sheet.append(row)
    book.save(saved)
    return saved.getvalue()


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("bearing_deg\n352.5\n15\n90\n", {}),
        ("Dir (°)\r352,5\r15\r90", {}),
        ("Vogel;Richtung (°)\r\nMöwe 1;352,5\r\nMöwe 2;15\r\nMöwe 3;90\r\n".encode("cp1252"), {}),
        *(
            ("s\tθ\nA\t352.5°\nA\t15°\nA\t90°\n".encode(e), {})
            for e in ("utf-16", "utf-16-be", "utf-32", "utf-8-sig")
        ),
        ('site,windDeg\nA 1,"352,5"\nA 2,15\nA 3,"90,0"\n', {}),
        ("sep=|\nsite|degrees\nA|352.5\nB|15\nC|90\n", {}),
        ("\u22127.5\n15\n90\n", {"unit": "degrees"}),
        ("352,5\n15,0\n90,0\n", {"unit": "degrees", "decimal": ","}),
        ("# made by a script\n# angle_deg\n3.525e+02\n# a remark\n1.5e1\n90\n", {}),
        ('"deg"\n"1" 352.5\n"2" 15\n"3" 90\n', {}),
        ('"","deg"\n"1","352.5"\n"2","15"\n"3","90"\n', {}),
        ("id   dir\n 1 352.5\n 2  15\n 3  90\n", {"column": 2, "unit": "degrees"}),
        ("Survey 2024\n\nsite,dir\n,(deg)\nA,352.5\n,,\nB,15\nC,90\n", {}),
        ("77,MAST,5.0,36.1\nday,Dir deg,speed\n1,352.5,3\n2,15,4\n3,90\n", {"column": "DIR DEG"}),
        ("angle\n352°30'\n15°0'\n90°\n", {}),
        ("deg\n712.5\n15\n90\n", {"wrap": True}),
        (workbook([["Title"], [], [None, "deg"], [None, 352.5], [None, "15"], [None, 90]]), {}),
        (workbook([["notes"]], [["deg"], [352.5], [15], [90]]), {"sheet": "S1"}),
    ],
)
def test_the_same_degrees_however_they_are_saved(read, content, options):
    sample = read(content, **options)
    assert (sample.unit, values(sample)) == ("degrees", DEGREES)


@pytest.mark.parametrize(
    "content",
    [
        "at\n23:30\n24:00\n12:15:00\n",
        "at\n11:30 PM\n12:00\u202fAM\n12:15 p.m.\n",
        "at\n2025-03-01 23:30\n2025-03-02T00:00:00\n02/03/2025 12:15\n",
        "hour\n23.5\n0\n12.25\n",
        workbook(
            [["at"], [datetime.time(23, 30)], [datetime.timedelta(days=1)], [datetime.time(12, 15)]]
        ),
    ],
)
def test_times_of_day(read, content):
    sample = read(content)
    assert (sample.unit, values(sample)) == ("hours", [23.5, 0, 12.25])


def test_compass_points_and_radians(read):
    assert values(read("wind\nn\nNNE\nSouth-West\n")) == [0, 22.5, 225]
    assert "all values are within one turn" in read("x\n0.5\n6.1\n").source


def test_counts(read):
    sample = read("deg,n\n10,3\n20,0\n30,1\n", column="deg", weights="n")
    assert (sample.n, sample.weights.tolist()) == (4, [0.75, 0, 0.25])
    assert read('deg,n\n10,"1,200"\n20,3\n', weights="n", decimal=".").n == 1203


def test_dropped_rows_are_reported(read):
    with pytest.warns(cw.CircwassWarning, match="4 rows .* first on line 3"):
        sample = read("deg\n360\n0\n999.0\nNA\nCalm\n15\n", missing=[0, "999", "calm"])
    assert values(sample) == [0, 15]
    assert "4 rows dropped" in sample.source


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("deg\n0\n360\n15\n", {}, "both 0 and 360"),
        ("deg\n-99\n350\n15\n", {}, "negative value is a code"),
        ("deg\n1.5\n2\n", {"unit": "radians"}, "name says degrees"),
    ],
)
def test_suspicious_values_warn(read, content, options, message):
    with pytest.warns(cw.CircwassWarning, match=message):
        read(content, **options)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "no data"),
        ("deg\n", {}, "no data"),
        ("deg\nNA\n", {}, "only missing"),
        ("angle\n352.5\n15\n", {}, "--unit"),
        ("x\n1\n2\n6\n", {}, "--unit"),
        ("Temp (°C)\n20.5\n15\n", {}, "--unit"),
        ("deg\n10\n\n3O\n20\n", {}, 'line 4.*"3O"'),
        ("3O\n10\n20\n", {"unit": "degrees"}, 'line 1.*"3O"'),
        ("deg\nabout 5\n10\n20\n", {}, "line 2"),
        ("site,a\nA,oops\nB,10\nC,20\n", {"unit": "degrees"}, "line 2"),
        ("deg\n10\n999\n", {}, "line 3.*--missing 999"),
        ("deg\n10\ninf\n20\n", {}, "line 3"),
        ("at\n10:00\n25:00\n11:00\n", {}, "line 3"),
        ("at\n10:00\n11\n", {}, "line 3.*same kind"),
        ("at\n10:00\n11:00\n", {"unit": "degrees"}, "is in hours"),
        ("deg,n\n10,1\n20,2\n", {}, "--column.*1: deg; 2: n"),
        ("deg,n\n10,1\n20,2\n", {"column": "dir"}, 'no column "dir".*1: deg; 2: n'),
        ("a,a\n10,1\n20,2\n", {"column": "a"}, "several columns"),
        ("deg,n\n10,1\n20,-2\n", {"weights": "n"}, "line 3.*negative"),
        ('deg,n\n10,"1,200"\n20,3\n', {"weights": "n"}, "line 2.*--decimal"),
        ("352,5\n15,0\n", {"unit": "degrees"}, "--decimal"),
        ("s;deg\nA;1,5\nB;2.5\n", {}, "line 3.*mix"),
        ("s,deg\nA,10\nB,12,5\nC,30\n", {"column": "deg"}, "line 3 has 3 fields"),
        ("id deg v\n1 10 5\n2 6\n3 30 7\n", {"column": "deg"}, "line 3 has 2 fields"),
        ('deg,note\n10,"open\n20,x\n30,y\n', {}, "line 2.*not closed"),
        ("s,deg\nA,10\nB,20\nTotal,30\n", {}, "line 4.*summary"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", {}, "not a text file"),
        (b"PK\x03\x04 broken", {}, "not a readable xlsx"),
        (workbook([["deg"], [1]], [["deg"], [2]]), {}, "--sheet.*s0, s1"),
    ],
)
def test_errors_name_the_cause(read, content, options, message):
    with pytest.raises(ValueError, match=message):
        read(content, **options)


@pytest.mark.filterwarnings("ignore::circwass.CircwassWarning")
@settings(max_examples=400, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.lists(st.sampled_from(["1", "2.5", "deg", "N", "3:30", "NA", *',;\t\n\n\n "#°-'])).map(
        "".join
    )
)
def test_any_text_gives_a_sample_or_a_plain_error(read, text):
    try:
        assert read(text).n > 0
    except ValueError as error:
        assert type(error) is ValueError
        assert any(word in str(error) for word in ("line", "no data", "--"))


@pytest.mark.parametrize("position", [0, 2, 700])
@pytest.mark.parametrize(
    ("cell", "code"),
    [("99.9", 99.9), ("99.90", "99.9"), ("-999", -999), ("Off", "off"), ("n", "N"), ("9999", 9999)],
)
def test_a_code_among_the_weights_drops_its_row(read, cell, code, position):
    lines = ["10,1.5", "20,4.5"] * 500
    lines.insert(position, f"200,{cell}")
    with pytest.warns(cw.CircwassWarning, match=f"1 row with a missing.*line {position + 2}$"):
        sample = read("\n".join(["deg,speed", *lines]), column=1, weights=2, missing=code)
    assert values(sample) == [10, 20] * 500
    assert sample.weights.tolist() == pytest.approx([0.0005, 0.0015] * 500)
    assert "--missing also applies" in sample.source
