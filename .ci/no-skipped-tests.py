"""Names each test that Surefire or Failsafe skipped, and fails if there is one."""

import sys
from pathlib import Path
from xml.etree import ElementTree


def skipped_tests():
    for report in sorted(Path().glob("**/target/*-reports/TEST-*.xml")):
        for case in ElementTree.parse(report).iter("testcase"):
            for skipped in case.iter("skipped"):
                reason = (skipped.get("message") or skipped.text or "").strip().partition("\n")[0]
                yield f"Skipped {case.get('classname')}.{case.get('name')}: {reason}"


sys.exit("\n".join(skipped_tests()) or 0)
