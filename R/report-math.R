# Equations and symbols as TeX mathematics, for knitted output.

greek_letters <- c(
  "alpha", "beta", "gamma", "lambda", "mu", "nu", "omega", "phi", "pi", "tau",
  "xi"
)

math_token <- paste(
  "\\[e\\[t-1\\] < 0\\]", "\\[t([-+][0-9]+)?\\]", "[A-Za-z][A-Za-z0-9_.]*",
  ">=", "[-+*/^=<>(),;| 0-9.]", sep = "|"
)

# A name, with any Greek letter that it starts with set as one.
name_as_tex <- function(name) {
  upright <- function(text) {
    paste0("\\mathrm{", gsub("_", "\\_", text, fixed = TRUE), "}")
  }
  letter <- sub("[_0-9].*", "", name)
  rest <- sub("^_", "", substring(name, nchar(letter) + 1L))
  if (letter %in% greek_letters) {
    paste0(
      "{\\", letter, if (nzchar(rest)) paste0("_{", upright(rest), "}"), "}"
    )
  } else if (nchar(name) == 1L) {
    name
  } else {
    upright(name)
  }
}

token_as_tex <- function(token) {
  switch(
    token,
    `[e[t-1] < 0]` = "1_{\\{e_{t-1} < 0\\}}", variance = "\\sigma^2",
    sd = "\\sigma", error = "\\varepsilon", log = "\\log ", `>=` = "\\geq ",
    `*` = "\\cdot ", `;` = ";\\quad ",
    if (startsWith(token, "[")) {
      paste0("_{", substr(token, 2L, nchar(token) - 1L), "}")
    } else if (grepl("^[A-Za-z]", token)) {
      name_as_tex(token)
    } else {
      token
    }
  )
}

math_tokens <- function(text) {
  unlist(regmatches(text, gregexpr(math_token, text)))
}

# Whether one of the user's `names` would be read as something else.
would_mislead <- function(names) {
  tokens <- math_tokens(names)
  any(
    sub("[_0-9].*", "", tokens) %in% greek_letters,
    tokens %in% c("variance", "sd", "error"),
    grepl("[][]|\\^(?![0-9](?![0-9.^]))", names, perl = TRUE)
  )
}

# Markdown for an equation. It stays text if it is a sentence, or has a sign
# that is not known here.
md_equation <- function(equation, names) {
  tokens <- math_tokens(equation)
  sentence <- !grepl(" = ", equation) || grepl(" a function of ", equation)
  if (sentence || paste(tokens, collapse = "") != equation ||
        would_mislead(names)) {
    return(md_paragraphs(equation))
  }
  tex <- vapply(tokens, token_as_tex, "")
  # A space between two factors is kept.
  factors <- grepl("^[A-Za-z]", c(tokens[-1L], "")) &
    grepl("[]A-Za-z0-9)]$", c("", tokens[-length(tokens)]))
  tex[tokens == " " & factors] <- "\\,"
  c(paste0("$$", paste(tex, collapse = ""), "$$"), "")
}

# Markdown for the names of coefficients. Those that are the user's stay text.
md_symbols <- function(terms, names = character()) {
  greek <- grepl("^[A-Za-z0-9_.]+$", terms) & !terms %in% names &
    sub("[_0-9].*", "", terms) %in% greek_letters
  text <- as_text(terms)
  text[greek] <- sprintf("$%s$", vapply(terms[greek], name_as_tex, ""))
  I(text)
}

# A number that starts a word, as as_text() writes it: the minus sign, the
# digits, and any exponent's sign and digits.
number_pattern <- paste0(
  "(?<=^| |&#40;|&#91;)(&#45;)?([0-9]+(?:(?:&#46;|,)[0-9]+)*)",
  "(?:e&#(43|45);0*([0-9]+))?"
)

# TeX sets a hyphen in text, and a minus sign only in mathematics.
number_as_tex <- function(number) {
  part <- function(k) sub(number_pattern, paste0("\\", k), number, perl = TRUE)
  digits <- gsub(",", "{,}", gsub("&#46;", ".", part(2L)))
  power <- paste0(
    " \\times 10^{", ifelse(part(3L) == "45", "-", ""), part(4L), "}"
  )
  tex <- paste0(
    "$", ifelse(part(1L) == "", "", "-"), digits,
    ifelse(part(4L) == "", "", power), "$"
  )
  ifelse(part(1L) == "" & part(4L) == "", number, tex)
}

# Sets the numbers of the tables among these lines of Markdown. Headings, first
# columns and cells with words may hold a user's names, and stay text.
with_tex_numbers <- function(lines) {
  rules <- startsWith(lines, "| :-")
  body <- startsWith(lines, "| ") & !rules & !c(rules[-1L], FALSE)
  rows <- strsplit(lines[body], "|", fixed = TRUE)
  lines[body] <- vapply(rows, function(row) {
    numeric <- seq_along(row) > 2L & !grepl("[^0-9e&#;, ]", row)
    found <- gregexpr(number_pattern, row[numeric], perl = TRUE)
    regmatches(row[numeric], found) <-
      lapply(regmatches(row[numeric], found), number_as_tex)
    paste0(row, "|", collapse = "")
  }, "")
  lines
}
