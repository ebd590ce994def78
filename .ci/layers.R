# Checks the direction of calls in R/ and of includes in src/core/: a file uses
# only its own layer and those before it, and nothing is on a circle. It also
# checks that the units in src/units/ compile each source file once.

# The nodes on a circle, given the nodes that each one `uses`. Those that use no
# other, or that no other uses, are on none.
on_circles <- function(uses) {
  left <- names(uses)
  repeat {
    inner <- lapply(uses[left], intersect, left)
    kept <- left[lengths(inner) > 0L & left %in% unlist(inner)]
    if (length(kept) == length(left)) break
    left <- kept
  }
  left
}

# `uses` has, for each node, the nodes that it takes from, named by what it
# takes.
direction_faults <- function(uses, rank) {
  circle <- on_circles(uses)
  c(
    sprintf("%s is in no layer.", names(rank)[is.na(rank)]),
    unlist(Map(function(used, node) {
      upward <- used[which(rank[used] > rank[[node]])]
      sprintf("%s uses %s, from %s.", node, names(upward), upward)
    }, uses, names(uses))),
    vapply(circle, function(node) {
      used <- uses[[node]][uses[[node]] %in% circle]
      paste0(
        node, " is on a circle: ",
        toString(paste0(names(used), " (", used, ")"))
      )
    }, "")
  )
}

r_faults <- function() {
  layers <- c(
    "RcppExports", "npvol", "base", "read", "input", "market", "plot", "fit",
    "model", "infer", "spec", "backtest", "compare", "risk", "race", "report"
  )
  files <- list.files("R", "[.]R$")
  contents <- lapply(stats::setNames(nm = files), function(file) {
    Filter(
      function(part) is.call(part) && identical(part[[1L]], quote(`<-`)),
      as.list(parse(file.path("R", file), keep.source = FALSE))
    )
  })
  home <- unlist(unname(Map(function(parts, file) {
    defined <- vapply(parts, function(part) as.character(part[[2L]]), "")
    stats::setNames(rep(file, length(defined)), defined)
  }, contents, files)))
  uses <- Map(function(parts, file) {
    globals <- unlist(lapply(parts, function(part) {
      codetools::findGlobals(as.function(list(part[[3L]])))
    }))
    found <- home[intersect(globals, names(home))]
    found[found != file]
  }, contents, files)
  rank <- stats::setNames(match(sub("[-.].*", "", files), layers), files)
  exported <- intersect(parseNamespaceFile(".", ".")$exports, names(home))
  endings <- paste0("-", chartr("_", "-", sub("^vol_", "", exported)), ".R")
  astray <- exported[!endsWith(paste0("-", home[exported]), endings)]
  c(
    direction_faults(uses, rank),
    sprintf("%s is defined twice.", names(home)[duplicated(names(home))]),
    sprintf("%s() is in %s, which lacks its name.", astray, home[astray])
  )
}

# The models share the last layer, so one may build on another, but not both
# ways.
core_faults <- function() {
  layers <- c(
    "base", "input", "realized", "smooth", "infer", "window", "models",
    "ensemble", "risk", "assets", "portfolio"
  )
  files <- list.files("src/core", "[.](cpp|h)$", recursive = TRUE)
  uses <- Map(function(files, folder) {
    lines <- unlist(lapply(file.path("src/core", files), readLines))
    included <- grep("^#include \"", lines, value = TRUE)
    headers <- unique(sub("^#include \"(core/)?(.*)\".*", "\\2", included))
    found <- stats::setNames(dirname(headers), headers)
    found[found != folder]
  }, split(files, dirname(files)), sort(unique(dirname(files))))
  folders <- union(names(uses), unlist(uses))
  direction_faults(
    uses, stats::setNames(match(sub("/.*", "", folders), layers), folders)
  )
}

# Make compiles a unit again only for the files that its rule names.
unit_faults <- function() {
  makevars <- paste(readLines("src/Makevars"), collapse = "\n")
  rules <- strsplit(gsub("\\\n", "", makevars, fixed = TRUE), "\n")[[1L]]
  units <- file.path("units", list.files("src/units", "[.]cpp$"))
  included <- lapply(file.path("src", units), function(unit) {
    lines <- grep("^#include", readLines(unit), value = TRUE)
    sub("^#include \"(.*)\".*", "\\1", lines)
  })
  unwatched <- unlist(Map(function(unit, files) {
    rule <- rules[startsWith(rules, sub("cpp$", "o:", unit))]
    watched <- Sys.glob(file.path("src", unlist(strsplit(rule, " +"))))
    setdiff(file.path("src", c(unit, files)), watched)
  }, units, included))
  included <- unlist(included)
  sources <- list.files("src", "[.]cpp$", recursive = TRUE)
  c(
    sprintf(
      "src/%s is in no unit of src/units/.",
      setdiff(sources, c(included, units, "RcppExports.cpp"))
    ),
    sprintf("src/%s is in two units.", included[duplicated(included)]),
    sprintf("%s is not in its unit's rule in src/Makevars.", unwatched)
  )
}

faults <- c(r_faults(), core_faults(), unit_faults())
writeLines(faults)
quit(status = as.integer(length(faults) > 0L))
