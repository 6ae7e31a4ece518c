# The files that pass between R and the command.

# In the C locale enc2utf8() would turn text that is UTF-8 already into escapes.
as_utf8 <- function(text) {
  text <- as.character(text)
  if (length(text) > 0) Encoding(text)[Encoding(text) == "unknown" & validUTF8(text)] <- "UTF-8"
  enc2utf8(text)
}

write_lines <- function(lines, path) {
  writeLines(as_utf8(lines), path, useBytes = TRUE)
  path
}

# BIOM is sparse, and leaves no doubt about which side holds the samples or what is an ID.
write_counts <- function(counts, path) {
  cells <- which(counts != 0 | is.na(counts), arr.ind = TRUE)
  biom <- list(
    format = "Biological Observation Matrix 1.0.0",
    matrix_type = "sparse",
    rows = data.frame(id = as_utf8(rownames(counts))),
    columns = data.frame(id = as_utf8(colnames(counts))),
    data = cbind(cells - 1, counts[cells])
  )
  write_lines(jsonlite::toJSON(biom, auto_unbox = TRUE, digits = NA), path)
}

# With `types`, a factor whose levels are numbers stays a factor, and "NA" stays a word.
write_keyed <- function(data, id, path, types = FALSE) {
  if (length(data) == 0) return(NULL)
  data <- Filter(\(column) is.atomic(column) && is.null(dim(column)), data)
  quoted <- \(x) paste0("\"", gsub("\"", "\"\"", as_utf8(ifelse(is.na(x), "", paste(x)))), "\"")
  kinds <- ifelse(vapply(data, is.numeric, NA), "numeric", "categorical")
  columns <- unname(lapply(c(list(rownames(data)), data), quoted))
  write_lines(c(
    paste(quoted(c(id, names(data))), collapse = "\t"),
    if (types) paste(c("#q2:types", kinds), collapse = "\t"),
    do.call(paste, c(columns, sep = "\t"))
  ), path)
}

# ape rewrites spaces and punctuation in labels, so it writes numbers, which become quoted labels.
write_tree <- function(tree, path) {
  if (!inherits(tree, "phylo")) return(if (!is.null(tree)) path.expand(tree))
  labels <- paste0("'", gsub("'", "''", as_utf8(tree$tip.label)), "'")
  tree$tip.label <- paste0("@", seq_along(labels), "@")
  tree$node.label <- NULL
  pieces <- strsplit(ape::write.tree(tree, digits = 17), "@", fixed = TRUE)[[1]]
  is_tip <- seq_along(pieces) %% 2 == 0
  pieces[is_tip] <- labels[as.integer(pieces[is_tip])]
  write_lines(paste(pieces, collapse = ""), path)
}

# The command guards text that a spreadsheet would run with an apostrophe.
unguard <- function(text) sub("^'(?=\\s*[=+@-])", "", text, perl = TRUE)

# The user's own spelling of IDs, which the command trims and normalises.
restore <- function(printed, ids) {
  key <- \(text) utf8::utf8_normalize(unguard(trimws(gsub("\u00a0", " ", as_utf8(text)))))
  distinct <- unique(printed)
  found <- match(key(distinct), key(ids))
  ifelse(is.na(found), unguard(distinct), ids[found])[match(printed, distinct)]
}

read_text <- function(path) {
  utils::read.delim(
    path,
    colClasses = "character", na.strings = character(), check.names = FALSE, encoding = "UTF-8"
  )
}

read_table <- function(fit, path) {
  table <- read_text(path)
  labels <- c("by", "class", "term", "taxon", "taxonomy", "caveat")
  table[] <- Map(\(values, name) {
    if (name %in% c("group", "other", "sample")) return(restore(values, fit$samples))
    if (name == "feature") return(restore(values, fit$features))
    if (name %in% labels) unguard(values) else utils::type.convert(values, as.is = TRUE)
  }, table, names(table))
  table
}

# A file of features by samples, in the order of the user's table.
read_matrix <- function(fit, path) {
  table <- read_text(path)
  ids <- list(restore(table[[1]], fit$features), restore(names(table)[-1], fit$samples))
  values <- matrix(as.numeric(unlist(table[-1], use.names = FALSE)), nrow(table), dimnames = ids)
  values[order(match(ids[[1]], fit$features)), , drop = FALSE]
}
