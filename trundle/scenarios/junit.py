"""Verdicts as JUnit XML, for CI servers."""

import re
from collections.abc import Sequence
from xml.etree import ElementTree

from trundle.scenarios.playing import Verdict

# characters that XML 1.0 forbids
SIGNATURE = rb'^<testsuites>\s+<testsuite name="trundle"'
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def as_junit(verdicts: Sequence[Verdict]) -> str:
    """A JUnit XML document with one test case for each verdict."""
    root = ElementTree.Element("testsuites")
    failures = sum(bool(verdict.unmet) for verdict in verdicts)
    suite = ElementTree.SubElement(
        root,
        "testsuite",
        name="trundle",
        tests=str(len(verdicts)),
        failures=str(failures),
        errors="0",
    )
    for verdict in verdicts:
        case = verdict.case
        element = ElementTree.SubElement(
            suite,
            "testcase",
            classname=str(case.path),
            name=f"{case.name} [seed {case.seed}]",
            time=str(verdict.report["wall_seconds"]),
        )
        if verdict.unmet:
            text = verdict.explain()
            ElementTree.SubElement(element, "failure", message=text.splitlines()[0]).text = text
    ElementTree.indent(root)
    return _NOT_XML.sub("?", ElementTree.tostring(root, "unicode")) + "\n"
