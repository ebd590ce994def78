library(testthat)
library(npvol)

# The slower files begin with skip_on_cran(), which keeps R CMD check under
# three minutes. inst/scripts/test.R runs every file.
test_check("npvol")
