import shutil

import pytest

from derivations.notes.building import write_notes
from derivations.notes.composing import Composer
from derivations.notes.course_file import course_for, read_course
from derivations.notes.library import Library


@pytest.fixture(scope="session")
def whole_course(tmp_path_factory):
    """The complete course, proved and written once: the notes and their folder."""
    folder = tmp_path_factory.mktemp("course")
    return write_notes(course_for([]), folder), folder


@pytest.fixture
def course_file(tmp_path):
    def write(body, title="A course"):
        path = tmp_path / "course.toml"
        path.write_text(f"version = 1\ntitle = '''{title}'''\n{body}", encoding="utf-8")
        return path

    return write


@pytest.fixture
def composed(course_file):
    """The document of a course file, without the proofs."""

    def compose(body, title="A course"):
        course = read_course(course_file(body, title))
        return Composer(course, Library(course.derivations)).document()

    return compose


@pytest.fixture
def tex():
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not installed (texlive-latex-recommended on Debian)")
