"""How a kind of table is declared: the quantities that its columns may give, and their names."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import KW_ONLY, dataclass
from functools import lru_cache
from typing import Any, NamedTuple

from gasdr.base.units import (
    ONE,
    PERCENT,
    Dimension,
    Unit,
    normalise,
    run_together,
    spellings_of,
    unit_named,
)

_LONGEST_NAME = 200  # characters; a longer cell is prose


@dataclass(frozen=True)
class Quantity:
    """What one column gives. Lists of words are written between spaces."""

    name: str  # in the result
    names: str = ""  # in a user's table, before the unit, the usual one first
    units: Dimension = ()  # none for text
    limits: tuple[float, float] | None = None  # in SI units
    _: KW_ONLY
    required: bool = False
    words: str = ""  # what messages call it, if not its usual name

    # Further names.
    extras: str = ""  # words that may stand beside a name and leave its meaning
    without_extras: str = ""  # names that such words would make ambiguous
    pattern: str = ""  # a regular expression for the name before the unit, run together
    recognise: Callable[[str], bool] | None = None  # a test of the whole header, as typed

    # If neither the name, a row of units nor the cells state the unit, the column is not used.
    bare: str = ""  # names that then mean the first unit
    unit_optional: bool = False  # any name will then do, and the caller finds the unit
    percent_word: str = ""  # in a name with this word, values of 10 and more are percentages

    # Its cells.
    may_be_empty: bool = False
    default: Any = None  # of empty cells, and of all rows if there is no such column
    typical: tuple[float, float] | None = None  # picks the unit to suggest for a wrong value
    unique: bool = False
    parse: Callable[[str], Any] | None = None  # of text; raises ValueError("cause. Remedy")

    @property
    def usual_name(self) -> str:
        return self.names.partition(" ")[0] or self.name

    @property
    def in_words(self) -> str:
        return self.words or self.usual_name.replace("_", " ")

    def header(self, unit: Unit | None = None) -> str:
        """The usual name of its column in a unit, by default the first."""
        unit = unit or next(iter(self.units), ONE)
        return f"{self.usual_name}_{unit.suffix}".rstrip("_")

    def implied_unit(self, name: str = "") -> Unit | None:
        """The unit that one of its names means when none is stated."""
        if name in self.bare.split():
            return self.units[0]
        return ONE if ONE in self.units else None


class Meaning(NamedTuple):
    """What a column's name says."""

    quantity: Quantity
    unit: Unit | None
    states_unit: bool  # if not, `unit` is what the name implies
    is_exact: bool  # one of the quantity's own names, which outranks any other

    @property
    def lacks_unit(self) -> bool:
        return bool(self.quantity.units) and not (self.unit or self.quantity.unit_optional)


class LookAlike(NamedTuple):
    """Names that resemble a quantity's, and would be misread if they were renamed to it."""

    pattern: str  # searched for in a name that is run together
    quantity: str
    advice: str


