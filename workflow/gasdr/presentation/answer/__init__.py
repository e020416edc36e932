"""Words for the entries of `answer.json`. Nothing here chooses an answer."""

from dataclasses import dataclass

from gasdr.presentation.answer.calibration import match_in_words
from gasdr.presentation.answer.caveats import caveats
from gasdr.presentation.answer.findings import Finding, description_of, findings
from gasdr.presentation.answer.sentences import flattening, sentences
from gasdr.presentation.selection import answer_for
from gasdr.presentation.view import Comparison, View
from gasdr.results.answer.standing import Answer

_MAIN_CAVEATS = 2


@dataclass(frozen=True)
class Wording:
    name: str  # of its comparison
    title: str
    synthetic: str
    sentences: list[str]
    brief: str  # the answer in a line, with every limit that it breaks
    details: list[str]  # the sentences that `brief` leaves out
    flattening: str  # for the page alone
    calibration: str  # likewise
    caveat: str
    other_caveats: list[str]
    programme: str  # in full, or nothing if none is named
    was_swept: bool  # several settings of its controller competed
    findings: list[Finding]


def _was_swept(view: View, answer: Answer) -> bool:
    if not answer.named:
        return False
    controllers = [view.run(each.run)["controller"] for each in answer.candidates]
    return controllers.count(view.run(answer.named.run)["controller"]) > 1


def wording(view: View, comparison: Comparison) -> Wording:
    answer = answer_for(view, comparison)
    first, rest = sentences(view, answer)
    essential, weighty, standing = caveats(view, answer)
    every = essential + weighty + standing
    main = len(essential) + min(len(weighty), _MAIN_CAVEATS) or 1
    fails_at_other_mass = any(each.violations for each in answer.other_masses)
    return Wording(
        name=comparison.name,
        title=comparison.title.replace(comparison.weather, answer.weather, 1),
        synthetic=view.synthetic([comparison.weather]),
        sentences=first + rest,
        brief=" ".join(first + essential if fails_at_other_mass else first),
        details=rest,
        flattening=flattening(answer),
        calibration=match_in_words(view, answer),
        caveat=" ".join(every[:main]),
        other_caveats=every[main:],
        programme=description_of(view, answer.named) if answer.named else "",
        was_swept=_was_swept(view, answer),
        findings=findings(view, answer),
    )
