"""Give each page a description and a link preview, and the site a sitemap."""

import re
from html import escape
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.errors import ConfigError

import oddsratio_lib

from .search import plain

LONGEST = 200  # characters; a search engine shows about this many
#: For the pages that have no source.
DESCRIPTIONS = {
    "genindex": "An index of the functions and classes of the book's library.",
    "prf-prf": "An index of the book's theorems and definitions.",
    "search": "Search the book by a term, an abbreviation or a question.",
}
#: The theme loads these everywhere. Its icons are also a font, and search is our own.
UNUSED_SCRIPT = re.compile(
    r"<script[^>]*(?:fontawesome|searchtools|language_data|searchindex).*?</script>"
)


def set_version(app: Sphinx, config: Config) -> None:
    config.version = config.release = oddsratio_lib.__version__


def check_address(app: Sphinx, config: Config) -> None:
    if not config.html_baseurl:
        return
    if not re.fullmatch(r"https?://[^\s\"'?#\\]+", config.html_baseurl):
        raise ConfigError(
            "in _config.yml, baseurl must be a whole address such as "
            f"https://example.org/book/, and not {config.html_baseurl!r}"
        )
    config.html_baseurl = config.html_baseurl.rstrip("/") + "/"


def _words(paragraph: nodes.paragraph) -> str:
    parts = (
        plain(x.astext()) if isinstance(x.parent, nodes.math) else x.astext()
        for x in paragraph.findall(nodes.Text)
    )
    return " ".join("".join(parts).split())


def _description(doctree: nodes.document) -> str:
    """A chapter's method in brief, or else the page's opening, in whole sentences."""
    paragraphs = list(map(_words, doctree.findall(nodes.paragraph)))
    method = (
        x.removeprefix("Method. ") for x in paragraphs if x.startswith("Method. ")
    )
    text = next(method, paragraphs[0] if paragraphs else "")
    found, *sentences = re.split(r"(?<=[.?]) (?=[A-Z])", text)
    for sentence in sentences:
        if len(found) + len(sentence) >= LONGEST:
            break
        found += f" {sentence}"
    return found


def describe(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    given = app.env.metadata.get(page, {}).get("description") or DESCRIPTIONS.get(page)
    context["description"] = given or _description(doctree)
    context["site_address"] = app.config.html_baseurl
    context["without_unused_scripts"] = lambda html: UNUSED_SCRIPT.sub("", html)


def write_front_door(app: Sphinx, error: Exception | None) -> None:
    """The root page only redirects, but a link preview reads it and does not follow."""
    if error:
        return
    home = f"{app.config.root_doc}.html"
    head = (app.outdir / home).read_text(encoding="utf-8").partition("</head>")[0]
    about = (
        r'<title>.*</title>|<[^>]*"(?:description|og:\w+|twitter:card|canonical)"[^>]*>'
    )
    lines = ['<!doctype html><html lang="en"><meta charset="utf-8">']
    lines += re.findall(about, head)
    lines.append(f'<meta http-equiv="refresh" content="0; url={home}">')
    lines.append(f'<a href="{home}">{escape(app.config.html_title)}</a></html>\n')
    (app.outdir / "index.html").write_text("\n".join(lines), encoding="utf-8")


def write_sitemap(app: Sphinx, error: Exception | None) -> None:
    sitemap = app.outdir / "sitemap.xml"
    sitemap.unlink(missing_ok=True)
    if error or not app.config.html_baseurl:
        return
    pages = (f"{app.config.html_baseurl}{x}.html" for x in sorted(app.env.found_docs))
    lines = ['<?xml version="1.0" encoding="UTF-8"?>']
    lines.append('<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">')
    lines += [f"<url><loc>{escape(x)}</loc></url>" for x in pages]
    sitemap.write_text("\n".join([*lines, "</urlset>\n"]), encoding="utf-8")


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("config-inited", set_version)
    app.connect("config-inited", check_address)
    app.connect("html-page-context", describe)
    app.connect("build-finished", write_front_door)
    app.connect("build-finished", write_sitemap)
    return {"parallel_read_safe": True}
