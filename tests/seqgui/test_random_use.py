"""Seeded streams of clicks and keys. Most steps do not wait for the work that the last one started."""

import os
import random
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMessageBox
from pytest import approx

import engine
from engine.counts.plan import CountPlan
from engine.families import inspector_for
from engine.measurements import simulated_plan
from engine.records.sharing import Origin
from engine.support.text import chance
from seqgui.tabs.inspection.pad import Pad
from seqgui.widgets.form_dialog import FormDialog
from seqgui.wizard import pages
from tests import plans

STREAMS = int(os.environ.get("SEQGUI_SEEDS", "1"))
STEPS = int(os.environ.get("SEQGUI_STEPS", "100"))
STEPS_BETWEEN_CHECKS = 10
# Small plans, so that many steps fit in a short test.
STARTERS = [
    plans.spec(plans.BINOMIAL, 0.2, 0.6, max_n=16),
    plans.spec(plans.POISSON, 1, 3, max_n=8),
    plans.spec(plans.known(), 0.25, 0.45, max_n=14),
    plans.spec(
        plans.unknown(), 1, 80, max_n=18, alpha=0.2, beta=0.25, rate_range={"row": [0.45, 0.55], "column": [0.45, 0.55]}
    ),
    plans.spec(plans.pairs(0.4), 1, 20, max_n=16, rate_range={"baseline": [0.3, 0.5]}),
    plans.spec(plans.normal(), 0, 1, max_n=14),
    plans.spec(plans.t_test(), 0, 1.2, max_n=12),
    plans.spec(plans.vector(2), 0, 1.3, max_n=12, rule="mixture"),
    plans.spec({"kind": "fraction-outside", "lower_limit": -3, "upper_limit": 3}, 0.005, 0.2, max_n=14),
]


