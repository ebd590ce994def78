# Shared by the scripts here: installs what is missing, then npvol itself.

# file.access() is unreliable on Windows, so this tries to make a folder.
can_write_to <- function(folder) {
  trial <- tempfile("trial", folder)
  on.exit(unlink(trial, recursive = TRUE))
  dir.create(trial, showWarnings = FALSE)
}

# Makes sure that the first library can be written to, and that CRAN is known.
prepare_library <- function() {
  if (!can_write_to(.libPaths()[1L])) {
    paths <- strsplit(Sys.getenv("R_LIBS_USER"), .Platform$path.sep)[[1L]]
    personal <- paths[1L]
    dir.create(personal, recursive = TRUE, showWarnings = FALSE)
    .libPaths(c(personal, .libPaths()))
  }
  if (identical(unname(getOption("repos")["CRAN"]), "@CRAN@")) {
    utils::chooseCRANmirror(ind = 1L, local.only = TRUE)
  }
  if (Sys.getenv("MAKEFLAGS") == "") Sys.setenv(MAKEFLAGS = "-j2")
}

# `wanted` maps each package to its least version. Nothing is loaded, so that an
# old version can still be replaced.
lacking_packages <- function(wanted) {
  good <- vapply(names(wanted), function(package) {
    nzchar(system.file(package = package)) &&
      utils::packageVersion(package) >= wanted[[package]]
  }, NA)
  unique(names(wanted)[!good])
}

# As root on Debian, as in a container, the system's packages come built. Those
# that it does not have are passed over.
install_with_apt <- function(packages) {
  if (length(packages) == 0L || !nzchar(Sys.which("apt-get")) ||
        Sys.info()[["effective_user"]] != "root") {
    return(invisible())
  }
  apt <- function(...) {
    system2(
      "apt-get", c(...), stdout = FALSE, stderr = FALSE,
      env = "DEBIAN_FRONTEND=noninteractive"
    ) == 0L
  }
  apt("update")
  packages <- Filter(
    function(package) apt("install", "--simulate", package), packages
  )
  if (length(packages) > 0L) {
    message("Installing ", toString(packages), " with apt-get.")
    apt("install", "-y", "--no-install-recommends", packages)
  }
}

# Returns the packages that could not be had.
install_missing <- function(wanted) {
  if (is.null(names(wanted))) {
    wanted <- stats::setNames(rep("0.0", length(wanted)), wanted)
  }
  # Debian's R packages suit Debian's R alone.
  if (R.home() == "/usr/lib/R") {
    install_with_apt(sprintf("r-cran-%s", tolower(lacking_packages(wanted))))
  }
  lacking <- lacking_packages(wanted)
  if (length(lacking) > 0L) {
    message("Installing ", toString(lacking), " from CRAN.")
    try(utils::install.packages(lacking, quiet = TRUE, Ncpus = 2L))
  }
  lacking_packages(wanted)
}

declared_packages <- function(root, fields) {
  text <- read.dcf(file.path(root, "DESCRIPTION"), fields)
  entries <- trimws(unlist(strsplit(text[!is.na(text)], ",")))
  versions <- ifelse(
    grepl(">=", entries), gsub(".*>=|[) ]", "", entries), "0.0"
  )
  stats::setNames(versions, sub("[ (].*", "", entries))
}

require_packages <- function(wanted) {
  lacking <- install_missing(wanted)
  if (length(lacking) > 0L) {
    stop(
      "Could not install ", toString(lacking), ". Run install.packages() for ",
      "each to see why.",
      call. = FALSE
    )
  }
}

# Makes `copy` hold the package's sources. A file that has not changed keeps its
# time, so make compiles only the units that include a changed one.
copy_sources <- function(root, copy) {
  files_in <- function(folder, parts) {
    found <- unlist(lapply(parts, function(part) {
      file.path(part, list.files(file.path(folder, part), recursive = TRUE))
    }))
    built <- grepl("[.](o|so|dll)$", found)
    c("DESCRIPTION", "NAMESPACE", "LICENSE", found[!built])
  }
  parts <- c("R", "src", "man", "inst", "vignettes")
  files <- files_in(root, parts)
  unlink(file.path(copy, setdiff(files_in(copy, parts), files)))
  same <- tools::md5sum(file.path(root, files)) ==
    tools::md5sum(file.path(copy, files))
  files <- files[!same %in% TRUE]
  for (folder in file.path(copy, unique(dirname(files)))) {
    dir.create(folder, showWarnings = FALSE, recursive = TRUE)
  }
  file.copy(file.path(root, files), file.path(copy, files), overwrite = TRUE)
}

