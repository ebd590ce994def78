# A workbook's sheet as a grid; see read-cells.R.

# Without a `sheet`, the first that has dates.
workbook_grid <- function(file, format, sheet) {
  check_installed("readxl", "to read a workbook")
  count <- tryCatch(length(readxl::excel_sheets(file)), error = function(e) 1L)
  for (candidate in if (is.null(sheet)) seq_len(count)) {
    grid <- sheet_grid(file, format, candidate)
    if (sum(looks_like_date(unmarked(grid$sample))) > 1L) {
      return(grid)
    }
  }
  sheet_grid(file, format, sheet)
}

sheet_grid <- function(file, format, sheet) {
  reader <- if (format == "xlsx") readxl::read_xlsx else readxl::read_xls
  sheet <- tryCatch(
    reader(
      file, sheet, range = readxl::cell_limits(c(1L, 1L), c(NA, NA)),
      col_names = FALSE, col_types = "list", .name_repair = "minimal"
    ),
    error = function(e) {
      abort_file(
        "cannot be read as a workbook: ", conditionMessage(e),
        remedy = "Check `sheet`, or save it as CSV."
      )
    }
  )
  as_text <- function(cell) {
    if (is.na(cell)) {
      ""
    } else if (inherits(cell, "POSIXct")) {
      format(cell, "%Y-%m-%d %H:%M:%OS3", tz = "UTC")
    } else if (is.numeric(cell)) {
      # This prefix marks a true number, whatever marks the text cells use.
      paste0("\u0001", sprintf("%.17g", cell))
    } else {
      as.character(cell)
    }
  }
  cells <- matrix(
    vapply(unlist(sheet, recursive = FALSE, use.names = FALSE), as_text, ""),
    nrow(sheet)
  )
  cells <- trim_cells(cells)
  list(
    sample = utils::head(cells, sample_size), lines = seq_len(nrow(cells)),
    widths = rep(ncol(cells), nrow(cells)), separator = "",
    read = matrix_reader(cells)
  )
}
