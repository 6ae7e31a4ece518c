\name{phibp}
\alias{phibp}
\alias{print.phibp}
\title{Analyse a count table}
\description{
Runs \code{phibp analyze}: the fit, diversity, forecasts and the report. Progress comes as messages,
and the command's warnings and errors as conditions of class \code{phibp_warning} and
\code{phibp_error}. An interrupt stops the command, which leaves a checkpoint in \code{out}.

The command is sought on the \code{PATH}, or where the environment variable \env{PHIBP_COMMAND} says.
}
\usage{
phibp(x, ..., metadata = NULL, taxonomy = NULL, tree = NULL, samples_as = NULL,
      assay = NULL, out = tempfile("phibp-"), quiet = FALSE)
}
\arguments{
\item{x}{Raw read counts: a phyloseq object, a (Tree)SummarizedExperiment, a DADA2 sequence table
  or a matrix.}
\item{...}{Options of \code{phibp analyze}, with \code{_} for \code{-}: \code{by = "site"},
  \code{formula = ~ site + age}, \code{subject = "mouse"}, \code{min_depth = 1000},
  \code{exclude_taxa = c("chloroplast", "mitochondria")}, \code{seed = 2}, \code{force = TRUE}.}
\item{metadata}{A data frame with the samples' IDs as its row names or in a column. Like the next
  two, it replaces what \code{x} holds.}
\item{taxonomy}{A matrix or data frame with a row for each feature, and ranks or lineages.}
\item{tree}{A \code{phylo} object or the path of a Newick file, for weighted UniFrac. \code{FALSE}
  ignores the tree in \code{x}.}
\item{samples_as}{\code{"rows"} or \code{"columns"}, for a matrix. By default the metadata, or IDs
  that are sequences, decide; then the shape, with a warning.}
\item{assay}{The assay of a SummarizedExperiment. By default \code{"counts"}, or else the first.}
\item{out}{The folder for the run. The default one is removed when R ends.}
\item{quiet}{Whether to hide progress, here and in later calls on the result.}
}
\value{
An object for \code{\link{phibp_alpha}} and its kin. Its \code{run} holds the run's settings,
diagnostics and warnings, and its \code{folder} the path that the command takes.
}
\examples{
\dontrun{
data(GlobalPatterns, package = "phyloseq")
fit <- phibp(GlobalPatterns, by = "SampleType")
fit
phibp_report(fit)
}
}
