"""The panel that says whether the displayed points are a design, and offers next steps."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, repeat

import panel as pn
from markupsafe import Markup

from solver.support.display import a_rule_or_design
from solver.support.wording import counted, rounded_up
from solver.verification import word_verdict
from tdesign import CatalogueResult, FittedWeights, Result, Verification

from ..state.messages import advise, describe_note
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


_MOST_KEPT_POINTS = 2_000
_MOST_WEIGHED_POINTS = 20_000

_Offer = tuple[str, Callable[[], object]]
"""The label and the action of a button."""


class Verdict(Component):
    """Shows the verification's result or progress, any proof, and buttons for next steps."""

    style = "verdict"

    def build(self) -> pn.Column:
        self._text, self._row = self.html("words"), self.box("offers")
        self._offers: dict[str, Callable[[], object]] = {}
        self._buttons: list[pn.widgets.Button] = []
        self._prove = button("Prove", self.acting(self._prove_or_cancel), "small prove")
        return self.box("card verdict-panel", self._text, self._row, self._prove)

    def draw(self, shown: Snapshot) -> None:
        self._text.object = _statement(shown) + _proof(shown)
        offers = dict(
            [*self._uses_of_best(shown), *self._next_steps(shown), *self._uses_of_opened(shown)]
        )
        offers = {} if shown.is_recording else offers
        if list(offers) != list(self._offers):
            # Reuse the buttons, since adding one makes Bokeh traverse its whole document.
            for place in range(len(self._buttons), len(offers)):
                colour = "default" if place else "primary"
                accept = partial(self._accept, place)
                self._buttons.append(button("", accept, "small", color=colour))
                self._row.append(self._buttons[-1])
            for each, label in zip(self._buttons, chain(offers, repeat("")), strict=False):
                each.param.update(label=label, visible=bool(label))
        self._offers, self._row.visible = offers, bool(offers)
        found, proof = shown.findings.verification, shown.findings.proof
        self._prove.param.update(
            label="Cancel" if proof and not proof.done else "Prove",
            visible=bool(found and found.is_rule and not (proof and proof.result)),
        )

    def _uses_of_best(self, shown: Snapshot) -> Iterator[_Offer]:
        session, run = self.session, shown.run
        if run and run.best and not run.is_finished:
            if run.shows_best:
                yield "Go on searching", session.play
            else:
                yield "Show the best so far", session.show_best
            yield "Stop and take it", partial(session.show_best, ends_search=True)

    def _next_steps(self, shown: Snapshot) -> Iterator[_Offer]:
        session, settings, findings = self.session, shown.settings, shown.findings
        has_failed = shown.result and not shown.result.is_rule
        is_lattice = settings.size == "conditioned" and settings.start == "icosahedral"
        lattice = partial(session.edit, start="icosahedral", size="conditioned")
        if _takes_long(shown) and (settings.with_weights or settings.kept):
            if settings.size != "auto":
                yield "Use more points, which is quicker", partial(session.edit, size="auto")
        elif _takes_long(shown) and not is_lattice:
            yield "Use a lattice with more points, which is quicker", lattice
        elif findings.at_rest and not findings.verdict:
            yield "Verify these points", self.acting(session.verifier.want_verdict)
        elif findings.check and findings.check.spectrum.rank == "undecided" and not is_lattice:
            yield "Use a lattice that decides the theorem", lattice
        elif shown.looked_up and shown.run is None:
            yield "Search for one live", self._play_automatically
        elif (
            has_failed
            and settings.chosen_solver_settings
            and not (settings.example or shown.opened)
        ):
            yield "Try with Automatic", self._play_automatically

    def _uses_of_opened(self, shown: Snapshot) -> Iterator[_Offer]:
        session, found, opened = self.session, shown.findings.verification, shown.opened
        if not (found and opened and shown.shows_opened):
            return
        fitted = opened.subject if isinstance(opened.subject, FittedWeights) else None
        has_weights = opened.frame.weights is not None
        if has_weights and not found.with_weights:
            yield "Judge it with its weights", partial(session.edit, with_weights=True)
        if found.repairable:
            yield "Polish it", session.play
        if shown.n_points <= _MOST_WEIGHED_POINTS and not (
            has_weights or fitted or found.strength > 1
        ):
            yield "Fit weights", session.fit_weights
        if fitted and fitted.degree < 2 and not fitted.voronoi:
            yield "Use Voronoi areas", partial(session.fit_weights, voronoi=True)
        if shown.n_points <= _MOST_KEPT_POINTS:
            yield "Keep these and add more", session.keep_points
        if found.geometry.is_one_sided and shown.n_points >= 3 and not opened.extras.are_places:
            yield "Add their opposites", session.add_opposites

    def _accept(self, place: int) -> None:
        if action := self._offers.get(self._buttons[place].label):
            action()

    def _play_automatically(self) -> None:
        if self.session.snapshot.settings.chosen_solver_settings:
            self.session.leave_to_solver()
        self.session.play()

    def _prove_or_cancel(self) -> None:
        proof = self.session.snapshot.findings.proof
        self.session.verifier.want_proof(proof is None or proof.done)


def announcement(shown: Snapshot) -> str:
    """Return what a screen reader is to say: a proof, or the verdict on a result or a file."""
    found, proof = shown.findings.verification, shown.findings.proof
    if proof and proof.result:
        return proof.result.statement
    if shown.phase is Phase.FAILED:
        return "The run failed."
    return (
        word_verdict(found, shown.result).sentence
        if found and (shown.result or shown.shows_opened)
        else ""
    )


