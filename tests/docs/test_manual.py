"""Every complete model in the manual is solved, and the pages that a reader follows step by step are followed."""

import contextlib
import io
import re
import shutil
import subprocess

import pytest

from pages import ROOT, anchors_of, blocks_of, links_of, outputs_agree

WALK_THROUGHS = ["README.md", "docs/tutorial.md", "docs/python.md", "docs/coming-from.md"]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md"), *ROOT.glob("examples/*.md")])


def is_complete_model(block):
    statements = set(re.findall(r"^ *(\w+) ", block.text, re.MULTILINE))
    is_solvable = {"data", "fit"} <= statements or ("require" in statements and "fit" not in statements)
    return block.language in ("", "fit", "text") and "param" in statements and is_solvable


MODELS = [block for page in PAGES for block in blocks_of(page) if is_complete_model(block)]


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    """The working directory looks like a checkout, whose script runs the program under test."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    (tmp_path / "scripts").mkdir()
    (tmp_path / "scripts/hullfit").symlink_to(shutil.which("hullfit"))
    monkeypatch.chdir(tmp_path)
    return tmp_path


def run(command, script=""):
    return subprocess.run(command, shell=True, input=script, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                          encoding="utf-8")


def assert_shows(block, shown, real):
    assert outputs_agree(shown, real), f"{block} shows\n{shown}\nbut the output is\n{real}"


@pytest.mark.parametrize("block", MODELS, ids=str)
def test_a_complete_model_has_a_solution(block, checkout):
    # A model that is not to be saved under a name quotes an example, or stands by itself.
    model = checkout / (block.file or "examples/quoted.fit")
    model.write_text(block.text, encoding="utf-8")
    solved = run(f"hullfit solve '{model}'")
    assert solved.returncode == 0, solved.stdout


def test_the_models_are_found():
    assert {"language.md", "stdlib.md", "tutorial.md"} <= {block.page.name for block in MODELS}


@pytest.mark.parametrize("page", WALK_THROUGHS)
def test_a_page_shows_real_output(page, checkout):
    """A console block holds commands and their output; an output block, that of the program before it."""
    names, printed, checked = {}, "", 0
    for block in blocks_of(ROOT / page):
        if block.file:
            (checkout / block.file).write_text(block.text, encoding="utf-8")
        elif block.language == "python":
            with contextlib.redirect_stdout(io.StringIO()) as stream:
                exec(compile(block.text, str(block), "exec"), names)
            printed = stream.getvalue()
        elif block.language == "gnuplot":
            printed = run("gnuplot", block.text).stdout
        elif block.language == "output":
            assert_shows(block, block.text, printed)
            checked += 1
        elif block.language == "console":
            for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block.text, re.MULTILINE):
                done = run(command)
                assert_shows(block, shown, done.stdout)
                assert done.returncode == (3 if "No solution" in shown else 0), done.stdout
                checked += 1
    assert checked > 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    for file, anchor in links_of(page):
        assert file.exists()
        assert not anchor or anchor in anchors_of(file), file


def test_the_readme_leads_to_every_page():
    assert set(ROOT.glob("docs/*.md")) <= {file for file, _ in links_of(ROOT / "README.md")}


@pytest.mark.parametrize("shown, real, agree", [
    ("a = 2.14(16)  limits [1.702, 2.611]", "a = 2.15(17) limits [1.71, 2.6]", True),
    ("a = 2.14(16)", "a = 2.19(16)", False),
    ("a = 2.14(16)", "a = 2.14(20)", False),
    ("a = 2.14(16)", "a = 2.14", False),
    ("limits [1.702, 2.611]", "limits [1.75, 2.611]", False),
    ("G in [6.673449, 6.673636]", "G in [6.6734, 6.673636]", False),
    ("extended 1.98608 times", "extended 2.1 times", False),
    ("hits 18 rows", "hits 17 rows", False),
    ("hits 18 rows", "misses 18 rows", False),
    ("one\n...\nfour", "one\ntwo\nthree\nfour", True),
    ("one\n...\nfour", "one\ntwo", False),
    ("one", "one\nWarning", False),
])
def test_only_small_changes_are_tolerated(shown, real, agree):
    assert outputs_agree(shown, real) == agree
