# Behaviour of later versions of R that R 4.1 lacks.

# From R 4.2 on, Map() returns an empty list if any of its arguments is empty.
# In R 4.1, Map() and mapply() give an error instead. Only Map() is replaced
# here, so the package must not call mapply().
if (getRversion() < "4.2") {
  Map <- function(f, ...) { # nolint: object_name_linter.
    if (all(lengths(list(...)) > 0L)) base::Map(f, ...) else lapply(..1[0L], f)
  }
}
