# Maximum-likelihood fits of every species: Rscript glm.R FOLDER FORMULA FAMILY
arguments <- commandArgs(trailingOnly = TRUE)
read <- function(name) read.delim(file.path(arguments[1], name), row.names = 1, check.names = FALSE)
samples <- read("samples.tsv")
# Sample IDs such as 2538.1001130 do not survive being read as numbers.
rownames(samples) <- read.delim(file.path(arguments[1], "samples.tsv"), colClasses = "character")[[1]]
counts <- as.matrix(read("table.tsv")[, rownames(samples)])
samples$depth <- colSums(counts)
formula <- as.formula(arguments[2])
mixed <- grepl("|", arguments[2], fixed = TRUE)
counted <- arguments[3] == "counts"
formula <- update(formula, if (counted) y ~ . + offset(log(depth)) else (y > 0) ~ .)

coefficients <- function(samples) {
  if (mixed) {
    family <- if (counted) glmmTMB::nbinom2 else binomial
    return(coef(summary(glmmTMB::glmmTMB(formula, samples, family = family)))$cond)
  }
  coef(summary(if (counted) MASS::glm.nb(formula, samples) else glm(formula, binomial, samples)))
}
if (mixed) invisible(suppressWarnings(loadNamespace("glmmTMB")))

fitted <- list()
for (feature in readLines(file.path(arguments[1], "features.txt"))) {
  samples$y <- counts[feature, ]
  # A species on which R warns, of separation or an iteration limit, has no estimate to compare.
  fit <- tryCatch(coefficients(samples), warning = function(condition) NULL, error = function(condition) NULL)
  if (!is.null(fit)) fitted[[feature]] <- unname(fit[-1, 1:2, drop = FALSE])
}
cat(jsonlite::toJSON(fitted, digits = NA))
