# Finding the command, and running it with R's progress, conditions and interrupts.

oldest_version <- "0.2.0"

fail <- function(...) stop(errorCondition(paste0(...), class = "phibp_error"))

fail_to_find <- function(...) {
  fail(
    ..., " With Node 20.19 or later, run `npm install --global .` in a clone of phibp. If it is ",
    "installed but not on R's PATH, set the environment variable PHIBP_COMMAND to its path."
  )
}

# The program and its first arguments.
find_command <- function() {
  wanted <- Sys.getenv("PHIBP_COMMAND")
  if (wanted == "") wanted <- "phibp"
  path <- if (grepl("[/\\\\]", wanted)) path.expand(wanted) else unname(Sys.which(wanted))
  if (!file.exists(path)) fail_to_find("The command \"", wanted, "\" was not found.")
  # On Windows npm installs a batch file, which would pass the arguments through a shell.
  script <- file.path(dirname(path), "node_modules", "phibp", "dist", "cli.js")
  if (.Platform$OS.type == "windows" && file.exists(script)) path <- script
  command <- if (endsWith(path, ".js")) c("node", path) else path

  version <- tryCatch(
    package_version(trimws(processx::run(command[1], c(command[-1], "--version"))$stdout)),
    error = function(error) fail_to_find(path, " does not run: is `node` on R's PATH?")
  )
  if (version < oldest_version) {
    fail_to_find(path, " is version ", version, ", and ", oldest_version, " or later is needed.")
  }
  command
}

as_flag <- function(name, value) {
  flag <- gsub("_", "-", name)
  if (isTRUE(value)) return(paste0("--", flag))
  if (isFALSE(value)) return(if (flag == "beta") "--no-beta")
  if (inherits(value, "formula")) value <- deparse1(value)
  if (is.numeric(value)) value <- vapply(value, format, "", digits = 15, scientific = FALSE)
  if (!flag %in% c("where", "prior", "added-exposure", "covariates")) {
    value <- paste(value, collapse = ",")
  }
  paste0("--", flag, "=", value)
}

as_flags <- function(options) {
  options <- Filter(Negate(is.null), options)
  if (sum(nzchar(names(options))) < length(options)) fail("Every option needs a name.")
  unlist(Map(as_flag, names(options), options), use.names = FALSE)
}

# The command saves a checkpoint when it is interrupted, so it gets a moment before it is killed.
end_process <- function(process) {
  if (process$is_alive()) {
    process$interrupt()
    process$wait(5000)
  }
  process$kill()
}

# Shows progress until the process ends, and returns all lines of its standard error.
follow <- function(process, quiet) {
  lines <- character()
  while (process$is_incomplete_error()) {
    process$poll_io(200)
    for (line in process$read_error_lines()) {
      lines <- c(lines, line)
      is_progress <- !startsWith(line, "warning: ") && !any(startsWith(lines, "error: "))
      if (is_progress && !quiet) message(line)
    }
  }
  process$wait()
  lines
}

# Runs a subcommand, and returns the lines of its standard output.
run_phibp <- function(arguments, options, quiet) {
  command <- find_command()
  output <- tempfile()
  on.exit(unlink(output))
  process <- processx::process$new(
    command[1], c(command[-1], arguments, as_flags(options)),
    stdout = output, stderr = "|", encoding = "UTF-8"
  )
  on.exit(end_process(process), add = TRUE, after = FALSE)

  lines <- follow(process, quiet)
  for (line in lines[startsWith(lines, "warning: ")]) {
    warning(warningCondition(sub("^warning: ", "", line), class = "phibp_warning"))
  }
  status <- process$get_exit_status()
  if (status != 0) {
    reason <- sub("^error: ", "", lines[cumsum(startsWith(lines, "error: ")) > 0])
    if (length(reason) == 0) reason <- c(utils::tail(lines), paste("Exit status", status))
    fail(paste(reason, collapse = "\n"))
  }
  readLines(output, encoding = "UTF-8")
}
