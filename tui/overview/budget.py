"""What a point's uncertainty is made of."""

from ...calc.rounding import to_place, to_significant
from ...model.assessment import Point
from ...model.message import joined, msg, percent
from ...wording.words import Words
from ..charts import share_bar
from ..panels import Panel
from ..text import column_headings, line, pad, width


def budget_panel(words: Words, point: Point | None, room: int) -> Panel | None:
    if point is None or not point.budget:
        return None
    terms = sorted(point.budget, key=lambda term: -term.share)
    values = [words(to_significant(term.u)) for term in terms]
    size = max(map(width, values))
    names = min(max(width(words(term.label)) for term in terms), room - size - 15)
    shares = room - names - size - 2
    source, part = words(msg("look.source")), words(msg("look.share"))
    rows = [column_headings([(source, names), ("u", size), (part, shares)])]
    for term, value in zip(terms, values, strict=True):
        share = pad(words(percent(to_place(term.share, 0))), 5, right=True)
        text = f"{pad(words(term.label), names)} {pad(value, size)} {share} "
        rows.append(line(text) + share_bar(term.share, shares - 6))
    return Panel(words(joined(msg("look.budget"), point.short, separator=" · ")), rows)
