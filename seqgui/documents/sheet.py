"""The inspection sheet, for running a plan with a pencil."""

from engine import design
from engine.spec import Spec
from engine.support.progress import Progress, part
from seqgui.documents.blocks import Blanks, Paragraph, Report
from seqgui.documents.header_footer import about_plan
from seqgui.documents.limit_forms import limit_blocks


def inspection_sheet(spec: Spec, progress: Progress) -> Report:
    plan = design(spec, part(progress, 0, 0.5))
    blocks = [
        Blanks(["Lot", "Inspector", "Date"]),
        Blanks(["Decision", f"{spec.model.unit.capitalize()}s inspected", "Signature"]),
        Paragraph(f"Draw each {spec.model.unit} at random."),
        *limit_blocks(plan, True, part(progress, 0.5, 1)),
    ]
    return about_plan("Inspection sheet", plan.spec, blocks)
