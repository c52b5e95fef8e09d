"""The catalogue reference of the docs. `python -m derivations.notes.reference` prints it."""

import sys
from itertools import groupby

from derivations import catalog
from derivations.notes.document import Chapter, Cite, Document, Inline, Ref, Statement
from derivations.notes.library import Library, topic_title
from derivations.notes.notation import Notation
from derivations.notes.results import Results
from derivations.notes.writers import markdown

_INTRODUCTION = """# The catalogue

Every entry, with its hypotheses and its sources. Within a topic, a symbol is explained where it first
appears. `derive show NAME` prints a derivation, and `derive verify` checks them all. This page is generated:

```sh
python -m derivations.notes.reference > docs/catalogue.md
```"""


class _Writer(markdown.Writer):
    """Entries go by name and not by number, and nothing is used that only pandoc reads."""

    def inline(self, piece: Inline) -> str:
        if isinstance(piece, Ref):
            return (
                f"{piece.word.lower() + ' ' if piece.word else ''}[`{piece.label}`](#{_anchor(piece.label)})"
            )
        return super().inline(piece.key if isinstance(piece, Cite) else piece)

    def statement(self, statement: Statement) -> str:
        headline = f"**{statement.kind}.** {markdown.escaped(statement.headline)}"
        return f"### {statement.label}\n\n{headline}\n\n{self.blocks(statement.body)}"


def catalogue_reference() -> str:
    library, chapters = Library(), {}
    for topic, entries in groupby(catalog.entries(), key=lambda entry: entry.topic):
        results = Results(library, Notation())
        blocks = [
            block
            for entry in entries
            for block in (results.statement(entry), *results.remarks(entry, with_name=False))
        ]
        chapters[topic] = Chapter(topic_title(topic), blocks)
    writer = _Writer(Document("The catalogue", list(chapters.values())))
    contents = [
        f"| [`{topic}`](#{topic}) | {markdown.escaped(each.title)} |" for topic, each in chapters.items()
    ]
    topics = [f"## {topic}\n\n{writer.blocks(chapter.blocks)}" for topic, chapter in chapters.items()]
    return (
        "\n\n".join([_INTRODUCTION, "\n".join(["| Topic | Holds |", "|---|---|", *contents]), *topics]) + "\n"
    )


def _anchor(heading: str) -> str:
    return heading.replace(".", "").lower()


if __name__ == "__main__":
    sys.stdout.buffer.write(catalogue_reference().encode())
