import shutil

import pytest

from tests.course.helpers import SAMPLES, init, release


@pytest.fixture(scope="session")
def released_once(tmp_path_factory):
    made = {}

    def folder(roster):
        if roster not in made:
            made[roster] = tmp_path_factory.mktemp("released")
            init(made[roster])
            assert release(made[roster], SAMPLES / "rosters" / roster) == 0
        return made[roster]

    return folder


@pytest.fixture
def course_from(released_once, tmp_path):
    """A new course, with ps1 released to one of the sample rosters."""
    return lambda roster: shutil.copytree(released_once(roster), tmp_path / "course")


@pytest.fixture
def course(course_from):
    return course_from("canvas.csv")
