"""The demo's clerk makes a first bill in a browser, for the pictures in docs/guide/first-bill.md."""

import shutil
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path

import pypdfium2
from django.core.management.base import CommandError
from PIL import Image
from playwright.sync_api import Locator, Page, sync_playwright

from operations.demo.people import PASSWORD
from operations.launch.packages import BROWSERS

WIDTH, COLOURS = 1000, 48  # Few colours keep the files small, for slow links.
TERMS = {
    "Name of work": "Culverts on the district road (made up)",
    "Contractor": "Contractor of agreement 21 (made up)",
    "Agreement number": "21/2025-26",
    "Contract value": "80,00,000",
    "Last date for bids": "10-06-2025",
    "Technical bids opened": "12-06-2025",
    "Start": "01-08-2025",
    "Original completion": "31-07-2026",
}
SHARES = {"Other materials": "60", "Cement": "20", "Steel": "10"}
Picture = tuple[str, Image.Image]


def draw_pictures(address: str, folder: Path) -> Iterator[Path]:
    if not (program := next(filter(None, map(shutil.which, BROWSERS)), None)):
        raise CommandError("Chromium is not installed.")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program)
        page = browser.new_page(base_url=address, reduced_motion="reduce")
        page.set_viewport_size({"width": WIDTH, "height": 400})
        for number, (name, picture) in enumerate(_first_bill(page), 1):
            path = folder / f"{number}-{name}.png"
            picture.convert("RGB").quantize(COLOURS, Image.Quantize.FASTOCTREE).save(path, optimize=True)
            yield path


def _first_bill(page: Page) -> Iterator[Picture]:
    def link(name: str) -> Locator:
        return page.get_by_role("link", name=name).first

    def button(name: str) -> Locator:
        return page.get_by_role("button", name=name).first

    page.goto("/sign-in/")
    _type(page, {"User name": "clerk", "Password": PASSWORD})
    _press(button("Sign in"))
    _press(link("Contracts"))
    _press(link("Add a contract"))
    page.get_by_label("clause 31").check()
    yield "clause", _shown(button("Continue"))
    _type(page, TERMS)
    page.get_by_label("Category of work").select_option("road")
    _press(button("Add the contract"))
    yield "tasks", _shown(link("Components and shares"))
    _share_out(page)
    yield "components", _shown(button("Save"))
    _press(link("RA bills"))
    _press(link("by its totals"))
    _type(page, {"Date of the bill": "28-10-2025", "Measured on": "20-10-2025", "Amount": "20,00,000"})
    yield "ra-bill", _shown(button("Continue to check"))
    yield "check", _shown(button("Save, and go on"))
    _type(page, {"Cut-off": "31-10-2025"})
    yield "prepare", _shown(button("Prepare bill"))
    yield "draft", _shown(button("Submit for approval"))
    content = page.request.get(link("PDF").get_attribute("href") or "").body()
    yield "bill", pypdfium2.PdfDocument(content)[0].render(scale=1.4).to_pil()


def _share_out(page: Page) -> None:
    def field(component: str, name: str) -> Locator:
        tick = page.get_by_role("checkbox", name=component).first.get_attribute("name") or ""
        return page.locator(f"[name={tick.removesuffix('use')}{name}]")

    for component in ("Bitumen", "Plant", "Pipes"):
        field(component, "use").uncheck()
    for component, share in SHARES.items():
        field(component, "share").fill(share)
    diesel = field("POL", "series")
    diesel.select_option(diesel.locator("option", has_text="Demo Town, retail").get_attribute("value"))


def _type(page: Page, values: dict[str, str]) -> None:
    for label, value in values.items():
        page.get_by_label(label).first.fill(value)


def _press(target: Locator) -> None:
    with target.page.expect_navigation():
        target.click()


def _shown(target: Locator) -> Image.Image:
    """The page down to what is pressed next, which is outlined. Then presses it."""
    target.page.evaluate("document.activeElement.blur()")
    target.evaluate("it => { it.style.outline = '4px solid #d9480f'; it.style.outlineOffset = '3px'; }")
    bottom = int(target.evaluate("it => it.getBoundingClientRect().bottom + scrollY"))
    picture = Image.open(BytesIO(target.page.screenshot(full_page=True, caret="initial")))
    _press(target)
    return picture.crop((0, 0, WIDTH, min(picture.height, max(bottom + 30, 700))))
