"""The user's own words for the plan, its characteristics and its decisions."""

from engine.spec import Spec
from seqgui.widgets.fields import TextField
from seqgui.widgets.form import Form
from seqgui.wizard.pages import PAGES
from seqgui.wizard.panel import Draft, Fold, Panel

_VERDICTS = {"null": "Verdict if nothing is found", "upper": "Verdict if higher", "lower": "Verdict if lower"}
_LOT_VERDICTS = {"null": "Verdict on a good lot", "upper": "Verdict on a bad lot", "lower": "Verdict if better"}


class NamesPanel(Panel):
    def __init__(self) -> None:
        super().__init__("", "start")
        self.setFlat(True)
        self._names = self.add_form(Form(field_share=57))
        self.plan_title = self.watch(TextField())
        self._names.add(self.plan_title, "Title of the plan")
        self._edits = [self.watch(TextField()) for _ in range(max(len(page.names) for page in PAGES.values()) + 3)]
        self.labels: dict[str, TextField] = {}
        for edit in self._edits:
            self._names.add(edit)
        self.fold = Fold("Your own title and names", self._names)
        self.form.add_wide(self.fold)

    def load(self, spec: Spec) -> None:
        self.plan_title.load(spec.title)
        verdicts = _LOT_VERDICTS if spec.model.judges_lots else _VERDICTS
        captions = PAGES[spec.model.kind].names | {name: verdicts[name] for name in spec.decisions}
        self.labels = dict(zip(captions, self._edits, strict=False))
        for index, edit in enumerate(self._edits):
            self._names.show_row(edit, index < len(captions))
        for key, edit in self.labels.items():
            edit.load(spec.labels.get(key, ""))
            edit.setPlaceholderText(spec.default_label(key))
            self._names.describe(edit, captions[key])

    def read(self, draft: Draft) -> None:
        labels = {**draft.current.labels, **{key: edit.text().strip() for key, edit in self.labels.items()}}
        draft.parts["title"] = self.plan_title.text().strip()
        draft.parts["labels"] = {key: label for key, label in labels.items() if label}
