\name{phibp_alpha}
\alias{phibp_alpha}
\alias{phibp_compare}
\alias{phibp_dist}
\alias{phibp_draws}
\alias{phibp_effects}
\alias{phibp_forecast}
\alias{phibp_rarefy}
\alias{phibp_report}
\alias{phibp_shares}
\alias{phibp_table}
\title{Results of an analysis}
\description{
IDs are spelt as in the table that \code{\link{phibp}} was given. An uncertain quantity has the
columns \code{mean}, \code{sd}, \code{q2.5}, \code{q50} and \code{q97.5}. The column \code{group}
holds the sample, or the pool under \code{group_by}; it is empty for the whole study.
}
\usage{
phibp_alpha(fit, measure = NULL)
phibp_dist(fit, measure = "bray_curtis")
phibp_shares(fit, ...)
phibp_compare(fit, ...)
phibp_effects(fit, formula, ...)
phibp_forecast(fit, ...)
phibp_rarefy(fit, depth, ...)
phibp_draws(fit, ...)
phibp_report(fit, file = NULL, open = interactive())
phibp_table(fit, name)
}
\arguments{
\item{fit}{What \code{\link{phibp}} returned.}
\item{measure}{Such as \code{"shannon"} (in nats), or \code{"weighted_unifrac"} after a fit with a
  tree.}
\item{...}{Options of the command's \code{abundance}, \code{compare}, \code{effects},
  \code{predict} or \code{rarefy}, written as for \code{\link{phibp}}. Without any, a comparison or
  forecast is that of the analysis.}
\item{formula}{Such as \code{~ treatment + ph}. A factor's first level is the reference.}
\item{depth}{Reads a sample.}
\item{file}{Where to copy the report.}
\item{open}{Whether to show it in a browser.}
\item{name}{A table of the run, such as \code{"pcoa"} or \code{"summary"}.}
}
\value{
\item{phibp_alpha}{A row for each sample and measure, with the sample's metadata.}
\item{phibp_dist}{A \code{dist} of posterior mean distances.}
\item{phibp_shares}{A matrix of features by samples: posterior mean shares, with no zeros.}
\item{phibp_compare}{A list of data frames: \code{classes} for \code{by}, and \code{terms} and
  \code{coefficients} for \code{formula}.}
\item{phibp_effects}{A row for each feature and term.}
\item{phibp_forecast}{A row for each sample, quantity and \code{effort}; with \code{more_samples},
  for each number of samples and quantity.}
\item{phibp_rarefy}{A matrix of counts, features by samples.}
\item{phibp_draws}{The hyperparameters, as a \code{draws_df}. \code{posterior::as_draws(fit)} gives
  the same.}
\item{phibp_report}{The report's path, invisibly.}
\item{phibp_table}{A data frame.}
}
