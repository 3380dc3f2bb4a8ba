"""A report in the browser, read and worked as a visitor would."""

import base64
import csv
import gzip
import io
import json
import re
from urllib.parse import urlencode

import pandas as pd
from axe_playwright_python.sync_playwright import Axe

DASH = "\N{EN DASH}"
MINUS = "\N{MINUS SIGN}"
MARKS = re.compile("[\u02e2\u1d56\u1d49\u1d50\u1d52\u1d9c†]")
SETTLED = """async () => {
    for (let wait = 0; document.body.dataset.ready !== location.hash; wait++) {
        if (wait > 3000) throw new Error(`${location.hash} was never drawn`);
        await new Promise((done) => setTimeout(done, 10));
    }
}"""


class Reader:
    def __init__(self, page):
        self.page = page

    def settled(self):
        self.page.evaluate(SETTLED)
        return self

    def go(self, **keys):
        """Follow a link to this view. `since` stands for the address's `from`."""
        address = urlencode({key.replace("since", "from"): value for key, value in keys.items()})
        self.page.evaluate("(address) => { location.hash = address; }", address)
        return self.settled()

    def choose(self, key, value):
        self.page.select_option(f"#{key}", value)
        return self.settled()

    def click(self, selector):
        self.page.click(selector)
        return self.settled()

    def search(self, text):
        self.page.fill("#search", text)
        self.page.press("#search", "Enter")
        return self.settled()

    def each(self, selector, read):
        return self.page.eval_on_selector_all(selector, f"(all) => all.map((node) => {read})")

    def text(self, selector="#content"):
        [text] = self.each(selector, "node.textContent")
        return text

    def rows(self, figure):
        """A table's cells, without the letters that mark them."""
        rows = self.each(f"#{figure} tbody tr", "[...node.cells].map((cell) => cell.textContent)")
        return [[MARKS.sub("", cell) for cell in row] for row in rows]

    def numbers(self, figure):
        """The table under a chart."""
        self.page.click(f"#{figure} >> text=Show numbers")
        return self.rows(figure)

    def bars(self, figure):
        read = "[node.dataset.bar, node.querySelector('.value').textContent]"
        return dict(self.each(f"#{figure} [data-bar]", read))

    def places(self, figure="map", attribute="data-class"):
        """An attribute of each shape of a map: by default its class in the legend."""
        read = f"[node.dataset.key, node.getAttribute('{attribute}')]"
        return dict(self.each(f"#{figure} path[data-key]", read))

    def legend(self, figure="map"):
        return self.each(f"#{figure} .legend li", "node.textContent")

    def saved(self, figure, label):
        """The bytes of the file that a figure's button saves."""
        with self.page.expect_download() as download:
            self.page.click(f"#{figure} >> text={label}")
        return download.value.path().read_bytes()

    def saved_rows(self, figure):
        return list(csv.reader(io.StringIO(self.saved(figure, "Save CSV").decode("utf-8-sig"))))

    def violations(self):
        """What axe-core finds, of any impact."""
        found = Axe().run(self.page).response["violations"]
        return [(each["impact"], each["id"], each["nodes"][0]["html"][:200]) for each in found]


def embedded(path, dataset):
    """Every row of a dataset that a page's file holds, shown or not."""
    frames = []
    for packed in re.findall(r"(?<=>)H4sI[\w+/=]+", path.read_text(encoding="utf-8")):
        columns = json.loads(gzip.decompress(base64.b64decode(packed))).get(dataset, {})
        frames.append(pd.DataFrame({name: _values(column) for name, column in columns.items()}))
    return pd.concat([frame for frame in frames if len(frame)], ignore_index=True)


def _values(column):
    if isinstance(column, list):
        return column
    return [None if code is None else column["texts"][code] for code in column["codes"]]
