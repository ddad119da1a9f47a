"""Patterns that suggest what a header means where `vocabulary.py` has no word for it."""

import re

# What a header hints at
_THINGS = r"(unit|component|part|item|device|drive|disk|module|board|card|piece|instance)s?"
_HOW_MANY = r"(#|no\.?|number|qty\.?|quantity|units)( of)?"
HINTS = {
    "required": rf"^{_HOW_MANY} (on )?duty\b|^duty {_HOW_MANY}$",
    "test_interval": r"\btest\w*[ _](interval|period)",
    "test_coverage": r"proof.?test.*cover",
    "dormancy": r"dormancy|(dormant|stand.?by|warm).*\b(ratio|factor|fraction|multiplier)",
    "crews": r"(repair|maint\w*)[ _](crew|team|staff|technician)s?$",
    "fault_tolerance": rf"fault.?toleran|\bhft\b|^{_HOW_MANY} (on )?stand.?by"
    rf"|^stand.?by {_HOW_MANY}$",
    "quantity": rf"\b(qty|quantit\w+|multiplicity)\b|{_THINGS}[ _](count|per)"
    rf"|(#|\bno\.?|\bnum(ber)?)[ _](of[ _])?{_THINGS}",
    "weibull_shape": r"weibull|\bshape\b",
    "failure_rate": r"λ|lambda|\bfits?\d?\b|fpmh|\bafr\d?\b|\bpfh"
    r"|(fail\w*|fault|hazard)[ _](rate|freq)|\bout ?rate",
    "unavailability": r"unavail|^[ew]{0,2}fo[rf]d?$|\(e?ford?\)|forced outage (rate|factor)|^u$",
    "mttr": r"mttr|^ttr$|^r\d?$|down.?time|\b(rep(air)?|restor\w+|outage|recovery|replacement)\b.*"
    r"\b(time|duration|hours?|hrs|h|days?)\b|\b(time|hours|days|duration)\b.*\b(repair|restor|outage)"
    r"|^(repair|restoration|outage|duration|dur\.?)$|reparatur(dauer|zeit)|de r[eé]para[tc]i",
    "availability": r"availab|^[ew]{0,2}af$",
    "common_cause": r"common.?(cause|mode)|\bccf\b",
    "units": r"parallel|redundan",
    "mtbf": r"\bmt[bt][fou]|\bmean time (between|to fail)|time (between|to) fail",
    "factor": r"^π|^pi[ _-]?\w{1,2}$|(?<!power )(?<!form )factor|\bduty\b|multiplier|utili[sz]ation"
    r"|^correction$|^derating$|^k[ _](env|qual|stress|temp)|(effect|loss) prob",
    "": r"\bfr\b|fail|reliab|hazard|outage|^pfd",
}
"""An unknown header with such words is never summed as a resource. It may mean that role."""

UNMODELLED = re.compile(
    r"\bspares?\b|(?<!test )\bcoverage\b|^dc$|\bdormant\b|proof.?test freq|\bb ?10|\bl ?10|\bmldt\b"
    r"|\blocation parameter|\boperating (time|hours)|\bdelay\b|production (loss|impact)"
    r"|acceleration factor"
    r"|\bstandby (failure|rate|λ)(?!.*(ratio|factor|fraction|multiplier))"
)
"""Columns that would change the answer in a model that rapcore does not have."""

VARIANT = re.compile(
    r"\b(lower|upper|low|high|min|max|minimum|maximum|median|sd|std|deviation|variance|confidence"
    r"|target|goal|required|allocated|budget|scheduled|planned|man.?hours|labou?r)\b|\d ?%|n/[τt]"
)
"""Beside the figure itself, a column with such words gives a bound, an aim or planned work."""

LINE_TOTAL = re.compile(
    r"\b(?:(?:line |sub)?total|extended|ext|combined)\b|[x×*] ?(?:qty|quantity)", re.I
)
SPENT = re.compile(r"\b(cost|price|weight|mass|power|volume|space|area)\b")
RESOURCE_WORDS = re.compile(
    r"cost|price|weight|mass|power|volume|space|area|budget|capex|opex|spend|invest|fee\b|energy"
    r"|labou?r|(man|person|staff).?(hours|days)|effort|staff|\bfte\b|lead.?time|deliver|install"
    r"|size|height|width|depth|footprint|rack|slots?\b|ports?\b|heat|cooling|current|fuel|water"
    r"|carbon|co2|emission|noise|memory|\bram\b|cpu|cores|storage|licen[cs]e|latency|resource|spares"
    r"|kosten|leistung|fläche|puissance|surface|potencia|면적|소비",
    re.I,
)
"""A column with such words is summed as a resource without a warning."""

BY_FAILURE = re.compile(r"repair|failure|damage|consequence|outage")

