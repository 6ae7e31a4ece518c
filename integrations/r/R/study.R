# From the user's object to a study: counts with features as rows, metadata, taxonomy and a tree.

from_phyloseq <- function(x) {
  counts <- methods::as(phyloseq::otu_table(x), "matrix")
  samples <- phyloseq::access(x, "sam_data")
  ranks <- phyloseq::access(x, "tax_table")
  list(
    counts = if (phyloseq::taxa_are_rows(x)) counts else t(counts),
    metadata = if (!is.null(samples)) data.frame(samples, check.names = FALSE),
    taxonomy = if (!is.null(ranks)) methods::as(ranks, "matrix"),
    tree = phyloseq::access(x, "phy_tree")
  )
}

# A TreeSummarizedExperiment links each row to a node, whose label need not be the row's name.
row_tree <- function(x) {
  if (!methods::.hasSlot(x, "rowTree") || length(x@rowTree) != 1) return(NULL)
  tree <- x@rowTree[[1]]
  node <- x@rowLinks$nodeNum
  if (!all(node %in% seq_along(tree$tip.label))) return(NULL)
  tree$tip.label <- paste("unlinked tip", seq_along(tree$tip.label))
  tree$tip.label[node] <- rownames(x)
  tree
}

from_experiment <- function(x, assay) {
  if (is.null(assay)) assay <- match("counts", SummarizedExperiment::assayNames(x), nomatch = 1)
  as_frame <- \(data) data.frame(as.list(data), check.names = FALSE, row.names = rownames(data))
  features <- SummarizedExperiment::rowData(x)
  ranks <- c("domain", "kingdom", "phylum", "class", "order", "family", "genus", "species")
  is_rank <- tolower(names(features)) %in% c(ranks, "taxonomy", "taxon")
  samples <- SummarizedExperiment::colData(x)
  list(
    counts = as.matrix(SummarizedExperiment::assay(x, assay)),
    metadata = if (ncol(samples) > 0) as_frame(samples),
    taxonomy = if (any(is_rank)) as_frame(features[, is_rank, drop = FALSE]),
    tree = row_tree(x)
  )
}

guess_samples_as <- function(counts, metadata) {
  known <- vapply(1:2, \(side) sum(dimnames(counts)[[side]] %in% rownames(metadata)), 0)
  if (known[1] != known[2]) return(c("rows", "columns")[which.max(known)])
  sequences <- vapply(1:2, \(side) any(grepl("^[ACGTN]{30,}$", dimnames(counts)[[side]])), NA)
  if (sum(sequences) == 1) return(c("rows", "columns")[!sequences])
  side <- if (ncol(counts) > max(10, nrow(counts))) "rows" else "columns"
  warning("Samples are taken to be the ", side, ". Say so with `samples_as`.", call. = FALSE)
  side
}

from_matrix <- function(x, metadata, samples_as) {
  counts <- if (length(dim(x)) == 2) as.matrix(x)
  if (!is.numeric(counts)) {
    fail("`x` must be a phyloseq object, a SummarizedExperiment or a matrix of counts.")
  }
  if (is.null(samples_as)) samples_as <- guess_samples_as(counts, metadata)
  list(counts = if (match.arg(samples_as, c("rows", "columns")) == "rows") t(counts) else counts)
}

# The rows of `data` for `ids`, found by its row names or else by a column that holds them.
align <- function(data, ids, what) {
  if (is.null(data)) return(NULL)
  data <- data.frame(data, check.names = FALSE)
  named <- if (.row_names_info(data) > 0) rownames(data)
  keys <- c(list(named), lapply(data, as.character))
  found <- vapply(keys, \(key) sum(ids %in% key), 0)
  if (max(found) == 0) fail("`", what, "` has none of the table's IDs, such as \"", ids[1], "\".")
  key <- keys[[which.max(found)]]
  if (anyDuplicated(key[key %in% ids])) fail("`", what, "` has more than one row for an ID.")
  if (max(found) < length(ids)) {
    lacking <- toString(setdiff(ids, key), width = 80)
    warning("`", what, "` has no row for ", lacking, call. = FALSE)
  }
  data <- data[match(ids, key), seq_along(data) != which.max(found) - 1, drop = FALSE]
  `rownames<-`(data, ids)
}

as_study <- function(x, metadata = NULL, taxonomy = NULL, tree = NULL, samples_as = NULL,
                     assay = NULL) {
  study <- if (inherits(x, c("phyloseq", "otu_table"))) {
    from_phyloseq(x)
  } else if (methods::is(x, "SummarizedExperiment")) {
    from_experiment(x, assay)
  } else {
    from_matrix(x, metadata, samples_as)
  }
  counts <- study$counts
  if (is.null(rownames(counts))) rownames(counts) <- paste0("feature", seq_len(nrow(counts)))
  if (is.null(colnames(counts))) colnames(counts) <- paste0("sample", seq_len(ncol(counts)))
  if (is.null(metadata)) metadata <- study$metadata
  if (is.null(taxonomy)) taxonomy <- study$taxonomy
  # UniFrac needs branch lengths.
  if (is.null(tree) && !is.null(study$tree$edge.length)) tree <- study$tree
  list(
    counts = counts,
    metadata = align(metadata, colnames(counts), "metadata"),
    taxonomy = align(taxonomy, rownames(counts), "taxonomy"),
    tree = if (!isFALSE(tree)) tree
  )
}
