"""What headings mean: the units and words that tell what is measured, and whether that is what is wanted."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from quarteropt.notes import note

_Key = TypeVar("_Key")


class Unit(NamedTuple):
    """`factor` gives kWh, litres or EUR/kWh. An amount is per interval; a flow of them is per hour."""

    pattern: re.Pattern[str]
    factor: float
    is_amount: bool = False
    is_water: bool = False


def _any(pattern: str) -> re.Pattern[str]:
    """`<` and `>` stand for the ends of a word, which an underscore or a digit may touch."""
    ends = re.sub(r"(?<!\?)<", lambda _: r"(?<![^\W\d_])", pattern).replace(">", r"(?![^\W\d_])")
    return re.compile(ends, re.IGNORECASE)


def _none(pattern: str) -> re.Pattern[str]:
    return _any(f"^(?!.*(?:{pattern}))")


_PER = r"[\s_]*(?:/|pro|per|je|_)[\s_]*"
_LITRE, _CUBIC = r"<(?:l|liter|litern|liters|litres?)", r"<(?:m3|m³|m\^3|cbm|kubikmeter)"
_ALONE = rf"(?![^\W_]|{_PER}(?:h|min|s)>)"
# "kW/h" is written for either, so it matches both and the user is asked.
_ENERGY = {
    f"{prefix}W{hour}": Unit(_any(rf"(?<!\b[km] )<{prefix}{' ?' * bool(prefix)}w{tail}>"), factor, bool(hour))
    for hour, tail in (("", "(?:att)?(?! h>)"), ("h", "(?:[ /]?h)"))
    for prefix, factor in (("", 1e-3), ("k", 1.0), ("M", 1e3))
}
_ENERGY["W"] = Unit(_any(r"(?<!\b[km] )<w(?:atts?)?>(?! h>)"), 1e-3)
_WATER = {
    "l": Unit(_any(_LITRE + _ALONE), 1, True, True),
    "m3": Unit(_any(_CUBIC + _ALONE), 1000, True, True),
    "l/min": Unit(_any(f"{_LITRE}{_PER}min"), 60, False, True),
    "l/h": Unit(_any(f"{_LITRE}{_PER}h>"), 1, False, True),
    "m3/h": Unit(_any(f"{_CUBIC}{_PER}h>"), 1000, False, True),
}
_JOULES = {"MJ": Unit(_any("<mj>"), 1 / 3.6, True), "GJ": Unit(_any("<gj>"), 1000 / 3.6, True)}
# A gas meter's volume may be given at the standard state.
_FUEL_VOLUMES = {name: _WATER[name] for name in ("l", "l/h", "m3/h")} | {
    "m3": _WATER["m3"]._replace(pattern=_any(rf"(?:{_CUBIC}|<[nsb]m[3³]){_ALONE}"))
}
_MONEY = {
    "EUR/MWh": Unit(_any(f"(?:€|<euro?){_PER}mwh>"), 1e-3),
    "ct/kWh": Unit(_any(f"<(?:ct|c|(?:euro?)?cents?){_PER}kwh>"), 1e-2),
    "EUR/kWh": Unit(_any(f"(?:€|<euro?){_PER}kwh>"), 1.0),
}

_READINGS = r"z(?:ä|ae|a)hler.?st|<stand>|reading|cumulat|kumul|counter|meterstand|\b1\.8\.\d"
READINGS = _any(_READINGS)
COUNTER = _any(rf"{_READINGS}|<index>|stand>|ablesewert")
NAMES_ROOMS = _any(r"heiz(?!öl|oel)|raumw(?:ä|ae)rme|heating|(?:space|room).?heat|<hzg>")
OF_THE_BILL = _any(r"(?<!ab)rechnungs.?dat|beleg|f(?:ä|ae)llig|bill.?date|invoice|<due>|erfasst|creat")
GERMAN_ZONE = _any(r"^(?!.*(?:anrainer|neighbo)).*(?:deutschland|germany|<DE>)")
_USED = "verbrauch|verbruik|consum|consomm|usage|demand|bedarf"
_DRAWN = (
    r"bezug|bezogen|import|purchas|bought|afname|entnahme|soutir|pr[eé]l[eèi]e?v|from.(?:the.)?grid|\bA\+"
    r"|\b1\.(?:8|9|29|5)\."
)
_FED_IN = (
    r"(?:ein|r(?:ü|ue)ck).?(?:ge)?speis|r(?:ü|ue)ckliefer|(?:ü|ue)berschuss|erzeug|ertrag|produ[ckz]|generat"
    r"|yield|export|feed.?in|fed.in|return|<ret>|surplus|to.(?:the.)?grid|inje[ck]t|teruglever|opwek|immess"
    r"|<sold>|<PVA?>|photovolta|\bA-(?!\w)|\b2\.(?:8|9|29|5)\."
)
# What a plant uses itself, or what is used of its yield.
_OWN_USE = (
    r"(?:eigen|selbst|direkt|self|own|direct|auto).?(?:ver|bedarf|nutz|cons|use|usage)|stand.?by|auxilia"
    rf"|hilfs|wechselrichter|inverter|^(?=.*(?:{_USED})).*(?:<PVA?>|photovolta|solar)"
)
USED, DRAWN, OWN_USE = _any(_USED), _any(_DRAWN), _any(_OWN_USE)
_ONLY_FED_IN = f"^(?!.*(?:{_USED}|{_DRAWN})).*(?:{_FED_IN})"
FED_IN = _any(_ONLY_FED_IN)
# Words that mean feed-in only beside an import: elsewhere, they may be the supplier's view of the demand.
OPPOSITE = _any(f"{_ONLY_FED_IN}|<(?:netz)?(?:lieferung|abgabe)>")
TOTAL = _any(r"gesamt|total|<sum|<alle?>|\b1\.(?:8|29)\.0")
DWELLING = _any(r"wohn(?:ung|einheit)|<whg>|<we>|<flat|app?art[ae]?ment|<apt>|dwelling|logement|woning")
_AMOUNT = rf"{_USED}|{_DRAWN}|{_READINGS}|energ|menge|volum|leistung|power|<[km]?wh?>|{_LITRE}>|{_CUBIC}"
AMOUNT = _any(_AMOUNT)
_HOT_WATER = r"warm.?wa|hot.?wa|hei(?:ß|ss).?wa|brauch.?wa|water.?heat|wasser.?erw|<[tb]?ww>|<dhw>|eau.chaude"
_HEAT = r"w(?:ä|ae|a)rme(?!.?(?:pump|strom))|<heat(?!.?pump)|thermal|thermisch"
_FUEL = r"gas(?![st])|gastherm|(?:ö|<oe|heizoe)l(?:>|verb)|<oil>|pellet|<fuel|brennstoff"
NAMES_WATER, NAMES_FUEL, NAMES_HEAT = _any(_HOT_WATER), _any(_FUEL), _any(_HEAT)
# Kinds of number that are no amount of energy or water, whatever they are of.
_MEASURES = {
    note("a temperature"): rf"^(?!.*(?:{_AMOUNT})).*(?:temp(?:erat|>)|°|℃|celsius|<(?:deg|grad).?c>"
    r"|<(?:vor|r(?:ü|ue)ck)lauf>)",
    note(
        "a voltage, a pressure or the like"
    ): rf"^(?!.*(?:{_AMOUNT})).*(?:<spannung|<volt|ampere|frequen|<hz>"
    r"|<druck|pressure|<bar>|feuchte|humid|%|(?:strom|current)\W+A\W*$)",
    note("reactive energy"): "blind|reactive|<k?varh?>",
    note("a volume of fuel"): f"^(?=.*(?:{_FUEL}))(?!.*wh>).*(?:{_CUBIC}|{_LITRE}>)",
    note("money"): "€|<eur>|<ct>|kosten|<cost",
    note(
        "a price or a factor"
    ): r"preis|price|betrag|abschlag|[£$]|<(?:chf|euro)>|^\W*(?:brenn|heiz)wert|calorific"
    rf"|zustandsz|z.zahl|fa[ck]tor|coeffi|wh{_PER}(?:m[23²³]|l>|liter|tag|day|d>)|gradtag|degree.?day|<[hg]dd>"
    r"|<gtz>|co2|^\W*(?:anzahl.)?(?:tage|days)\W*$|nummer|number|<nr>",
    note("a tank's level"): "f(?:ü|ue)llst|tank.?(?:stand|inhalt)|bestand|peil|<level>",
    note("an allowance or a traded volume"): r"^(?!.*wh>).*co2|zertifikat|allowance|volum",
}
# What is measured. The first that fits counts, so `Strom Heizung` is space heating.
_SUBJECTS = {
    note("hot water"): _HOT_WATER,
    note("cold water"): "kalt.?wa|cold.?wa",
    note(
        "space heating"
    ): r"heiz(?!öl|oel)|raumw(?:ä|ae)rme|(?<!district.)heating|(?:space|room).?heat|radiator"
    r"|fu(?:ß|ss)boden|underfloor|<hzg>|chauffage|verwarming",
    note("a feed-in or a yield"): f"^(?!.*(?:{_HEAT})){_ONLY_FED_IN}",
    note(
        "a solar or CHP plant"
    ): f"^(?!.*(?:{_USED}|{_DRAWN})).*(?:<solar(?:>|strom|anlage|therm)|<bhkw>|<chp>)",
    note("a heat pump"): f"^(?!.*(?:{_HEAT})).*(?:w(?:ä|ae|a)rme.?(?:pump|strom)|heat.?pump)",
    note("a charger or a battery"): "wallbox|lades(?:ä|ae)ule|ladestation|charger|batter",
    note("electricity"): "(?<!volumen)(?<!massen)strom|ele[ck]tri",
    note("gas or another fuel"): _FUEL,
    note("heat"): _HEAT,
    note("water"): "wasser|water",
}
_TOPICS = {name: _any(pattern) for name, pattern in (_MEASURES | _SUBJECTS).items()}
_NO_AMOUNT = ("a temperature", "a voltage, a pressure or the like", "reactive energy")
_LEFT_OUT = _any(r"<(?:ohne|without|ex[ck]l\w*)>.*")
# In a title, these words tell of the file or of who made it.
_OF_THE_FILE = _any(r"export|generat|erzeugt|produ[ck]t>|return|.*(?:stadtwerke|versorg|gmbh|<ag>|<ltd>).*")
_TARIFF = (
    r"<[hn]t>|(?:hoch|nieder|haupt|neben|tag|nacht).?(?:tarif|strom)|tarif+.?\d|<t[12]\b|\b1\.(?:8|29)\.[1-9]"
    r"|<(?:off.?)?peak>|<(?:tag|nacht|day|night|dag|dal|normaal|high|low)>|<l[123]\b|phase.?[123abc]"
)
_SIDE_ISSUES = (
    r"wärmepumpe|heat.?pump|wallbox|batter|<max|^min>|<minim|ersatzwert|status|qualit|saldo|spannung|voltage"
    r"|temperat|frequen|preis|price"
)


@dataclass(frozen=True)
class Meaning:
    """What is wanted of a file, by the topics that a name can have.

    A name with a `barred` topic is read only if the user gives it. One with a subject other than `subjects`
    is the last choice, and is doubted. `preferred` then narrows the candidates step by step. Several that
    are all `parts` make up the whole.
    """

    name: str
    units: Mapping[str, Unit]
    subjects: tuple[str, ...]
    barred: tuple[str, ...]
    preferred: tuple[re.Pattern[str], ...]
    parts: re.Pattern[str]

    def barred_topic(self, text: str) -> str | None:
        return _topic(text, self.barred)

    def other_subject(self, text: str) -> str | None:
        """What the text speaks of instead, if it names anything."""
        subject = _topic(_LEFT_OUT.sub("", text), _SUBJECTS)
        is_whole = subject == "hot water" and "space heating" in self.subjects and NAMES_ROOMS.search(text)
        return None if subject in self.subjects or is_whole else subject

    def doubt(self, names: list[str], titles: list[str]) -> tuple[str, str] | None:
        """The first of a series' texts, nearest first, that speaks of something else, and of what."""
        said = ""
        measures = [
            topic for topic in self.barred if topic in _NO_AMOUNT and _topic(" ".join(names), [topic])
        ]
        for at, text in enumerate(names + titles):
            is_name = at < len(names)
            said += " " + _LEFT_OUT.sub("", text if is_name else _OF_THE_FILE.sub("", text))
            if topic := _topic(said, measures * is_name) or self.other_subject(said):
                return text, topic
        return None

    def units_in(self, text: str) -> list[str]:
        return [name for name, unit in self.units.items() if unit.pattern.search(text)]

    def choose(self, candidates: Mapping[_Key, str], *, possible: bool = False) -> list[_Key]:
        """The headings, labels or sheets that fit best, or all `possible`; none if all are something else."""
        left = {key: text for key, text in candidates.items() if not self.barred_topic(text)}
        left = {key: text for key, text in left.items() if self.units_in(text)} or left
        left = {key: text for key, text in left.items() if not self.other_subject(text)} or left
        for pattern in self.preferred:
            if not (possible and pattern in _BY_NAME):
                left = {key: text for key, text in left.items() if pattern.search(text)} or left
        return list(left)

    def are_parts(self, texts: list[str]) -> bool:
        return len(set(texts)) == len(texts) and all(map(self.parts.search, texts))


