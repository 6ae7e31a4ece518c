expected <- as_study(counts, metadata, taxonomy)

test_that("a matrix may lie either way round", {
  expect_identical(expected$counts, counts)
  expect_identical(expected$metadata, metadata)
  expect_identical(as_study(t(counts), metadata, taxonomy), expected)
  expect_identical(as_study(t(counts), samples_as = "rows")$counts, counts)
  expect_warning(as_study(t(counts)), "taken to be the rows")
})

test_that("a DADA2 sequence table is known by its sequences", {
  table <- t(counts[1:3, ])
  colnames(table) <- strrep(c("AC", "GT", "CA"), 40)
  expect_identical(expect_silent(as_study(table))$counts, t(table))
})

test_that("metadata is matched by its IDs, in row names or in a column", {
  expect_identical(as_study(counts, metadata[8:1, ])$metadata, metadata)
  keyed <- data.frame(metadata[8:1, ], id = rev(ids), row.names = NULL)
  expect_identical(as_study(counts, keyed, samples_as = "columns")$metadata, metadata)
  expect_warning(as_study(counts, metadata[-1, ]), "no row for 007")
  expect_error(as_study(counts, keyed[2:3], samples_as = "columns"), "none of the table's IDs")
  expect_error(as_study("counts.tsv"), "must be a phyloseq object")
})

test_that("a SummarizedExperiment gives its counts, samples, ranks and linked tree", {
  skip_if_not_installed("SummarizedExperiment")
  experiment <- SummarizedExperiment::SummarizedExperiment(
    list(shares = prop.table(counts, 2), counts = counts),
    colData = metadata, rowData = data.frame(taxonomy, confidence = 1)
  )
  expect_identical(as_study(experiment), expected)

  # The slots that a TreeSummarizedExperiment adds.
  with_tree <- methods::setClass(
    "WithTree",
    contains = "SummarizedExperiment", slots = c(rowTree = "list", rowLinks = "list"),
    where = new.env()
  )
  linked <- with_tree(experiment, rowTree = list(ape::rtree(31)), rowLinks = list(nodeNum = 31:2))
  expect_identical(as_study(linked)$tree$tip.label[31:2], features)
  expect_null(as_study(linked, tree = FALSE)$tree)
})

test_that("options become flags", {
  options <- list(
    min_depth = 1e5, effort = c(0.5, 10), force = TRUE, beta = FALSE, keep_failed = FALSE,
    by = NULL, where = c("a=1", "b=2"), formula = ~ site * cage + (1 | site)
  )
  expect_identical(as_flags(with_references(options, metadata)), c(
    "--min-depth=100000", "--effort=0.5,10", "--force", "--no-beta", "--where=a=1", "--where=b=2",
    "--formula=~relevel(site, ref = \"skin\") * cage + (1 | site)"
  ))
  expect_error(as_flags(list(1)), "needs a name")
})
