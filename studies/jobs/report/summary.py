"""What `report` prints for people."""

from collections.abc import Sequence
from pathlib import Path

from ...showing.decision_words import headline
from ...showing.text import Json, paragraph


def report_summary(result: Json, files: Sequence[Path]) -> str:
    written = f"Wrote {', '.join(path.name for path in files)} to {files[0].parent}. Start with report.html."
    return "\n".join([result["study"]["name"], paragraph(headline(result)), written])
