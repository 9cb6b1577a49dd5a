"""Each link in the README and the manual leads to a file, and to a heading in it."""

import re
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def links_in(page):
    prose = re.sub(r"^    .*$|`[^`\n]*`", "", page.read_text(), flags=re.MULTILINE)
    for target, anchor in re.findall(r"\]\(([^)#\s]*)#?([^)\s]*)\)", prose):
        if "://" not in target:
            yield (page.parent / target).resolve() if target else page, anchor


def anchors_in(page):
    headings = re.findall(r"^#+ (.*)$", page.read_text(), flags=re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


class Links(unittest.TestCase):
    def test_lead_somewhere(self):
        broken = [f"{page.name}: {target.name}#{anchor}"
                  for page in PAGES for target, anchor in links_in(page)
                  if not target.exists() or (anchor and anchor not in anchors_in(target))]
        self.assertEqual(broken, [])

    def test_reach_every_page_from_the_readme(self):
        reached = PAGES[:1]
        for page in reached:
            reached += {target for target, _ in links_in(page)} & set(PAGES) - set(reached)
        self.assertEqual(set(reached), set(PAGES))


if __name__ == "__main__":
    unittest.main()
