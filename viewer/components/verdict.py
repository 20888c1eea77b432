"""Whether the points on show are a design, in the solver's own words, and what to do next."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import panel as pn
from markupsafe import Markup

from tdesign import CatalogueResult, Result, Verification
from tdesign.frontend import counted, rounded_up, word_verdict

from ..state.snapshot import Phase, Snapshot
from .base import Component
from .markup import (
    angle,
    duration,
    joined,
    progress_or_failure,
    tag,
    typeset,
)
from .widgets import button

_LONG_RUN_SECONDS = 180


@dataclass(frozen=True)
class _Offer:
    label: str
    action: Callable[[], object]


class Verdict(Component):
    """The verdict as a heading and a sentence, or what it is waiting for, and the proof."""

    style = "verdict"

    def build(self) -> pn.Column:
        self._text = self.html("words")
        self._offer: _Offer | None = None
        self._next = button("", self._accept_offer, "small", color="primary")
        self._prove = button("Prove", self.acting(self._prove_or_cancel), "small prove")
        return self.box("card verdict-panel", self._text, self._next, self._prove)

    def draw(self, shown: Snapshot) -> None:
        self._text.object = _statement(shown) + _proof(shown)
        self._offer = offer = self._next_step(shown)
        self._next.param.update(label=offer.label if offer else "", visible=offer is not None)
        found, proof = shown.findings.verification, shown.findings.proof
        self._prove.param.update(
            label="Cancel" if proof and not proof.done else "Prove",
            visible=bool(found and found.is_design and not (proof and proof.result)),
        )

    def _next_step(self, shown: Snapshot) -> _Offer | None:
        session, findings = self.session, shown.findings
        found, check = findings.verification, findings.check
        resize = partial(setattr, session.settings, "size")
        if _takes_long(shown) and shown.settings.size not in ("theorem", "conditioned"):
            return _Offer("Use the theorem's size, which is quicker", partial(resize, "theorem"))
        if findings.at_rest and not findings.verdict:
            return _Offer("Verify these points", self.acting(session.verifier.want_verdict))
        if found and shown.shows_opened and found.repairable:
            return _Offer("Polish it", session.play)
        if check and check.spectrum.rank == "undecided" and shown.settings.size != "conditioned":
            return _Offer("Use a size that decides the theorem", partial(resize, "conditioned"))
        if shown.looked_up and shown.run is None:
            return _Offer("Search for one live", session.play)
        failed = shown.result and not shown.result.is_design
        if failed and shown.settings.chosen_means and not shown.settings.example:
            return _Offer("Try with Automatic", self._play_automatically)
        return None

    def _accept_offer(self) -> None:
        if self._offer:
            self._offer.action()

    def _play_automatically(self) -> None:
        self.session.leave_to_solver()
        self.session.play()

    def _prove_or_cancel(self) -> None:
        proof = self.session.snapshot.findings.proof
        self.session.verifier.want_proof(proof is None or proof.done)


def _takes_long(shown: Snapshot) -> bool:
    is_ahead = not (shown.is_over or (shown.looked_up and shown.run is None))
    return is_ahead and shown.estimated_seconds > _LONG_RUN_SECONDS


def _statement(shown: Snapshot) -> Markup:
    run, verdict = shown.run, shown.findings.verdict
    if run and shown.phase is Phase.FAILED:
        return tag("h2", "The run failed", "bad") + progress_or_failure(run.task, "")
    warning = _warning(shown.estimated_seconds) if _takes_long(shown) else Markup()
    if run and (shown.phase is Phase.WAITING or not shown.frames):
        heading = "The server is busy" if shown.phase is Phase.WAITING else "Making the start"
        return tag("h2", heading) + progress_or_failure(run.task, "Placing the points") + warning
    if verdict and verdict.result:
        return _verified(shown, verdict.result) + warning
    if verdict:
        title = tag("h2", "No verdict", "bad") if verdict.error else tag("h2", "Verifying")
        return title + progress_or_failure(verdict, "Summing the harmonics")
    if shown.findings.at_rest:
        text = tag("p", "A large set is verified when its run ends.")
        return tag("h2", "Not verified") + (warning or text)
    return _on_the_way(shown) + warning


def _warning(seconds: float) -> Markup:
    hours = seconds > 5400
    span = (
        counted(round(seconds / 3600), "hour") if hours else counted(round(seconds / 60), "minute")
    )
    return tag("p", f"This is a long run: {span}, by a rough estimate.", "warning")


def _on_the_way(shown: Snapshot) -> Markup:
    search = shown.run.search if shown.run else None
    if not (search and search.best and (best := search.best.result)):
        text = "The points are verified, apart from the solver, whenever they come to rest."
        return tag("h2", "On the way") + tag("p", text)
    group = f"the symmetry {shown.group.name}" if shown.group else "no symmetry"
    if best.is_design:
        so_far = f"The smallest design so far has {best.n_points:,} points."
    else:
        so_far = (
            f"{counted(search.attempts, 'start')} ended without a design, as many do at this size."
        )
    return tag("h2", f"Attempt {search.attempts + 1}") + tag(
        "p", f"{so_far} This one has {shown.settings.n:,} points and {group}."
    )


def _verified(shown: Snapshot, found: Verification) -> Markup:
    result = shown.result
    words = word_verdict(found, result, on_the_way=not (result or shown.shows_opened))
    whose = f"{shown.tracks[0].label}: " if len(shown.tracks) > 1 else ""
    details = [*(_origin(shown, result) if result else ()), typeset(words.advice)]
    if found.symmetry != "C1" and (result or shown.shows_opened):
        details.append(Markup("Symmetry found: <b>{}</b>.").format(found.symmetry))
    return (
        tag("h2", whose + words.heading, words.tone)
        + tag("p", typeset(words.sentence), "sentence")
        + tag("small", Markup(" ").join(filter(None, details)))
    )


def _origin(shown: Snapshot, result: Result) -> Iterator[Markup]:
    """Where the result came from."""
    if isinstance(result, CatalogueResult):
        yield Markup("<b>Looked up</b> in the catalogue.")
        return
    track, search = shown.tracks[0], shown.run.search if shown.run else None
    if search and search.attempts > 1:
        yield Markup("{} of {} attempts, which took {}.").format(
            "The best" if track.attempt < search.attempts or not result.is_design else "The last",
            search.attempts,
            duration(search.seconds),
        )
    elif result.is_design:
        yield Markup(
            '<span data-seconds="{}">Converged in {} and {}.</span> No point moved more than {}.'
        ).format(
            track.wall_seconds,
            counted(result.iterations, "iteration"),
            duration(shown.frames[0].seconds),
            angle(result.largest_move, 3),
        )
    if shown.looked_up and result.n_points != shown.looked_up.n_points:
        yield Markup("The catalogue's has {:,} points.").format(shown.looked_up.n_points)


def _proof(shown: Snapshot) -> Markup:
    task, entry = shown.findings.proof, shown.result
    if task and task.result:
        lead = tag("b", "Proved. ") if task.result.proved else ""
        return tag("p", joined([lead, typeset(task.result.statement)]), "proof")
    if task:
        return progress_or_failure(task, "Proving")
    if isinstance(entry, CatalogueResult) and entry.proof_radius is not None:
        text = (
            f" when it was catalogued: an exact {entry.degree}-design has each point within "
            f"{rounded_up(entry.proof_radius)} radians of these."
        )
        return tag("p", tag("b", "Proved") + typeset(text), "proof")
    return Markup()
