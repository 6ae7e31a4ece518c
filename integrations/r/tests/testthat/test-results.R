skip_without_phibp()
skip_if_not_installed("phyloseq")

tree <- ape::rtree(30, tip.label = features)
study <- phyloseq::phyloseq(
  phyloseq::otu_table(t(counts), taxa_are_rows = FALSE),
  phyloseq::sample_data(metadata),
  phyloseq::tax_table(taxonomy),
  tree
)
heard <- evaluate_promise(do.call(phibp, c(list(study, by = "site"), quick)))
fit <- heard$result
fit$quiet <- TRUE

# The same table through the command alone, with plain IDs.
plain <- tempfile()
table <- tempfile(fileext = ".csv")
write.csv(`dimnames<-`(counts, list(paste0("ASV", 1:30), paste0("S", 1:8))), table)
newick <- tempfile()
tree$tip.label <- paste0("ASV", match(tree$tip.label, features))
ape::write.tree(tree, newick, digits = 17)
suppressWarnings({
  run_phibp(c("fit", table), c(quick, out = plain), quiet = TRUE)
  run_phibp(c("diversity", plain), list(backend = "cpu", tree = newick), quiet = TRUE)
})

test_that("progress, warnings and a summary reach the user", {
  expect_match(heard$messages, "^Warm-up", all = FALSE)
  expect_match(heard$warnings, "^The chains have not converged", all = FALSE)
  expect_output(print(fit), "30 .* in 8 samples")
  expect_match(readLines(phibp_report(fit, tempfile(), FALSE)), "Blautia", all = FALSE)
})

test_that("diversity equals the command's, under the user's IDs", {
  alpha <- phibp_alpha(fit, "shannon")
  expect_identical(alpha$group, ids)
  expect_identical(alpha[names(metadata)], `rownames<-`(metadata, NULL))
  theirs <- read.delim(file.path(plain, "alpha-diversity.tsv"))
  expect_identical(alpha$mean, theirs$mean[theirs$measure == "shannon"])

  for (measure in c("bray_curtis", "weighted_unifrac")) {
    path <- file.path(plain, paste0(sub("_", "-", measure), ".tsv"))
    theirs <- `dimnames<-`(as.matrix(read.delim(path, row.names = 1)), list(ids, ids))
    expect_identical(as.matrix(phibp_dist(fit, measure)), theirs)
  }
  expect_error(phibp_dist(fit, "jaccard"), "Choose from bray_curtis")
})

test_that("the draws equal the command's", {
  skip_if_not_installed("posterior")
  draws <- posterior::as_draws(fit)
  expect_identical(draws$alpha0, read.csv(file.path(plain, "draws.csv"))$alpha0)
  expect_identical(posterior::nchains(draws), 2L)
})

test_that("matrices keep both sets of IDs", {
  shares <- suppressWarnings(phibp_shares(fit, draws = 10, backend = "cpu"))
  expect_identical(dimnames(shares), list(fit$features, ids))
  expect_setequal(fit$features, features)
  expect_gt(min(shares), 0)
  expect_lt(max(abs(shares[features, ] - prop.table(counts, 2))), 0.05)

  rarefied <- suppressWarnings(phibp_rarefy(fit, 50))
  expect_identical(colSums(rarefied), setNames(rep(50, 8), ids))
  expect_true(all(rarefied <= counts[rownames(rarefied), ]))
})

test_that("comparisons, effects and forecasts come as data frames", {
  expect_setequal(phibp_compare(fit)$classes$class, c("skin", "NA"))
  suppressWarnings({
    terms <- phibp_compare(fit, formula = ~cage, draws = 10, backend = "cpu")$terms
    effects <- phibp_effects(fit, ~site, warmup = 10, draws = 10, thin = 1, backend = "cpu")
  })
  # Four numbered cages are classes, not a slope.
  expect_equal(unique(terms$df[terms$term == "cage"]), 3)
  expect_identical(unique(effects$term), "site[NA]")
  expect_true(all(features[1:4] %in% effects$feature))
  expect_setequal(phibp_forecast(fit)$group, c("", ids))
})
