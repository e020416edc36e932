"""Words for the entries of `answer.json`. Nothing here chooses an answer."""

from dataclasses import dataclass

from gasdr.presentation.answer.calibration import match_in_words
from gasdr.presentation.answer.caveats import caveats, passed_over
from gasdr.presentation.answer.findings import Finding, description_of, findings
from gasdr.presentation.answer.sentences import comfort_limit_taken, flattening, sentences
from gasdr.presentation.events import events_of
from gasdr.presentation.selection import answers_for
from gasdr.presentation.view import Comparison, View
from gasdr.results.answer.standing import Answer

_MAIN_CAVEATS = 2
_KINDS = {
    "set_points": "With set points alone",
    "direct_control": "With direct control of furnaces",
}


@dataclass(frozen=True)
class Wording:
    name: str  # of its comparison
    title: str
    kind: str  # of programme, in words, if the comparison has an answer for each of two
    cut: str  # of the peak hour, or nothing if no programme is named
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
    run_to_send: str  # whose rows of dispatch.csv are the programme, if it has any
    findings: list[Finding]

    @property
    def heading(self) -> str:
        return f"{self.title}, {self.kind.lower()}" if self.kind else self.title


def _was_swept(view: View, answer: Answer) -> bool:
    if not answer.named:
        return False
    controllers = [view.run(each.run)["controller"] for each in answer.candidates]
    return controllers.count(view.run(answer.named.run)["controller"]) > 1


def wordings(view: View, comparison: Comparison) -> list[Wording]:
    """One for each kind of programme."""
    answers = answers_for(view, comparison)
    kinds = [_KINDS[str(each.kind)] for each in answers] if answers[1:] else [""]
    return [_wording(view, comparison, *each) for each in zip(answers, kinds, strict=True)]


def _wording(view: View, comparison: Comparison, answer: Answer, kind: str) -> Wording:
    first, rest = sentences(view, answer)
    essential, weighty, standing = caveats(view, answer)
    every = essential + weighty + standing
    main = len(essential) + min(len(weighty), _MAIN_CAVEATS) or 1
    fails_at_other_mass = any(each.violations for each in answer.other_masses)
    brief = first + essential if fails_at_other_mass else first
    if kind and not answer.named:
        brief = [*brief, *passed_over(view, answer)]
    named, is_first = answer.named, answer is answers_for(view, comparison)[0]
    if named and (limit := comfort_limit_taken(view, named).strip(" ()")):
        brief = [*brief, f"{limit[0].upper()}{limit[1:]}."]
    return Wording(
        name=comparison.name,
        title=comparison.title.replace(comparison.weather, answer.weather, 1),
        kind=kind,
        cut=f"{named.peak_hourly_cut_pct or 0:z.1f} %" if named else "",
        synthetic=view.synthetic([comparison.weather]),
        sentences=first + rest,
        brief=" ".join(brief),
        details=rest,
        flattening=flattening(answer),
        calibration=match_in_words(view, answer) if is_first else "",
        caveat=" ".join(every[:main]),
        other_caveats=every[main:],
        programme=description_of(view, named) if named else "",
        run_to_send=named.run if named and events_of(view, named.run) else "",
        was_swept=_was_swept(view, answer),
        findings=findings(view, answer),
    )
