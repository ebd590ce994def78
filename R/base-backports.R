# What R 4.1 lacks.

# Since R 4.2 an empty argument gives an empty result, whatever the others.
if (getRversion() < "4.2") {
  Map <- function(f, ...) { # nolint: object_name_linter.
    if (all(lengths(list(...)) > 0L)) base::Map(f, ...) else lapply(..1[0L], f)
  }
}