class Monkey:
    def __init__(self, user, path, seed):
        self.user, self.window, self.path, self.random = user, user.window, path, random.Random(seed)
        self.checked = 0
        self.logs = {}
        self.window.document.opened.connect(self.logs.clear)

    def pick(self, widgets):
        usable = [each for each in widgets if each.isVisible() and each.isEnabled()]
        return self.random.choice(usable) if usable else None

    def click(self, *buttons):
        if found := self.pick(buttons):
            self.user.click(found, wait=False)

    def keys(self, text):
        self.user.focus(self.window.focusWidget() or self.window)
        QTest.keySequence(self.window, QKeySequence(text))

    def choose(self):
        wizard = self.window.wizard
        panels = (
            wizard.model.records,
            wizard.model.answer,
            wizard.hypotheses.direction,
            wizard.hypotheses.scale,
            wizard.method.method,
        )
        if choice := self.pick([*panels, self.window.truncation.side]):
            self.user.choose(choice, choice.itemText(self.random.randrange(choice.count())), exactly=True, wait=False)

    def type(self):
        wizard = self.window.wizard
        options = {
            wizard.risks.max_n: ["2", "9", "17", "24", "0", "x"],
            wizard.method.group: ["1", "3"],
            self.window.truncation.cutoff_editor.cutoff: ["1", "2.5"],
        }
        options |= {field: ["10 %", "20", "25%", "7"] for field in wizard.risks.risks.values()}
        options |= {
            field: [
                self.user.spec.scale.show(
                    float(self.user.spec.scale.from_parameter(self.user.spec.hypotheses.null)) * 0.9
                )
            ]
            for field in [wizard.hypotheses.values["null"]]
        }
        options |= {field: ["<b>&", "", "Bent"] for field in wizard.names.labels.values()}
        if field := self.pick(options):
            self.user.type(
                field,
                self.random.choice(options[field]),
                then=self.random.choice([Qt.Key.Key_Tab, Qt.Key.Key_Return, None]),
            )

    def switch_tab(self):
        self.keys(f"Ctrl+{self.random.choice([1, 2, 2, 2, 3, 4, 4, 4, 5, 6, 7, 8])}")

    def press_a_button(self):
        window = self.window
        tab, bench, method = window.truncation, window.inspection, window.wizard.method
        self.click(
            *tab.balance.values(), tab.reset, tab.at_worst, tab.editor.make_move, *tab.editor.steppers.buttons.values(),
            *tab.cutoff_editor.steppers.buttons.values(), bench.undo, bench.give_up, bench.header.next_lot, window.advice.offer,
            window.notice.offer, window.toolbar.activity.stop, window.compare.pin, window.compare.use, window.curves.with_wald,
            method.tune, method.curtail, method.more.toggle, window.wizard.names.fold.toggle,
        )  # fmt: skip

    def use_the_keyboard(self):
        tab = self.window.truncation
        if widget := self.pick([tab.editor.table, tab.slider, *self.window.curves.rates.sliders]):
            self.user.focus(widget)
            QTest.keyClick(
                widget,
                self.random.choice(
                    [Qt.Key.Key_Plus, Qt.Key.Key_Minus, Qt.Key.Key_Left, Qt.Key.Key_PageUp, Qt.Key.Key_Delete]
                ),
            )

    def enter_a_result(self):
        pad = self.window.inspection.pad
        if pad.buttons:
            self.click(*pad.buttons)
        elif pad.isVisible() and pad.isEnabled():
            self.user.focus(pad.fields[0])  # leaving a name on the left rebuilds the fields
            for field in pad.fields:
                self.user.type(field, f"{self.random.gauss(0.5, 1):.2f}", then=None)
            self.click(pad.add)

    def approve_or_revise(self):
        bar = self.window.approval
        if not self.window.document.is_locked or self.random.random() < 0.5:
            self.click(bar.approve, bar.revise, bar.back)

    def take_a_lot(self):
        """The few names make many of them repeats, to be resumed or resubmitted."""
        tab = self.window.inspection
        self.window.tabs.setCurrentWidget(tab)
        self.click(tab.header.next_lot)
        self.user.type(tab.header.lot, self.random.choice(["0101", "A <b>", "7"]), then=Qt.Key.Key_Return)
        for _ in range(self.random.randrange(9)):
            self.enter_a_result()

    def scan(self):
        tab = self.window.inspection
        if self.pick([tab.pad]):
            entered = sum(len(run.entries) for run in self.window.document.runs)
            self.user.focus(tab.pad.serial)
            self.user.focus(tab.pad if tab.pad.buttons else tab.pad.serial)
            self.user.scan(f"{self.random.randrange(64):06b}", wait=False)
            assert sum(len(run.entries) for run in self.window.document.runs) == entered

    def amend_a_lot(self):
        tab, runs = self.window.inspection, self.window.document.runs
        if runs:
            tab.open_lot(self.random.choice(runs).id)
            self.click(tab.void, tab.void, tab.rename, tab.correct, tab.undo)

    def undo_or_redo(self):
        self.keys(self.random.choice(["Ctrl+Z", "Ctrl+Z", "Ctrl+Y"]))

    def save_or_open(self):
        if self.random.random() < 0.7:
            self.keys("Ctrl+S")
        else:
            self.window.files.open(self.path)

    def cancel(self):
        self.window.analysis.stop()

    def step(self):
        weights = {
            self.choose: 6,
            self.type: 8,
            self.switch_tab: 10,
            self.press_a_button: 20,
            self.use_the_keyboard: 12,
        }
        weights |= {self.enter_a_result: 16, self.undo_or_redo: 8, self.save_or_open: 3, self.cancel: 1}
        weights |= {self.approve_or_revise: 4, self.take_a_lot: 6, self.scan: 3, self.amend_a_lot: 4}
        self.random.choices(list(weights), list(weights.values()))[0]()
        QApplication.processEvents()

    def check_the_record(self):
        """Logs only grow, each verdict is that of its entries, and a locked plan is the approved one."""
        document = self.window.document
        self.user.until(lambda: not self.window.files.autosave.jobs.busy)
        logs = {run.id: run.log for run in document.runs}
        assert all(logs[key][: len(log)] == log for key, log in self.logs.items())
        for run in document.runs:
            if run.log != self.logs.get(run.id) and not (run.void or run.given_up):
                decision = inspector_for(engine.design(run.spec)).follow(run.entries).decision
                assert (run.verdict and run.verdict.decision) == decision
            assert not run.void or (run.void.by and run.void.reason)
        self.logs.update(logs)
        if document.is_locked:
            assert document.plan_file.approval
            assert not self.window.wizard.isVisible()

    def check(self):
        """Whatever is shown undimmed, and not as provisional, is what a fresh computation gives."""
        window = self.window
        window.document.about_to_read.emit()
        self.user.until(
            lambda: (
                not any(
                    map(
                        window.jobs.running,
                        ("design", "edits", "fixed", window.truncation.title, "run", "balance", "slide"),
                    )
                )
            )
        )
        self.check_the_record()
        if window.document.draft_is_wrong or not window.analysis.fresh:
            dimmer, analysis = window.verdict.dimmer, window.analysis
            self.user.until(lambda: not dimmer.isHidden() or analysis.fresh or "provisional" in self.user.verdict, 5)
            return
        self.checked += 1
        shown, fresh = window.analysis.figures, engine.design(window.document.resolved_spec)
        assert shown.spec == self.user.spec
        assert window.wizard.risks.max_n.text() == str(fresh.spec.max_n)
        expected = fresh.evaluate(shown.curves.values[::9])
        assert (
            shown.curves.asn[::9] == approx(expected.asn, abs=1e-9)
            or shown.curves.errors.paths != expected.errors.paths
        )
        if shown.curves.errors is None or shown.curves.errors.paths == expected.errors.paths:
            for side, risks in fresh.risks().items():
                wanted = fresh.spec.hypotheses.alternatives[side]
                assert (shown.risks[side].alpha, shown.risks[side].beta) == approx((risks.alpha, risks.beta), abs=1e-10)
                assert chance(shown.risks[side].alpha, wanted.alpha) in self.user.verdict
        if window.curves.isVisible():
            assert np.isin(window.curves.oc.chart.series[0].y, shown.curves.accept["null"]).all()
        if (
            window.truncation.isVisible()
            and window.truncation.dimmer.is_clear
            and isinstance(fresh, CountPlan)
            and (grid := window.truncation.editor.table.grid)
        ):
            assert np.array_equal(grid.shaded.plan.cutoffs[grid.side], fresh.cutoffs[grid.side])
        run, status = window.inspection.bench.run, window.inspection.tracker.status
        if (
            window.inspection.isVisible()
            and status
            and status.run is run
            and run.entries
            and not (run.given_up or run.void)
        ):
            decision = inspector_for(engine.design(run.spec)).follow(run.entries).decision
            assert window.inspection.banner.headline.text() in (
                (f"Stop: {run.spec.label(decision)}",) if decision else ("Continue", "No decision")
            )


