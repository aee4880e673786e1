"""The docs' snippets, links, function names and messages are true.

A block marked `python` is run, after the earlier ones on its page. A block in another language,
or marked `py`, must be an excerpt of an example or of a file that the tests run.
"""

import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SUFFIXES = {
    "c": ".c",
    "cmake": ".txt",
    "cpp": ".cpp",
    "fortran": ".f90",
    "julia": ".jl",
    "py": ".py",
    "rust": ".rs",
}


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.S | re.M)


def contents(suffix, *folders):
    return "".join(p.read_text() for f in folders for p in (ROOT / f).rglob("*" + suffix))


def is_excerpt(block, text):
    """Code may be left out at a blank line."""
    words = " ".join(text.split())
    return all(" ".join(part.split()) in words for part in block.split("\n\n"))


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.name)
def test_python_snippets_run(page, tmp_path):
    subprocess.run(
        [sys.executable, "-c", "".join(blocks(page, "python"))], cwd=tmp_path, check=True
    )


@pytest.mark.parametrize("language", SUFFIXES)
def test_other_snippets_are_excerpts(language):
    tested = contents(SUFFIXES[language], "docs/examples", "tests")
    quoted = [block for page in PAGES for block in blocks(page, language)]
    assert [block for block in quoted if not is_excerpt(block, tested)] == []


def test_the_compile_commands_are_those_that_the_tests_run():
    commands = blocks(ROOT / "docs/languages.md", "sh")
    assert commands
    assert all(is_excerpt(command, contents(".sh", "tests/install")) for command in commands)


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\(([^):#]+)(?:#[^)]*)?\)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_c_reference_has_every_function_and_status():
    header = (ROOT / "include/midbf.h").read_text()
    named = set(re.findall(r"`(\w+)`", (ROOT / "docs/c-reference.md").read_text()))
    declared = re.findall(r"^MIDBF_API[^(]*?(\w+)\(", header, re.M)
    assert {*declared, *re.findall(r"MIDBF_ERROR_\w+", header)} - named == set()
    assert [name for name in named if name.lower().startswith("midbf") and name not in header] == []


def test_troubleshooting_quotes_real_messages():
    sources = "".join(contents(suffix, "src", "capi") for suffix in (".?pp", ".py", ".rs"))
    joined = re.sub(r'"\s*\n\s*f?"', "", sources)
    cells = re.findall(r"^\| (`.*?) \|", (ROOT / "docs/troubleshooting.md").read_text(), re.M)
    quotes = re.findall(r"`(.*?)`", "".join(cells))
    assert len(quotes) > 20
    assert [quote for quote in quotes if quote not in joined] == []
