"""The self-test's report, which a lab keeps as the record of its software's validation."""

from ..model.comparison import Comparison, Section, SelfTest
from ..model.message import joined, msg
from ..wording.words import Words
from .blocks import LEFT, Cell, Facts, Grid, Heading, Paper, Paragraph, Row, Signatures, Statement, Title


def selftest_pdf(result: SelfTest, words: Words, *, everything: bool = False) -> bytes:
    from .pdf.document import paper_pdf

    paper = selftest_paper(result, words, everything=everything)
    return paper_pdf(paper, time=result.time.replace(microsecond=0))


def selftest_paper(result: SelfTest, words: Words, *, everything: bool = False) -> Paper:
    def text(name: str) -> str:
        return words(msg(f"selftest.{name}"))

    def grid(case: bool) -> Grid:
        head = [Cell(text(name), "label") for name in ("what", "expected", "obtained", "result")]
        sections = (section for section in result.sections if section.case == case)
        return Grid([head], [row for section in sections for row in _rows(section, words, everything)])

    facts = [(text("time"), words(result.time)), *((words(name), words(v)) for name, v in result.versions)]
    blocks = [
        Title(text("title"), [text("purpose")]),
        Facts(facts),
        Paragraph(text("checksum")),
        Paragraph(result.checksum, "strong"),
        Statement(words(result.conclusion)),
        Heading(text("worked")),
        Paragraph(text("worked-note"), "note"),
        grid(case=False),
        Heading(text("cases")),
        Paragraph(text("cases-note"), "note"),
        *([] if everything else [Paragraph(text("furthest-note"), "note")]),
        grid(case=True),
        Signatures([(text("signer"), "")], (text("signature"), text("name")), (text("date"), "")),
    ]
    return Paper(
        name=text("title"),
        blocks=blocks,
        marks=[] if result.passed else [text("mark")],
        program=" ".join(result.versions[0]),
        pages=words(msg("papers.page")),
        language=words.language,
    )


def _rows(section: Section, words: Words, everything: bool) -> list[Row]:
    def row(one: Comparison) -> Row:
        result = words(msg("selftest.agrees" if one.agrees else "selftest.differs"))
        return [
            Cell(words(one.what), left=True),
            *(Cell(words(value)) for value in (one.expected, one.obtained)),
            Cell(result, "plain" if one.agrees else "bad"),
        ]

    count = msg("selftest.compared", count=len(section.comparisons)) if section.case else None
    title = Cell(words(joined(section.title, count)), "strong", left=True)
    return [[title, LEFT, LEFT, LEFT], *map(row, section.shown(everything=everything))]
