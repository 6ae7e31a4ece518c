"""The plugin's actions. plugin_setup.py describes their parameters."""

import csv
import math
import zipfile
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Dict, List, Tuple

import biom
import numpy as np
import pandas as pd
import qiime2
import skbio
from q2_types.feature_data import TSVTaxonomyFormat
from q2_types.feature_table import BIOMV210Format
from q2_types.tree import NewickFormat

from .command import run_phibp
from .run import PhibpRunFormat, biom_ids, pack, read_measure, read_table, restorer


def _fit_into(scratch: Path, subcommand: str, arguments: Dict[str, Any]) -> Path:
    """Runs `fit` or `analyze` with an action's arguments, which are named like its flags."""
    options: Dict[str, Any] = {**arguments, "out": scratch / "run"}
    table = options.pop("table")
    options["tree"] = options.pop("phylogeny", None)
    if options["metadata"] is not None:
        path = scratch / "metadata.tsv"
        options["metadata"].save(str(path))
        options["metadata"] = path
    run_phibp(subcommand, table, options)
    return scratch / "run"


def fit(
    table: BIOMV210Format,
    taxonomy: TSVTaxonomyFormat = None,
    phylogeny: NewickFormat = None,
    metadata: qiime2.Metadata = None,
    by: str = None,
    formula: str = None,
    subject: str = None,
    detection: str = None,
    habitat: str = None,
    species: str = None,
    richness_depth: int = None,
    min_depth: int = None,
    exclude_taxa: List[str] = None,
    chains: int = None,
    warmup: int = None,
    draws: int = None,
    seed: int = 1,
    backend: str = "auto",
    threads: int = None,
) -> PhibpRunFormat:
    arguments = dict(locals())
    with TemporaryDirectory() as scratch:
        folder = _fit_into(Path(scratch), "analyze", arguments)
        return pack(folder, biom_ids(table, "sample"))


def alpha(run: PhibpRunFormat, measure: str = "shannon") -> pd.Series:
    rows = read_measure(run, "alpha-diversity.tsv", measure)
    values = pd.Series(rows["mean"].astype(float).values, index=list(rows["group"]), name=measure)
    return (values / math.log(2)).rename("shannon_entropy") if measure == "shannon" else values


def beta(run: PhibpRunFormat, measure: str = "bray_curtis") -> skbio.DistanceMatrix:
    # The rows are the pairs (1, 2), (1, 3), …, (2, 3), …: a condensed matrix.
    pairs = read_measure(run, "beta-diversity.tsv", measure)
    ids = list(dict.fromkeys([*pairs["group"], *pairs["other"]]))
    return skbio.DistanceMatrix(pairs["mean"].astype(float).values, ids)


def pcoa(run: PhibpRunFormat, measure: str = "bray_curtis") -> skbio.OrdinationResults:
    name = "pcoa.tsv" if measure == "bray_curtis" else f"{measure.replace('_', '-')}-pcoa.tsv"
    rows = read_table(run, name).astype({"position": float, "explained": float})
    rows["axis"] = "PC" + rows["axis"]
    samples = rows.pivot(index="group", columns="axis", values="position")
    samples = samples.loc[rows["group"].unique()]
    return skbio.OrdinationResults(
        "PCoA",
        "Principal Coordinate Analysis",
        eigvals=(samples**2).sum(),
        samples=samples,
        proportion_explained=rows.groupby("axis")["explained"].first(),
    )


def report(output_dir: str, run: PhibpRunFormat) -> None:
    with zipfile.ZipFile(str(run)) as archive:
        Path(output_dir, "index.html").write_bytes(archive.read("report.html"))


def analyze(
    ctx: Any,
    table: qiime2.Artifact,
    taxonomy: qiime2.Artifact = None,
    phylogeny: qiime2.Artifact = None,
    metadata: qiime2.Metadata = None,
    by: str = None,
    formula: str = None,
    subject: str = None,
    detection: str = None,
    habitat: str = None,
    species: str = None,
    richness_depth: int = None,
    min_depth: int = None,
    exclude_taxa: List[str] = None,
    chains: int = None,
    warmup: int = None,
    draws: int = None,
    seed: int = 1,
    backend: str = "auto",
    threads: int = None,
) -> Tuple[Any, ...]:
    arguments = {name: value for name, value in locals().items() if name != "ctx"}
    (run,) = ctx.get_action("phibp", "fit")(**arguments)
    results = []
    for action in ["alpha", "beta", "pcoa", "report"]:
        results.extend(ctx.get_action("phibp", action)(run))
    return (*results, run)


# Older releases refuse a pipeline that has annotations.
analyze.__annotations__ = {}


def rarefy(
    table: BIOMV210Format,
    sampling_depth: int,
    metadata: qiime2.Metadata = None,
    detection: str = None,
    habitat: str = None,
    chains: int = None,
    warmup: int = None,
    draws: int = None,
    seed: int = 1,
    backend: str = "auto",
    threads: int = None,
) -> biom.Table:
    arguments = {name: value for name, value in locals().items() if name != "sampling_depth"}
    with TemporaryDirectory() as scratch:
        folder = _fit_into(Path(scratch), "fit", arguments)
        out = Path(scratch, "table.tsv")
        run_phibp("rarefy", folder, {"depth": sampling_depth, "seed": seed, "out": out})
        with open(out, encoding="utf-8", newline="") as file:
            header, *rows = csv.reader(file, delimiter="\t")
    feature, sample = (restorer(biom_ids(table, axis)) for axis in ["observation", "sample"])
    return biom.Table(
        np.array([row[1:] for row in rows], dtype=float),
        observation_ids=[feature(row[0]) for row in rows],
        sample_ids=[sample(name) for name in header[1:]],
    )
