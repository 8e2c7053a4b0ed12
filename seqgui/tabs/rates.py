"""How the plan behaves over the rates that it does not know."""

from dataclasses import replace
from typing import cast

from engine import InputError
from engine.hypotheses import Decision
from engine.sample_space.edits import Edits
from engine.spec import Spec
from engine.support.text import plain
from seqgui.charts.pane import ChartPane
from seqgui.presentation.charts.rate_charts import rate_charts
from seqgui.state.analysis import Analysis
from seqgui.tabs.assumed_rates import AssumedRates
from seqgui.tabs.tab import Tab
from seqgui.widgets.fields import Choice, NumberField
from seqgui.widgets.fraction_offer import FractionOffer
from seqgui.widgets.layouts import boxed, column, row
from seqgui.widgets.numbers import local
from seqgui.widgets.text import Text, shortened


class RatesTab(Tab):
    title = "Unknown rates"
    help_page = "unknown-rates"

    def __init__(self, analysis: Analysis) -> None:
        super().__init__(analysis, analysis.map_changed, analysis.figures_changed)
        self.charts = [ChartPane(name) for name in ("False alarm", "Miss", "Average sample")]
        self.ends = [(NumberField("percent"), NumberField("percent")) for _ in range(2)]
        self._captions = [Text() for _ in self.ends]
        self._ranges = [
            boxed(column(row(caption, low, Text("to"), high), FractionOffer(low), FractionOffer(high), None, spacing=2))
            for caption, (low, high) in zip(self._captions, self.ends, strict=True)
        ]
        for field in (field for pair in self.ends for field in pair):
            field.setMaximumWidth(80)
            field.editingFinished.connect(self._state_range)
        self.problem = Text(tone="missed", wrap=True)
        self.shown = Choice()
        self.shown.chosen.connect(self.refresh)
        self._note = Text(tone="muted", wrap=True)
        self.setLayout(
            column(
                Text(
                    "The rule needs no rates, but its risks depend on them. State the range that the rates could have:",
                    wrap=True,
                ),
                row(*self._ranges, (self.problem, 1), spacing=18),
                AssumedRates(self.document),
                (row(*((chart, 1) for chart in self.charts)), 1),
                row((self._note, 1), self.shown),
                margin=6,
            )
        )
        self.document.changed.connect(self._load_range)
        self.document.lock_changed.connect(self._load_range)
        self.document.about_to_read.connect(self._state_range)
        self._load_range()

    def serves(self, spec: Spec) -> bool:
        return bool(spec.model.unknown_rates)

    def _load_range(self) -> None:
        spec = self.document.spec
        self.problem.setText("")
        for index, widget in enumerate(self._ranges):
            widget.setVisible(index < len(spec.worst_case_range))
            widget.setDisabled(self.document.is_locked)
        for caption, fields, (name, ends) in zip(
            self._captions, self.ends, spec.worst_case_range.items(), strict=False
        ):
            caption.setText(f"{shortened(spec.worded(spec.model.unknown_rates[name]), 30)}: from")
            for field, end, word in zip(fields, ends, ("Lowest", "Highest"), strict=True):
                field.set_value(end)
                field.setAccessibleName(f"{word}: {caption.text()}")

    def _state_range(self) -> None:
        spec = self.document.spec
        stated = dict(zip(spec.model.unknown_rates, self.ends, strict=False))
        if not any(field.touched for pair in stated.values() for field in pair):
            return
        try:
            ranged = replace(
                spec, rate_range={name: (low.value(), high.value()) for name, (low, high) in stated.items()}
            )
            # The range must hold the assumed rates, so they move into it.
            inside = {
                name: min(max(getattr(spec.model, name), low), high) for name, (low, high) in ranged.rate_range.items()
            }
            moved = replace(ranged, model=replace(spec.model, **inside), edits=Edits())
            self.document.redesign(moved, "change the range of rates")
        except InputError as error:
            self.problem.setText(local(str(error)))

    def refresh(self) -> None:
        spec, risk_map = self.document.spec, self.analysis.risk_map
        maps = len(spec.model.unknown_rates) == 2
        self.shown.setVisible(maps)
        self.shown.offer({name: f"Show for: {shortened(spec.label(name), 30)}" for name in spec.decisions})
        contour = "A white line, if there is one, is where the risk equals its target. " if maps else ""
        self._note.setText(
            f"{contour}Exact on a grid of rates; between, right to about {local(plain(max(risk_map.error, 1e-6), 1))}."
            if risk_map
            else "Working on the map…"
        )
        charts = rate_charts(spec, risk_map, cast(Decision, self.shown.key)) if risk_map else [None] * len(self.charts)
        for view, chart in zip(self.charts, charts, strict=True):
            view.show_chart(chart)