def _topic(text: str, among: Iterable[str]) -> str | None:
    return next((name for name in among if _TOPICS[name].search(text)), None)


_BY_NAME = (_any(f"{_DRAWN}|^(?!.*(?:{_OWN_USE}))"), USED, DRAWN, TOTAL)
_BY_USE = (_none(_SIDE_ISSUES), _none(_READINGS), *_BY_NAME)
ELECTRICITY = Meaning(
    "consumption",
    _ENERGY,
    ("electricity",),
    (*_NO_AMOUNT, "money", "a feed-in or a yield"),
    _BY_USE,
    _any(_TARIFF),
)
HOT_WATER = Meaning(
    "hot water",
    _ENERGY | _WATER,
    ("hot water", "heat", "water"),
    (*_NO_AMOUNT, "money", "a volume of fuel", "cold water"),
    (_any(_HOT_WATER), _none("strom|ele[ck]tri|heizung|space"), _any("wh>|<k?w>"), *_BY_USE),
    _any(_TARIFF),
)
HEAT = Meaning(
    "gas, oil or heat",
    _ENERGY | _JOULES | _FUEL_VOLUMES,
    ("gas or another fuel", "heat", "space heating"),
    (*_NO_AMOUNT, "money", "a price or a factor", "a tank's level", "cold water"),
    (
        _none(f"{_SIDE_ISSUES}|vorjahr|previous|prognose|forecast|bereinigt|k(?:ü|ue)hl|k(?:ä|ae)lte|cool"),
        _any("wh>|<[mg]j>"),
        _none(f"{_READINGS}|<index>"),
        TOTAL,
    ),
    _any(_TARIFF),
)
AIR = Meaning(
    "outdoor temperatures",
    {"C": Unit(_any(r"°\s?c>|℃|celsius|<(?:deg|grad)?.?c>"), 1.0)},
    tuple(_SUBJECTS),
    ("money", "a price or a factor"),
    (
        _none(r"<[kmg]?(?:wh?|j)>|m[3³]|vorlauf|r(?:ü|ue)cklauf|<flow|supply|return|innen|indoor|raum|room"),
        _any(r"temp|<air>|luft|au(?:ß|ss)en|outdoor|outside|<t(?:mk|avg|mean)?>"),
        _none(r"m(?:in|ax)(?:>|im)|tiefst|h(?:ö|oe)chst|taupunkt|<dew|gef(?:ü|ue)hlt|boden|soil"),
        _any(r"<air>|luft|au(?:ß|ss)en|outdoor|outside"),
    ),
    _any("(?!)"),
)
PRICE = Meaning(
    "prices",
    _MONEY,
    tuple(name for name in _SUBJECTS if name not in ("gas or another fuel", "heat")),
    ("an allowance or a traded volume",),
    (
        GERMAN_ZONE,
        _none("intraday|<id[a13]"),
        _any("day.?ahead|spot"),
        _none(r"exaa|sequen\w+\W*[2-9]"),
    ),
    # Germany shared a bidding zone with Austria until October 2018.
    _any(r"(?:deutschland|germany|<DE)\W+(?:lu|AT\W+LU)|without sequence|sequence 1"),
)
