"""What a sheet says of the specification limits."""

from engine.spec import Spec
from seqgui.documents.blocks import Block, Paragraph, Table


def specification_blocks(spec: Spec) -> list[Block]:
    model = spec.working_model
    if model.specification is None:
        return []
    text = f"Specification for “{spec.label('value')}”: {model.specification.text}."
    rule = f"Set a part outside it aside as nonconforming, whatever happens to the lot, and count its value. {model.assumption}"
    blocks: list[Block] = [Paragraph(text, strong=True), Paragraph(rule.strip())]
    if lookup := model.statistic(spec.hypotheses.null).lookup:
        blocks += [Paragraph("Allowances for the second limit:"), Table.headed("Allowances", lookup)]
    return blocks
