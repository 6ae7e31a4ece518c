"""Runs the installed plugin against the real command."""

import math
import os
import subprocess
import unittest
from functools import reduce
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest import mock

import biom
import h5py
import numpy as np
import pandas as pd
import qiime2
import skbio
from q2cli.__main__ import qiime as cli
from qiime2.plugins import phibp

from q2_phibp.command import find_command
from q2_phibp.run import biom_ids

IDS = ["007", "NA", "=1+1", "a b", "\u00e9", "e\u0301a"]
FEATURES = ["001", "NA", "@f", *(f"f{i}" for i in range(27))]
MEANS = 200 / np.arange(1, 31) ** 1.5
COUNTS = np.random.RandomState(1).poisson(np.outer(MEANS, [1, 2, 1, 3, 2, 1])) + np.eye(30)[:, :6]
PLAIN = {"detection": "none", "habitat": "none"}
QUICK = {**PLAIN, "chains": 2, "warmup": 20, "draws": 10, "seed": 5, "backend": "cpu"}

scratch = TemporaryDirectory()


def qiime(*arguments: str) -> None:
    """The qiime command, in this process, which has loaded the plugins already."""
    status = cli.main(list(arguments), standalone_mode=False)
    if status:
        raise AssertionError(f"qiime {' '.join(arguments)} ended with status {status}")


def command(*arguments: str) -> None:
    subprocess.run([*find_command(), *arguments], check=True)


def load(name: str) -> qiime2.Artifact:
    return qiime2.Artifact.load(f"{name}.qza")


def setUpModule() -> None:
    os.chdir(scratch.name)
    table = biom.Table(COUNTS, FEATURES, IDS)
    qiime2.Artifact.import_data("FeatureTable[Frequency]", table).save("table.qza")
    nested = reduce(lambda clade, tip: f"({clade}:0.1,{tip}:0.2)", FEATURES)
    Path("tree.nwk").write_text(f"{nested};")
    qiime2.Artifact.import_data("Phylogeny[Rooted]", "tree.nwk").save("tree.qza")
    lineages = pd.Series("k__Bacteria; p__Bacillota", pd.Index(FEATURES, name="Feature ID"))
    qiime2.Artifact.import_data("FeatureData[Taxonomy]", lineages.rename("Taxon")).save("taxa.qza")
    sites = pd.DataFrame({"site": ["gut", "skin"] * 3}, index=pd.Index(IDS, name="id"))
    qiime2.Metadata(sites).save("samples.tsv")
    qiime(
        *["phibp", "analyze", "--i-table=table.qza", "--m-metadata-file", "samples.tsv"],
        *["--i-phylogeny=tree.qza", "--i-taxonomy=taxa.qza"],
        *["--p-by=site", "--output-dir=out", *(f"--p-{key}={QUICK[key]}" for key in QUICK)],
    )
    flags = [f"--{key}={QUICK[key]}" for key in QUICK]
    command("fit", "table.qza", "--out=plain", *flags)
    command("diversity", "plain", "--tree=tree.nwk", "--backend=cpu")


def tearDownModule() -> None:
    scratch.cleanup()


