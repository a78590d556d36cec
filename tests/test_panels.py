import copy

import ipywidgets as w
import pytest
from helpers import layouts
from hypothesis import Phase, assume, given, settings
from hypothesis import strategies as st

from stockyard_lib import Yard, ga, paper, stills, synthetic, widgets

QUICK = settings(max_examples=15, phases=[Phase.generate])  # Shrinking these takes minutes.


def ahead(widget, click):
    """The picture that the view would be sent for a click still to come, or None."""
    answers = []
    widget._view.send = answers.append
    widget._receive({"ahead": click, "ticket": 1})
    return answers[0]["html"] if answers else None


def click_on(widget, click):
    """Do what the browser does: send a cell to the view, or operate the control itself."""
    label = click.get("press")
    if label is None:
        return widget._receive(click)
    for control in widget._inputs:
        if isinstance(control, w.ToggleButtons):
            control.value = label
        elif control.description == label and isinstance(control, w.Checkbox):
            control.value = not control.value
        elif control.description == label:
            control.click()


def check_foresight(widget, yard, data):
    cells = st.tuples(st.integers(1, yard.rows), st.integers(1, yard.cols)).map(list)
    # Long work needs a kernel, so the browser tests start it.
    labels = sorted(set(widget._view.presses) - {"Run", "Let the GA try"})
    clicks = st.one_of(
        st.builds(dict, press=st.sampled_from(labels)),
        st.builds(dict, pick=cells),
        st.builds(dict, drag=st.lists(cells, min_size=2, max_size=2)),
    )
    for passed_over, click in data.draw(st.lists(st.tuples(clicks, clicks), min_size=8)):
        before = widget._html(), [control.get_state() for control in widget._inputs]
        ahead(widget, passed_over)
        picture = ahead(widget, click)
        assert (widget._html(), [control.get_state() for control in widget._inputs]) == before
        click_on(widget, click)
        assert picture == widget._view.html


@pytest.mark.parametrize("kind", [widgets.CostExplorer, widgets.Playback, widgets.BeatTheGA])
@QUICK
@given(layouts(), st.data())
def test_a_picture_drawn_ahead_is_the_real_one_and_leaves_no_trace(kind, layout, data):
    assume(layout.cells)
    check_foresight(kind(layout), layout.problem.yard, data)


@QUICK
@given(st.integers(0, 99), st.data())
def test_drawing_ahead_does_not_disturb_a_seeded_run(seed, data):
    problem = synthetic.batch(Yard(3, 3, "S"), existing=2)
    given = {"size": 3, "crossover_rate": 0.8, "mutation_rate": 0.5, "seed": seed}
    stepper = widgets.GAStepper(problem, **given)
    check_foresight(stepper, problem.yard, data)
    alone = ga.Evolution(problem, **given).run(stepper.evolution.generation, stop_at_zero=False)
    assert (stepper.evolution.population == alone.population).all()
    assert stepper.evolution.history.equals(alone.history)


def test_drawing_ahead_starts_no_long_work():
    game = widgets.BeatTheGA(paper.fig3())
    assert "The GA, after 0 generations" in ahead(game, {"press": "Let the GA try"})
    assert "The GA" not in game._html()


def test_a_step_by_hand_pauses_the_playback():
    playback = widgets.Playback(paper.fig3())
    playback._play.playing = True
    assert ahead(playback, {"press": "Forward"}) is None
    click_on(playback, {"press": "Forward"})
    assert (playback._play.playing, playback._slider.value) == (False, 1)


def test_a_readers_own_operator_runs_only_for_real_clicks():
    calls = []

    def crossover(*arguments):
        calls.append(arguments)
        return ga.crossover(*arguments)

    stepper = widgets.GAStepper(paper.fig3().problem, crossover=crossover)
    calls.clear()
    assert ahead(stepper, {"press": "Next generation"}) is None
    assert calls == []


def test_every_widget_leaves_a_still_picture():
    layout = paper.fig3()
    stepper = widgets.GAStepper(synthetic.batch(Yard(3, 3, closed=[(1, 1)]), 5))
    others = (kind(layout) for kind in (widgets.CostExplorer, widgets.Playback, widgets.BeatTheGA))
    for widget in (stepper, widgets.Planner(), *others):
        data, metadata = widget._repr_mimebundle_()
        stills.keep_stills(saving({"data": data, "metadata": metadata}))
        assert set(data) == {"image/png", "text/plain"}
        assert len(data["image/png"]) > 2000
        assert data["text/plain"].startswith(f"<{type(widget).__name__}: ")


def saving(output, **metadata):
    cells = [{"cell_type": "markdown"}, {"outputs": [{"output_type": "stream"}, output]}]
    return {"type": "notebook", "content": {"metadata": metadata, "cells": cells}}


def test_saving_leaves_everything_else_alone():
    data, metadata = widgets.Playback(paper.fig3())._repr_mimebundle_()
    for model in (
        saving({"data": data, "metadata": {}}),  # As another library's widget would be.
        saving({"data": data, "metadata": metadata}, widgets={"state": {}}),
        {"type": "file", "content": "text"},
        {"type": "directory"},
    ):
        before = copy.deepcopy(model)
        stills.keep_stills(model, path="a", contents_manager=None)
        assert model == before
