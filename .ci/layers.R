# Checks the direction of calls in R/: a file uses only its own layer and those
# before it, and no files call each other in a circle.

layers <- c(
  "RcppExports", "npvol", "base", "read", "input", "plot", "fit", "model",
  "infer", "backtest", "compare", "risk", "race", "report"
)

files <- list.files("R", "[.]R$")
rank <- stats::setNames(match(sub("[-.].*", "", files), layers), files)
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

# For each file, the names that it takes from other files, with those files.
uses <- Map(function(parts, file) {
  globals <- unlist(lapply(parts, function(part) {
    codetools::findGlobals(as.function(list(part[[3L]])))
  }))
  found <- home[intersect(globals, names(home))]
  found[found != file]
}, contents, files)

faults <- sprintf("%s is in no layer.", files[is.na(rank)])
for (file in files) {
  upward <- uses[[file]][which(rank[uses[[file]]] > rank[[file]])]
  faults <- c(
    faults, sprintf("%s uses %s, from %s.", file, names(upward), upward)
  )
}

# Files that use no other, or that no other uses, are on no circle.
left <- files
repeat {
  inner <- lapply(uses[left], intersect, left)
  kept <- left[lengths(inner) > 0L & left %in% unlist(inner)]
  if (length(kept) == length(left)) break
  left <- kept
}
for (file in left) {
  own <- uses[[file]][uses[[file]] %in% left]
  faults <- c(faults, paste0(
    file, " is on a circle: ", toString(paste0(names(own), " (", own, ")"))
  ))
}

writeLines(faults)
quit(status = as.integer(length(faults) > 0L))
