with_command <- function(path, code) {
  before <- Sys.getenv("PHIBP_COMMAND")
  on.exit(Sys.setenv(PHIBP_COMMAND = before))
  Sys.setenv(PHIBP_COMMAND = path)
  code
}

test_that("a missing or old command gets advice", {
  expect_error(with_command(tempfile(), find_command()), "not found.*npm install")
  skip_without_phibp()
  old <- write_lines("console.log('0.1.1')", tempfile(fileext = ".js"))
  expect_error(with_command(old, find_command()), "is version 0.1.1.*npm install")
})

test_that("the command's errors become R's, and no shell sees an argument", {
  skip_without_phibp()
  expect_error(
    phibp(counts / 7, metadata = metadata, quiet = TRUE), "sample \"007\"",
    class = "phibp_error"
  )
  expect_error(
    suppressWarnings(phibp(counts, metadata = metadata, by = "$(echo site)", quiet = TRUE)),
    "$(echo site)",
    fixed = TRUE
  )
})

test_that("an interrupt ends the command, which leaves a checkpoint", {
  skip_without_phibp()
  skip_on_os("windows")
  out <- tempfile()
  interrupt <- function(progress) {
    if (startsWith(progress$message, "Warm-up")) tools::pskill(Sys.getpid(), tools::SIGINT)
    invokeRestart("muffleMessage")
  }
  outcome <- tryCatch(
    withCallingHandlers(
      do.call(phibp, c(list(counts, metadata = metadata, out = out), replace(quick, "draws", 1e5))),
      message = interrupt
    ),
    interrupt = \(condition) "interrupted"
  )
  expect_identical(outcome, "interrupted")
  expect_true(file.exists(file.path(out, "checkpoint.bin")))
  # The lock goes only when the command ends.
  expect_length(list.files(out, "^[.]lock", all.files = TRUE), 0)
})
