# From Markdown to the file that was asked for.

# The extension of `file`, which must be one of the `formats`.
report_format <- function(file, formats = c("html", "pdf", "docx")) {
  format <- if (is_string(file)) {
    sub("^htm$", "html", tolower(sub(".*[.]", "", file)))
  }
  if (!isTRUE(format %in% formats) || dir.exists(file)) {
    wanted <- paste("a path that ends in", listed(paste0(".", formats), "or"))
    abort_argument("file", wanted, file)
  }
  if (!dir.exists(dirname(file))) {
    abort_argument(
      "file", "in a folder that exists", file,
      "Make the folder with dir.create()."
    )
  }
  format
}

check_pandoc <- function() {
  check_installed("rmarkdown", "to write this kind of file")
  if (!rmarkdown::pandoc_available("2.0")) {
    abort(
      "dependency", "This kind of file needs pandoc, which was not found.",
      remedy = "Install pandoc, or use RStudio, which has it."
    )
  }
}

latex_engine <- function() {
  engines <- c("xelatex", "pdflatex", "lualatex")
  found <- engines[nzchar(Sys.which(engines))]
  if (length(found) == 0L) {
    abort(
      "dependency", "A PDF report needs LaTeX, which was not found.",
      remedy = "Run tinytex::install_tinytex(), or write .html or .docx."
    )
  }
  found[1L]
}

# Under XeLaTeX, links need the font pzdr, which a minimal LaTeX may lack. The
# table of contents is then plain text.
can_make_links <- function(engine) {
  engine != "xelatex" || nzchar(Sys.which("kpsewhich")) &&
    system2("kpsewhich", "pzdr.tfm", stdout = FALSE, stderr = FALSE) == 0L
}

# TeX sets these as mathematics, whatever the font.
greek_as_tex <- function(engine) {
  names <- c(
    "alpha", "beta", "gamma", "delta", "varepsilon", "zeta", "eta", "theta",
    "iota", "kappa", "lambda", "mu", "nu", "xi", "", "pi", "rho", "varsigma",
    "sigma", "tau", "upsilon", "varphi", "chi", "psi", "omega"
  )
  capitals <- paste0(
    "\\mathrm{", strsplit("AB..EZH.IK.MN.O.P..TY.X..", "")[[1L]], "}"
  )
  named <- grepl(".", capitals, fixed = TRUE)
  plain <- sub("^var", "", names)
  capitals[named] <- paste0(
    "\\", toupper(substr(plain, 1L, 1L)), substring(plain, 2L)
  )[named]
  codes <- c(0x3B1 + 0:24, 0x391 + 0:24)
  tex <- paste0(
    "\\ensuremath{", c(ifelse(names == "", "o", paste0("\\", names)), capitals),
    "}"
  )
  lines <- if (engine == "pdflatex") {
    sprintf("\\DeclareUnicodeCharacter{%04X}{%s}", codes, tex)
  } else {
    sprintf(
      "\\catcode\"%04X=13 \\protected\\def^^^^%04x{%s}", codes, codes, tex
    )
  }
  stats::setNames(lines, codes)
}

# A font of this machine that has all these characters, or NULL.
covering_font <- function(codes) {
  if (!nzchar(Sys.which("fc-list"))) {
    return(NULL)
  }
  wanted <- paste(sprintf("%x", c(0x41, 0x61, codes)), collapse = " ")
  fonts <- suppressWarnings(system2(
    "fc-list", c(shQuote(paste0(":outline=true:charset=", wanted)), "family"),
    stdout = TRUE, stderr = FALSE
  ))
  fonts <- sort(grep("^[A-Za-z0-9 ]+$", sub(",.*", "", fonts), value = TRUE))
  usual <- grep(
    "^(DejaVu|Noto|Liberation) S(erif|ans)( CJK ..)?$", fonts, value = TRUE
  )
  utils::head(
    c(rev(usual), grep("Math", fonts, value = TRUE, invert = TRUE)), 1L
  )
}

# TeX's own fonts have the Latin letters alone. Any other character needs
# another font; failing that it is replaced, with a warning.
latex_options <- function(folder) {
  engine <- latex_engine()
  options <- c(
    paste0("--pdf-engine=", engine), "--template",
    system.file("report", "report.tex", package = "npvol"),
    if (can_make_links(engine)) c("--variable", "links")
  )
  file <- file.path(folder, "report.md")
  text <- readLines(file, encoding = "UTF-8")
  signs <- unlist(
    regmatches(text, gregexpr("(?<=&#)[0-9]+", text, perl = TRUE))
  )
  codes <- unique(c(utf8ToInt(paste(text, collapse = "")), as.integer(signs)))
  codes <- setdiff(
    codes[codes > 0x17F], c(0x2013, 0x2014, 0x2018:0x201E, 0x2026, 0x20AC)
  )
  font <- if (length(codes) > 0L && engine != "pdflatex") covering_font(codes)
  if (length(font) > 0L) {
    return(c(options, "--variable", paste0("mainfont=", font)))
  }
  greek <- greek_as_tex(engine)
  lost <- setdiff(codes, names(greek))
  if (length(lost) > 0L) {
    warn(
      "script", "No installed font can show ",
      listed(quoted(intToUtf8(lost, TRUE))),
      " in a PDF, so each is replaced by a question mark.",
      remedy = "Write .html or .docx, or install XeLaTeX and such a font."
    )
    for (code in lost) {
      text <- gsub(paste0(intToUtf8(code), "|&#", code, ";"), "?", text)
    }
    writeLines(enc2utf8(text), file, useBytes = TRUE)
  }
  writeLines(
    c("", greek[names(greek) %in% codes]), file.path(folder, "greek.tex")
  )
  c(options, "--include-in-header", "greek.tex")
}

convert_report <- function(folder, format, more = NULL, extension = NULL) {
  options <- switch(
    format,
    html = c(
      "--standalone",
      if (rmarkdown::pandoc_available("2.19")) {
        "--embed-resources"
      } else {
        "--self-contained"
      },
      "--css", system.file("report", "report.css", package = "npvol")
    ),
    pdf = latex_options(folder)
  )
  # Plain Markdown with tables: no raw HTML or TeX can pass through.
  reader <- "markdown_strict+yaml_metadata_block+pipe_tables-raw_html"
  tryCatch(
    rmarkdown::pandoc_convert(
      "report.md", from = paste0(reader, extension),
      output = paste0("report.", format), options = c(options, more),
      wd = folder
    ),
    error = function(e) {
      abort(
        "report", "pandoc could not write the report: ", conditionMessage(e),
        ".", remedy = "Read its message above, or write .html."
      )
    }
  )
}

copy_report <- function(folder, format, file) {
  made <- file.path(folder, paste0("report.", format))
  if (!suppressWarnings(file.copy(made, file, overwrite = TRUE))) {
    abort(
      "file", "`file` cannot be written: ", quoted(file), ".",
      remedy = "Close it if it is open, or choose another path."
    )
  }
}