def _takes_long(shown: Snapshot) -> bool:
    is_ahead = not (shown.is_over or (shown.looked_up and shown.run is None))
    return is_ahead and shown.posed.estimated_seconds > _LONG_RUN_SECONDS


def _statement(shown: Snapshot) -> Markup:
    run, verdict = shown.run, shown.findings.verdict
    if run and shown.phase is Phase.FAILED:
        return tag("h2", "The run failed", "bad") + progress_or_failure(run.task, "")
    warning = _warning(shown.posed.estimated_seconds) if _takes_long(shown) else Markup()
    if run and (shown.phase is Phase.WAITING or not shown.frames):
        heading = "The server is busy" if shown.phase is Phase.WAITING else "Making the start"
        return tag("h2", heading) + progress_or_failure(run.task, "Placing the points") + warning
    if verdict and verdict.result:
        return _verified(shown, verdict.result) + tag("p", _best_so_far(shown)) + warning
    if verdict:
        title = tag("h2", "No verdict", "bad") if verdict.error else tag("h2", "Verifying")
        return title + progress_or_failure(verdict, "Summing the harmonics")
    if shown.findings.at_rest:
        text = tag("p", "A large set is verified when its run ends.")
        return tag("h2", "Not verified") + tag("p", _best_so_far(shown)) + (warning or text)
    return _on_the_way(shown) + warning


def _warning(seconds: float) -> Markup:
    hours = seconds > 5400
    span = (
        counted(round(seconds / 3600), "hour") if hours else counted(round(seconds / 60), "minute")
    )
    return tag("p", f"This is a long run: {span}, by a rough estimate.", "warning")


def _on_the_way(shown: Snapshot) -> Markup:
    search = shown.run.search if shown.run else None
    if shown.is_recording or not (search and search.best):
        text = "The points are verified independently of the solver whenever they come to rest."
        return tag("h2", "On the way") + tag("p", text)
    group = f"the symmetry {shown.group.name}" if shown.group else "no symmetry"
    so_far = _best_so_far(shown) or (
        f"{counted(search.attempts, 'start')} ended without success, as many do at this size."
    )
    return tag("h2", f"Attempt {search.attempts + 1}") + tag(
        "p", f"{so_far} This one has {shown.n_points:,} points and {group}."
    )


def _best_so_far(shown: Snapshot) -> str:
    """Describe an unfinished search's best design, and why it beats any with fewer points."""
    run = None if shown.is_recording else shown.run
    if not (run and run.search and run.best and (best := run.best.result)) or run.is_finished:
        return ""
    ratios = run.search.mesh_ratios
    words = f"The best so far has {best.n_points:,} points."
    if (fewest := min(ratios)) == best.n_points:
        return words
    if best.with_weights:
        return f"{words} It is preferred to a rule of {fewest:,} points, which is less even."
    return (
        f"{words} It is preferred to a design of {fewest:,} points because it is more even: its "
        f"mesh ratio is {ratios[best.n_points]:.3g}, against {ratios[fewest]:.3g}."
    )


def _verified(shown: Snapshot, found: Verification) -> Markup:
    result = shown.result
    if shown.settings.with_weights and not (found.is_rule or shown.shows_opened):
        found = replace(found, with_weights=True)  # Free weights may still all be equal.
    words = word_verdict(found, result, on_the_way=not (result or shown.shows_opened))
    whose = f"{shown.tracks[0].label}: " if len(shown.tracks) > 1 else ""
    say = advise if result and not shown.is_recording else describe_note
    details = [
        *(_origin(shown, result) if result else ()),
        *(typeset(say(note)) for note in words.notes),
    ]
    if found.symmetry != "C1" and (result or shown.shows_opened):
        details.append(Markup("Symmetry found: <b>{}</b>.").format(found.symmetry))
    if found.is_design and found.degree >= 2 and not shown.settings.example:
        details.append(Markup("It serves ambisonic order {}.").format(found.degree // 2))
    if order := shown.findings.usable_order:
        details.append(Markup("For a fit of harmonics it is usable to order {}.").format(order))
    return (
        tag("h2", whose + words.heading, words.tone)
        + tag("p", typeset(words.sentence), "sentence")
        + tag("small", Markup(" ").join(filter(None, details)))
    )


def _origin(shown: Snapshot, result: Result) -> Iterator[Markup]:
    """Yield sentences on how the result was obtained: by look-up, by a search or by one run."""
    if isinstance(result, CatalogueResult):
        yield Markup("<b>Looked up</b> in the catalogue. {}").format(result.entry.credit)
        return
    track, search = shown.tracks[0], shown.run.search if shown.run else None
    if search and search.attempts > 1:
        yield Markup("{} of {} attempts, which took {}.").format(
            "The best" if track.attempt < search.attempts or not result.is_rule else "The last",
            search.attempts,
            duration(search.seconds),
        )
    elif result.is_rule and result.iterations:
        yield Markup(
            '<span data-seconds="{}">Converged in {} and {}.</span> No point moved more than {}.'
        ).format(
            track.wall_seconds,
            counted(result.iterations, "iteration"),
            duration(shown.frames[0].seconds),
            angle(result.largest_move, 3),
        )
    if result.start_is_shipped:
        yield Markup("The {} start is shipped with tdesign.").format(result.start)
    if result.is_rule and not result.iterations:
        yield Markup("No step was needed: the start was exact already.")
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
        kind = a_rule_or_design(entry.degree, entry.with_weights).partition(" ")[2]
        text = (
            f" when it was catalogued: an exact {kind} has each point within "
            f"{rounded_up(entry.proof_radius)} radians of these."
        )
        return tag("p", tag("b", "Proved") + typeset(text), "proof")
    return Markup()
