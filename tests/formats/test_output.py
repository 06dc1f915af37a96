"""Nothing of the user's is lost by writing."""

import csv
import io
import os

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fjspt import InputError
from fjspt.files import check_output, write_atomically
from fjspt.formats.csv_text import csv_cell, csv_text


def test_paths_that_are_refused(tmp_path):
    shop = tmp_path / "shop.json"
    shop.write_text("mine")
    (tmp_path / "link.json").symlink_to(shop)
    for name, message in {
        "shop.json": "input file",
        "link.json": "input file",
        "no/plan.json": "no folder",
        ".": "is a folder",
        "plan.doc": r"one of \.json",
        "x" * 300 + ".json": "too long",
    }.items():
        with pytest.raises(InputError, match=message):
            check_output(tmp_path / name, inputs=[None, shop], suffixes=[".json"])
    check_output(tmp_path / "plan.JSON", inputs=[shop], suffixes=[".json"])
    assert sorted(os.listdir(tmp_path)) == ["link.json", "shop.json"]


def test_a_failed_write_keeps_the_old_file(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    (tmp_path / "plan").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        write_atomically(tmp_path / "plan", "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_link_and_permissions_survive(tmp_path):
    (tmp_path / "plan").touch(0o600)
    (tmp_path / "link").symlink_to("plan")
    write_atomically(tmp_path / "link", "new")
    assert ((tmp_path / "plan").read_text(), (tmp_path / "plan").stat().st_mode & 0o777) == ("new", 0o600)


@given(st.lists(st.text("=+-@'\" ,\t\r\na1"), min_size=1))
def test_csv_text_is_inert_and_reversible(texts):
    (cells,) = csv.reader(io.StringIO(csv_text([texts]), newline=""))
    assert not any(cell.lstrip(" ").startswith(tuple("=+-@\t\r")) for cell in cells)
    assert list(map(csv_cell, cells)) == texts
