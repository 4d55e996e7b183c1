"""A Canvas quiz in QTI 1.2, which picks one variant of each kind of question."""

import json
from xml.etree.ElementTree import Element

from ..archives import zipped
from ..folder import digest
from . import markup
from .bank import Kind
from .markup import Variant, add, decimal, paragraphs

RESPONSE = "response1"


def _html(parent: Element, text: str, path: str = "material/mattext") -> None:
    add(parent, path, text, texttype="text/html")


def _fields(parent: Element, **fields: str) -> None:
    for label, entry in fields.items():
        field = add(parent, "qtimetadatafield")
        add(field, "fieldlabel", label)
        add(field, "fieldentry", entry)


def _rule(rules: Element, feedback: str = "") -> Element:
    """Add a rule that shows some feedback, or else gives full marks. Give its empty condition."""
    rule = add(rules, "respcondition", None, **{"continue": "Yes" if feedback else "No"})
    condition = add(rule, "conditionvar")
    if feedback:
        add(rule, "displayfeedback", feedbacktype="Response", linkrefid=feedback)
    else:
        add(rule, "setvar", "100", action="Set", varname="SCORE")
    return condition


def _numerical(presentation: Element, rules: Element, variant: Variant) -> None:
    """Canvas imports every numerical condition as right, so no mistake may have one."""
    response = add(presentation, "response_str", ident=RESPONSE, rcardinality="Single")
    add(add(response, "render_fib", fibtype="Decimal"), "response_label", ident="answer1")
    for right in variant["right"]:
        either = add(_rule(rules), "or")
        add(either, "varequal", decimal(right["value"]), respident=RESPONSE)
        between = add(either, "and")
        add(between, "vargte", decimal(right["value"] - right["within"]), respident=RESPONSE)
        add(between, "varlte", decimal(right["value"] + right["within"]), respident=RESPONSE)


def _choice(presentation: Element, rules: Element, variant: Variant, ids: list[str]) -> None:
    response = add(presentation, "response_lid", ident=RESPONSE, rcardinality="Single")
    listing = add(response, "render_choice")
    for id, option in zip(ids, variant["options"], strict=True):
        _html(add(listing, "response_label", ident=id), paragraphs(option["text"]))
        if option["says"]:
            add(_rule(rules, f"{id}_fb"), "varequal", id, respident=RESPONSE)
    add(_rule(rules), "varequal", ids[variant["right"]], respident=RESPONSE)


def _item(group: Element, id: str, title: str, variant: Variant) -> None:
    options = {f"{id}_{n}": x for n, x in enumerate(variant.get("options", []))}
    item = add(group, "item", ident=id, title=title)
    _fields(
        add(item, "itemmetadata/qtimetadata"),
        question_type="multiple_choice_question" if options else "numerical_question",
        points_possible="1",
        original_answer_ids=",".join(options) or f"{id}_0",
        assessment_question_identifierref=f"{id}_ref",
    )
    presentation = add(item, "presentation")
    _html(presentation, markup.question(variant))
    rules = add(item, "resprocessing")
    add(rules, "outcomes/decvar", maxvalue="100", minvalue="0", varname="SCORE", vartype="Decimal")
    add(_rule(rules, "general_fb"), "other")
    if options:
        _choice(presentation, rules, variant, list(options))
    else:
        _numerical(presentation, rules, variant)
    feedback = {"general_fb": markup.explanation(variant)}
    feedback |= {f"{x}_fb": paragraphs(y["says"]) for x, y in options.items() if y["says"]}
    for name, text in feedback.items():
        _html(add(item, "itemfeedback", ident=name), text, "flow_mat/material/mattext")


def _assessment(id: str, title: str, kinds: list[Kind]) -> Element:
    root = Element("questestinterop", xmlns="http://www.imsglobal.org/xsd/ims_qtiasiv1p2")
    assessment = add(root, "assessment", ident=id, title=title)
    _fields(add(assessment, "qtimetadata"), cc_maxattempts="1")
    section = add(assessment, "section", ident="root_section")
    for place, kind in enumerate(kinds):
        group = add(section, "section", ident=f"{id}_{place}", title=kind.title)
        selection = add(group, "selection_ordering/selection")
        add(selection, "selection_number", "1")
        add(selection, "selection_extension/points_per_item", "1")
        for number, variant in enumerate(kind.variants, start=1):
            _item(group, f"{id}_{place}_{number}", f"{kind.title}, variant {number}", variant)
    return root


def _settings(id: str, title: str, points: int) -> Element:
    quiz = Element("quiz", identifier=id, xmlns="http://canvas.instructure.com/xsd/cccv1p0")
    add(quiz, "title", title)
    add(quiz, "shuffle_answers", "true")
    add(quiz, "quiz_type", "assignment")
    add(quiz, "points_possible", str(points))
    add(quiz, "allowed_attempts", "1")
    add(quiz, "available", "false")
    return quiz


def _manifest(id: str) -> Element:
    namespace = "http://www.imsglobal.org/xsd/imsccv1p1/imscp_v1p1"
    manifest = Element("manifest", identifier=f"{id}_manifest", xmlns=namespace)
    about = add(manifest, "metadata")
    add(about, "schema", "IMS Content")
    add(about, "schemaversion", "1.1.3")
    add(manifest, "organizations")
    resources = add(manifest, "resources")
    questions = add(resources, "resource", identifier=id, type="imsqti_xmlv1p2")
    add(questions, "file", href=f"{id}/{id}.xml")
    add(questions, "dependency", identifierref=f"{id}_settings")
    path = f"{id}/assessment_meta.xml"
    kind = "associatedcontent/imscc_xmlv1p1/learning-application-resource"
    settings = add(resources, "resource", identifier=f"{id}_settings", type=kind, href=path)
    add(settings, "file", href=path)
    return manifest


def files(title: str, kinds: list[Kind]) -> dict[str, bytes]:
    # Quizzes that differ must differ in their ids, or one import could overwrite another.
    id = "quiz_" + digest(json.dumps([title, [x.variants for x in kinds]]).encode())[:24]
    parts = {
        "imsmanifest.xml": _manifest(id),
        f"{id}/assessment_meta.xml": _settings(id, title, len(kinds)),
        f"{id}/{id}.xml": _assessment(id, title, kinds),
    }
    return {"": zipped({name: markup.document(root) for name, root in parts.items()})}
