"""What a column's header means: its role, its unit and, in a wide table, its choice."""

import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from rapcore.table.columns import COLUMNS, SUFFICIENT

HEADER_SEARCH_ROWS = 50

# Where two columns claim subsystem or component, the earlier synonym wins.
_SYNONYMS = {
    **{name: f"{name},{column.aliases}".rstrip(",") for name, column in COLUMNS.items()},
    "unreliability": "unreliability, failure probability, probability of failure",
    "cost": """cost, price, unit cost, unit price, cost per unit, price per unit, cost each, costs,
        c, 비용, 가격, 단가, kosten, preis, coût, prix, coste, costo, precio""",
    "weight": """weight, mass, unit weight, unit mass, weight per unit, wt, w, 무게, 중량, gewicht,
        masse, poids, peso""",
    "power": "power, power draw, power consumption, 전력",
    "volume": "volume, vol, 부피",
    "ignore": """notes, note, comment, comments, remark, remarks, description, supplier, vendor,
        manufacturer, source, id, no, #, index, row, date, url, 비고""",
}
ROLES = (*_SYNONYMS, "resource")
FIGURES = (*SUFFICIENT, "unreliability")
KNOWN_RESOURCES = ("cost", "weight", "power", "volume")

_BARE_UNIT = r"%|[$€£¥₩]|usd|eur|gbp|krw|kg|g|lbs?|k?w|l|h|hrs?|hours|days|years|fit|per .+"
_HOURS = {"h": 1, "hr": 1, "hour": 1, "시간": 1, "kh": 1000, "khr": 1000, "d": 24, "day": 24,
          "week": 168, "month": 730, "y": 8760, "yr": 8760, "year": 8760, "a": 8760}  # fmt: skip
_MULTIPLES = {"thousand": 3, "million": 6, "billion": 9}


def _key(text: str) -> str:
    return re.sub(r"[\s_\-.:*]", "", text.casefold())


_MEANINGS = {
    _key(word): (role, rank)
    for role, words in _SYNONYMS.items()
    for rank, word in enumerate(words.split(","))
}


@dataclass(frozen=True)
class Header:
    """`name` is the header in lower case without its unit. `role` is None if it is not known."""

    text: str
    name: str
    unit: str = ""
    role: str | None = None
    rank: int = 0
    choice: str = ""


@lru_cache(maxsize=4096)
def read_header(text: str) -> Header:
    tidy = " ".join(unicodedata.normalize("NFKC", text[:200]).split())
    name, unit = tidy, ""
    if _key(tidy) not in _MEANINGS:
        bracketed = re.fullmatch(r"(.+?) ?[(\[](.*)[)\]]", tidy)
        bare = re.fullmatch(rf"(.+?)(?: in | ?[,/] ?|[ _]|(?=%))({_BARE_UNIT})", tidy, re.I)
        if bracketed:
            name, unit = bracketed[1], bracketed[2].strip()
        elif bare and _key(bare[1]) in _MEANINGS:
            name, unit = bare.groups()
    name = name.lower()
    if _key(name) in _MEANINGS:
        return Header(text, name, unit or "fpmh" * (name == "fpmh"), *_MEANINGS[_key(name)])
    # "r2", "Choice 2 cost": a choice's column in a wide table. Elsewhere a plain name outranks it.
    numbered = re.fullmatch(r"(?:(?:choice|option|type|component) ?)?(\D*)(\d+)(\D*)", name)
    if numbered and (meaning := _MEANINGS.get(_key(numbered[1] + numbered[3]))):
        return Header(text, name, unit, meaning[0], 100 + meaning[1], choice=numbered[2])
    return Header(text, name, unit)


def header_score(cells: list[str]) -> int:
    """How many roles a row names; 0 unless it names enough to be a table's header."""
    roles = {read_header(cell).role for cell in cells if cell} - {None, "ignore"}
    return len(roles) if len(roles) > 2 or (len(roles) == 2 and roles & set(FIGURES)) else 0


def resource_name(text: str, resources: tuple[str, ...] = ()) -> str:
    """The column that a limit or a new resource called `text` goes by: "Price ($)" is cost."""
    header = read_header(text)
    if text in resources:
        return text
    if header.name in resources or header.choice or header.role not in KNOWN_RESOURCES:
        return header.name
    return str(header.role)


def hours_in(unit: str) -> Decimal | None:
    """The hours in a span such as "years", "10^6 h" or "million hours"."""
    match = re.fullmatch(
        r"(?:(?:1e|10\^?(?=[369]))(\d)|(10+)|(thousand|million|billion))?([^\W\d]+?)s?",
        re.sub(r"[\s,]", "", unit.lower()),
    )
    if not match or match[4] not in _HOURS:
        return None
    power = int(match[1] or _MULTIPLES.get(match[3], 0))
    return Decimal(_HOURS[match[4]] * int(match[2] or 1) * 10**power)


def per_hour(unit: str) -> Decimal | None:
    """What a failure rate in this unit is multiplied by to give failures per hour."""
    unit = unit.lower().replace("−", "-").strip()
    if power := {"fit": 9, "fits": 9, "fpmh": 6}.get(unit):
        return Decimal(1).scaleb(-power)
    match = re.fullmatch(r"(?:failures?|f|1|(%)|[x×]? ?(?:10\^?|1?e)-(\d))? ?(?:/|per )(.+)", unit)
    if inverse := re.fullmatch(r"(\w+)\^?-1", unit):
        hours, power = hours_in(inverse[1]), 0
    elif match:
        hours, power = hours_in(match[3]), 2 if match[1] else int(match[2] or 0)
    else:
        return None
    return hours and Decimal(1).scaleb(-power) / hours
