from viewer.state.budget import Budget
from viewer.state.tasks import Lane, Visitor


def test_a_lane_answers_only_the_newest_question():
    lane = Lane(Visitor(lambda: None, Budget(1)))
    first = lane.request("old", lambda progress: 1, "instant")
    assert lane.request("old", lambda progress: 2, "instant").result == 1
    assert lane.request("new", lambda progress: 3, "instant").result == 3
    assert first.cancelled
