"""HTML in which every string stays text, unless this module made it."""
import html
import re
from collections.abc import Iterable, Sequence


class Markup(str):
    """Text that is already escaped."""


def join(parts: Iterable[str]) -> Markup:
    return Markup("".join(part if isinstance(part, Markup) else html.escape(part) for part in parts))


def tag(name: str, /, *children: str, **attributes: str) -> Markup:
    """`class_` stands for `class`."""
    words = "".join(f' {key.rstrip("_")}="{html.escape(value)}"' for key, value in attributes.items())
    end = "" if name in ("img", "meta") else f"</{name}>"
    return Markup(f"<{name}{words}>{join(children)}{end}")


def unbroken(text: str) -> str:
    """Keeps a number on the line of its unit."""
    return re.sub(r"(?<=\d) (?=µm|mm|mD|MPa|s\b|%)", "\N{NO-BREAK SPACE}", text)


def heading(text: str) -> Markup:
    """With its unit on a line of its own."""
    name, bracket, unit = unbroken(text).partition(" (")
    return join([name, tag("span", bracket + unit) if bracket else ""])


def table(caption: str, headings: Sequence[str], rows: Sequence[Sequence[str]]) -> Markup:
    """Leaves out a column that holds only dashes."""
    kept = [column for column in range(len(headings)) if any(row[column] != "–" for row in rows)]
    head = tag("tr", *(tag("th", heading(headings[column]), scope="col") for column in kept))
    body = (tag("tr", *(tag("td", row[column]) for column in kept)) for row in rows)
    return join([tag("p", caption, class_="caption") if caption else "",
                 tag("div", tag("table", tag("thead", head), tag("tbody", *body)), class_="scroll",
                     tabindex="0"), "\n"])


def folded(summary: str, *children: str, shown: bool = False) -> Markup:
    return tag("details", tag("summary", summary), *children, **({"open": ""} if shown else {}))
