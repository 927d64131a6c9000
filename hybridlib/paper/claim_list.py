"""The claims as a list on a page, which a reader can filter without a kernel or a network."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from html import escape

from hybridlib.paper.claims import Claim, Outcome

__all__ = ["COLORS", "MARKS", "ClaimList"]

#: A sign and a colour for each verdict. The colours differ in lightness too.
MARKS = dict(zip(Outcome, "✓≈?✗", strict=True))
COLORS = dict(zip(Outcome, ["#2B6A99", "#9CC7E4", "#C8C8C8", "#B2441C"], strict=True))

# An attribute and not a script, so that it needs no id to find its own copy of the list.
_FILTER = """
const outcome = this.querySelector('select').value;
const words = this.querySelector('input').value.toLowerCase().split(/\\s+/);
const items = [...this.querySelectorAll('li')];
for (const item of items) {
    const text = item.textContent.toLowerCase();
    item.hidden = !(['all', item.dataset.outcome].includes(outcome)
        && words.every(word => text.includes(word)));
}
for (const part of this.querySelectorAll('.part')) {
    part.hidden = !part.querySelector('li:not([hidden])');
}
const count = items.filter(item => !item.hidden).length;
this.querySelector('output').textContent = count + ' of ' + items.length + ' claims';
"""
_STYLE = """
.claim-list .filters { display: flex; flex-wrap: wrap; gap: .5em 1.2em; align-items: baseline; }
.claim-list :is(select, input) {
    font: inherit; color: inherit; max-width: 100%; padding: .2em .4em;
    background: var(--pst-color-background, transparent);
    border: 1px solid #888; border-radius: 4px;
}
.claim-list ul { list-style: none; padding: 0; }
.claim-list li { border-left: 5px solid; margin: 0 0 1.2em; padding-left: .8em; }
.claim-list li div { margin: .15em 0; overflow-wrap: anywhere; }
.claim-list .rule { font-size: .9em; opacity: .8; }
.claim-list .title { font-size: 1.25em; font-weight: 600; margin: 1.2em 0 .6em; }
"""


@dataclass(frozen=True, repr=False)
class ClaimList:
    """Show the result of `all_claims`, with filters by verdict and by text."""

    parts: Mapping[str, Sequence[Claim]]

    def __repr__(self) -> str:
        return "\n".join(f"{c.where}: {c.statement} [{c.outcome}]" for c in self._claims())

    def _repr_html_(self) -> str:
        tally = Counter(claim.outcome for claim in self._claims())
        options = "".join(f'<option value="{o}">{o} ({tally[o]})</option>' for o in Outcome)
        parts = "".join(
            f'<div class="part"><div class="title" role="heading" aria-level="3">{escape(title)}'
            f"</div><ul>{''.join(map(_item, claims))}</ul></div>"
            for title, claims in self.parts.items()
        )
        return (
            f'<div class="claim-list tex2jax_ignore mathjax_ignore" oninput="{escape(_FILTER)}">'
            f'<style>{_STYLE}</style><div class="filters">'
            '<label>Verdict <select autocomplete="off"><option value="all">all</option>'
            f"{options}</select></label>"
            '<label>Words <input type="search" autocomplete="off" placeholder="KLinf noise">'
            f"</label><output>{tally.total()} of {tally.total()} claims</output></div>{parts}</div>"
        )

    def _claims(self) -> list[Claim]:
        return [claim for claims in self.parts.values() for claim in claims]


def _item(claim: Claim) -> str:
    lead = "The reading:" if claim.outcome is Outcome.UNDER_A_READING else "Note:"
    lines = [
        f"<div><b>{escape(claim.statement)}</b> ({escape(claim.where)})</div>",
        f"<div>{MARKS[claim.outcome]} <i>{claim.outcome.capitalize()}.</i> "
        f"{escape(claim.ours)}</div>",
        f"<div><i>{lead}</i> {escape(claim.reading)}</div>" if claim.reading else "",
        f'<div class="rule"><i>The rule:</i> {escape(claim.rule)}</div>' if claim.rule else "",
    ]
    border = f"border-color: {COLORS[claim.outcome]}"
    return f'<li data-outcome="{claim.outcome}" style="{border}">{" ".join(lines)}</li>'
