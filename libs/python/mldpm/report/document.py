"""The frame of a self-contained page, and its galleries of figures."""
import base64
from collections.abc import Mapping, Sequence
from itertools import groupby
from pathlib import Path

from .canvas import Picture
from .markup import Markup, folded, tag, unbroken

POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def gallery(pictures: list[Picture]) -> Markup:
    """Neighbours that would repeat a caption show it once."""
    figures = []
    for caption, group in groupby(pictures, key=lambda picture: picture.caption):
        for index, picture in enumerate(group):
            source = "data:image/svg+xml;base64," + base64.b64encode(picture.for_page).decode()
            subject = tag("strong", unbroken(f"{picture.subject}. ")) if picture.subject else ""
            figures += [tag("figure", tag("img", src=source, alt=caption),
                            tag("figcaption", subject, "" if index else unbroken(caption),
                                tag("code", picture.name)),
                            id=picture.name), "\n"]
    return tag("div", *figures, class_="gallery")


def document(heading: str, note: str, parts: Mapping[str, Sequence[str]], unfolded: int) -> str:
    """The first `unfolded` parts are open. A link names a section inside its fold, so a browser opens it."""
    head = tag("head", tag("meta", charset="utf-8"),
               tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
               tag("meta", **{"http-equiv": "Content-Security-Policy", "content": POLICY}),
               tag("title", heading),
               tag("style", Markup(Path(__file__).with_name("page.css").read_text(encoding="utf-8"))))
    sections = [tag("section", tag("h2", name), *content, "\n", id=name.lower()) if place < unfolded
                else folded(name, tag("section", *content, "\n", id=name.lower()))
                for place, (name, content) in enumerate(parts.items())]
    links = [tag("a", name, href=f"#{name.lower()}") for name in list(parts)[1:]]
    body = tag("body", tag("header", tag("h1", heading), tag("nav", *links)), tag("main", *sections),
               tag("footer", tag("p", note, class_="caption")))
    return f"<!DOCTYPE html>\n{tag('html', head, body, lang='en')}\n"
