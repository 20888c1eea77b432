"""The panel that explains the optimiser step that led to the displayed iterate."""

import panel as pn
from markupsafe import Markup

from tdesign import Step, StepOutcome

from ..state.snapshot import Snapshot
from .base import Component
from .markup import joined, number, tag

# Each formula is one <mrow>, since Firefox breaks lines between the children of <math>.
_OBJECTIVE = Markup(
    '<math displaystyle="true"><mrow>'
    "<msub><mi>A</mi><mrow><mi>N</mi><mo>,</mo><mi>t</mi></mrow></msub><mo>=</mo>"
    "<mfrac><mrow><mn>4</mn><mi>π</mi></mrow><msup><mi>N</mi><mn>2</mn></msup></mfrac>"
    "<munderover><mo>∑</mo><mrow><mi>n</mi><mo>=</mo><mn>1</mn></mrow><mi>t</mi></munderover>"
    "<munder><mo>∑</mo><mi>k</mi></munder>"
    '<msup><mrow><mo stretchy="false" mathsize="170%">(</mo>'
    "<munderover><mo>∑</mo><mrow><mi>i</mi><mo>=</mo><mn>1</mn></mrow><mi>N</mi></munderover>"
    "<msubsup><mi>Y</mi><mi>n</mi><mi>k</mi></msubsup>"
    '<mo stretchy="false">(</mo><msub><mi>x</mi><mi>i</mi></msub><mo stretchy="false">)</mo>'
    '<mo stretchy="false" mathsize="170%">)</mo></mrow><mn>2</mn></msup></mrow></math>'
)
_EQUALS = "<mo>=</mo>"
_ALPHA = "<msub><mi>α</mi><mi>k</mi></msub>"
_FALLBACK = "<mi>τ</mi><msub><mi>α</mi><mrow><mi>k</mi><mo>−</mo><mn>1</mn></mrow></msub>"
_S_TRANSPOSED = '<msup><mi>s</mi><mi mathvariant="normal">T</mi></msup>'
_BB_RATIO = f'{_S_TRANSPOSED}<mi>s</mi><mo lspace="0" rspace="0">/</mo>{_S_TRANSPOSED}<mi>y</mi>'
_TRIAL = (
    f'<mi>A</mi><mo stretchy="false">(</mo><mi>x</mi><mo>−</mo>{_ALPHA}<mi>g</mi>'
    '<mo stretchy="false">)</mo>'
)
_KEYS = Markup(
    '<h3 class="keys">Keys</h3><small class="keys"><kbd>Space</kbd> plays and pauses.<br>'
    "<kbd>←</kbd> <kbd>→</kbd> take one step.</small>"
)
_OUTCOMES = {
    StepOutcome.KEPT: "It passed the method's test.",
    StepOutcome.RESET: "Its own length was out of range.",
    StepOutcome.REPLACED: "The first trial failed its test.",
}


class StepDetails(Component):
    """Shows the cost A and the last step or, for Algorithm 1, its step length and step test."""

    style = "step"
    view: pn.pane.HTML

    def build(self) -> pn.pane.HTML:
        return self.html("card step-panel")

    def draw(self, shown: Snapshot) -> None:
        self.view.visible = not (shown.is_recording and shown.run is None)
        # Of two compared runs, prefer the one with an Armijo-Goldstein test (`step.window`).
        frames = sorted(shown.frames, key=lambda frame: not (frame.step and frame.step.window))
        step, index = (frames[0].step, frames[0].index) if frames else (None, 0)
        if step and step.window:
            whose = "Algorithm 1's step" if len(frames) > 1 else "Step"
            title = _title(step, index, whose)
            parts = [_length(step, index), _window(step, *step.window), title + _decision(step)]
            columns = joined(tag("div", part) for part in parts)
        else:
            definition = tag("h3", "The objective: zero exactly for designs") + _OBJECTIVE
            # A user-supplied method has no step test whose outcome could be explained.
            is_own = shown.settings.method in shown.settings.own_methods
            beside = _plain_step(step, index, is_own) if step else _KEYS
            columns = tag("div", definition, "definition") + tag("div", beside)
        self.view.object = tag("div", columns, "columns")


def _formula(terms: list[str], value: float) -> Markup:
    left = Markup(f"<math><mrow>{_EQUALS.join(terms)}{_EQUALS}</mrow></math> ")
    return tag("p", left + number(value), "formula")


def _title(step: Step, index: int, noun: str = "Step") -> Markup:
    return tag("h3", f"{noun} {index:,}: " + tag("b", step.outcome, f"outcome {step.outcome}"))


def _plain_step(step: Step, index: int, is_own: bool) -> Markup:
    length = tag("p", "Length " + number(step.length), "formula")
    return _title(step, index) + length + tag("small", "" if is_own else _OUTCOMES[step.outcome])


def _length(step: Step, index: int) -> Markup:
    if index == 1:
        title, terms, note = "First step length", [_ALPHA], "There is no last step to learn from."
    else:
        title, terms, note = (
            "BB step length",
            [_ALPHA, _BB_RATIO],
            "s, y: the last changes in x and g.",
        )
        if not 1e-10 < step.proposed_length < 1e10:
            note = "Out of range, so 1 is tried instead."
    return tag("h3", title) + _formula(terms, step.proposed_length) + tag("small", note)


def _window(step: Step, low: float, high: float) -> Markup:
    place = (step.trial_value - low) / (high - low) if high > low else 0.5
    drawing = Markup(
        '<div class="window {}" role="img" aria-label="The trial is {} the window">'
        '<span>{}</span><span class="high">{}</span><i style="left: {:.1f}%"></i></div>'
    ).format(
        step.outcome,
        "outside" if step.outcome is StepOutcome.REPLACED else "inside",
        number(low),
        number(high),
        min(98, max(2, 22 + 56 * place)),
    )
    return tag("h3", "Armijo-Goldstein window") + drawing + _formula([_TRIAL], step.trial_value)


def _decision(step: Step) -> Markup:
    terms, note = [_ALPHA], "The trial fell inside the window."
    if step.window and step.outcome is StepOutcome.REPLACED:
        terms.append(_FALLBACK)
        too_long = step.trial_value > step.window[1]
        note = (
            "A fell too little, or rose: too long."
            if too_long
            else "A fell too steeply: too short."
        )
    return _formula(terms, step.length) + tag("small", note)
