import rapcore
from rapcore.project.examples import EXAMPLES
from rapcore.views.charts.purchase_order import _labels, steps_chart


def test_steps_that_crowd_one_another_are_numbered_once():
    xs, ys = [0, 1, 50, 98, 99, 100], [0, 0.5, 0.8, 0.99, 1, 1]
    assert _labels(range(6), xs, ys) == ["Today", "1", "2", "3", "", ""]


def test_steps_that_stand_apart_are_all_numbered():
    inputs = EXAMPLES["plant"].inputs
    result = rapcore.solve(inputs.problem())
    steps = rapcore.purchase_order(inputs.problem(), result.best.design)
    (line,) = steps_chart(inputs, result.installed, steps)["data"]
    assert line["text"] == ["Today", *map(str, range(1, len(steps) + 1))]
