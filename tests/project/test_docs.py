import re
import runpy

import pytest

from tests.support import CHECKOUT

GENERATED = runpy.run_path(str(CHECKOUT / "docs" / "reference.py"))["PAGES"]


@pytest.mark.parametrize("name", GENERATED)
def test_generated_pages_are_current(name):
    assert (CHECKOUT / "docs" / name).read_text("utf-8") == GENERATED[name](), "run: python docs/reference.py"


def test_every_link_between_pages_leads_somewhere():
    pages = [*CHECKOUT.glob("*.md"), *(CHECKOUT / "docs").glob("*.md")]
    links = [
        page.parent / link for page in pages for link in re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8"))
    ]
    assert len(links) > 10
    assert [link for link in links if not link.exists()] == []
