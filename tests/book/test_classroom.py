"""Every chapter takes a student's own values, and answers back to their exercises."""

import json
from pathlib import Path

import classroom
import pytest

from circwass._book.chapter import Chapter, chapter_names

CHAPTERS = chapter_names(classroom.ROOT)
OTHER_VALUES = json.loads(Path(__file__).with_name("other_values.json").read_text("utf-8"))


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_chapter_names_its_values_and_orders_its_exercises(name):
    assert classroom.faults_of_form(name) == []
    assert classroom.described(name).keys() <= OTHER_VALUES[name].keys()
    defaults = Chapter(classroom.ROOT, name).defaults
    assert all(value != defaults[key] for key, value in OTHER_VALUES[name].items())


@pytest.mark.site
@pytest.mark.parametrize("name", CHAPTERS)
def test_a_chapter_runs_with_other_values_and_its_checks_tell_right_from_wrong(name, tmp_path):
    assert classroom.faults_of_run(name, tmp_path, OTHER_VALUES[name]) == []
