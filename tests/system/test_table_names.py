"""A table has one name, whatever the format and the options."""
import json
import re

from test_handouts import HandoutCase


class Names(HandoutCase):
    QUERIES = [r"check |- (\f. f (f 1)) (\x. x + 1) => 3", r"exists table t with |- Z H => t and (2, 2) in t", "check |- fact 2 => 2",
               "exists a, b with |- twice twice => {(a, b)} and |- b => {(0, 4)}", r"check E[[\f. f 1 + f 1]] = E[[\f. 2 * f 1]]",
               "illustrate E[[twice]]", r"enumerate 8 \f. f f", "exists m with |- H => {({(1, 1)}, {(2, 2)}), ({(1, 1)}, m)} and m != {}"]
    TERMS = r"""def M = \x. f (\v. x x v); def Z = \f. M M; def H = \r n. if n = 0 then 1 else n * r (n - 1);
                def rec fact n = if n = 0 then 1 else n * fact (n - 1); def twice f x = f (f x);"""

    @staticmethod
    def defined(equations):
        tables = {"table": lambda *rows: frozenset(rows)}
        for name, text in equations:
            tables[name] = eval(text.replace("{", "table(").replace("}", ")").replace("union", "|"), {}, tables)
        return [(name, table) for name, table in tables.items() if isinstance(table, frozenset)]

    @staticmethod
    def drawn(page):
        values, named = [], []
        for each in json.loads(re.search(r'json">(.*)</script>', page)[1])["values"]:
            rows = frozenset((values[a], values[b]) for a, b in each.get("rows", ()))
            values.append(rows | values[each["base"]] if "base" in each else int(each["text"]) if each.get("text", "{}") != "{}" else rows)
            named += [(each["name"], values[-1])] if "name" in each else []
        return named

    def test_a_table_has_one_name_in_every_format(self):
        for query in self.QUERIES:
            with self.subTest(query):
                text, pairs = self.TERMS + query, set()
                for options in [], ["--tables"], ["--explain"], ["--tables", "--explain"]:
                    pairs |= {*self.defined(re.findall(r"val (\w+) = ([^;]*);", self.succeed(*options, "-e", text).replace("\n", " ")))}
                    _, page, document = self.handouts(*options, "-e", text)
                    document = document.replace("\\ensuremath{\\emptyset}", "{}").replace("%\n{}", "").replace("\\symbol{45}{}", "-").replace("\\", "")
                    pairs |= {*self.defined(re.findall(r"tableline{(\w+)}{(.*)}", document)), *self.drawn(page)}
                self.assertGreater(len(pairs), 2)
                self.assertEqual(({*dict(pairs).items()}, len({*dict(pairs).values()})), (pairs, len(pairs)))
                rows = {name: len(table) for name, table in pairs}
                for name, body in re.findall(r"(?s)<b>(\w+)</b></td></tr>(.*?)</table>", self.succeed("--dot", "--tables", "-e", text)):
                    if "colspan" not in body:
                        self.assertEqual(body.count("<tr>"), rows[name], name)
