import pytest

from hybridlib.paper.claim_list import ClaimList
from hybridlib.paper.claims import Claim, Outcome

expect = pytest.importorskip("playwright.sync_api").expect

PARTS = {
    "First": [
        Claim("Table 1", "KLinf has Noise.", "", "It grows.", Outcome.DOES_NOT_HOLD),
        Claim("Table 1", "SE is <img src=x> low.", "", "It is.", Outcome.HOLDS),
    ],
    "Second": [Claim("Figure 8", "KLinf fails.", "", "It is unclear.", Outcome.NOT_RECOVERED)],
}


@pytest.mark.slow
def test_the_filters_work_together_on_a_static_page(open_page, tmp_path):
    path = tmp_path / "claims.html"
    path.write_text(f'<meta charset="utf-8">{ClaimList(PARTS)._repr_html_()}', encoding="utf-8")
    page = open_page(path.as_uri())
    shown = page.locator("li:visible b")
    expect(shown).to_have_text(["KLinf has Noise.", "SE is <img src=x> low.", "KLinf fails."])

    page.get_by_label("Words").fill(" noise  klinf")
    expect(shown).to_have_text(["KLinf has Noise."])
    expect(page.get_by_role("heading")).to_have_text(["First"])

    page.get_by_label("Verdict").select_option("not recovered")
    expect(page.locator("output")).to_have_text("0 of 3 claims")

    page.get_by_label("Words").fill("")
    expect(shown).to_have_text(["KLinf fails."])
