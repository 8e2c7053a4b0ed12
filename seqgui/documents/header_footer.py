"""The title and the footer of every document about a plan."""

from collections.abc import Sequence
from datetime import date

from engine.records.spec_tree import fingerprint
from engine.schemes.scheme import Scheme
from engine.spec import Spec
from engine.support.version import __version__
from seqgui.documents.blocks import Block, Paragraph, Report
from seqgui.presentation import present_wording, wording


def about_plan(kind: str, spec: Spec, blocks: Sequence[Block], scheme: Scheme | None = None) -> Report:
    if scheme:
        blocks = [Paragraph(present_wording.scope(scheme), strong=True), *blocks]
    footer = f"Plan {fingerprint(spec)} · SeqGUI {__version__} · {date.today()}"
    return Report(kind, wording.title(spec), footer, blocks)
