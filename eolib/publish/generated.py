"""The parts of the written pages that depend on the build. They are included from book/generated/."""

import platform
from collections.abc import Sequence
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path

from joblib import cpu_count

from eolib.publish import cover, findings, headline
from eolib.publish.chapters import Chapter, as_source
from eolib.publish.execute import Executed

_PACKAGES = ("eolib", "numpy", "numba", "scipy", "xarray", "matplotlib", "papermill", "jupyter-book")
_SCALES = {
    "quick": "small graphs and few runs, enough to show the method but not to settle most claims",
    **dict.fromkeys(("book", "paper"), "the paper's system sizes, run lengths and numbers of runs"),
}


def _link(chapter: Chapter) -> str:
    return f"[{chapter.title}](../notebooks/{chapter.name}.ipynb)"


def _table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "".join("| " + " | ".join(cell.replace("|", r"\|") for cell in line) + " |\n" for line in lines)


def _tally(executed: Sequence[Executed], chapters: Sequence[Chapter], scale: str) -> str:
    counts = findings.count(claim for each in executed for claim in findings.claims(each))
    total = sum(counts.values())
    verdicts = ", ".join(f"**{number} {verdict}**" for verdict, number in counts.items())
    partial = f" It ran {len(executed)} of the {len(chapters)} chapters." * (len(executed) < len(chapters))
    return (
        f"This build shows the `{scale}` scale: {_SCALES[scale]}.{partial} "
        f"It tests {total} claim{'s' * (total != 1)}: {verdicts.replace(' differs', ' differing')}."
    )


def _claims(executed: Sequence[Executed], tally: str) -> str:
    parts = [f"{tally} They are also in {{download}}`verdicts.json <../verdicts.json>`.\n"]
    for each in executed:
        found = findings.claims(each)
        if found:
            parts.append(f"## {each.chapter.title}\n")
        for number, claim in enumerate(found, 1):
            target = findings.label(each.chapter.name, number)
            parts.append(findings.card(claim, f":Evidence: [{each.chapter.title}](#{target})\n"))
    return "\n".join(parts)


def _status(executed: Sequence[Executed], chapters: Sequence[Chapter], scale: str) -> str:
    by_name = {each.chapter.name: each for each in executed}
    rows = []
    for chapter in chapters:
        each = by_name.get(chapter.name)
        if each is None:
            rows.append([_link(chapter), "–", "–", "not run"])
            continue
        used = chapter.defaults | each.parameters
        shown = [str(used.get(name, "–")) for name in ("seed", "ranking")]
        rows.append([_link(chapter), *shown, f"{each.seconds:.0f} s"])
    given = {name: value for each in executed for name, value in each.parameters.items() if name != "scale"}
    changes = ", ".join(f"`{name} = {as_source(value)}`" for name, value in given.items())
    versions = [["Python", platform.python_version()], *([name, version(name)] for name in _PACKAGES)]
    return (
        f"Built on {datetime.now(UTC):%Y-%m-%d} at the `{scale}` scale ({_SCALES[scale]}), on "
        f"{platform.system()} {platform.machine()} with {cpu_count()} cores. "
        + (f"Parameters given to the build: {changes}." if given else "No other parameter was set.")
        + f"\n\n## Chapters\n\n{_table(['Chapter', 'Seed', 'Ranking', 'Runtime'], rows)}\n"
        "A runtime is wall-clock time, the kernel's start included. Chapters may run side by side, and "
        "one that finds its runs stored or cached does not repeat them.\n\n"
        f"## Versions\n\n{_table(['Software', 'Version'], versions)}"
    )


def write(folder: Path, executed: Sequence[Executed], chapters: Sequence[Chapter], scale: str) -> None:
    folder.mkdir(exist_ok=True)
    tally = _tally(executed, chapters, scale)
    texts = {
        "summary": f"{tally} [The claims page](claims.md) sets each beside the paper's value.\n",
        "cover": cover.page(),
        "headline": _table(headline.HEADER, headline.rows(executed)),
        "claims": _claims(executed, tally),
        "status": _status(executed, chapters, scale),
    }
    for name, text in texts.items():
        (folder / f"{name}.md").write_text(text, encoding="utf-8")
