"""Reads what mldpm-report wrote, as a reader would: the page's text and tables, and the figures' curves."""
import base64
import re
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from conftest import run
from synthetic import write_run

SVG = "{http://www.w3.org/2000/svg}"


def make_post(name, **options):
    """mldpm-post's file for a synthetic run."""
    write_run(f"{name}.run", **options)
    run("post", f"{name}.run", "-o", name)
    return name


class Page(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.elements, self.tables, self.figures, self.texts, self.inside = [], [], {}, {}, []
        self.open_figures, self.folds = [], []
        self.feed(Path(source).read_text() if isinstance(source, (str, Path)) else source.decode())

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        self.elements.append((tag, attributes))
        if tag == "details":
            self.folds.append("open" in attributes)
        elif tag == "figure" and all(self.folds):
            self.open_figures.append(attributes["id"])
        if tag == "img":
            self.figures[self.inside[-1][1]] = base64.b64decode(attributes["src"].partition(",")[2]).decode()
        elif tag != "meta":
            self.inside.append((tag, attributes.get("id")))
        if tag == "table":
            self.tables.append([])
        elif tag == "tr":
            self.tables[-1].append([])
        elif tag in ("td", "th"):
            self.tables[-1][-1].append("")

    def handle_endtag(self, tag):
        assert self.inside.pop()[0] == tag
        if tag == "details":
            self.folds.pop()

    def handle_data(self, text):
        text = text.replace("\xa0", " ")
        for tag, name in self.inside:
            self.texts[name or tag] = self.texts.get(name or tag, "") + text
            if tag in ("td", "th"):
                self.tables[-1][-1][-1] += text

    def column(self, heading, beside=None):
        """Of the first table that has it, or that has the heading `beside`."""
        table = next(table for table in self.tables if (beside or heading) in table[0])
        return [row[table[0].index(heading)] for row in table[1:]]

    def numbers(self, heading):
        return [float(cell.replace("−", "-")) for cell in self.column(heading)]

    def labels(self, figure):
        """matplotlib draws a text as outlines, and keeps its source in a comment."""
        return re.findall(r"<!-- (.*?) -->", self.figures[figure])

    def curves(self, figure, log_y=False):
        """Each line's points, or its markers', read off the labelled ticks of the figure's axes."""
        parser = ElementTree.XMLParser(target=ElementTree.TreeBuilder(insert_comments=True))
        groups = list(ElementTree.fromstring(self.figures[figure], parser).iter(f"{SVG}g"))
        scales = []
        for axis in "xy":
            ticks = [group for group in groups if group.get("id", "").startswith(f"{axis}tick")
                     and list(group.iter(ElementTree.Comment))]
            places = [float(next(tick.iter(f"{SVG}use")).get(axis)) for tick in ticks]
            texts = [next(tick.iter(ElementTree.Comment)).text.replace("−", "-") for tick in ticks]
            texts = [
                re.sub(r".*?(?:([\d.]+)\\times)?10\^\{(-?\d+)\}.*",
                       lambda power: f"{power[1] or 1}e{int(power[2]):+}", text) for text in texts]
            values = [float(re.search(r"-?[\d.]+(e[-+]\d+)?", text)[0]) for text in texts]
            scales.append(np.polynomial.Polynomial.fit(
                places, np.log(values) if log_y and axis == "y" else values, 1))
        found = []
        for line in next(group for group in groups if group.get("id") == "axes_1"):
            if line.get("id", "").startswith("line2d") and len(line):
                points = [(use.get("x"), use.get("y")) for use in line.iter(f"{SVG}use")]
                points = points or re.findall(r"[ML] (\S+) (\S+)", line.find(f"{SVG}path").get("d"))
                x, y = np.array(points, dtype=float).T
                found.append((scales[0](x), np.exp(scales[1](y)) if log_y else scales[1](y)))
        return found
