"""What the paper's reproduction last found, for a visitor who has not run their own."""

from rapcore.study.paper import Claim, Gap
from rapcore.study.published import rows_of

RUNS = 10
CLAIMS, GAPS = "recorded_claims.csv", "recorded_gaps.csv"


def claims() -> list[Claim]:
    return [Claim(**row) for row in rows_of(CLAIMS)]


def gaps() -> list[Gap]:
    return [
        Gap(row["problem"], row["penalty"], row["method"], float(row["best"]), float(row["mean"]))
        for row in rows_of(GAPS)
    ]
