"""A phibp run as an artifact, and the tables in it."""

import json
import re
import unicodedata
import zipfile
from pathlib import Path
from typing import Callable, Iterable, List

import h5py
import pandas as pd
from qiime2.plugin import BinaryFileFormat, SemanticType, ValidationError, model

PhibpRun = SemanticType("PhibpRun")

SAMPLE_IDS = "sample-ids.json"


class PhibpRunFormat(BinaryFileFormat):
    """A zipped run directory, which the phibp command reads as it is."""

    def _validate_(self, level: str) -> None:
        if not zipfile.is_zipfile(str(self)):
            raise ValidationError("This is not a zipped phibp run.")
        with zipfile.ZipFile(str(self)) as archive:
            lacking = {"run.json", "report.html", SAMPLE_IDS} - set(archive.namelist())
        if lacking:
            raise ValidationError(f"The run lacks {', '.join(sorted(lacking))}.")


PhibpRunDirFmt = model.SingleFileDirectoryFormat("PhibpRunDirFmt", "run.zip", PhibpRunFormat)


def biom_ids(table: object, axis: str) -> List[str]:
    """Read from the file itself, since biom 2.1.12 fails on IDs that are not ASCII."""
    with h5py.File(str(table), "r") as file:
        return [id_.decode("utf-8") for id_ in file[axis]["ids"][:]]


def pack(folder: Path, sample_ids: Iterable[str]) -> PhibpRunFormat:
    run = PhibpRunFormat()
    with zipfile.ZipFile(str(run), "w", zipfile.ZIP_DEFLATED) as archive:
        for path in sorted(folder.iterdir()):
            archive.write(path, path.name)
        archive.writestr(SAMPLE_IDS, json.dumps(list(sample_ids)))
    return run


def _key(text: str) -> str:
    """The command trims and normalises IDs, and guards a formula with an apostrophe."""
    unguarded = re.sub(r"^'(?=[=+@-])", "", text.replace("\u00a0", " ").strip())
    return unicodedata.normalize("NFC", unguarded)


def restorer(ids: Iterable[str]) -> Callable[[str], str]:
    """From an ID as the command writes it to the user's own spelling."""
    spellings = {_key(id_): id_ for id_ in ids}
    return lambda printed: spellings[_key(printed)]


def read_table(run: PhibpRunFormat, name: str) -> pd.DataFrame:
    """A table of the run, as text, with the user's sample IDs."""
    with zipfile.ZipFile(str(run)) as archive:
        if name not in archive.namelist():
            raise ValueError(
                f"The run has no {name}. A PCoA needs three samples, and UniFrac a phylogeny."
            )
        restore = restorer(json.loads(archive.read(SAMPLE_IDS)))
        table = pd.read_csv(archive.open(name), sep="\t", dtype=str, keep_default_na=False)
    for column in {"group", "other"} & set(table.columns):
        table[column] = table[column].map(restore)
    return table


def read_measure(run: PhibpRunFormat, name: str, measure: str) -> pd.DataFrame:
    table = read_table(run, name)
    known = list(table["measure"].unique())
    if measure not in known:
        raise ValueError(f'The run has no "{measure}". Choose from {", ".join(known)}.')
    return table[table["measure"] == measure]
