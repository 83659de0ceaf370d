"""What poverka is measured against. `python baselines.py NAME` runs one."""

import sys


def textual_app(name: str) -> None:
    from textual.app import App, ComposeResult

    class Baseline(App[None]):
        def compose(self) -> ComposeResult:
            if name == "bare":
                from textual.widgets import Static

                yield Static("ready")
            elif name == "input":
                from textual.widgets import Input

                yield Input(placeholder="ready")
            else:
                from textual.widgets import DataTable

                table = DataTable()
                self.columns = table.add_columns("ready", *(f"column {n}" for n in range(5)))
                self.rows = table.add_rows([["1.33300"] * 6 for _ in range(22)])
                self.count = 0
                yield table

        def key_1(self) -> None:
            if name == "table":
                from textual.widgets import DataTable

                self.count += 1
                self.query_one(DataTable).update_cell(self.rows[3], self.columns[2], f"1.{self.count:05}")

    Baseline().run()


def gtc_budget() -> None:
    from GTC import type_a, type_b, ureal

    mean = type_a.estimate([1.33305, 1.33305, 1.33302, 1.33303, 1.33303])
    error = (
        mean - ureal(1.33299, 1e-5) + ureal(0, type_b.uniform(5e-6)) + 9e-5 * ureal(0, type_b.uniform(0.03))
    )
    print(error.x, 2 * error.u, error.df)


def read_all(folder: str) -> None:
    import tomllib
    from pathlib import Path

    for path in Path(folder).rglob("*.toml"):
        tomllib.loads(path.read_text(encoding="utf-8"))


if __name__ == "__main__":
    match sys.argv[1]:
        case "gtc":
            gtc_budget()
        case "tomllib":
            read_all(sys.argv[2])
        case name:
            textual_app(name)
