"""Uses the playground and the HTML report in headless Chromium, and saves screenshots of them.

Usage: check_browser.py RULECHECK OUTPUT_FOLDER
"""

import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Locator, Page, expect, sync_playwright

HOSTILE = "fn main() -> int { // é</script><img src=x onerror=alert(1)>\n  let x: int;\n  return -x + 1;\n}\n"


@contextmanager
def playground(rulecheck: Path) -> Iterator[str]:
    """The address of a server of our own."""
    command = [str(rulecheck), "serve", "--port", "0", "--time-limit", "60"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            yield next(word for word in server.stdout.readline().split() if word.startswith("http://"))
        finally:
            server.terminate()


def step(page: Page, rule: str) -> Locator:
    """The conclusion of the first step by this rule."""
    return page.locator(f".step:has(> .line > .label:text-is('{rule}')) > .conclusion").first


def expect_verdict(page: Page, verdict: str) -> None:
    expect(page.locator("body")).to_have_attribute("aria-busy", "false")
    expect(page.locator("#verdict")).to_contain_text(verdict)


def check_playground(page: Page, output: Path) -> None:
    expect_verdict(page, "type error")
    expect(page.locator("#diagnostics")).to_contain_text("p has type &int, but int is needed")
    expect(page.locator("#program mark.error")).to_have_text("p")
    step(page, "BINOP-REST").hover()
    expect(page.locator("#program mark.pointed")).to_have_text("p + 1")
    expect(page.locator("#rules mark.pointed")).to_contain_text('rule = "BINOP-REST"')
    expect(page.locator("#typeset .pointed")).to_contain_text("BINOP-REST")
    page.screenshot(path=output / "playground.png")

    rules = page.get_by_role("textbox", name="Rules")
    original = rules.input_value()
    rules.fill(original + "type(g, e, $Ptr(t)) :- binop(e, $Add, p, n), type(g, p, $Ptr(t)), type(g, n, $Int).\n")
    expect_verdict(page, "accepted")

    page.get_by_role("switch", name="DEREF", exact=True).uncheck()
    expect_verdict(page, "type error")
    page.locator("#off").get_by_text("DEREF").click()
    expect_verdict(page, "accepted")

    rules.fill(original + "oops(")
    expect_verdict(page, "not checked")
    expect(page.locator("#diagnostics")).to_contain_text("rules/cb.dl:")
    rules.fill(original)
    page.get_by_role("textbox", name="Program").fill(HOSTILE)
    expect_verdict(page, "accepted")
    expect(page.locator("img")).to_have_count(0)

    for index in range(1, page.locator("#examples option").count()):
        page.locator("#examples").select_option(index=index)
        expect(page.locator("body")).to_have_attribute("aria-busy", "false")
        page.locator(".forest > .step > .conclusion").first.hover()
        expect(page.locator("#program mark.pointed")).to_have_count(1)
        page.screenshot(path=output / f"example-{index}.png")


def check_report(page: Page, output: Path) -> None:
    expect(page.locator("#verdict")).to_contain_text("accepted")
    expect(page.locator("#program .ink")).to_contain_text("</script><img src=x")
    expect(page.locator("img")).to_have_count(0)
    step(page, "BINOP-REST").click()
    expect(step(page, "NEG")).to_have_count(0)
    step(page, "BINOP-REST").click()
    step(page, "NEG").hover()
    expect(page.locator("#program mark.pointed")).to_have_text("-x")
    expect(page.locator("#typeset .pointed .label")).to_have_text("NEG")
    expect(page.locator("#typeset .pointed")).to_be_in_viewport()
    page.screenshot(path=output / "report.png")


def main() -> None:
    rulecheck, output = (Path(argument).resolve() for argument in sys.argv[1:])
    output.mkdir(parents=True, exist_ok=True)
    report = output / "report.html"
    command = [str(rulecheck), "explain", "--rules", "cb", "--format", "html", "-"]
    report.write_bytes(subprocess.check_output(command, input=HOSTILE.encode()))

    expect.set_options(timeout=60_000)
    with playground(rulecheck) as address, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1440, "height": 900})
        errors: list[str] = []
        requests: list[str] = []
        page.on("pageerror", lambda error: errors.append(error.message))
        page.on("console", lambda message: errors.append(message.text))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(address)
        check_playground(page, output)
        page.goto(report.as_uri())
        check_report(page, output)
        assert not errors, errors
        assert all(url.startswith(address) or url == report.as_uri() for url in requests), requests
    print("the playground and the report work")


if __name__ == "__main__":
    main()
