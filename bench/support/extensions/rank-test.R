# Wilcoxon's test of each species on subject means, adjusted by Benjamini and Hochberg. Reads
# {a, b, paired} on standard input, with a row for each species and a column for each subject.
means <- jsonlite::fromJSON(file("stdin"))
p <- sapply(seq_len(nrow(means$a)), function(species) {
  suppressWarnings(wilcox.test(means$a[species, ], means$b[species, ], paired = means$paired)$p.value)
})
cat(jsonlite::toJSON(p.adjust(ifelse(is.na(p), 1, p), "BH"), digits = NA))
