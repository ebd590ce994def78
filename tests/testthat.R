library(testthat)
library(npvol)

test_check("npvol")