class Analyze(unittest.TestCase):
    def test_every_output_is_valid_and_cites_the_paper(self) -> None:
        paths = [str(path) for path in Path("out").iterdir()]
        self.assertEqual(len(paths), 5)
        for path in paths:
            qiime("tools", "validate", path)
            result = qiime2.sdk.Result.load(path)
            eprints = [citation.fields.get("eprint") for citation in result.citations.values()]
            self.assertIn("2502.01919", eprints)

    def test_shannon_is_that_of_the_command_in_bits(self) -> None:
        # QIIME 2's own reader would take the sample "NA" for a missing value.
        load("out/alpha_diversity").export_data(".")
        ours = pd.read_csv("alpha-diversity.tsv", sep="\t", converters={0: str})
        theirs = pd.read_csv("plain/alpha-diversity.tsv", sep="\t")
        self.assertEqual(list(ours.iloc[:, 0]), IDS)
        nats = theirs[theirs["measure"] == "shannon"]["mean"]
        np.testing.assert_allclose(ours["shannon_entropy"], nats / math.log(2), rtol=1e-12)

    def test_distances_and_axes_are_those_of_the_command(self) -> None:
        distances = load("out/distance_matrix").view(skbio.DistanceMatrix)
        theirs = pd.read_csv("plain/bray-curtis.tsv", sep="\t", index_col=0)
        self.assertEqual(list(distances.ids), IDS)
        np.testing.assert_allclose(distances.data, theirs.values, rtol=1e-12)

        ours = load("out/pcoa").view(skbio.OrdinationResults)
        again = skbio.stats.ordination.pcoa(distances)
        self.assertEqual(list(ours.samples.index), IDS)
        np.testing.assert_allclose(ours.eigvals, again.eigvals[:3], rtol=1e-4)
        np.testing.assert_allclose(abs(ours.samples), abs(again.samples.values[:, :3]), atol=1e-5)

    def test_unifrac_comes_from_the_run(self) -> None:
        (artifact,) = phibp.methods.beta(load("out/run"), measure="weighted_unifrac")
        distances = artifact.view(skbio.DistanceMatrix)
        theirs = pd.read_csv("plain/weighted-unifrac.tsv", sep="\t", index_col=0)
        np.testing.assert_allclose(distances.data, theirs.values, rtol=1e-12)
        (axes,) = phibp.methods.pcoa(load("out/run"), measure="weighted_unifrac")
        first = skbio.stats.ordination.pcoa(distances).eigvals[0]
        self.assertAlmostEqual(axes.view(skbio.OrdinationResults).eigvals[0] / first, 1, 4)

    def test_the_report_has_the_classes_and_taxa(self) -> None:
        qiime2.Visualization.load("out/visualization.qzv").export_data(".")
        for word in ["skin", "Bacillota"]:
            self.assertIn(word, Path("index.html").read_text(encoding="utf-8"))

    def test_an_unknown_measure_lists_the_known(self) -> None:
        with self.assertRaisesRegex(ValueError, "Choose from shannon"):
            phibp.methods.alpha(load("out/run"), measure="chao1")


class Rarefy(unittest.TestCase):
    def test_gives_the_table_of_the_command_and_its_warnings(self) -> None:
        with self.assertWarnsRegex(UserWarning, "not converged"):
            (rarefied,) = phibp.methods.rarefy(load("table"), 100, **QUICK)
        rarefied.validate()
        rarefied.export_data("rarefied")
        ours = "rarefied/feature-table.biom"
        command("rarefy", "plain", "--depth=100", "--seed=5", "--out=rarefied.tsv")
        theirs = pd.read_csv("rarefied.tsv", sep="\t", index_col=0)
        self.assertEqual(biom_ids(ours, "sample"), IDS)
        self.assertEqual(biom_ids(ours, "observation")[:3], FEATURES[:3])
        with h5py.File(ours) as file:
            cells = file["observation/matrix"]
            np.testing.assert_array_equal(cells["data"], theirs.values[theirs.values > 0])
            np.testing.assert_array_equal(cells["indices"], theirs.values.nonzero()[1])


class Command(unittest.TestCase):
    def test_its_error_is_raised_and_no_shell_sees_an_argument(self) -> None:
        metadata = qiime2.Metadata.load("samples.tsv")
        with self.assertRaisesRegex(ValueError, r"\$\(echo site\)"):
            phibp.methods.fit(load("table"), metadata=metadata, by="$(echo site)")

    def test_a_missing_or_old_one_gets_advice(self) -> None:
        Path("old.js").write_text("console.log('0.1.1')")
        for name, problem in [("absent", "not found"), ("old.js", "is version 0.1.1")]:
            with mock.patch.dict(os.environ, PHIBP_COMMAND=name):
                with self.assertRaisesRegex(RuntimeError, f"{problem}.*npm install"):
                    find_command()
