ids <- c("007", "NA", "=1+1", "a b", "\u00e9", "#x \"y\"", " e\u0301a ", "-1")
features <- c("001", "NA", "@f", "f (a), b", paste0("f", 5:30))

set.seed(1)
counts <- matrix(rpois(30 * 8, 200 / (1:30)^2), 30, dimnames = list(features, ids))
counts[cbind(1:30, rep_len(1:8, 30))] <- counts[cbind(1:30, rep_len(1:8, 30))] + 1L
metadata <- data.frame(
  site = factor(rep(c("skin", "NA"), 4), c("skin", "NA")),
  cage = factor(rep(1:4, each = 2)),
  ph = c(6.5, 7, NA, 7.2, 6.1, 6.9, 7.7, 8),
  row.names = ids
)
taxonomy <- cbind(Kingdom = "Bacteria", Genus = rep(c("Blautia", NA, "Prevotella"), 10))
rownames(taxonomy) <- features

quick <- list(
  detection = "none", habitat = "none", chains = 2, warmup = 20, draws = 10, seed = 5,
  backend = "cpu"
)

skip_without_phibp <- function() {
  found <- !inherits(try(find_command(), silent = TRUE), "try-error")
  skip_if_not(found || Sys.getenv("CI") == "true", "the phibp command is not installed")
}
