"""The examples in the docs run, and the references leave nothing out."""

import gzip
import os
import re
import shlex
import shutil
import subprocess
import sysconfig

import pandas as pd
import pytest

import riskproj
from riskproj.analysis.model.events import AnalysisFile
from riskproj.cli import commands

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
BLOCK = re.compile(r"(?:<!-- (\S+) -->\n)?^```(\w*)\n(.*?)^```", re.DOTALL | re.MULTILINE)


@pytest.fixture
def page(root):
    return lambda name: (root / "docs" / name).read_text(encoding="utf-8")


@pytest.fixture
def workplace(cli, tmp_path, monkeypatch):
    assert cli("example", tmp_path).status == 0
    monkeypatch.chdir(tmp_path)
    return tmp_path


def follow(text, cli, folder, shell="console"):
    """Do as a reader does: save each named file, and run each command and each piece of Python."""
    printed, names, steps = "", {}, 0
    for file, language, body in BLOCK.findall(text):
        if file:
            (folder / file).write_text(body, encoding="utf-8")
        elif language == "python":
            exec(compile(body, "docs", "exec"), names)
            steps += 1
        elif language == shell:
            for line in (line for line in body.splitlines() if line.startswith("riskproj ")):
                outcome = cli(*shlex.split(line, comments=True)[1:])
                assert outcome.status == 0, f"{line}\n{outcome.err}"
                printed, steps = printed + outcome.out, steps + 1
    assert steps
    return printed


@pytest.mark.parametrize(
    "name",
    [
        "../README.md",
        "advice.md",
        "analysis-file.md",
        "closed-loop.md",
        "commands.md",
        "library.md",
        "reference-points.md",
        "rules.md",
    ],
)
def test_the_examples_run(cli, workplace, page, name):
    text = page(name)
    printed = " ".join(follow(text, cli, workplace).split())
    for _, language, body in BLOCK.findall(text):
        if language == "text" and name == "../README.md":
            assert " ".join(body.split()) in printed


def test_the_tutorial_takes_a_stock_synthesis_folder_to_a_limit(cli, workplace, page, reference):
    (workplace / "hake").symlink_to(reference / "synthesis" / "hake_2015", target_is_directory=True)
    before, after = page("tutorial.md").split("## 3. ")
    printed = follow(before, cli, workplace)
    risk = next(body for _, language, body in BLOCK.findall(after) if language == "toml")
    analysis = workplace / "advice" / "analysis.toml"
    analysis.write_text(re.sub(r"\[risks.low_spawners\]\n(.+\n)+", risk, analysis.read_text("utf-8")), "utf-8")
    printed = " ".join((printed + follow(after, cli, workplace)).split())
    for _, language, body in BLOCK.findall(page("tutorial.md")):
        assert language != "text" or " ".join(body.split()) in printed
    expected = pd.read_csv(reference / "hake2015" / "expected_risk.csv").set_index("catch_t")["p_b2016_lt_0.4b0"]
    risks = pd.read_csv(workplace / "results" / "tables" / "risks.csv").risk
    assert risks.item() == pytest.approx(expected[804576], abs=0.002)


@pytest.fixture
def sources(tmp_path, reference, monkeypatch):
    """Public assessments, under the names that the pages give theirs."""
    stand_ins = {
        "my-model": "synthesis/simple_330",
        **{f"grid/steep-0.{digit}": "synthesis/simple_330" for digit in "789"},
        "model.RData": "assessments/sam/north_sea_cod_2015/fit.expected.Rdata",
        "stocks.RData": "assessments/flr/ices_stocks/icesStocks.rda",
        "vpa-files": "assessments/lowestoft/irish_herring_2011",
        "m4.rds": "assessments/wham/yellowtail_2016/vign_10_mod_1.RData",
        "SoG/AM2": "assessments/iscam/georgia_herring_2020",
        "haddock.INP": "agepro/real/made/model-04.inp",
        "stock.bsn": "agepro/real/made/stock.bsn",
    }
    for name, source in stand_ins.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).symlink_to(reference / source)
    workspace = gzip.decompress((tmp_path / "m4.rds").read_bytes())
    (tmp_path / "mods.RData").write_bytes(workspace.replace(b"\5mod_1", b"\2m4", 1))  # its length, then its name
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize("name", ["ices.md", "wham-iscam.md", "agepro.md"])
def test_the_imports_of_each_program_run(cli, sources, page, name):
    text, imports = re.subn(r"\nriskproj import ", r"\g<0>--force ", page(name))  # some are alternatives
    assert follow(text, cli, sources).count("Wrote ") == imports


def test_an_import_prints_the_summary_that_its_page_shows(cli, sources, page):
    alone, ensembles = page("import.md").split("## Ensembles")
    [summary] = [body for _, language, body in BLOCK.findall(alone) if language == "text"]
    assert summary in follow(alone, cli, sources, "sh").replace(os.sep, "/")
    shutil.rmtree(sources / "advice")
    assert "3 members" in follow(ensembles, cli, sources, "sh")


@pytest.mark.skipif(not (shutil.which("Rscript") or os.environ.get("CI")), reason="R is not installed")
def test_the_r_example_runs_in_r(cli, workplace, page):
    assert cli("convert", "chains/sardine-2015.parquet", "draws.csv").status == 0
    [code] = [body for _, language, body in BLOCK.findall(page("tutorial.md")) if language == "r"]
    (workplace / "example.R").write_text(code, encoding="utf-8")
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    done = subprocess.run(["Rscript", "example.R"], capture_output=True, text=True, env={**os.environ, "PATH": path})
    assert done.returncode == 0, done.stderr
    assert f"{riskproj.load('analyses/sardine-2017.toml').limit(0.3).catch_t:.2f}" in done.stdout


def test_every_key_of_the_analysis_file_is_documented(page):
    schema = AnalysisFile.model_json_schema()
    keys = {key for table in [schema, *schema["$defs"].values()] for key in table.get("properties", ())}
    code = " ".join(
        re.findall(
            r"`([^`\n]+)`", "".join(map(page, ("advice.md", "analysis-file.md", "draws.md", "reference-points.md")))
        )
    )
    assert keys - set(re.findall(r"\w+", code)) == set()


def test_every_command_and_public_name_is_documented(page):
    import pkgutil

    from riskproj import mse, rules
    from riskproj.rules import calculator

    for module in pkgutil.iter_modules(commands.__path__):
        assert f"`{module.name.rstrip('_')}" in page("commands.md")
    members = [name for kind in (riskproj.Analysis, riskproj.Results) for name in vars(kind) if name[0] != "_"]
    for name in [*riskproj.__all__, *rules.__all__, *calculator.__all__, *mse.__all__, *members]:
        assert re.search(rf"`[\w.]*\b{name}\b", page("library.md")), name


def test_every_link_between_pages_leads_somewhere(root):
    for file in [root / "README.md", root / "chains" / "README.md", *(root / "docs").glob("*.md")]:
        for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", file.read_text(encoding="utf-8")):
            linked = file.parent / target if target else file
            assert linked.exists(), f"{file.name}: {target}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.MULTILINE)
                assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings], anchor
