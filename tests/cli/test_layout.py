"""The libraries keep their order and their jobs. These tests read the sources."""
import re

import pytest

from conftest import ROOT, run

LIBS = ROOT / "libs"
# Comments and characters are matched too, so that a quotation mark inside one starts no string.
TOKEN = re.compile(r"""//[^\n]* | /\*.*?\*/ | '(?:\\.|[^'\\\n])'
                       | R"(?P<fence>\w*)\((?P<raw>.*?)\)(?P=fence)" | "(?P<string>(?:\\.|[^"\\\n])*)" """,
                   re.VERBOSE | re.DOTALL)


def cmake_text(folder):
    return re.sub(r"#.*", "", (folder / "CMakeLists.txt").read_text(encoding="utf-8"))


LIBRARIES = re.search(r"set\(MLDPM_LIBRARIES\s([^)]*)\)", cmake_text(LIBS))[1].split()


def sources(folder):
    return sorted(path for path in folder.rglob("*") if path.suffix in (".cpp", ".h", ".inc"))


def included(library):
    """The other libraries whose headers this one includes."""
    text = "\n".join(path.read_text(encoding="utf-8") for path in sources(LIBS / library))
    folders = re.findall(r'^\s*#\s*include\s*["<](?:\.\./)*(\w+)/', text, re.MULTILINE)
    return set(folders) & set(LIBRARIES) - {library}


def linked(library):
    """The other libraries that this one's CMakeLists.txt names. A name before a bracket is a function's."""
    return set(re.findall(r"\bmldpm_(\w+)\b(?!\s*\()", cmake_text(LIBS / library))) - {library}


def string_literals(path):
    """Each string of a C++ file, with its line's number."""
    text = path.read_text(encoding="utf-8")
    for token in TOKEN.finditer(text):
        if string := token["string"] or token["raw"]:
            yield text.count("\n", 0, token.start()) + 1, string


def kinds_of_test():
    text = run("gen", "--print-case").stdout.decode()
    [entry] = [entry for entry in text.split("\n[test]\n")[1].split("\n\n") if "\n# kind = " in entry]
    choices = re.search(r"One of ([^.]*)\.", entry.replace("\n## ", " "))[1]
    return re.split(r", | or ", choices)


def test_every_library_is_listed():
    assert sorted(LIBRARIES) == sorted(path.name for path in LIBS.iterdir() if sources(path))


@pytest.mark.parametrize("library", LIBRARIES)
def test_a_library_links_exactly_those_that_it_includes(library):
    assert linked(library) == included(library)


@pytest.mark.parametrize("library", LIBRARIES)
def test_a_library_uses_only_those_before_it(library):
    assert linked(library) | included(library) <= set(LIBRARIES[:LIBRARIES.index(library)])


def test_mechanics_and_flow_do_not_include_each_other():
    assert "flow" not in included("mechanics")
    assert "mechanics" not in included("flow")


def test_only_the_laboratory_knows_a_kind_of_test_by_name():
    """A string that is a kind's name counts. One that uses the word, as in "pure tension", does not."""
    kinds = kinds_of_test()
    assert "direct-shear" in kinds
    places = [f'{path.relative_to(ROOT)}:{line}: "{string}"'
              for path in sources(LIBS) + sources(ROOT / "tools") if LIBS / "laboratory" not in path.parents
              for line, string in string_literals(path) if string in kinds]
    assert not places, "\n".join(places)
