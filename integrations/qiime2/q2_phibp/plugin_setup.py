import inspect
from typing import Any, Callable, Dict, Tuple

from q2_types.distance_matrix import DistanceMatrix
from q2_types.feature_data import FeatureData, Taxonomy
from q2_types.feature_table import FeatureTable, Frequency
from q2_types.ordination import PCoAResults
from q2_types.sample_data import AlphaDiversity, SampleData
from q2_types.tree import Phylogeny, Rooted
from qiime2.plugin import Choices, Citations, Int, List, Metadata, Plugin, Range, Str, Visualization

from . import __version__, actions
from .run import PhibpRun, PhibpRunDirFmt, PhibpRunFormat

plugin = Plugin(
    name="phibp",
    version=__version__,
    website="https://arxiv.org/abs/2502.01919",
    package="q2_phibp",
    short_description="Diversity with uncertainty, zeros and unseen species.",
    description="Fits the Poisson Hierarchical Indian Buffet Process to a table that has not been "
    "rarefied. It calls the phibp command, found on the PATH or through PHIBP_COMMAND.",
    user_support_text="See docs/guide/r-and-qiime.md in phibp's manual.",
    citations=Citations.load("citations.bib", package="q2_phibp"),
)

plugin.register_formats(PhibpRunFormat, PhibpRunDirFmt)
plugin.register_semantic_types(PhibpRun)
plugin.register_artifact_class(PhibpRun, PhibpRunDirFmt)

Count = Int % Range(1, None)
Described = Dict[str, Tuple[Any, str]]

INPUTS: Described = {
    "table": (FeatureTable[Frequency], "Raw read counts, not rarefied."),
    "taxonomy": (FeatureData[Taxonomy], "Lineages, for the report and for exclude-taxa."),
    "phylogeny": (Phylogeny[Rooted], "Adds the measure weighted_unifrac to the run."),
    "run": (PhibpRun, "A run from analyze or fit."),
}

PARAMETERS: Described = {
    "metadata": (Metadata, "Sample metadata."),
    "by": (Str, "Compare the classes in this metadata column."),
    "formula": (Str, "Compare with covariates, as in '~ treatment + age'."),
    "subject": (Str, "The column that says which samples come from one subject."),
    "detection": (
        Str % Choices("auto", "none", "cell", "total"),
        "How the pipeline lost rare reads. By default it is learnt from the table.",
    ),
    "habitat": (Str, "auto (the default), none, or a column of samples that are alike."),
    "species": (Str % Choices("all", "table"), "Whether measures count unseen species too."),
    "richness_depth": (Count, "The depth at which richness is given."),
    "min_depth": (Count, "Leave out samples with fewer reads."),
    "exclude_taxa": (List[Str], "Leave out features whose lineage has one of these words."),
    "chains": (Count, "Chains. The default suits the device."),
    "warmup": (Count, "Warm-up iterations. The default suits the device."),
    "draws": (Count, "Draws per chain. By default sampling goes on until it converges."),
    "seed": (Int % Range(0, None), "Seed of the random numbers."),
    "backend": (Str % Choices("auto", "gpu", "cpu"), "Where the kernels run."),
    "threads": (Count, "Threads of the cpu back end. By default one for each core."),
    "sampling_depth": (Count, "Reads a sample. Samples with fewer are left out."),
    "measure": (Str, "A measure that the run has."),
}

BITS = "Shannon entropy is in bits here, as elsewhere in QIIME 2; the report gives it in nats."

OUTPUTS: Described = {
    "alpha_diversity": (SampleData[AlphaDiversity], f"Posterior means. {BITS}"),
    "distance_matrix": (DistanceMatrix, "Posterior mean distances; by default Bray-Curtis."),
    "pcoa": (PCoAResults, "The first three axes of those distances."),
    "visualization": (Visualization, "The report, with intervals, comparisons and warnings."),
    "run": (PhibpRun, "The whole run. Exported, it is a zip that the phibp command reads."),
    "rarefied_table": (FeatureTable[Frequency], "The table at the sampling depth."),
}


def register(kind: Any, function: Callable[..., Any], name: str, text: str, *outputs: str) -> None:
    """Registers an action with those inputs and parameters that its function names."""
    own = inspect.signature(function).parameters
    details: Dict[str, Any] = {}
    for role, known in [("input", INPUTS), ("parameter", PARAMETERS)]:
        details[f"{role}s"] = {key: known[key][0] for key in known if key in own}
        details[f"{role}_descriptions"] = {key: known[key][1] for key in known if key in own}
    if outputs:
        details["outputs"] = [(key, OUTPUTS[key][0]) for key in outputs]
        details["output_descriptions"] = {key: OUTPUTS[key][1] for key in outputs}
    kind.register_function(function=function, name=name, description=text, **details)


register(
    plugin.pipelines,
    actions.analyze,
    "From a table to diversity and a report",
    f"Fits the model, and gives Shannon entropy, Bray-Curtis, a PCoA and the report. {BITS}",
    *["alpha_diversity", "distance_matrix", "pcoa", "visualization", "run"],
)
register(
    plugin.methods,
    actions.rarefy,
    "Rarefy as the pipeline would have",
    "Fits the model, and gives the table that the denoiser would have given at a common depth.",
    "rarefied_table",
)
register(plugin.methods, actions.fit, "Fit the model", "The first step of analyze.", "run")
register(
    plugin.methods,
    actions.alpha,
    "Alpha diversity of a run",
    f"Gives shannon, simpson, richness or another measure. {BITS}",
    "alpha_diversity",
)
register(
    plugin.methods,
    actions.beta,
    "Distances of a run",
    "Gives bray_curtis, or weighted_unifrac if the run had a phylogeny.",
    "distance_matrix",
)
register(plugin.methods, actions.pcoa, "PCoA of a run", "Of either measure of beta.", "pcoa")
register(plugin.visualizers, actions.report, "The report of a run", "Shows phibp's report.")
