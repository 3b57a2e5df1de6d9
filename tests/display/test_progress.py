import pytest
from jupyter_client.manager import run_kernel


@pytest.mark.parametrize("by_hand", [True, False])
def test_the_bar_shows_only_to_a_person(by_hand):
    code = "from pensionrisk import display; total = sum(display.progress(range(3)))"
    messages = []
    with run_kernel() as client:
        reply = client.execute_interactive(code, allow_stdin=by_hand, output_hook=messages.append)
    assert reply["content"]["status"] == "ok"
    assert any("0/3" in message["content"].get("text", "") for message in messages) == by_hand