# Names
CHOICE_WORDS = re.compile(r"choice|option|alternative|variant|candidate|^j$|대안")
MODEL_WORDS = re.compile(r"model|type|vendor|supplier|manufacturer|make|brand|grade|version")
DESCRIPTION = re.compile(r"(?:(?:part|item|component|equipment) )?(?:description|desc\.?)|unit")
GROUPING = re.compile(r"group|position|slot|section|role|station|step")
BOM_LEVEL = re.compile(r"(bom |indent(ure)? )?(level|lvl)|indent(ure)?")

# Rates, their factors and their repair
FAILING = re.compile(r"fail|fault|outage|interrupt|break|\btrip|\bf ?/|\bocc|\bfits?\b|fpm")
BASE_RATE = re.compile(r"\b(base|basic|generic|reference)\b|(λ|lambda)[ _]?(b|g|0|ref)\b")
FINAL_RATE = re.compile(r"(λ|lambda)[ _]?p\b|predicted|adjusted|effective|calculated|mt[bt]f")
PI_FACTOR = re.compile(r"π|^pi[ _]?\w{1,3}$|\benv|_env|quality|stress|temp")
SURE_FACTOR = re.compile(rf"{PI_FACTOR.pattern}|duty|multiplier|adjust|correction|learning|prob")
LOAD_SHARE = re.compile(r"duty.*\b(share|split)|\b(share|split).*duty")
"""It may be the share of the time that a unit runs, or of the load that it carries."""

PER_EVENT = re.compile(
    r"mttr|r[eé]pa[ir]|\brep\b|restor|replac|recover|outage|ttr|\bdur|average|mean|\bper\b|^r\w?$"
)
IN_USE = re.compile(
    r"^usage$|\b(on|run|running|operating)[ _-]?(time|hours|fraction|ratio)"
    r"|\btime (on|running|operating|active|in use)$"
)
LENGTH = re.compile(r"length|distance|länge|longueur|longitud|^(km|miles|l)$")
WAITING = re.compile(
    r"logistic|\bm?[al]dt\b|\bmtt[ad]\b|admin|\bdelay|\bwait|travel|mobili[sz]|call.?out"
    r"|respon[sd]|detect|diagnos|locali[sz]|restart|spares? lead"
)
"""Beside a time to repair, a span with such words may keep the unit down for longer."""

PLANNED_WORK = re.compile(r"\bpm\b|\bmttm\b|preventa?t?ive|\bscheduled|\bplanned|overhaul")

# Failure modes
FAILURE_MODE = re.compile(
    r"(?:\b|_)(?:failures?|faults?|outages?|causes?)(?:\b|_)|basic event|fehlerart|ausfallart"
    r"|^(?:modes?|mechanism|hazard|threat|event|defect|damage|reason|고장 ?모드)$"
)
MISHAP = re.compile(r"(problem|scenario|incident|issue|symptom|malfunction)s?")
"""Such a column may name failure modes, or just as well the cases of a study."""

NO_FAILURE_MODE = re.compile(r"common|rate|data|source|toleran|model|distribution|prob|\?")
MODE_SHARE = re.compile(
    r"^(?:α|alpha)|share|ratio|distribution|fraction|portion|split|fmd|(mode|fm) ?[(\[]?(%|percent)"
)

# Redundancy
ARRANGEMENT = re.compile(
    r"redundan|config|arrange|architect|topology|voting|\b[mk]oon\b|sparing|duty\W+stand.?by"
)
SPARES = re.compile(r"\doo\d|\d ?n\b|\bn ?\+|stand.?by|spare|redundant")
AT_WORK = re.compile(
    rf"((min\.?|minimum|{_HOW_MANY}) )*(working|running|operating|online|healthy)( units)?"
)

# Columns that describe their neighbours
UNIT_COLUMN = re.compile(r"(.+ )?(?:units?|uom|unit of measure|currency|einheit|단위)")
LIFE_COLUMN = re.compile(
    r"(?:\w+ )?(?:distribution|dist\.?|verteilung)(?: type)?|(?:life|failure) model"
)

# Capacity and demand
_NO_SIZE = re.compile(
    r"cost|price|factor|consum|draw|input|loss|volt|current|temp|speed|fail|hazard"
    r"|outage|demand rate|on demand|total(?! (demand|load))|installed"
)
_DEMAND = re.compile(
    r"demand|\bload\b|(?<!\w)(required|needed)\b|requirement|duty point|부하|^last$"
)
_CAPACITY = re.compile(
    r"capacit(y|é|ad)|kapazit|용량|^rat(ed|ing)\b|(power|unit|flow|kw) rating|nameplate|output"
    r"|flow|throughput|\b[km]va\b|deliver(y rate|ed)|nennleistung|bandwidth"
    r"|nominal performance|performance (level|rate)"
)
_POWER_OR_SIZE = re.compile(r"(unit |nominal )?(power|size|kw|mw)( \(?[km]?w\)?)?")
PLAINLY_CAPACITY = re.compile(r"capacit|kapazit|용량")
OF_THE_WHOLE = re.compile(r"^(design|peak|system|station|plant|site) (flow|output|throughput)")
ANY_SIZE = re.compile(r"capacit|rating|\bsize\b|output|\bload\b|voltage|length|population")

