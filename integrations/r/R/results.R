run_folder <- function(fit) {
  if (!inherits(fit, "phibp")) fail("`fit` must be what phibp() returned.")
  if (!dir.exists(fit$folder)) {
    fail("The run in ", fit$folder, " is gone. To keep one beyond the session, give phibp() `out`.")
  }
  fit$folder
}

# Runs a command on the run and reads what it wrote, elsewhere, so that the run stays as it is.
ask <- function(fit, command, options, read, file = NULL) {
  folder <- scratch_folder()
  on.exit(unlink(folder, recursive = TRUE))
  out <- paste(c(folder, file), collapse = "/")
  options <- c(with_references(options, fit$metadata), out = out)
  summary <- run_phibp(c(command, run_folder(fit)), options, fit$quiet)
  if (!fit$quiet) message(paste(summary[!grepl(folder, summary, fixed = TRUE)], collapse = "\n"))
  read(out)
}

one_measure <- function(table, measure) {
  unknown <- setdiff(measure, table$measure)
  if (length(unknown) > 0) {
    fail("This run has no \"", unknown[1], "\". Choose from ", toString(unique(table$measure)), ".")
  }
  `rownames<-`(table[table$measure %in% measure, ], NULL)
}

phibp_table <- function(fit, name) {
  names <- sub("\\.tsv$", "", list.files(run_folder(fit), "\\.tsv$"))
  if (!name %in% names) fail("This run has no \"", name, "\". Choose from ", toString(names), ".")
  read_table(fit, file.path(fit$folder, paste0(name, ".tsv")))
}

# A row of metadata for each group. A pool of samples keeps the columns that are constant in pools.
group_metadata <- function(fit, groups) {
  pooled_by <- fit$run$options$groupBy
  if (is.null(pooled_by)) return(fit$metadata[match(groups, fit$samples), , drop = FALSE])
  pool <- as.character(fit$metadata[[pooled_by]])
  shared <- Filter(\(column) identical(column, column[match(pool, pool)]), fit$metadata)
  shared[match(restore(groups, pool), pool), , drop = FALSE]
}

phibp_alpha <- function(fit, measure = NULL) {
  alpha <- phibp_table(fit, "alpha-diversity")
  if (!is.null(measure)) alpha <- one_measure(alpha, measure)
  if (is.null(fit$metadata)) return(alpha)
  joined <- cbind(alpha, group_metadata(fit, alpha$group), row.names = NULL)
  stats::setNames(joined, make.unique(names(joined)))
}

phibp_dist <- function(fit, measure = "bray_curtis") {
  pairs <- one_measure(phibp_table(fit, "beta-diversity"), measure)
  ids <- unique(c(pairs$group, pairs$other))
  distances <- matrix(0, length(ids), length(ids), dimnames = list(ids, ids))
  distances[cbind(match(pairs$other, ids), match(pairs$group, ids))] <- pairs$mean
  structure(stats::as.dist(distances), method = measure, call = NULL)
}

phibp_shares <- function(fit, ...) {
  ask(fit, "abundance", list(top = 1, ...), \(out) read_matrix(fit, file.path(out, "shares.tsv")))
}

phibp_compare <- function(fit, ...) {
  files <- c(
    classes = "comparison.tsv",
    terms = "comparison-terms.tsv",
    coefficients = "comparison-coefficients.tsv"
  )
  read <- function(out) {
    written <- files[file.exists(file.path(out, files))]
    lapply(written, \(file) read_table(fit, file.path(out, file)))
  }
  if (...length() == 0) read(run_folder(fit)) else ask(fit, "compare", list(...), read)
}

phibp_effects <- function(fit, formula, ...) {
  read <- \(out) read_table(fit, file.path(out, "effects.tsv"))
  ask(fit, "effects", list(formula = formula, ...), read)
}

phibp_forecast <- function(fit, ...) {
  if (...length() == 0) return(phibp_table(fit, "prediction"))
  file <- if ("more_samples" %in% ...names()) "more-samples.tsv" else "prediction.tsv"
  ask(fit, "predict", list(...), \(out) read_table(fit, file.path(out, file)))
}

phibp_rarefy <- function(fit, depth, ...) {
  ask(fit, "rarefy", list(depth = depth, ...), \(out) read_matrix(fit, out), "table.tsv")
}

phibp_draws <- function(fit, ...) {
  draws <- utils::read.csv(file.path(run_folder(fit), "draws.csv"), check.names = FALSE)
  posterior::as_draws_df(draws)
}

phibp_report <- function(fit, file = NULL, open = interactive()) {
  path <- file.path(run_folder(fit), "report.html")
  if (!is.null(file)) {
    if (!file.copy(path, file, overwrite = TRUE)) fail(file, " cannot be written.")
    path <- normalizePath(file)
  }
  if (open) utils::browseURL(path)
  invisible(path)
}
