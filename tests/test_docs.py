"""The examples of README.md and docs/ do what they show.

A `console` block holds commands with their output, in which `...` matches anything. A `pycon` block is a doctest.
A block after `<!-- file: NAME -->` is written to that file. The blocks of a page share one folder.
"""

import doctest
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from markdown_it import MarkdownIt

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def matches(shown, printed):
    def pattern(line):
        return "(?:.*\n)?" if line.strip() == "..." else ".*".join(map(re.escape, line.rstrip().split("..."))) + "\n"

    expected = "".join(map(pattern, shown.rstrip().splitlines()))
    return bool(
        re.fullmatch(expected, "".join(f"{line.rstrip()}\n" for line in printed.rstrip().splitlines()), re.DOTALL)
    )


def commands(block):
    """Each `$ command`, which may go on after a backslash or within quotes, and the output under it."""
    for entry in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
        command = re.match(r"""(?:\\\n|"[^"]*"|'[^']*'|[^\n])*""", entry).group()
        yield command.replace("\\\n", ""), entry[len(command) + 1 :]


def printed_by(command, cli):
    program, *words = shlex.split(command, comments=True)
    if program == "hfcheck" and {"|", "<", ">", "&&", ";"}.isdisjoint(words):
        _, out, err = cli(*words)
        return out + err
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = {name: value for name, value in os.environ.items() if not name.startswith("PYTEST")} | {"PATH": path}
    return subprocess.run(
        command, shell=True, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    ).stdout


def mismatches(markdown, cli):
    """A description of each example that does not do what it shows."""
    names, marker = {}, None
    for token in MarkdownIt().parse(markdown):
        if token.type == "fence" and marker:
            Path(marker[1]).parent.mkdir(parents=True, exist_ok=True)
            Path(marker[1]).write_text(token.content, encoding="utf-8")
        elif token.info == "console":
            for command, shown in commands(token.content):
                if not matches(shown, printed := printed_by(command, cli)):
                    yield f"line {token.map[0] + 1}: $ {command}\n{shown}but it prints\n{printed}"
        elif token.info == "pycon":
            example, failures = doctest.DocTestParser().get_doctest(token.content, names, "", "", token.map[0]), []
            doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS).run(
                example, out=failures.append, clear_globs=False
            )
            names = example.globs
            yield from failures
        marker = re.fullmatch(r"<!-- file: (\S+) -->\s*", token.content)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_do_what_they_show(page, cli):
    if problems := list(mismatches(page.read_text(encoding="utf-8"), cli)):
        pytest.fail("\n".join(problems), pytrace=False)


def test_the_links_between_pages_lead_somewhere():
    links = [
        (page, child.attrs.get("href") or child.attrs["src"])
        for page in PAGES
        for token in MarkdownIt().enable("table").parse(page.read_text(encoding="utf-8"))
        for child in token.children or ()
        if child.type in ("link_open", "image")
    ]
    local = [(page, link.partition("#")[0]) for page, link in links if "://" not in link]
    assert local
    assert [(page.name, link) for page, link in local if not (page.parent / link).exists()] == []


@pytest.mark.parametrize(
    ("markdown", "count"),
    [
        ("```console\n$ hfcheck eval 1+1\n3\n$ hfcheck eval 12*12\n...\n1...4\n```", 1),
        ("<!-- file: a.txt -->\n```\nx\n```\n\n```console\n$ cat a.txt\nx\n$ cat a.txt\n```", 1),
        ("```pycon\n>>> x = 1\n```\n\n```pycon\n>>> x\n1\n>>> x\n2\n```", 1),
        ("```sh\nfalse\n```", 0),
    ],
)
def test_a_wrong_example_is_noticed(markdown, count, cli):
    assert len(list(mismatches(markdown, cli))) == count
