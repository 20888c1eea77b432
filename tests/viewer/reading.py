"""What a component shows, with no browser."""

import panel as pn

from viewer.patches import Script


def text_of(component):
    return " ".join(pane.object for pane in component.view.select(pn.pane.HTML))


def widget(component, label):
    (found,) = (each for each in component.view.select(pn.widgets.Widget) if each.label == label)
    return found


def click(component, label):
    button = widget(component, label)
    assert button.visible
    assert not button.disabled
    button.clicks += 1


def unfold(component, title):
    """Open one of the groups that are folded away, or the Download menu."""
    (opener,) = (each for each in component.view.select(Script) if each.state.get("title") == title)
    opener.receive({"isOpen": True})


def labels_of(component):
    return [each.label for each in component.view.select(pn.widgets.Widget) if each.visible]
