def test_page(visit):
    visitor = visit("08_validation.ipynb")
    assert visitor.number("Experiments") == 2
    picture = visitor.board.locator(".refnb-plot").bounding_box()
    assert picture["y"] + picture["height"] <= 768
    visitor.preset("All disagreements")
    assert visitor.number("Differ") > visitor.number("Calculations that agree") == 0
    visitor.check_dashboard({"show": "all"})
    visitor.check_lesson()
    assert visitor.page.evaluate("document.documentElement.scrollHeight") < 5000
    folded = visitor.page.locator(".refnb-lesson details:has(table)").first
    assert not folded.locator("table").is_visible()
    folded.locator("summary").click()
    assert folded.locator("table").is_visible()
