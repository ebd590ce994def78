// Rcpp writes an include of <RcppEigen.h> into RcppExports.cpp, although no
// Eigen type crosses to R. The compiler finds this file first, and so reads
// neither Eigen nor the parts of Rcpp that the bindings do not use.
#ifndef NPVOL_RCPPEIGEN_H_
#define NPVOL_RCPPEIGEN_H_

#include <Rcpp/Lightest>

#endif  // NPVOL_RCPPEIGEN_H_
