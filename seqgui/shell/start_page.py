"""The first screen: the user's questions, beside their recent files."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QIcon, QKeyEvent, QShowEvent
from PySide6.QtWidgets import QGridLayout, QLabel, QPushButton, QSizePolicy, QWidget

from seqgui.assets import RESOURCES, examples
from seqgui.presentation.questions import NOT_FOR, QUESTIONS, UserQuestion
from seqgui.shell.file_commands import RECENT_FILES, FileCommands
from seqgui.widgets import style
from seqgui.widgets.layouts import button, column, row
from seqgui.widgets.text import Text, literal, shortened, tip

_CARDS_ACROSS = 3


class _Choice(QPushButton):
    """Enter presses it, as in a dialog."""

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.click()
        else:
            super().keyPressEvent(event)


class _QuestionCard(_Choice):
    def __init__(self, question: UserQuestion) -> None:
        super().__init__()
        self.setAccessibleName(question.title)
        self.setStyleSheet(style.CARD_BUTTON)
        line = self.fontMetrics().height()
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setFixedHeight(11 * line)
        picture, icon = QLabel(), QIcon(str(RESOURCES / "pictures" / f"{question.picture}.svg"))
        picture.setPixmap(icon.pixmap(QSize(6 * line, 4 * line), self.devicePixelRatio()))
        labels = picture, Text(question.title, wrap=True, bold=True, scale=1.15), Text(question.explanation, wrap=True)
        for label in labels:
            label.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setLayout(column(None, *labels, None, margin=10))


class StartPage(QWidget):
    left = Signal()
    """The user goes back to the plan that is open."""

    def __init__(self, files: FileCommands) -> None:
        super().__init__()
        self.setProperty("help", "start")
        self._files = files
        self.cards: dict[str, QPushButton] = {each.title: _QuestionCard(each) for each in QUESTIONS}
        grid = QGridLayout()
        grid.setSpacing(12)
        for index, question in enumerate(QUESTIONS):
            self.cards[question.title].clicked.connect(partial(self._open_example, question.example))
            grid.addWidget(self.cards[question.title], *divmod(index, _CARDS_ACROSS))
        self.other = button("Another kind of plan", files.new, "Defects per unit, several dimensions, your own table.")
        self.back = button("Back to the open plan", self.left.emit)
        self.recent = [_Choice(flat=True) for _ in range(RECENT_FILES)]
        for index, choice in enumerate(self.recent):
            choice.setStyleSheet(style.LINK_BUTTON)
            choice.clicked.connect(lambda _=False, index=index: files.open(self._paths[index]))
        self._paths: list[Path] = []
        self._none = Text("The plans that you save will be listed here.", tone="muted", wrap=True)
        questions = column(
            Text("What do you want to find out?", bold=True, scale=1.7),
            Text("Each question opens a working example. Put in your own figures, and the plan follows as you type."),
            grid,
            row(self.other, self.back, None),
            None,
            Text(NOT_FOR, tone="muted", wrap=True),
            spacing=12,
        )
        heading, browse = Text("Recent plans", bold=True, scale=1.3), button("Open a plan…", files.choose_and_open)
        recent = column(heading, self._none, *self.recent, row(browse, None), None)
        self.setLayout(row((questions, 3), (recent, 1), margin=32, spacing=36))

    def _open_example(self, number: str) -> None:
        self._files.start_from(next(path for path in examples() if path.name.startswith(number)))

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._paths = self._files.recent
        self._none.setVisible(not self._paths)
        for index, choice in enumerate(self.recent):
            choice.setVisible(index < len(self._paths))
        for choice, path in zip(self.recent, self._paths, strict=False):
            choice.setText(literal(shortened(path.stem, 34)))
            choice.setToolTip(tip(str(path)))
        self.cards[QUESTIONS[0].title].setFocus()
