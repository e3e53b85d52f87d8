"""The layout is what the manual says it is: no folder includes one above it."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]

# From the top down. Folders on one line are side by side, and do not use each other.
LAYERS = [
    ["cli", "python", "capi"],
    ["output"],
    ["table", "report", "sonclust/theory"],
    ["sonclust/api"],
    ["sonclust/path"],
    ["sonclust/search"],
    ["sonclust/proof"],
    ["sonclust/stages"],
    ["sonclust/methods"],
    ["sonclust/line", "sonclust/linear"],
    ["sonclust/model"],
    ["sonclust/kernels"],
    ["sonclust/graph"],
    ["solver", "certify"],
    ["socp"],
    ["base"],
]
DEPTH = {folder: depth for depth, layer in enumerate(LAYERS) for folder in layer}
UMBRELLA = ROOT / "sonclust/include/sonclust/sonclust.hpp"
# The headers that lie outside those folders, each with the lowest folder that may include it.
OWNERS = {
    "theory.hpp": "sonclust/theory",
    "export_program.hpp": "sonclust/api",
    "description.hpp": "sonclust/api",
    "fit.hpp": "sonclust/api",
    "predictor.hpp": "sonclust/api",
    "path.hpp": "sonclust/api",
    "cluster.hpp": "sonclust/methods",
    "names.hpp": "sonclust/methods",
    "generate.hpp": "sonclust/model",
    "make_model.hpp": "sonclust/model",
    "data.hpp": "sonclust/model",
    "tuning.hpp": "sonclust/graph",
}
INSTALLED = {
    header.relative_to(folder).as_posix(): header
    for folder in ROOT.glob("*/include")
    for header in [*folder.rglob("*.hpp"), *folder.rglob("*.h")]
}


def sources(folder):
    found = [path for path in (ROOT / folder).rglob("*") if path.suffix in (".cpp", ".hpp", ".inc")]
    return [path for path in found if path != UMBRELLA]


def included_by(source):
    """The project's own files that a source includes, in brackets or in quotation marks."""
    pattern = r'^\s*#\s*include\s*(?:<(sonclust/.*?)>|"(.*?)")'
    for installed, quoted in re.findall(pattern, source.read_text(encoding="utf-8"), re.MULTILINE):
        places = [INSTALLED[installed]] if installed else [source.parent / quoted, ROOT / quoted]
        yield next(place.resolve() for place in places if place.is_file())


def owner(path):
    folders = [folder for folder in DEPTH if path.is_relative_to(ROOT / folder)]
    return folders[0] if folders else OWNERS[path.name]


def test_the_umbrella_header_includes_every_other():
    assert {*included_by(UMBRELLA), UMBRELLA} == {
        header for header in INSTALLED.values() if header.suffix == ".hpp"
    }


def test_no_private_header_is_installed():
    """So a front end, which uses only installed headers, cannot reach into the library."""
    assert not [name for name, path in INSTALLED.items() if "detail" in name + path.read_text()]


@pytest.mark.parametrize("part", sorted({folder.split("/")[0] for folder in DEPTH}))
def test_a_folder_includes_only_those_below_it(part):
    assert not [
        (source.relative_to(ROOT), header.relative_to(ROOT))
        for source in sources(part)
        for header in included_by(source)
        if owner(header) != owner(source) and DEPTH[owner(header)] <= DEPTH[owner(source)]
    ]


def test_the_checker_needs_only_base():
    used = {owner(header) for source in sources("certify") for header in included_by(source)}
    assert used == {"certify", "base"}


@pytest.mark.parametrize("folder", ["cli", "python", "capi", "examples"])
def test_front_ends_use_only_installed_headers(folder):
    used = {header for source in sources(folder) for header in included_by(source)}
    assert {header for header in used if not header.is_relative_to(ROOT / folder)} <= {
        *INSTALLED.values()
    }


def test_installed_headers_include_only_each_other():
    used = {other for header in INSTALLED.values() for other in included_by(header)}
    assert used <= {*INSTALLED.values()}