def dismiss(answers):
    if isinstance(box := QApplication.activeModalWidget(), QMessageBox):
        buttons = [each for each in box.buttons() if "another name" not in each.text()]
        answers.choice(buttons).click()
    elif isinstance(box, FormDialog):
        for field in box.fields.values():
            field.setText(answers.choice(["0101", "Q & A", "<i>", "B", ""]))
        pad = box.findChild(Pad)
        answers.choice([box.confirm, *(pad.buttons if pad else ())]).click()
        if box.isVisible():
            box.reject()


@pytest.mark.parametrize("seed", range(STREAMS))
def test_a_stream_of_random_steps(user, tmp_path, monkeypatch, seed):
    for starter in STARTERS:
        monkeypatch.setitem(pages.PAGES, starter.model.kind, replace(pages.PAGES[starter.model.kind], starter=starter))
    monkeypatch.setattr(simulated_plan, "_MOST_IN_A_BATCH", 600)
    path = tmp_path / "plan.seqplan"
    user.open(STARTERS[seed % len(STARTERS)])
    user.window.document.mark_saved(Origin(path, ""))
    user.press("Ctrl+S")
    monkey, answers, poll = Monkey(user, path, seed), random.Random(seed), QTimer(interval=2)
    # Single shots, since a timer does not fire again while its own slot is running a dialog.
    poll.timeout.connect(lambda: QTimer.singleShot(0, poll, lambda: dismiss(answers)))
    poll.start()
    # A dimmed plan is not compared with a fresh one, so a stream that was mostly dimmed goes on.
    comparisons, steps = STEPS // STEPS_BETWEEN_CHECKS // 5, 0
    try:
        while steps < STEPS or monkey.checked <= comparisons:
            assert steps < 10 * STEPS, "the plan stays dimmed"
            for _ in range(STEPS_BETWEEN_CHECKS):
                monkey.step()
            steps += STEPS_BETWEEN_CHECKS
            monkey.check()
    finally:
        poll.stop()