# Runs R with these arguments. Returns NULL, or the end of its output if it
# failed. The new process sees the libraries of this one.
r_failure <- function(...) {
  before <- Sys.getenv("R_LIBS")
  on.exit(Sys.setenv(R_LIBS = before))
  Sys.setenv(R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep))
  log <- tempfile()
  status <- system2(
    file.path(R.home("bin"), "R"), c(...), stdout = log, stderr = log
  )
  if (status != 0L) c("", utils::tail(readLines(log), 40L))
}

compiler_advice <- function(system = Sys.info()[["sysname"]]) {
  switch(
    system,
    Windows = paste(
      "Install the Rtools for your version of R, from",
      "https://cran.r-project.org/bin/windows/Rtools/."
    ),
    Darwin = "Install Xcode's tools: run `xcode-select --install` in Terminal.",
    "Install R's development files, such as Debian's package r-base-dev."
  )
}

# Stops before any download if R cannot compile C++17.
require_compiler <- function() {
  folder <- tempfile()
  dir.create(folder)
  before <- setwd(folder)
  on.exit(setwd(before))
  writeLines("CXX_STD = CXX17", "Makevars")
  writeLines(c("#include <optional>", "std::optional<int> one = 1;"), "a.cpp")
  failure <- r_failure("CMD", "SHLIB", "a.cpp")
  if (!is.null(failure)) {
    writeLines(failure)
    stop("npvol needs a C++17 compiler. ", compiler_advice(), call. = FALSE)
  }
}

install_copy <- function(copy, ...) {
  failure <- r_failure(
    "CMD", "INSTALL", ..., "-l", shQuote(.libPaths()[1L]), shQuote(copy)
  )
  if (!is.null(failure)) {
    writeLines(failure)
    stop("npvol did not install. The lines above say why.", call. = FALSE)
  }
}

# Knits the vignettes of `copy` into its inst/doc, with the installed npvol.
# Returns NULL, or the reason why that was not possible.
vignette_failure <- function(copy) {
  if (!has_pandoc()) {
    return(paste(
      "They need the R package rmarkdown and the program pandoc, which comes",
      "with RStudio or from https://pandoc.org."
    ))
  }
  if (length(install_missing("mfGARCH")) > 0L) {
    message("Without the package mfGARCH, the vignettes show no results.")
  }
  message("Building the vignettes.")
  script <- tempfile(fileext = ".R")
  writeLines(deparse(bquote(tools::buildVignettes(dir = .(copy)))), script)
  failure <- r_failure("--no-echo", "-f", shQuote(script))
  if (!is.null(failure)) {
    return(paste(c("They failed with this output:", failure), collapse = "\n"))
  }
  doc <- file.path(copy, "inst", "doc")
  dir.create(doc, showWarnings = FALSE)
  pages <- list.files(file.path(copy, "vignettes"), "[.](Rmd|html)$")
  file.copy(file.path(copy, "vignettes", pages), doc, overwrite = TRUE)
  NULL
}

# Builds in a copy, which leaves the sources clean. The copy is kept for the
# next build if NPVOL_BUILD names a folder for it. NPVOL_VIGNETTES=false leaves
# out the vignettes.
install_npvol <- function(root, vignettes = TRUE) {
  prepare_library()
  if (!dir.exists(file.path(root, "src"))) {
    stop("Run this script from npvol's sources.", call. = FALSE)
  }
  require_compiler()
  require_packages(declared_packages(root, c("Imports", "LinkingTo")))
  copy <- file.path(Sys.getenv("NPVOL_BUILD", tempfile()), "npvol")
  copy_sources(root, copy)
  message("Compiling npvol into ", .libPaths()[1L], ".")
  if (vignettes && Sys.getenv("NPVOL_VIGNETTES") != "false") {
    # The vignettes run the package, so a quick installation comes first.
    install_copy(copy, "--no-byte-compile", "--no-docs")
    failure <- vignette_failure(copy)
    if (!is.null(failure)) {
      message(
        "The vignettes are not installed. You can read their text in the ",
        "folder vignettes/. ", failure
      )
    }
  }
  install_copy(copy)
}

# Whether rmarkdown and pandoc are ready, after an attempt to install them.
has_pandoc <- function() {
  if (!nzchar(Sys.which("pandoc")) && !nzchar(Sys.getenv("RSTUDIO_PANDOC"))) {
    install_with_apt("pandoc")
  }
  length(install_missing("rmarkdown")) == 0L &&
    rmarkdown::pandoc_available("2.0")
}
