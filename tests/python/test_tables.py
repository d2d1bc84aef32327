"""Every form of a table gives what the same cells give in a file."""

import zipfile

import numpy as np
import pandas as pd
import pytest

import hullfit

X, Y = [0, 1, 2], [1.1, 2.9, 5.2]
GAPPED_X = [0, 1, 2, 3]


@pytest.fixture(scope="module")
def from_file(line, tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "line.csv"
    path.write_text("x,y\n0,1.1\n1,2.9\n2,5.2\n")
    return repr(line.solve(d=str(path)).clusters[0].parameters)


COMPLETE = {
    "lists": {"x": X, "y": Y},
    "strided": {"x": np.arange(2, -1, -1)[::-1], "y": np.repeat(Y, 2)[::2]},
    "single precision": {"x": np.uint8(X), "y": np.float32(Y)},
    "big-endian": {"x": np.array(X, ">i4"), "y": np.array(Y, ">f8")},
    "texts": {"x": [b"0", b"1", b"2"], "y": ["1.1", "2.9", "5.2"]},
    "records": np.rec.fromarrays([X, Y], names="x,y"),
    "frame": pd.DataFrame({"x": X, "y": Y, "when": pd.date_range("2020", periods=3), "z": [1j, 2j, 3j], 7: None}),
    "index": pd.DataFrame({"x": X, "y": Y}).set_index("x"),
    "categories": pd.DataFrame({"x": pd.Categorical(X), "y": Y}),
}
GAPPED = {
    "nan": {"x": GAPPED_X, "y": Y + [np.nan]},
    "none": {"x": GAPPED_X, "y": Y + [None]},
    "masked": {"x": GAPPED_X, "y": np.ma.masked_equal(Y + [99], 99)},
    "masked records": np.ma.array(list(zip(GAPPED_X, Y + [99])), dtype=[("x", int), ("y", float)],
                                  mask=[(0, 0)] * 3 + [(0, 1)]),
    "nullable": pd.DataFrame({"x": pd.array(X + [None], dtype="Int64"), "y": Y + [99]}),
}


@pytest.mark.parametrize("form", COMPLETE)
def test_forms_of_a_table(line, from_file, form):
    assert repr(line.solve(d=COMPLETE[form]).clusters[0].parameters) == from_file


@pytest.mark.parametrize("form", GAPPED)
def test_a_row_with_a_missing_value_is_left_out_with_a_warning(line, from_file, form):
    result = line.solve(d=GAPPED[form])
    assert repr(result.clusters[0].parameters) == from_file
    assert "rows_skipped" in [warning.code for warning in result.warnings]


def test_a_plain_array_has_columns_by_position(line, from_file):
    model = hullfit.compile(line.source.replace("x = x; y = y", "x = $1; y = $2"))
    assert repr(model.solve(np.column_stack([X, Y])).clusters[0].parameters) == from_file


def test_a_workbook(line, from_file, tmp_path):
    cells = [["<table:table-cell office:value-type='string'><text:p>%s</text:p></table:table-cell>" % n for n in "xy"]]
    cells += [[f"<table:table-cell office:value-type='float' office:value='{v}'/>" for v in row] for row in zip(X, Y)]
    rows = "".join(f"<table:table-row>{''.join(row)}</table:table-row>" for row in cells)
    spaces = " ".join(f"xmlns:{name}='urn:oasis:names:tc:opendocument:xmlns:{name}:1.0'"
                      for name in ("office", "table", "text"))
    with zipfile.ZipFile(tmp_path / "line.ods", "w") as workbook:
        workbook.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        workbook.writestr("content.xml", f"<office:document-content {spaces}><office:body><office:spreadsheet>"
                          f"<table:table table:name='Run'>{rows}</table:table>"
                          "</office:spreadsheet></office:body></office:document-content>")
    assert repr(line.solve(d=tmp_path / "line.ods").clusters[0].parameters) == from_file


def test_labels_conditions_and_single_values():
    model = hullfit.compile("""
        param m in [0, 10]
        data effort from "none" { v = v within bar; label name; where good = 1 }
        fit effort: v = m with quorum 2
    """)
    result = model.solve({"v": [1, 5, 1.5, 9], "bar": 0.5, "name": ["α", "b", "c", "d"], "good": [True, False, 1, 1]})
    assert result["m"].hull == pytest.approx((1, 1.5))
    assert result.data["effort"].labels == ["α", "c", "d"]
    assert result.clusters[0].outliers == {"effort": [4]}


def test_a_large_integer_is_not_rounded():
    model = hullfit.compile('param m in [0, 1e17]\ndata d from "none" { v = $1 within 0 }\nfit d: v = m')
    lo, hi = model.solve(np.array([2**53 + 1]))["m"].hull
    assert lo <= 2**53 + 1 <= hi


@pytest.mark.parametrize("bad, error, message", [
    ({"x": X, "y": Y[:2]}, hullfit.InputError, "'y' has 2 values, but 'x' has 3"),
    ({"x": X, "volts": Y}, hullfit.InputError, "no column 'y'"),
    ({"x": X, "y": [Y, Y]}, hullfit.InputError, r"'y' has the shape \(2, 3\)"),
    ({"x": X, "y": [1, np.inf, 3]}, hullfit.InputError, "inf"),
    ({"x": X, "y": [1, 2j, 3]}, hullfit.InputError, "1\\+0j"),
    ({"x": ["1", "two", "3"], "y": Y}, hullfit.InputError, "two"),
    ({"x": [], "y": []}, hullfit.InputError, "empty"),
    ({}, hullfit.InputError, "empty"),
    ("absent.csv", hullfit.InputError, "absent.csv"),
    ([X, Y], TypeError, "not this list"),
    (pd.Series(Y), TypeError, "not this Series"),
])
def test_bad_tables_are_refused(line, bad, error, message):
    with pytest.raises(error, match=message):
        line.solve(d=bad)
