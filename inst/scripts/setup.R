# Shared by the scripts here: installs what is missing, then npvol itself.

# Makes sure that the first library can be written to, and that CRAN is known.
prepare_library <- function() {
  if (file.access(.libPaths()[1L], 2L) != 0L) {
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
  names(wanted)[!good]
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
  parts <- c("R", "src", "man", "inst")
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

# Builds in a copy, which leaves the sources clean. The copy is kept for the
# next build if NPVOL_BUILD names a folder for it.
install_npvol <- function(root) {
  prepare_library()
  if (!dir.exists(file.path(root, "src"))) {
    stop("Run this script from npvol's sources.", call. = FALSE)
  }
  require_packages(declared_packages(root, c("Imports", "LinkingTo")))
  copy <- file.path(Sys.getenv("NPVOL_BUILD", tempfile()), "npvol")
  copy_sources(root, copy)
  message("Compiling npvol into ", .libPaths()[1L], ".")
  log <- tempfile()
  status <- system2(
    file.path(R.home("bin"), "R"),
    c("CMD", "INSTALL", "-l", shQuote(.libPaths()[1L]), shQuote(copy)),
    stdout = log, stderr = log
  )
  if (status != 0L) {
    writeLines(utils::tail(readLines(log), 40L))
    stop("npvol did not install. It needs a C++17 compiler.", call. = FALSE)
  }
}

# Whether rmarkdown and pandoc are ready, after an attempt to install them.
has_pandoc <- function() {
  if (!nzchar(Sys.which("pandoc")) && !nzchar(Sys.getenv("RSTUDIO_PANDOC"))) {
    install_with_apt("pandoc")
  }
  length(install_missing("rmarkdown")) == 0L &&
    rmarkdown::pandoc_available("2.0")
}
