"""For MkDocs: the README as the home page, the recorded lesson, and formulas as MathML."""

import html
import re
from pathlib import Path
from typing import Any

from latex2mathml.converter import convert
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

from solver.support.progress import silent
from viewer.components.recording import lesson_page, opening, page_of
from viewer.state.examples import example_settings

ROOT = Path(__file__).parents[1]

_LIVE_TETRAHEDRON = """<iframe src="recordings/tetrahedron.html#projector=true" loading="lazy"
title="A recording of four points that become a tetrahedron"
style="width: 100%; height: 39rem; border: 0"></iframe>

Press **Play** above, and drag to turn the sphere. The [whole lesson](recordings/lesson.html) runs
in your browser too, with nothing to install."""


def on_files(files: Files, config: MkDocsConfig) -> Files:
    readme = (ROOT / "README.md").read_text("utf-8").replace("](docs/", "](")
    readme, replaced = re.subn(r"!\[.*\]\(assets/dashboard.png\)", _LIVE_TETRAHEDRON, readme)
    if replaced != 1:
        raise ValueError(
            "The README needs the dashboard's picture, whose place the recording takes."
        )
    pages = {
        "index.md": readme,
        "recordings/lesson.html": lesson_page(silent),
        "recordings/tetrahedron.html": page_of(opening(example_settings("tetrahedron")), silent),
    }
    for name, content in pages.items():
        files.append(File.generated(config, name, content=content))
    for picture in (*ROOT.glob("assets/*.png"), *ROOT.glob("assets/*.gif")):
        files.append(File.generated(config, f"assets/{picture.name}", abs_src_path=str(picture)))
    return files


def on_page_markdown(markdown: str, **_: Any) -> str:
    return markdown.replace("](../assets/", "](assets/").replace("](../README.md", "](index.md")


def on_page_content(content: str, **_: Any) -> str:
    def as_mathml(found: re.Match[str]) -> str:
        display = "block" if found["tag"] == "div" else "inline"
        return convert(html.unescape(found["latex"]), display=display)

    formula = r'<(?P<tag>div|span) class="arithmatex">\\[(\[](?P<latex>.*?)\\[)\]]</(?P=tag)>'
    return re.sub(formula, as_mathml, content, flags=re.S)
