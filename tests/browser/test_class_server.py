"""The class server, as browsers meet it. What needs no browser is in tests/server."""

from tests.browser.harness import Server, Visitor
from tests.server.client import NOTEBOOK, wait_until
from tests.server.nginx import nginx_before


def test_visitors_do_not_see_one_another_and_leave_no_kernel(visit, server):
    first = visit(NOTEBOOK)
    opening = first.answers
    first.enter("mass_flow", "4.321")
    second = visit(NOTEBOOK)
    assert second.answers == opening != first.answers
    assert first.kernel_id not in second.page.content()
    kernel_id = first.kernel_id
    assert kernel_id in server.kernels()
    first.page.goto(server.url)
    wait_until(lambda: kernel_id not in server.kernels())
    second.enter("mass_flow", "6")
    assert second.answers != opening


def test_a_page_works_behind_nginx_under_a_path_and_another_name(browser, tmp_path):
    name = "class.localhost"  # a browser takes every such name to be loopback, with no lookup
    with (
        Server("serve", "--port", "0", "--base-url", "refnb", "--allow-host", name) as server,
        nginx_before(server, tmp_path) as port,
    ):
        visitor = Visitor(browser, f"http://{name}:{port}/refnb").open(NOTEBOOK)
        opening = visitor.answers
        visitor.enter("mass_flow", "6")
        assert visitor.answers not in (opening, {})
        assert all(picture for _, picture in visitor.pictures())
        visitor.check_lesson()
        kernel_id = visitor.kernel_id
        assert kernel_id in server.kernels()
        visitor.page.locator(".refnb-brand").click()
        visitor.page.get_by_role("heading", name="Refrigeration design workbook").wait_for()
        wait_until(lambda: kernel_id not in server.kernels())
        assert not visitor.problems

        assert visitor.page.goto(f"http://{name}:{port}/refnb").url.endswith(f"{port}/refnb/")
        assert visitor.page.goto(f"http://other.localhost:{port}/refnb/").status == 403
        visitor.close()
        assert "Traceback" not in server.log, server.log
