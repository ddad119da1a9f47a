"""Compare: a live race, a study over many seeds, and the paper run again."""

from pages.common import controls
from pages.common.frame import run_app
from pages.panels import paper, race, study


def render() -> None:
    panels = {"Race": race.panel, "Study": study.panel, "The paper": paper.panel}
    name, tab = controls.open_tab(list(panels), "compare-tabs")
    with tab:
        panels[name]()


if __name__ == "__main__":
    run_app()