# Proof tests
_LAMBDA = r"(?:λ|lambda|\b)[ _]?"
SAFETY_KINDS = {
    "beta_detected": r"(?:β|beta)[ _]?dd?\b",
    "other": r"β|beta|common|ccf|cost|price",
    "coverage": r"^dc\b|diagnostic coverage",
    "lifetime": r"^(?:life ?time|useful life|t2|lt)\b",
    "safe": rf"{_LAMBDA}s[du]\b|(?:λ|lambda)[ _]?(?:s|ne|sp)\b|\bsafe\b|spurious|no.effect",
    "hidden": rf"{_LAMBDA}du\b|(?:undetected|unrevealed|hidden)\b(?! safe)",
    "detected": rf"{_LAMBDA}dd\b|\bdetected|\brevealed",
    "result": r"^(?:sff|sil|sc|pfd ?(?:avg)?|pfh|rrf)\b|systematic cap|risk reduction",
    "dangerous": r"(?:λ|lambda)[ _]?d\b|dangerous",
    "total": r"(?:λ|lambda)[ _]?(?:t|tot\w*)\b",
}
TEST_INTERVAL = re.compile(r"t[ _]?[1ip]|τ|tau|interval|tproof|(proof.?)?test frequency")

# A system that is running
_COUNTED = r"(units?|qty\.?|quantity|number|no\.?|count|#|n|of|currently|already|now|today)"
IN_PLACE = re.compile(
    rf"({_COUNTED} )*(?P<word>installed|existing|in[ -]?(service|place)|as[ -]?(built|is)|owned"
    rf"|current (units|qty|quantity|count)|bestand|vorhanden)( {_COUNTED})*"
)
_RUNNING = re.compile(
    r"opex|\bo ?& ?m\b|upkeep|betriebskosten|(running|operating|recurring) ?(cost|exp)"
)
_PAID = re.compile(r"\bmaint|\bcosts?\b|service (contract|fee)")
_RECURS = re.compile(
    r"annual|yearly|monthly|quarterly|\bp\.a\b|(/ ?|per )(year|yr|y|a|annum|month|mo)\b"
)
_NOT_RUNNING = re.compile(
    r"total|hours|time|days|interval|freq|rate|visits|events|count|fail|outage|annuali|capital|%"
)

# Uncertainty
ALL_UNITS = r"(total|cumulative|cum\.?|accumulated|aggregated?|fleet)"
SPANS = r"(hours|hrs|days|months|years|yrs)"
UNCERTAINTY = {
    "error_factor": re.compile(r"e\.?f\.? ?(95)?|(lognormal )?(error|uncertainty) factor"),
    "failures": re.compile(
        r"((total|number|num|no\.?|#|n) ?(of )?)?((observed|recorded|field|unit|drive) )?"
        r"(failures|faults|(failure )?events|failed|(failure|event) count)( observed| seen)?"
    ),
    "exposure": re.compile(
        rf"({ALL_UNITS} )?(exposure( time)?|(time|{SPANS}) (in service|on test|run|observed)"
        rf"|(operating|operational|service|test|run|running|observation) ?(time|period)"
        r"|((thousand|million|operat\w+|service|test|run|running|calendar|flight|field|power.on"
        rf"|observed|exposure|reactor|{_THINGS})[ -]){{0,3}}{SPANS})"
        r"( each| per unit)?"
    ),
    "population": re.compile(r"population( size)?|(fleet|sample) size|units (on test|tested)"),
}
RANGE_ENDS = (
    re.compile(r"\b(low(er)?|min(imum)?|lcl|p ?0?5|5th)\b\.?|(?<![\d.])5 ?%"),
    re.compile(r"\b(high(er)?|upper|max(imum)?|ucl|p ?95|95th)\b\.?|(?<![\d.])95 ?%"),
)
OF_AN_END = re.compile(r"\b(percentile|bound|limit|estimate|confidence|ci)\b|\b90 ?%")


def hinted_role(name: str) -> str | None:
    """The role that an unknown header may have; "" if it is at least no resource."""
    return next((role for role, words in HINTS.items() if re.search(words, name)), None)


def size_role(name: str, *, loosely: bool = True) -> str:
    """Which of capacity and demand a header may name. A mere "power" does so only `loosely`."""
    name = name.replace("_", " ")
    if _NO_SIZE.search(name):
        return ""
    if _DEMAND.search(name) and not re.search(r"^rated|load (capacity|rating)", name):
        return "demand"
    is_capacity = _CAPACITY.search(name) or (loosely and _POWER_OR_SIZE.fullmatch(name))
    return "capacity" if is_capacity else ""


def is_running_cost(title: str) -> bool:
    """A mere "Maintenance cost" may be for each repair, so it must name its period."""
    words = title.lower().replace("_", " ")
    recurs = _RUNNING.search(words) or (_PAID.search(words) and _RECURS.search(words))
    return bool(recurs and not _NOT_RUNNING.search(words))
