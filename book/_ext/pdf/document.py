"""Join the built site's pages into one HTML document that suits paper."""

import json
from collections.abc import Iterator
from datetime import date
from html import escape
from pathlib import Path
from urllib.parse import urldefrag, urljoin

from bs4 import BeautifulSoup, Tag

UNPRINTED_PAGES = ("calculator.html",)
ANSWERS = "answers.html"  # a page of the PDF alone
UNPRINTED = (
    ".headerlink, .pdf-offer, .toctree-wrapper, script, section[id^=results-in-]"
)


def _read(path: Path) -> BeautifulSoup:
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")


def _contents(first: BeautifulSoup) -> Iterator[tuple[str, str]]:
    """The menu's entries as (title, page); a part's caption has no page."""
    for entry in first.select("nav.bd-links :is(.caption-text, li > a)"):
        page = str(entry.get("href", "")).replace("#", "intro.html")
        if page not in UNPRINTED_PAGES:
            yield entry.get_text().strip(), page


def _anchor(page: str, fragment: str = "") -> str:
    return f"{Path(page).stem}--{fragment}"


def _drop_folded_code(article: Tag) -> None:
    """Leave out what the site folds, but for the set-up, which defines names."""
    for cell in article.select(".tag_hide-cell, .tag_hide-input"):
        if "tag_hide-input" in cell["class"]:
            kept = cell.select(".cell_output")
        else:
            kept = cell.select(".cell_input") if "Set-up" in cell.summary.text else []
        if kept:
            cell.clear()
            cell.extend(kept)
        else:
            cell.decompose()


def _move_answers_to_the_end(article: Tag) -> None:
    """Paper has no folds, so a quick check is numbered and its answer comes later."""
    answers = []
    for box in article.select(".admonition.dropdown"):
        title, *answer = box.find_all(recursive=False)
        if words := title.find(string=lambda text: text.startswith("Quick check")):
            name = f"Quick check {len(answers) + 1}"
            words.replace_with(words.replace("Quick check", name))
            answer[0].insert(0, BeautifulSoup(f"<b>{name}.</b> ", "html.parser"))
            answers.append("".join(str(part.extract()) for part in answer))
    if answers:
        section = f"<h2>Answers to the quick checks</h2>{''.join(answers)}"
        article.section.append(BeautifulSoup(section, "html.parser"))


def _move_solutions_to_the_end(article: Tag) -> None:
    if solutions := [str(x.extract()) for x in article.select(".solution")]:
        section = f"<h2>Solutions to the exercises</h2>{''.join(solutions)}"
        article.section.append(BeautifulSoup(section, "html.parser"))


def _take_answers(article: Tag) -> str:
    """Remove the answers to a chapter's problems, and give them under their numbers."""
    found = []
    for question in article.select(".question"):
        title = question.find_parent(class_="problem").strong.text
        answer = question.select_one(".answer").extract()
        answer.summary.decompose()
        name = f"{title.split()[1]} {question.strong.text}"
        found.append(f"<dt>{name}</dt><dd>{answer.decode_contents()}</dd>")
    if not found:
        return ""
    return f"<h2>{escape(article.h1.text)}</h2><dl>{''.join(found)}</dl>"


def _answers_page(articles: list[Tag], title: str) -> str:
    answers = "".join(map(_take_answers, articles))
    return f"""<article class="bd-article book-answers" id="{_anchor(ANSWERS)}"
        style="page: p{_anchor(ANSWERS)}"><h1>{title}</h1>{answers}</article>"""


def _title_page(first: BeautifulSoup, title: str) -> str:
    author = escape(first.select_one(".component-author").text.strip())
    version = first.select_one("meta[name='docsearch:version']")["content"]
    today = date.today()
    return f"""<div class="book-title"><p>{title}</p><p>{author}</p>
        <p>Version {version}, printed on {today.day} {today:%B %Y}</p></div>"""


def _article(folder: Path, page: str) -> Tag:
    """A page's text, with its links and images made to work within one document."""
    article = _read(folder / page).select_one("article.bd-article")
    for extra in article.select(UNPRINTED):
        extra.decompose()
    _drop_folded_code(article)
    _move_answers_to_the_end(article)
    _move_solutions_to_the_end(article)
    for element in article.select(".dropdown"):
        element["class"].remove("dropdown")
    for element in article.select("[id]"):
        element["id"] = _anchor(page, element["id"])
    for image in article.select("img"):
        image["src"] = urljoin((folder / page).as_uri(), image["src"])
    for link in article.select("a[href]:not([href^=http])"):
        link["href"] = "#" + _anchor(*urldefrag(urljoin(page, link["href"])))
    article["id"], article["style"] = _anchor(page), f"page: p{_anchor(page)}"
    return article


def _css_string(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def one_document(site: Path) -> str:
    folder = site / "book"
    first = _read(folder / "intro.html")
    entries = list(_contents(first))
    title = escape(entries[0][0])
    pages = [_article(folder, page) for _, page in entries if page]
    entries.append(("Answers to the problems", ANSWERS))
    answers = _answers_page(pages, entries[-1][0])
    listing = "".join(
        f'<li><a href="#{_anchor(page)}">{escape(name)}</a><span></span></li>'
        if page
        else f'<li class="part">{escape(name)}</li>'
        for name, page in entries[1:]
    )
    # A chapter has the styles and the MathJax that the welcome page lacks.
    chapter = next(page for _, page in entries if page.startswith("part"))
    head = _read(folder / chapter).select("head link[rel=stylesheet]")
    head += [
        x
        for x in _read(folder / chapter).select("head script")
        if "mathjax" in str(x).lower()
    ]
    for element in head:
        for attribute in {"href", "src"} & set(element.attrs):
            element[attribute] = urljoin(
                (folder / chapter).as_uri(), element[attribute]
            )
    articles = "".join(map(str, pages)) + answers
    running_heads = "".join(
        f"@page p{_anchor(page)} {{ @top-right {{ content: {_css_string(name)} }} }}"
        for name, page in entries
        if page
    )
    return f"""<!doctype html><html lang="en" data-theme="light"><meta charset="utf-8">
<title>{title}</title>{"".join(map(str, head))}
<link rel="stylesheet" href="{(site / "_static/paper.css").as_uri()}">
<style>{running_heads}</style>
<body>{_title_page(first, title)}<ul class="book-contents">{listing}</ul>
<main class="bd-content">{articles}</main></body></html>"""
