"""What the wizard's panels have in common."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import QGroupBox, QLineEdit, QPlainTextEdit, QToolButton, QWidget

from engine import InputError
from engine.spec import Spec
from seqgui.widgets.fields import NumberField
from seqgui.widgets.form import Form
from seqgui.widgets.layouts import boxed, column
from seqgui.widgets.text import Text, shortened
from seqgui.wizard.pages import Field

Typed = TypeVar("Typed", bound=QLineEdit)


@dataclass
class Draft:
    """The arguments of the next `Spec`, as the panels fill them in one after another."""

    current: Spec
    parts: dict[str, Any] = field(default_factory=dict)
    alternatives: dict[str, float] = field(default_factory=dict)
    null: float = 0
    two_sided: bool = False


class Panel(QGroupBox):
    typed = Signal()
    finished = Signal()
    """A field was left, or a choice made."""

    def __init__(self, title: str, help_page: str) -> None:
        super().__init__(title)
        self.setProperty("help", help_page)
        self.form = Form()
        self._forms = [self.form]
        self.setLayout(column(self.form, margin=6))

    def watch(self, edit: Typed) -> Typed:
        edit.textEdited.connect(self.typed)
        edit.editingFinished.connect(self.finished)
        return edit

    def add_form(self, form: Form) -> Form:
        self._forms.append(form)
        return form

    def explain(self, error: InputError | None) -> Text | None:
        return next(filter(None, [form.explain(error) for form in self._forms]), None)

    def load(self, spec: Spec) -> None:
        raise NotImplementedError

    def read(self, draft: Draft) -> None:
        raise NotImplementedError


class Stages(QPlainTextEdit):
    """The lines of a single, double or multiple plan."""

    left = Signal()
    path = "rule.looks"

    def __init__(self, panel: Panel) -> None:
        super().__init__(tabChangesFocus=True)
        self.setFixedHeight(5 * self.fontMetrics().height())
        self.textChanged.connect(panel.typed)
        self.left.connect(panel.finished)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self.left.emit()


class FieldRows:
    """Rows of a form that show whichever fields the model or rule in hand has."""

    def __init__(self, panel: Panel, path: str, most: int) -> None:
        self._form = panel.form
        self._path = path
        self._edits = [panel.watch(NumberField("number")) for _ in range(most)]
        self.by_key: dict[str, NumberField] = {}
        for edit in self._edits:
            self._form.add(edit)

    def load(self, fields: Sequence[Field], record: object, spec: Spec) -> None:
        self.by_key = {each.key: edit for each, edit in zip(fields, self._edits, strict=False)}
        for index, edit in enumerate(self._edits):
            self._form.show_row(edit, index < len(fields))
        for each in fields:
            edit = self.by_key[each.key]
            edit.kind, edit.path, edit.optional = each.kind, f"{self._path}.{each.key}", each.optional
            edit.setPlaceholderText("optional" if each.optional else "")
            edit.set_value(getattr(record, each.key))
            self._form.describe(edit, caption(spec, each.caption), each.explanation)

    def values(self) -> dict[str, Any]:
        return {key: edit.value_if_any() for key, edit in self.by_key.items()}


def caption(spec: Spec, template: str) -> str:
    return template.format_map({key: shortened(spec.label(key), 18) for key in spec.model.default_labels})


class Fold(QWidget):
    """Keeps a form out of the way until it is wanted."""

    def __init__(self, title: str, form: Form) -> None:
        super().__init__()
        self.toggle = QToolButton(autoRaise=True)
        self.toggle.setText(title)
        self.toggle.setCheckable(True)
        self.toggle.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self._body = boxed(form)
        self.toggle.toggled.connect(self._unfold)
        self.setLayout(column(self.toggle, self._body, spacing=2))
        self._unfold(False)

    def _unfold(self, shown: bool) -> None:
        self.toggle.setArrowType(Qt.ArrowType.DownArrow if shown else Qt.ArrowType.RightArrow)
        self._body.setVisible(shown)
