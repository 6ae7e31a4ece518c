phibp <- function(x, ..., metadata = NULL, taxonomy = NULL, tree = NULL, samples_as = NULL,
                  assay = NULL, out = tempfile("phibp-"), quiet = FALSE) {
  study <- as_study(x, metadata, taxonomy, tree, samples_as, assay)
  inputs <- scratch_folder()
  on.exit(unlink(inputs, recursive = TRUE))
  files <- list(
    metadata = write_keyed(study$metadata, "sample-id", file.path(inputs, "metadata.tsv"), TRUE),
    taxonomy = write_keyed(study$taxonomy, "feature-id", file.path(inputs, "taxonomy.tsv")),
    tree = write_tree(study$tree, file.path(inputs, "tree.nwk")),
    out = path.expand(out)
  )
  counts <- write_counts(study$counts, file.path(inputs, "counts.biom"))
  options <- with_references(list(...), study$metadata)
  summary <- run_phibp(c("analyze", counts), c(files, options), quiet)
  structure(
    list(
      folder = normalizePath(out),
      run = jsonlite::read_json(file.path(out, "run.json"), simplifyVector = TRUE),
      summary = summary[!startsWith(summary, "Open the report")],
      samples = colnames(study$counts),
      features = rownames(study$counts),
      metadata = study$metadata,
      quiet = quiet
    ),
    class = "phibp"
  )
}

print.phibp <- function(x, ...) {
  writeLines(c(x$summary, "", paste("The run is in", x$folder)))
  writeLines("phibp_report() shows the report, and ?phibp_alpha lists the other results.")
  invisible(x)
}

scratch_folder <- function() {
  folder <- tempfile("phibp-")
  dir.create(folder)
  folder
}

# R takes a factor's first level as the reference, and the command the first in the alphabet.
with_references <- function(options, metadata) {
  relevel <- function(term) {
    column <- if (is.name(term)) metadata[[as.character(term)]]
    if (is.factor(column)) {
      present <- levels(droplevels(column))
      if (is.unsorted(tolower(present))) return(call("relevel", term, ref = present[1]))
    }
    if (is.call(term) && deparse(term[[1]]) %in% c("~", "+", "-", "*", ":", "(")) {
      term[-1] <- lapply(as.list(term)[-1], relevel)
    }
    term
  }
  lapply(options, \(value) if (inherits(value, "formula")) relevel(value) else value)
}
