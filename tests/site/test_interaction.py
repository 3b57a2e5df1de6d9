from playwright.sync_api import expect


def test_sliders_change_their_figures_and_solutions_unfold(visit, name):
    page = visit(name)
    for figure in page.locator("figure.slider").all():
        lines = figure.locator(".scatterlayer")
        before = lines.inner_html()
        rail = figure.locator(".slider-rail-touch-rect")
        rail.evaluate("node => node.scrollIntoView({behavior: 'instant', block: 'center'})")
        rail.click(position={"x": rail.bounding_box()["width"] - 3, "y": 10}, force=True)
        page.wait_for_function(
            "([node, old]) => node.innerHTML != old", arg=[lines.element_handle(), before]
        )
    for solution in page.locator("div.solution").all()[:2]:
        folded = solution.bounding_box()["height"]
        solution.locator(".admonition-title").click()
        page.wait_for_function(
            "([node, old]) => node.offsetHeight > old + 40", arg=[solution.element_handle(), folded]
        )
        assert folded < 80


def test_search_finds_immunization(visit):
    page = visit("search", "?q=immunization")
    expect(page.locator("#search-results a[href*=kopcke]").first).to_be_visible()


def test_the_menu_opens_on_a_phone(visit):
    page = visit("book/index", width=375)
    link = page.locator(".bd-sidebar-primary a[href*=fore]")
    expect(link).not_to_be_in_viewport()
    page.locator(".primary-toggle:visible").first.click()
    link.click()
    expect(page.locator("article h1")).to_contain_text("The worker")


def test_a_wide_table_scrolls_inside_the_page(visit):
    table = visit("book/papers/fore", width=375).locator(".exhibit:has-text('as fractions') > div")
    assert table.evaluate("node => { node.scrollLeft = 100; return node.scrollLeft }") == 100
