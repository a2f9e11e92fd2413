"""Compiles the LaTeX of each shipped rule set and of derivations with pdflatex, and checks that it fits the page.

Usage: check_latex.py RULECHECK OUTPUT_FOLDER
"""

import re
import subprocess
import sys
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parent.parent
PROGRAMS = [
    "examples/cb/list.cb",
    "examples/cb/pointer.cb",
    "examples/search.c0",
    "examples/sv/mean.sv",
    "examples/jvm/join.j",
    "examples/tal0/product.tal",
]
GENERATED = {
    "hostile.cb": "fn main() -> int { // \\input{x} $%&#^~\x1b漢\n return 0; }",
    "deep.cb": "fn main() -> int { return " + "- " * 300 + "1; }",
    "long.cb": "fn main() -> int { let x: int; " + "x = 1; " * 300 + "return nil; }",
}
# A4 in points, and the 2 cm margin less what a descender may take.
WIDTH, HEIGHT, MARGIN = 595.3, 841.9, 52


def compile_pdf(command: list[str], tex: Path) -> str:
    """The text of the PDF that the command's LaTeX makes."""
    made = subprocess.run([*command, "--format", "latex"], cwd=REPOSITORY, capture_output=True, check=False)
    assert made.returncode in (0, 1), made.stderr.decode()
    tex.write_bytes(made.stdout)
    latex = ["pdflatex", "-interaction=batchmode", "-halt-on-error", "-no-shell-escape", tex.name]
    status = subprocess.run(latex, cwd=tex.parent, capture_output=True, check=False).returncode
    log = tex.with_suffix(".log").read_text(errors="replace")
    assert status == 0, log[-2000:]
    complaints = re.findall(r"^(?:Overfull|Missing character).*", log, re.MULTILINE)
    assert not complaints, f"{tex.name}: {complaints}"

    words = subprocess.check_output(["pdftotext", "-bbox", tex.with_suffix(".pdf"), "-"], text=True, errors="replace")
    boxes = re.findall(r'<word xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">(.*)</word>', words)
    for left, _, right, bottom, word in boxes:
        is_inside = MARGIN <= float(left) and float(right) <= WIDTH - MARGIN and float(bottom) <= HEIGHT - MARGIN
        assert is_inside or word.isdigit(), f"{tex.name}: `{word}` is in the margin"
    print(f"{tex.stem}: {words.count('<page ')} pages")
    return " ".join(box[-1] for box in boxes)


def main() -> None:
    rulecheck, output = (Path(argument).resolve() for argument in sys.argv[1:])
    output.mkdir(parents=True, exist_ok=True)
    for rules in sorted((REPOSITORY / "rules").glob("*.dl")):
        compile_pdf([str(rulecheck), "typeset", "--rules", rules.stem], output / f"rules-{rules.stem}.tex")
    for name, text in GENERATED.items():
        (output / name).write_text(text)
    for program in [*map(Path, PROGRAMS), *(output / name for name in GENERATED)]:
        tex = output / f"{program.name.replace('.', '-')}.tex"
        text = compile_pdf([str(rulecheck), "explain", str(program)], tex)
        assert program.name != "hostile.cb" or "\\input{x}" in text, text


if __name__ == "__main__":
    main()
