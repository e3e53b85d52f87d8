"""The layout is what the manual says it is."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PUBLIC_HEADERS = {
    f"sonclust/{header.name}": header.parents[2].name
    for header in ROOT.glob("*/include/sonclust/*.hpp")
}
MAY_USE = {
    "base": set(),
    "socp": {"base"},
    "solver": {"base", "socp"},
    "certify": {"base"},
    "sonclust": {"base", "socp", "solver", "certify"},
    "table": {"base", "sonclust"},
    "report": {"base", "sonclust"},
}


def includes(folder, opening):
    """What the sources in a folder include, with that opening bracket or quotation mark."""
    sources = [
        path for path in (ROOT / folder).rglob("*") if path.suffix in (".cpp", ".hpp", ".inc")
    ]
    text = "\n".join(source.read_text(encoding="utf-8") for source in sources)
    return set(re.findall(rf'^#include {opening}(.*?)[">]', text, re.MULTILINE))


def test_the_umbrella_header_includes_every_other():
    umbrella = (ROOT / "sonclust/include/sonclust/sonclust.hpp").read_text()
    assert {*re.findall("<(sonclust/.*)>", umbrella), "sonclust/sonclust.hpp"} == {*PUBLIC_HEADERS}


@pytest.mark.parametrize("part", MAY_USE)
def test_a_part_uses_only_those_below_it(part):
    used = {name.split("/")[0] for name in includes(part, '"') if "/" in name}
    used |= {PUBLIC_HEADERS[name] for name in includes(part, "<") & PUBLIC_HEADERS.keys()}
    assert used - {part} <= MAY_USE[part]


@pytest.mark.parametrize(
    "folder", ["cli", "python", "examples", *(f"{p}/include" for p in MAY_USE)]
)
def test_front_ends_and_public_headers_use_only_public_headers(folder):
    assert not {name.split("/")[0] for name in includes(folder, '"')} & MAY_USE.keys()
