"""What the exact solver has shown, in words."""

from rapcore.model.problem import Target
from rapcore.model.result import Result


def shortfall(result: Result, target: Target | None) -> list[str]:
    """What an unfinished proof has shown, if anything."""
    if result.proved or not result.bound:
        return []
    what = target.minimize if target else "failure probability"
    return [f"No design has a {what} below {result.bound:.6g}."]
