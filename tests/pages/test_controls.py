from streamlit.testing.v1 import AppTest

from pages.common import delivery


def limits_page():
    from pages.common import delivery, limits

    with delivery.tracked("limits"):
        limits.limit("cost")
        limits.limit("weight")


def test_a_value_is_sent_until_the_browser_has_it_and_again_after_a_refusal(monkeypatch):
    monkeypatch.setattr(delivery, "SURELY_DRAWN", float("inf"))
    app = AppTest.from_function(limits_page, default_timeout=60)

    def sent():
        return [field.proto.value if field.proto.set_value else None for field in app.number_input]

    app.run().run()
    assert sent() == [130, 191]
    app.number_input[0].set_value(120).run()
    assert sent() == [120, None]
    app.number_input[1].set_value(-1).run()
    assert sent() == [None, 191]
    monkeypatch.setattr(delivery, "SURELY_DRAWN", -1)
    app.run()
    assert sent() == [None, None]
