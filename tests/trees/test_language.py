import pytest


@pytest.mark.parametrize(
    ("tree", "said", "reason"),
    [
        ("{sequence: [{say: ab}, {say: c}]}", "abc", None),
        ("{sequence: [{say: aX}, {say: c}]}", "aX", "say: said X"),
        ("{priority: [{say: X}, {say: ab}]}", "XaXb", None),
        ("{priority: [{say: X}, {say: Y}]}", "XY", "say: said Y"),
        ("{parallel: [{say: a}, {say: bc}]}", "abc", None),
        ("{parallel: [{say: ab}, {say: cdef}], until: any}", "acbd", None),
        ("{parallel: [{say: abc}, {say: dX}]}", "adbX", "say: said X"),
        ("{retry: 3, do: {say: aX}}", "aXaXaX", "say: said X (try 3 of 3)"),
        ("{retry: 2, do: {say: X}, between: {say: aY}}", "XaYX", "say: said X (try 2 of 2)"),
        ("{repeat: 2, do: {say: ab}}", "abab", None),
        ("{repeat: forever, do: {say: aX}}", "aX", "say: said X"),
        ("{timeout: 0.1 s, do: {say: abcdef}}", "abc", "say: timed out after 0.1 s"),
        ("{invert: {say: X}}", "X", None),
        ("{invert: {say: a}}", "a", "invert: say succeeded"),
        ("{optional: {say: X}}", "X", None),
        ("{try: {say: X}, finally: {say: ab}}", "Xab", "say: said X"),
        ("{sequence: [{when: {flag: q}, do: {say: a}}, {say: b}]}", "b", None),
        ("{when: {flag: q}, do: {say: a}, else: {say: b}}", "b", None),
        ("{when: {and: [{flag: p}, {not: {flag: q}}]}, do: {say: a}}", "a", None),
        ("{when: {or: [{flag: q}, {flag: p}]}, do: {say: a}}", "a", None),
        ("{sequence: [{flag: q}, {say: a}]}", "", "flag: false"),
    ],
)
def test_what_each_word_does(stage, tree, said, reason):
    stage.start(tree)
    assert stage.play(flags="p") == said
    assert stage.run.outcome == (
        ("failure", reason) if reason else ("success", "the mission is complete")
    )


def interrupted(job, interruption="{say: xy}"):
    return f"{{priority: [{{when: {{flag: p}}, do: {interruption}}}, {job}]}}"


@pytest.mark.parametrize(
    ("job", "before", "after"),
    [
        ("{sequence: [{say: ab}, {say: cde}, {say: f}]}", "abcd", "cdef"),
        ("{repeat: 2, do: {say: ab}}", "aba", "ab"),
        ("{retry: 2, do: {say: aX}}", "aXa", "aX"),
        ("{parallel: [{say: a}, {say: bcde}]}", "abcd", "bcde"),
        ("{try: {say: a}, finally: {say: bcde}}", "abcd", "bcde"),
    ],
)
def test_interrupted_work_goes_on_from_the_step_it_was_at(stage, job, before, after):
    stage.start(interrupted(job))
    assert stage.play(3) == before
    assert stage.play(1, flags="p") == "x"
    assert stage.play() == "y" + after


def test_an_interruption_that_is_itself_interrupted_is_finished(stage):
    lower = "{when: {flag: q}, do: {sequence: [{say: r}, {say: st}]}}, {say: abc}"
    stage.start(interrupted(lower))
    assert stage.play(1, flags="q") + stage.play(1, flags="p") + stage.play() == "rsxystabc"


def test_a_failed_interruption_fails_the_mission(stage):
    stage.start(interrupted("{say: abc}", "{say: X}"))
    assert stage.play(1) + stage.play(flags="p") == "aX"
    assert stage.run.outcome == ("failure", "say: said X")


def test_work_that_timed_out_starts_afresh(stage):
    stage.start("{retry: 2, do: {timeout: 0.05, do: {sequence: [{say: a}, {say: bcd}]}}}")
    assert stage.play() == "abcabc"


@pytest.mark.parametrize("job", ["{wait: 1 s}", "{timeout: 1 s, do: {wait: 1 h}}"])
def test_time_spent_interrupted_does_not_count(stage, job):
    stage.start(interrupted(job, "{wait: 5 s}"))
    stage.play(10)
    stage.play(1, flags="p")
    stage.play()
    assert stage.ticks == 21 + 100
