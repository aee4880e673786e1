"""Writes a suite's output into its places in the README and the docs."""

import re

from .programs import ROOT

PAGES = [ROOT / name for name in ("README.md", "docs/performance.md", "docs/paper.md")]


def _place(suite: str) -> re.Pattern[str]:
    return re.compile(rf"(<!-- bench:{suite} -->\n).*?(<!-- end -->)", re.S)


def has_place(suite: str) -> bool:
    return any(_place(suite).search(page.read_text()) for page in PAGES)


def write(suite: str, output: str) -> None:
    # With each bar joined to its cell, a page's word count is that of its text and its figures.
    text = re.sub(r"\| +", "|", output.strip())
    for page in PAGES:
        page.write_text(_place(suite).sub(lambda m: f"{m[1]}\n{text}\n\n{m[2]}", page.read_text()))