class Layout:
    """A kind of table."""

    def __init__(
        self,
        quantities: Iterable[Quantity],
        *,
        one_of: Iterable[tuple[str, ...]] = (),
        look_alikes: Iterable[LookAlike] = (),
        refuses_unknown_units: bool = False,
        takes_na_as_empty: bool = False,
        rows: str = "rows",
        usual: str = "",
        page: str = "",
    ) -> None:
        """Declare it.

        Every row needs one quantity of each group in `one_of`. With `refuses_unknown_units`, a
        known name with an unknown unit is a fault even if its quantity is optional. Messages say
        what the `rows` are, offer the `usual` header, and point to the `page` of the docs.

        `takes_na_as_empty` suits a table in which most cells of some columns are empty: `NA`, as
        R and databases write those, then stands for a number's default.
        """
        self.quantities = {quantity.name: quantity for quantity in quantities}
        self.look_alikes, self.refuses_unknown_units = tuple(look_alikes), refuses_unknown_units
        self.takes_na_as_empty = takes_na_as_empty
        self.rows, self.page = rows, page
        self.usual = usual or ", ".join(quantity.header() for quantity in self)
        group_of = {name: group for group in one_of for name in group}
        groups = (group_of.get(q.name, (q.name,)) for q in self if q.required or q.name in group_of)
        self.required = list(dict.fromkeys(groups))
        self._exact = dict(reversed([pair for each in self for pair in _exact_names(each)]))
        self.identify = lru_cache(maxsize=4096)(self._identify)

    def __iter__(self) -> Iterator[Quantity]:
        return iter(self.quantities.values())

    def __getitem__(self, name: str) -> Quantity:
        return self.quantities[name]

    def is_required(self, name: str) -> bool:
        return any(name in group for group in self.required)

    def knows(self, name: str) -> bool:
        """For `read_table`'s `keep`."""
        return self.identify(name) is not None

    def given_by(self, names: Iterable[str], with_units: bool = False) -> set[str]:
        """The quantities that a header row names; `with_units`, those whose unit it gives too."""
        meanings = filter(None, map(self.identify, names))
        return {each.quantity.name for each in meanings if not (with_units and each.lacks_unit)}

    def _identify(self, header: str) -> Meaning | None:
        """What a column's name means, as typed or normalised."""
        if len(header) > _LONGEST_NAME:
            return None
        forms = list(dict.fromkeys(run_together(normalise(header))))
        exact = (self._exact[form] for form in forms if form in self._exact)
        loose = (found for each in self if (found := _loose_meaning(each, header, forms)))
        meaning = next(exact, None) or next(loose, None)
        if meaning and "%" in header and PERCENT in meaning.quantity.units:
            return meaning._replace(unit=PERCENT, states_unit=True)
        return meaning


def _exact_names(quantity: Quantity) -> Iterator[tuple[str, Meaning]]:
    for name in quantity.names.split():
        stem = run_together(normalise(name))[0]
        yield stem, Meaning(quantity, quantity.implied_unit(name), False, True)
        for ending, unit in spellings_of(quantity.units).items():
            yield stem + ending, Meaning(quantity, unit, True, True)


def _loose_meaning(quantity: Quantity, header: str, forms: list[str]) -> Meaning | None:
    """A name such as `Furnace AFUE (%)`, if each of its words is accounted for."""
    if pattern := _loose_pattern(quantity):
        for form in forms:
            for ending, unit in spellings_of(quantity.units).items():
                if form.endswith(ending) and pattern.fullmatch(form.removesuffix(ending)):
                    return Meaning(quantity, unit, True, False)
            if pattern.fullmatch(form):
                return Meaning(quantity, quantity.implied_unit(), False, False)
    if quantity.recognise and quantity.recognise(header):
        stated = unit_in_name(header, quantity.units)
        return Meaning(quantity, stated or quantity.implied_unit(), stated is not None, False)
    return None


@lru_cache(maxsize=256)
def _loose_pattern(quantity: Quantity) -> re.Pattern[str] | None:
    patterns = [quantity.pattern] if quantity.pattern else []
    if quantity.extras:
        extras = f"(?:{'|'.join(quantity.extras.split())}){{0,3}}"
        names = (n for n in quantity.names.split() if n not in quantity.without_extras.split())
        patterns += [extras + run_together(name)[0] + extras for name in names]
    return re.compile("|".join(f"(?:{each})" for each in patterns)) if patterns else None


def unit_in_name(header: str, dimension: Dimension) -> Unit | None:
    """The unit that a column's name has in brackets, or else as its last words."""
    words = normalise(header).split("_")
    endings = ("_".join(words[at:]) for at in range(1, len(words)))
    texts = (*re.findall(r"[(\[](.*?)[)\]]", header), *endings)
    return next((unit for text in texts if (unit := unit_named(text, dimension))), None)
