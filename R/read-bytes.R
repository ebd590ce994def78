# Reads the bytes of a file, which may be compressed or in an archive.

file_limit <- 1e9

check_file_size <- function(bytes) {
  if (bytes > file_limit) {
    abort(
      "limit", "`file` holds over ", format_count(file_limit / 1e6),
      " MB of data, which is the limit.",
      remedy = "Split it, by year or by symbol, and read each part."
    )
  }
}

drain <- function(connection) {
  on.exit(close(connection))
  chunks <- list(raw())
  while (length(chunk <- readBin(connection, "raw", 2^24)) > 0L) {
    chunks <- c(chunks, list(chunk))
    check_file_size(sum(lengths(chunks)))
  }
  do.call(c, chunks)
}

# R only warns when compressed data are damaged, and returns the part it read.
read_whole <- function(reading) {
  damaged <- function(condition) {
    if (inherits(condition, "npvol_error")) stop(condition)
    abort_file(
      "cannot be read: ", conditionMessage(condition), ".",
      remedy = "Check that the download finished, and that it has no password."
    )
  }
  tryCatch(reading, error = damaged, warning = damaged)
}

signature_of <- function(file) {
  paste(read_whole(readBin(file, "raw", 4L)), collapse = "")
}

# The member of an archive that `sheet` picks, or else its only table.
pick_member <- function(members, sheet) {
  members <- members[!grepl("/$|(^|/)(__MACOSX/|[.])", members)]
  if (length(members) == 0L) {
    abort_file("holds no data.", remedy = "Check that the download finished.")
  }
  if (is.numeric(sheet)) {
    return(members[check_count(sheet, "sheet", 1, length(members))])
  }
  if (!is.null(sheet)) {
    return(check_choice(sheet, "sheet", members))
  }
  tables <- grep("[.](csv|tsv|xlsx?)$", members, ignore.case = TRUE)
  if (length(tables) == 1L) members <- members[tables]
  if (length(members) > 1L) {
    abort_file(
      "is an archive of several files: ", listed(quoted(members)), ".",
      remedy = "Name one as `sheet`."
    )
  }
  members
}

# A file as a grid; see read-cells.R.
open_grid <- function(file, sheet, encoding, archived = FALSE) {
  check_file_size(file.size(file))
  signature <- signature_of(file)
  format <- if (signature == "d0cf11e0") "xls"
  if (signature == "504b0304") {
    members <- read_whole(utils::unzip(file, list = TRUE))
    if ("[Content_Types].xml" %in% members$Name || archived) {
      check_file_size(sum(members$Length))
      format <- "xlsx"
    } else {
      member <- pick_member(members$Name, sheet)
      check_file_size(max(members$Length[members$Name == member]))
      copy <- tempfile()
      on.exit(unlink(copy))
      writeBin(read_whole(drain(unz(file, member, "rb"))), copy)
      return(open_grid(copy, NULL, encoding, archived = TRUE))
    }
  }
  if (!is.null(format)) {
    if (!is.null(encoding)) {
      abort_ignored("encoding", "for a workbook", "Leave it out.")
    }
    return(workbook_grid(file, format, sheet))
  }
  if (!is.null(sheet)) {
    abort_ignored("sheet", "for a text file", "Leave it out.")
  }
  # gzfile() reads gzip, bzip2 and xz alike.
  bytes <- read_whole(if (grepl("^(1f8b|425a68|fd377a58)", signature)) {
    drain(gzfile(file, "rb"))
  } else {
    readBin(file, "raw", file.size(file))
  })
  text_grid(as_utf8(bytes, encoding))
}
