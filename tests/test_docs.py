import re
import runpy
from pathlib import Path

import optimize
from optimize.cli import app
from studies.schema import SearchSettings, StudyFile

ROOT = Path(__file__).parent.parent


def text(name):
    return (ROOT / name).read_text(encoding="utf-8")


def test_the_model_reference_is_up_to_date():
    assert text("docs/models.md") == runpy.run_path(str(ROOT / "docs" / "generate.py"))["page"](), (
        "run docs/generate.py"
    )


def test_the_public_surface_is_named_in_the_docs():
    for page, names in (
        ("study-file", [*StudyFile.model_fields, *SearchSettings.model_fields]),
        ("commands", [command.callback.__name__ for command in app.registered_commands]),
        ("python", optimize.__all__),
    ):
        assert [name for name in names if not re.search(rf"`\[?{name}\b", text(f"docs/{page}.md"))] == []


def test_links_lead_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        for target in re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
