"""The ``oddsratio-course`` command."""

import argparse
import sys
from pathlib import Path
from typing import Any

from .folder import init
from .quiz.command import WRITERS, quiz


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"give a whole number, 1 or more, not {text!r}")
    return int(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="oddsratio-course",
        description="Hand out and grade the book's assignments, and set quizzes.",
    )
    commands = parser.add_subparsers(dest="command", required=True)

    def command(name: str, purpose: str) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=purpose, description=purpose)
        added.add_argument("folder", type=Path, metavar="DIR", help="the course folder")
        return added

    def only(added: argparse.ArgumentParser) -> None:
        purpose = "only this one; may be repeated"
        added.add_argument("--assignment", action="append", metavar="NAME", help=purpose)

    def path(added: argparse.ArgumentParser, flag: str, purpose: str, **options: Any) -> None:
        added.add_argument(flag, type=Path, help=purpose, **{"metavar": "FILE"} | options)

    start = command("init", "make a course folder, or add what one lacks; never overwrites")
    path(start, "--assignments", "the book's folder book/assignments", metavar="PATH")
    start.add_argument("--site", metavar="URL", help="the book's website, for handouts to link to")

    release = command("release", "write DIR/class/<assignment>.zip, and each student's own handout")
    path(release, "--roster", "a class list, as CSV, text or .xlsx", required=True)
    only(release)
    release.add_argument("--id-column", metavar="NAME", help="the heading of the students' ids")
    release.add_argument("--encoding", help="the roster's encoding, if it is not Unicode")

    collect = command("collect", "put a download's notebooks in DIR/submitted/")
    path(collect, "download", "from Canvas, Moodle or Blackboard; up to 500 MB", metavar="ZIP")
    collect.add_argument("--assignment", required=True, metavar="NAME", help="such as ps1")
    path(collect, "--worksheet", "Moodle's grading worksheet, which tells namesakes apart")
    collect.add_argument("--older", action="store_true", help="let earlier work replace later work")

    grade = command("grade", "grade DIR/submitted/<student>/<assignment>/ and write DIR/grades.csv")
    grade.add_argument(
        "--timeout",
        type=_count,
        default=30,
        metavar="SECONDS",
        help="the time allowed a cell (default: 30)",
    )
    grade.add_argument(
        "--force", action="store_true", help="also rerun submissions that have not changed"
    )

    export = command("export", "write automatic plus manual marks for a system to import")
    export.add_argument("--to", required=True, choices=["canvas", "moodle", "blackboard"])
    path(export, "--output", "the CSV file to write", required=True)
    only(export)

    feedback = command(
        "feedback", "write each student's page in DIR/feedback, and pack them in DIR/returns"
    )
    only(feedback)
    feedback.add_argument(
        "--hidden-tests", action="store_true", help="also show the hidden tests, and so the answers"
    )
    feedback.add_argument(
        "--solutions", action="store_true", help="also show the right values and model answers"
    )

    test = command("quiz", "write a bank of questions, or papers with a separate key")
    test.add_argument("--to", required=True, choices=list(WRITERS))
    test.add_argument("--chapters", metavar="LIST", help="such as 1-4 or 1,2,10 (default: all)")
    test.add_argument(
        "--variants", type=_count, default=30, metavar="N", help="of each question (default: 30)"
    )
    test.add_argument("--name", default="", help="a title; another name draws other numbers")
    path(test, "--output", ".xml for Moodle, .zip for Canvas, .html for paper", required=True)
    return parser


def _run(options: argparse.Namespace) -> str:
    if options.command == "init":
        return init(options.folder, options.assignments, options.site)
    if options.command == "quiz":
        wanted = options.chapters, options.variants, options.name
        return quiz(options.folder, options.to, options.output, *wanted)
    try:
        from .collect import collect
        from .export import export
        from .grading import grade, write_feedback
        from .release import release
    except ModuleNotFoundError as error:
        raise ValueError(
            f'{error.name} is missing; in the checkout, run: pip install ".[course]"'
        ) from None
    folder = options.folder
    match options.command:
        case "release":
            roster = options.roster
            return release(folder, roster, options.assignment, options.encoding, options.id_column)
        case "collect":
            return collect(
                folder, options.download, options.assignment, options.worksheet, options.older
            )
        case "export":
            return export(folder, options.to, options.output, options.assignment)
        case "feedback":
            return write_feedback(
                folder, options.assignment, options.hidden_tests, options.solutions
            )
    return grade(folder, options.timeout, options.force)


def main(arguments: list[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    try:
        print(_run(options))
    except (ValueError, OSError) as error:
        print(f"oddsratio-course: {error}", file=sys.stderr)
        return 1
    return 0
