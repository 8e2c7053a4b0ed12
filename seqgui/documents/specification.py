"""What a sheet says of the specification limits."""

from engine.spec import Spec
from seqgui.documents.blocks import Block, Paragraph, Table


def specification_blocks(spec: Spec) -> list[Block]:
    model = spec.working_model
    if model.specification is None:
        return []
    text = f"Specification for “{spec.label('value')}”: {model.specification.text}."
    rule = f"A part outside it is nonconforming, whatever happens to the lot. Its value counts like any other. {model.assumption}"
    blocks: list[Block] = [Paragraph(text, strong=True), Paragraph(rule.strip())]
    if lookup := model.statistic(spec.hypotheses.null).lookup:
        blocks += [Paragraph("Allowances for the second limit:"), Table.headed("Allowances", lookup)]
    return blocks
