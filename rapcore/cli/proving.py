"""Running the exact method in a terminal."""

from rapcore.cli import terminal
from rapcore.methods import solve
from rapcore.model.result import Result
from rapcore.project.project import Project


def prove(project: Project) -> Result:
    with terminal.progress() as bar, terminal.stop_on_ctrl_c() as pressed:
        task = bar.add_task(terminal.LOADING, total=None)

        def proving() -> bool:
            bar.update(task, description="Proving the optimum")
            return pressed.is_set()

        problem, target = project.inputs.problem(), project.target
        return solve(problem, "exact", project.settings, target=target, checkpoint=proving)
